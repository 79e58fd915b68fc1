package bench

import (
	"errors"
	"fmt"

	"github.com/auditgame/auditgame/internal/stored"
)

var leaderboardFormat = stored.Format[Standings]{
	Name: "auditgame.leaderboard", Fields: leaderboardFields, Finish: (*Standings).finishStored,
}

// leaderboardFields leaves the policies to the config, which has them in order of rank.
func leaderboardFields(s *Standings) stored.Fields {
	return stored.Fields{
		"config": configField(&s.cfg), "audits": &s.audits, "false_alarms": &s.falseAlarms,
		"ranked": stored.List(&s.Ranked, standingFields), "notes": stored.Optional(&s.notes),
	}
}

func standingFields(s *Standing) stored.Fields {
	return stored.Fields{
		"audits": estimateFields(&s.Audits), "false_alarms": estimateFields(&s.FalseAlarms),
		"if_error_doubled": estimateFields(&s.IfErrorDoubled),
		"if_error_lasts":   stored.Optional(stored.Pointer(&s.IfErrorLasts, estimateFields)),
		"detection":        stored.List(&s.Detection, estimateFields), "mean_detection": estimateFields(&s.MeanDetection),
		"worst_case":  stored.Optional(stored.Pointer(&s.WorstCase, estimateFields)),
		"upper_bound": stored.Optional(boundField(&s.UpperBound)),
	}
}

func (s *Standings) finishStored() error {
	if len(s.Ranked) == 0 || len(s.Ranked) != len(s.cfg.Policies) {
		return fmt.Errorf("ranked: has %d entries for %d policies", len(s.Ranked), len(s.cfg.Policies))
	}
	for i := range s.Ranked {
		standing := &s.Ranked[i]
		if len(standing.Detection) != len(s.cfg.Probes) {
			return fmt.Errorf("ranked[%d].detection: has %d rates for %d probes", i, len(standing.Detection),
				len(s.cfg.Probes))
		}
		standing.Policy = s.cfg.Policies[i]
		if standing.WorstCase == nil {
			standing.UpperBound = 0 // It comes with a worst case.
		}
	}
	return nil
}

// MarshalBinary returns s as JSON.
func (s *Standings) MarshalBinary() ([]byte, error) {
	if s == nil || len(s.Ranked) == 0 {
		return nil, errors.New("the leaderboard is empty")
	}
	ranked := *s
	ranked.cfg = s.Config()
	return leaderboardFormat.Marshal(&ranked)
}

// UnmarshalBinary reads what [Standings.MarshalBinary] wrote. A part that was
// written in Go keeps its name and results, but runs again only if it is registered.
func (s *Standings) UnmarshalBinary(data []byte) error { return leaderboardFormat.Unmarshal(data, s) }
