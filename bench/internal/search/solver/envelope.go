package solver

import (
	"math"
	"slices"
)

// envelope holds a value for each node of the truth, such that straight lines
// between them lie on or above some function of the truth.
type envelope []float64

// smoothEnvelope covers a function that is concave or convex between any two nodes.
func smoothEnvelope(nodes []float64, f func(truth float64) float64) envelope {
	values := make([]float64, len(nodes))
	for j, node := range nodes {
		values[j] = f(node)
	}
	e := slices.Clone(values)
	for j := range len(nodes) - 1 {
		// A concave function is nowhere further above its chord than twice what it is in the middle.
		bulge := max(2*f((nodes[j]+nodes[j+1])/2)-values[j]-values[j+1], 0)
		e[j], e[j+1] = max(e[j], values[j]+bulge), values[j+1]+bulge
	}
	return e
}

// lattice cuts the space between each two nodes into pieces, whose ends recur from round to round.
type lattice struct {
	nodes  []float64
	truths []float64 // the upper end of each piece
	lows   []float64 // its lower end, or the node within it
	gaps   []int     // the node below it
}

func newLattice(nodes []float64, pieces int) lattice {
	if len(nodes) == 1 {
		return lattice{nodes, nodes, nodes, []int{0}}
	}
	l := lattice{nodes: nodes}
	for j := range len(nodes) - 1 {
		width := math.Exp2(math.Floor(math.Log2((nodes[j+1] - nodes[j]) / float64(pieces))))
		for low := math.Floor(nodes[j]/width) * width; low < nodes[j+1]; low += width {
			l.truths, l.lows = append(l.truths, low+width), append(l.lows, max(low, nodes[j]))
			l.gaps = append(l.gaps, j)
		}
	}
	return l
}

// envelope covers the gap of a report that never falls as the truth rises, given
// that report at each of the truths.
func (l lattice) envelope(report func(i int) float64) envelope {
	e := slices.Repeat([]float64{-1}, len(l.nodes))
	for i, j := range l.gaps {
		gap, next := report(i)-l.lows[i], min(j+1, len(e)-1)
		e[j], e[next] = max(e[j], gap), max(e[next], gap)
	}
	return e
}

// lowerOf covers the lesser of two functions. The lesser values at the nodes would
// not, where the two cross.
func lowerOf(a, b envelope) envelope {
	if len(a) == 1 {
		return envelope{min(a[0], b[0])}
	}
	e := slices.Repeat([]float64{math.Inf(-1)}, len(a))
	for j := range len(a) - 1 {
		lower := a
		if b[j]+b[j+1] < a[j]+a[j+1] {
			lower = b
		}
		e[j], e[j+1] = max(e[j], lower[j]), lower[j+1]
	}
	return e
}

// leastNearby returns the least of each value and its neighbours.
func leastNearby(values []float64) []float64 {
	least := make([]float64, len(values))
	for j := range values {
		least[j] = slices.Min(values[max(j-1, 0):min(j+2, len(values))])
	}
	return least
}
