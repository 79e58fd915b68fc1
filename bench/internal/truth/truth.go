// Package truth works out what an environment's settings mean for the path of the truth.
//
// Games are played as if higher were better. Where lower is, all that this package returns
// is mirrored, and whatever a probe or a reader sees is mirrored back.
package truth

import (
	"cmp"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/internal/lists"
)

// Shifts returns what the trend and the shocks add in each round.
func Shifts(e env.Env) []float64 {
	shifts := slices.Repeat([]float64{e.Better.Signed(e.Trend)}, e.Horizon)
	for _, shock := range e.Shocks {
		shifts[shock.Round] += e.Better.Signed(shock.Size)
	}
	return shifts
}

// Walk returns where a metric starts, and the deviation of its step.
func Walk(e env.Env, metric int) (start, sigma float64) {
	start, sigma = e.M0, e.Sigma
	if metric < len(e.Metrics) {
		own := e.Metrics[metric]
		start, sigma = *cmp.Or(own.M0, &start), *cmp.Or(own.Sigma, &sigma)
	}
	return e.Better.Mirror(start), sigma
}

// Replay returns the truth of each round, or nil if the environment does not give it.
func Replay(e env.Env) []float64 {
	if e.Replay == nil {
		return nil
	}
	return lists.Map(e.Replay, e.Better.Mirror)
}

// Steps returns the changes that the truth draws from, or nil if it resamples none.
func Steps(e env.Env) (steps []float64) {
	for i := 1; i < len(e.Resample); i++ {
		steps = append(steps, e.Better.Signed(e.Resample[i]-e.Resample[i-1]))
	}
	return steps
}
