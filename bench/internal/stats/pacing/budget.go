package pacing

import (
	"math/rand/v2"
	"sync"

	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
)

const (
	// margin leaves room for the simulation's error, and for scores that are not quite normal.
	margin = 0.98
	// simulated is the number of rounds, over all metrics, behind each mean.
	simulated = 240_000
)

var floors sync.Map // by Setting: searches prepare the same policy many times

// Pace returns the pace at which a firm with standard normal scores gets just
// under the mean number of audits. The same setting gives the same pace.
func (s Setting) Pace() Pace {
	floor, known := floors.Load(s)
	if !known {
		floor = s.solve()
		floors.Store(s, floor)
	}
	return s.pace(floor.(float64))
}

func (s Setting) solve() float64 {
	if s.Audits >= float64(s.Horizon) {
		return 1
	}
	const halvings = 11
	overspends := func(floor float64) bool { return s.meanAudits(floor) > margin*s.Audits }
	floor := bisect.Bracket{Holds: s.Audits / float64(s.Horizon)} // No round's chance is below the floor.
	for range halvings {
		floor.Halve(overspends)
	}
	return max(floor.Fails, floor.Holds/2)
}

func (s Setting) meanAudits(floor float64) float64 {
	const fewestTrials = 10
	trials, audits := max(simulated/(s.Horizon*s.Metrics), fewestTrials), 0
	random, suspicions := rand.New(rand.NewPCG(1, 2)), make([]float64, s.Metrics)
	start := s.pace(floor)
	for range trials {
		pace, following := start, false
		clear(suspicions)
		for range s.Horizon {
			if !pace.Due(random.Float64()) && !following {
				continue
			}
			audits, following = audits+1, false
			pace.Restart()
			for m := range suspicions {
				suspicions[m] = pace.Suspect(suspicions[m], random.NormFloat64())
				following = following || FollowsUp(suspicions[m])
			}
		}
	}
	return float64(audits) / float64(trials)
}
