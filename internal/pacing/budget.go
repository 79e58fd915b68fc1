package pacing

import (
	"math"
	"math/rand/v2"
	"sync"
)

const (
	// margin leaves room for the simulation's error, and for scores that are not quite normal.
	margin = 0.98
	// simulated is the number of rounds, over all metrics, behind each mean.
	simulated = 240_000
)

type setting struct {
	audits           float64
	horizon, metrics int
}

var floors sync.Map // by setting: searches prepare the same policy many times

// ForBudget returns the pace at which a firm with standard normal scores gets just
// under the given mean number of audits. The same arguments give the same pace.
func ForBudget(audits float64, horizon, metrics int) Pace {
	s := setting{audits, horizon, metrics}
	floor, known := floors.Load(s)
	if !known {
		floor = s.solve()
		floors.Store(s, floor)
	}
	return newPace(floor.(float64), metrics)
}

func (s setting) solve() float64 {
	if s.audits >= float64(s.horizon) {
		return 1
	}
	low, high := 0.0, s.audits/float64(s.horizon) // No round's chance is below the floor.
	for range 11 {
		if middle := (low + high) / 2; s.meanAudits(middle) > margin*s.audits {
			high = middle
		} else {
			low = middle
		}
	}
	return math.Max(low, high/2)
}

func (s setting) meanAudits(floor float64) float64 {
	const fewestTrials = 10
	trials, audits := max(simulated/(s.horizon*s.metrics), fewestTrials), 0
	random, suspicions := rand.New(rand.NewPCG(1, 2)), make([]float64, s.metrics)
	start := newPace(floor, s.metrics)
	for range trials {
		pace, following := start, false
		clear(suspicions)
		for range s.horizon {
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
