package pacing

import (
	"math/rand/v2"
	"sync"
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
	low, high := 0.0, s.Audits/float64(s.Horizon) // No round's chance is below the floor.
	for range 11 {
		middle := (low + high) / 2
		if s.meanAudits(middle) > margin*s.Audits {
			high = middle
		} else {
			low = middle
		}
	}
	return max(low, high/2)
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
