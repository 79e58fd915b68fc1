package bench

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/auditgame/auditgame/internal/lists"
)

var leaderboardHeader = savedHeader{"auditgame.leaderboard", 1}

type leaderboardFile struct {
	savedHeader
	Config      savedConfig     `json:"config"`
	Audits      float64         `json:"audits"`
	FalseAlarms float64         `json:"false_alarms"`
	Ranked      []savedStanding `json:"ranked"` // by policy of the config
	Notes       []string        `json:"notes,omitempty"`
}

type savedStanding struct {
	Audits         savedEstimate   `json:"audits"`
	FalseAlarms    savedEstimate   `json:"false_alarms"`
	IfErrorDoubled savedEstimate   `json:"if_error_doubled"`
	Detection      []savedEstimate `json:"detection"`
	MeanDetection  savedEstimate   `json:"mean_detection"`
	WorstCase      *savedEstimate  `json:"worst_case,omitempty"`
	UpperBound     *float64        `json:"upper_bound,omitempty"`
}

// MarshalBinary returns s as JSON.
func (s *Standings) MarshalBinary() ([]byte, error) {
	if s == nil || len(s.Ranked) == 0 {
		return nil, errors.New("the leaderboard is empty")
	}
	cfg, err := saveConfig(s.Config())
	if err != nil {
		return nil, err
	}
	file := leaderboardFile{leaderboardHeader, cfg, s.audits, s.falseAlarms, lists.Map(s.Ranked, saveStanding), s.notes}
	return json.MarshalIndent(file, "", " ")
}

func saveStanding(s Standing) savedStanding {
	saved := savedStanding{
		Audits: saveEstimate(s.Audits), FalseAlarms: saveEstimate(s.FalseAlarms),
		IfErrorDoubled: saveEstimate(s.IfErrorDoubled),
		Detection:      lists.Map(s.Detection, saveEstimate), MeanDetection: saveEstimate(s.MeanDetection),
	}
	if s.WorstCase != nil {
		saved.WorstCase = new(saveEstimate(*s.WorstCase))
		saved.UpperBound = saveBound(s.UpperBound)
	}
	return saved
}

// UnmarshalBinary reads what [Standings.MarshalBinary] wrote. A part that was
// written in Go keeps its name and results, but runs again only if it is registered.
func (s *Standings) UnmarshalBinary(data []byte) error {
	var file leaderboardFile
	if err := leaderboardHeader.read(data, &file); err != nil {
		return err
	}
	cfg, err := file.Config.open()
	if err != nil {
		return err
	}
	if len(file.Ranked) == 0 || len(file.Ranked) != len(cfg.Policies) {
		return fmt.Errorf("ranked: has %d entries for %d policies", len(file.Ranked), len(cfg.Policies))
	}
	read := Standings{cfg: cfg, audits: file.Audits, falseAlarms: file.FalseAlarms, notes: file.Notes}
	for i, saved := range file.Ranked {
		if len(saved.Detection) != len(cfg.Probes) {
			return fmt.Errorf("ranked[%d].detection: has %d rates for %d probes", i, len(saved.Detection),
				len(cfg.Probes))
		}
		standing := saved.open()
		standing.Policy = cfg.Policies[i]
		read.Ranked = append(read.Ranked, standing)
	}
	*s = read
	return nil
}

func (s savedStanding) open() Standing {
	standing := Standing{
		Audits: s.Audits.open(), FalseAlarms: s.FalseAlarms.open(), IfErrorDoubled: s.IfErrorDoubled.open(),
		Detection: lists.Map(s.Detection, savedEstimate.open), MeanDetection: s.MeanDetection.open(),
	}
	if s.WorstCase != nil {
		standing.WorstCase = new(s.WorstCase.open())
		standing.UpperBound = openBound(s.UpperBound)
	}
	return standing
}
