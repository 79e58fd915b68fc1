package solver

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/truth"

	"gonum.org/v1/gonum/floats"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// truthLaw is how the truth moves: by one of its steps, all equally likely, plus a
// normal step and the round's shift. It is then clipped.
type truthLaw struct {
	start, sigma float64
	steps        []float64
	shifts       []float64 // by round
	replay       []float64 // the truth itself, if given
}

func newTruthLaw(e env.Env) truthLaw {
	law := truthLaw{start: e.Better.Mirror(e.M0), sigma: e.Sigma, steps: []float64{0}}
	law.shifts, law.replay = truth.Shifts(e), truth.Replay(e)
	if e.Resample != nil {
		law.sigma, law.steps = 0, truth.Steps(e)
	}
	return law
}

func clip(x float64) float64 { return min(max(x, 0), 1) }

// next returns the truth of round t, given that before it and both parts of the step.
func (l truthLaw) next(t int, before, step, normal float64) float64 {
	if l.replay != nil {
		return l.replay[t]
	}
	return clip(before + step + float64(l.sigma*normal) + l.shifts[t])
}

// known reports whether the truth is the same in every trial.
func (l truthLaw) known() bool {
	return l.replay != nil || l.sigma == 0 && floats.Min(l.steps) == floats.Max(l.steps)
}

// nodes returns each round's grid of truths: the one there is, or about count from
// 0 to 1, closest where the truth is likely. corner is always among them.
func (l truthLaw) nodes(count int, corner float64) [][]float64 {
	steps := float64(len(l.steps))
	drift := floats.Sum(l.steps) / steps
	variance := max(floats.Dot(l.steps, l.steps)/steps-drift*drift, 0)
	if l.known() {
		drift = l.steps[0]
	}
	grids, centre := make([][]float64, len(l.shifts)), l.start
	for t := range grids {
		centre = l.next(t, centre, drift, 0)
		if l.known() {
			grids[t] = []float64{centre}
			continue
		}
		const narrowest = 1e-6 // Closer nodes would lose their digits in differences.
		spread := max(math.Sqrt(float64(t+1)*(l.sigma*l.sigma+variance)), narrowest)
		// A walk that has filled its range spreads no further.
		spread = min(spread, 0.25)
		grid := []float64{0, corner, 1}
		for i := 1; i < count; i++ {
			node := centre + 2*spread*math.Tan(math.Pi*(float64(i)/float64(count)-0.5))
			apart := min(node, 1-node, math.Abs(node-corner))
			if apart > spread/float64(count) {
				grid = append(grid, node)
			}
		}
		slices.Sort(grid)
		grids[t] = slices.Compact(grid)
	}
	return grids
}

// below returns the chance that the step of round t is at most x, and the mean of
// the positive part of x less the step.
func (l truthLaw) below(t int, x float64) (chance, excess float64) {
	for _, step := range l.steps {
		room := x - step - l.shifts[t]
		switch {
		case l.sigma > 0:
			z := room / l.sigma
			share := wald.Tail(-z)
			chance += share
			excess += room*share + l.sigma*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)
		case room >= 0:
			chance++
			excess += room
		}
	}
	return chance / float64(len(l.steps)), excess / float64(len(l.steps))
}

// term is the weight of one node.
type term struct {
	node   int
	weight float64
}

// transition takes values at the nodes of a round to their means at the nodes of
// the round before, raised so that straight lines between those are upper bounds.
type transition struct {
	to []float64
	// By node of the round before: the weights of the values, and of their downward bends.
	values, bends [][]term
}

// negligible is a weight too small to keep.
const negligible = 1e-11

func (l truthLaw) transition(t int, from, to []float64) transition {
	tr := transition{to: to, values: make([][]term, len(from)), bends: make([][]term, len(from))}
	if len(to) == 1 {
		tr.values[0] = []term{{0, 1}}
		return tr
	}
	chances, excesses := make([][]float64, len(from)), make([][]float64, len(from))
	for j, truth := range from {
		chances[j], excesses[j] = make([]float64, len(to)), make([]float64, len(to))
		for k, node := range to {
			chances[j][k], excesses[j][k] = l.below(t, node-truth)
		}
	}
	for j := range from {
		before := 0.0 // the weight of all nodes before k
		for k := range to {
			upTo := 1.0
			if k+1 < len(to) {
				upTo = (excesses[j][k+1] - excesses[j][k]) / (to[k+1] - to[k])
			}
			if upTo-before > negligible {
				tr.values[j], before = append(tr.values[j], term{k, upTo - before}), upTo
			}
			// A bend that falls within a gap between nodes lifts the mean above the
			// line across it by at most a quarter of the gap's width.
			lift := 0.0
			for _, other := range []int{max(j-1, 0), min(j+1, len(from)-1)} {
				lift = max(lift, math.Abs(chances[j][k]-chances[other][k])*math.Abs(from[j]-from[other])/4)
			}
			if lift > negligible {
				tr.bends[j] = append(tr.bends[j], term{k, lift})
			}
		}
	}
	return tr
}

// apply fills in means from values. Both have a row for each node.
func (tr *transition) apply(means, values table) {
	const block = 256 // columns at a time, which keeps them in the cache
	bends := newTable(len(tr.to), min(block, values.columns))
	for first := 0; first < values.columns; first += block {
		last := min(first+block, values.columns)
		tr.findBends(bends, values, first, last)
		for j := range tr.values {
			mean := means.row(j)[first:last]
			clear(mean)
			for _, term := range tr.values[j] {
				floats.AddScaled(mean, term.weight, values.row(term.node)[first:last])
			}
			for _, term := range tr.bends[j] {
				floats.AddScaled(mean, term.weight, bends.row(term.node)[:len(mean)])
			}
		}
	}
}

// findBends finds by how much the slope falls at each node. Clipping makes the
// values level beyond the first and the last.
func (tr *transition) findBends(bends, values table, first, last int) {
	for k, node := range tr.to {
		before, after := max(k-1, 0), min(k+1, len(tr.to)-1)
		toLeft, toRight := 1/max(node-tr.to[before], negligible), 1/max(tr.to[after]-node, negligible)
		left, right, bend := values.row(before)[first:last], values.row(after)[first:last], bends.row(k)
		for i, value := range values.row(k)[first:last] {
			fall := (value-left[i])*toLeft + (value-right[i])*toRight
			bend[i] = (fall + math.Abs(fall)) / 2
		}
	}
}
