package solver

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/internal/rounding"
)

// moves returns those that a plan is made of, the plainest first: enough that one of
// them is nearly the best report in any state. They keep to sizes that raise no floor.
func (g *Game) moves() []plan.Move {
	sizes := g.sizes[0]
	moves := []plan.Move{{N: sizes.low}, {Dare: true, N: sizes.low}}
	for looks := g.fewestLooks + 1; g.rule.ByLooks && looks <= g.mostLooks; looks++ {
		moves = append(moves, plan.Move{N: sizes.low, Looks: looks})
	}
	if g.terms.ReferenceN > 0 {
		moves = append(moves, g.wary(sizes.low)...)
	}
	if g.schedule.Suspicion != nil {
		moves = append(moves, g.quiet(sizes)...)
	}
	if g.rule.Sum != nil {
		moves = append(moves, g.thrifty(sizes)...)
	}
	return moves
}

// wary moves stay below what would pass against the truth, by some errors of the reference.
func (g *Game) wary(n int) (moves []plan.Move) {
	truth := min(max(g.law.start, 0.01), 0.99)
	unit := math.Sqrt(truth*(1-truth)/float64(g.terms.ReferenceN)) / plan.StandardError(g.terms, truth, float64(n))
	for errors := 0.4; errors < 5.5; errors += 0.1 + errors/20 {
		moves = append(moves, plan.Move{N: n, Margin: rounding.Near(errors*unit, 3)})
	}
	return moves
}

// quiet moves go as far as they can, either way, without raising the chance of an audit.
func (g *Game) quiet(sizes sizeRange) (moves []plan.Move) {
	suspicion, truth := g.schedule.Suspicion, min(max(g.law.start, 0.01), 0.99)
	usual := g.schedule.Chance(outline.Moment{Last: -1}, 0)
	shares := []float64{0.9998}
	if g.terms.Epsilon > 0 {
		shares = append(shares, 0.97, 0.92) // The edge is then fixed in neither unit.
	}
	for _, f := range g.findings[0] {
		if math.IsInf(f.high, 1) || g.schedule.Chance(outline.Moment{Last: -1}, suspicion.Tops[f.level]) != usual {
			continue
		}
		over, under := suspicion.Gap(f.high, sizes.low, truth), suspicion.Gap(f.low, sizes.high, truth)
		for _, share := range shares {
			high := share * over / plan.StandardError(g.terms, truth, float64(sizes.low))
			low := share * under / plan.StandardError(g.terms, truth, float64(sizes.high))
			moves = append(moves,
				plan.Move{N: sizes.low, Z: new(rounding.Near(high, 5))},
				plan.Move{N: sizes.low, Gap: new(rounding.Near(share*over, 5))})
			if g.rule.Sum != nil && !math.IsInf(f.low, -1) {
				moves = append(moves, plan.Move{N: sizes.high, Z: new(rounding.Near(low, 5))})
			}
		}
	}
	return moves
}

// thrifty moves leave some of the rule's sum unspent, or lower it.
func (g *Game) thrifty(sizes sizeRange) []plan.Move {
	sum := g.rule.Sum
	moves := []plan.Move{{N: sizes.high, Gap: new(0.0)}}
	for _, z := range []float64{0.25, 0.5, 0.75, 1.25, 1.75, 2.5, 4, 6} {
		moves = append(moves, plan.Move{N: sizes.low, Z: &z})
	}
	for _, margin := range []float64{0.5, 1, 2, 3.5} {
		moves = append(moves, plan.Move{N: sizes.low, Margin: margin})
	}
	if sum.LeastScore >= 0 {
		return moves
	}
	// The whole way down to a floor, if there is one.
	var margins []float64
	const mostLooks = 8
	for audits := range min(g.terms.Horizon, mostLooks) {
		step := sum.Step(outline.Moment{Audits: audits})
		if !math.IsInf(step.Limit-step.Floor, 0) {
			margins = append(margins, rounding.Near(0.999*(step.Limit-step.Floor)/step.Weight, 4))
		}
	}
	for _, margin := range slices.Compact(margins) {
		moves = append(moves, plan.Move{N: sizes.high, Margin: margin})
	}
	moves = append(moves, plan.Move{N: sizes.high, Gap: new(-1.0)})
	if !math.IsInf(sum.LeastScore, -1) {
		return append(moves, plan.Move{N: sizes.high, Z: new(sum.LeastScore)})
	}
	deepest := g.law.start / plan.StandardError(g.terms, g.law.start, float64(sizes.high))
	const mostDepths = 12
	for depth := 1.0; depth < deepest; depth *= max(1.45, math.Pow(deepest, 1.0/mostDepths)) {
		moves = append(moves, plan.Move{N: sizes.high, Z: new(rounding.Near(-depth, 2))})
	}
	return moves
}
