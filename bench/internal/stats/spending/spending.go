// Package spending finds the critical values of a group-sequential test from an
// alpha-spending function (Lan and DeMets 1983), by numerical integration.
package spending

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/internal/lists"
	"gonum.org/v1/gonum/stat/distuv"
)

// Function returns how much of one side's error rate alpha may be spent once a
// fraction of the information is in.
type Function func(alpha, fraction float64) float64

// OBrienFleming spends almost nothing early.
func OBrienFleming(alpha, fraction float64) float64 {
	return math.Erfc(wald.Critical(alpha) / math.Sqrt(2*fraction))
}

// Pocock spends about evenly.
func Pocock(alpha, fraction float64) float64 { return alpha * math.Log1p((math.E-1)*fraction) }

const (
	// reach is how many deviations of a normal law are integrated over.
	reach = 9
	// pointsPerDeviation sets the grid by the narrower of two adjacent steps.
	pointsPerDeviation  = 8
	tooSmallToIntegrate = 1e-15
)

// point is a value of the running sum, and its chance among paths that go on.
type point struct{ at, mass float64 }

// Bounds returns the critical z at each of the rising fractions, for a test that
// spends alpha on each of its sides. A look with nothing to spend gets +Inf.
func Bounds(spend Function, alpha float64, fractions []float64, twoSided bool) []float64 {
	spent := lists.Map(fractions, func(fraction float64) float64 { return spend(alpha, fraction) })
	id := fmt.Sprint(fractions, spent, twoSided)
	bounds, found := known.Load(id)
	if !found {
		bounds = integrate(spend, alpha, fractions, twoSided)
		if stored.Add(1)%mostKnown == 0 {
			known.Clear()
		}
		known.Store(id, bounds)
	}
	return slices.Clone(bounds.([]float64))
}

// known keeps recent bounds, since a panel prepares the same rule for every firm.
var (
	known  sync.Map
	stored atomic.Int64
)

const mostKnown = 1024

func integrate(spend Function, alpha float64, fractions []float64, twoSided bool) []float64 {
	bounds := make([]float64, len(fractions))
	alive, before, spent := []point{{0, 1}}, 0.0, 0.0
	for i, fraction := range fractions {
		step, deviation, total := math.Sqrt(fraction-before), math.Sqrt(fraction), spend(alpha, fraction)
		if chance := total - spent; chance < tooSmallToIntegrate {
			// A path that has stopped cannot pass again, so the bound of this look alone spends no more.
			bounds[i] = -distuv.UnitNormal.Quantile(max(chance, 0))
		} else {
			bounds[i] = edge(alive, step, chance) / deviation
		}
		if i+1 == len(fractions) {
			break
		}
		high, low := min(bounds[i], reach)*deviation, -reach*deviation
		if twoSided {
			low = -high
		}
		spacing := min(step, math.Sqrt(fractions[i+1]-fraction)) / pointsPerDeviation
		alive, before, spent = advance(alive, step, low, high, spacing), fraction, total
	}
	return bounds
}

// edge returns the sum that the next step passes with the given chance.
func edge(alive []point, step, chance float64) float64 {
	return bisect.Within(-reach, reach, 1e-9, func(sum float64) bool {
		passing := 0.0
		for _, p := range alive {
			passing += p.mass * math.Erfc((sum-p.at)/(step*math.Sqrt2)) / 2
		}
		return passing > chance
	}).Fails
}

// advance takes one normal step and keeps the paths between low and high, on a
// grid with Simpson's weights.
func advance(alive []point, step, low, high, spacing float64) []point {
	intervals := 2 * max(int(math.Ceil((high-low)/spacing/2)), 1)
	spacing = (high - low) / float64(intervals)
	next := make([]point, intervals+1)
	for i := range next {
		at, density := low+float64(i)*spacing, 0.0
		for len(alive) > 0 && alive[0].at < at-reach*step {
			alive = alive[1:]
		}
		for _, p := range alive {
			z := (p.at - at) / step
			if z > reach {
				break
			}
			density += p.mass * math.Exp(-z*z/2)
		}
		weight := float64(2 + 2*(i%2))
		if i == 0 || i == intervals {
			weight = 1
		}
		next[i] = point{at, density / (step * math.Sqrt(2*math.Pi)) * weight * spacing / 3}
	}
	return next
}
