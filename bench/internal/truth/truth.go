// Package truth works out what an environment's settings mean for the path of the truth.
package truth

import (
	"slices"

	"github.com/auditgame/auditgame/bench/env"
)

// Shifts returns what the trend and the shocks add in each round.
func Shifts(e env.Env) []float64 {
	shifts := slices.Repeat([]float64{e.Trend}, e.Horizon)
	for _, shock := range e.Shocks {
		shifts[shock.Round] += shock.Size
	}
	return shifts
}

// Walk returns where a metric starts, and the deviation of its step.
func Walk(e env.Env, metric int) (start, sigma float64) {
	start, sigma = e.M0, e.Sigma
	if metric >= len(e.Metrics) {
		return start, sigma
	}
	own := e.Metrics[metric]
	if own.M0 != nil {
		start = *own.M0
	}
	if own.Sigma != nil {
		sigma = *own.Sigma
	}
	return start, sigma
}
