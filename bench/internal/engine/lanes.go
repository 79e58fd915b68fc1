package engine

import (
	"math/bits"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// A set of lanes is the bits of a uint64. The loops over one all read
//
//	for rest := lanes; rest != 0; rest &= rest - 1 {
//		lane := bits.TrailingZeros64(rest)

// perLane holds one value for each lane.
type perLane = [rng.Lanes]float64

// roundsInPlay is about as many as stay in the processor's cache.
const roundsInPlay = 1 << 15

// laneCount is how many seeds a game plays side by side: fewer where trials are long.
func (r *Ready) laneCount() int {
	lanes := roundsInPlay / (r.terms.Horizon * r.terms.Metrics)
	lanes -= lanes % vectorLanes
	return min(max(lanes, vectorLanes), rng.Lanes)
}

// firstLanes returns the set of lanes 0 to count - 1.
func firstLanes(count int) uint64 { return 1<<count - 1 }

func hasLane(lanes uint64, lane int) bool { return lanes>>lane&1 != 0 }

// onlyIf returns lanes, or none. It compiles to no branch, which matters where the condition is random.
func onlyIf(condition bool, lanes uint64) uint64 { return lanes & -oneIf(condition) }

func oneIf(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}

// lanesBelow returns the lanes whose value is under their limit.
func lanesBelow(values, limits []float64) (lanes uint64) {
	limits = limits[:len(values)]
	for lane := len(values) - 1; lane >= 0; lane-- {
		lanes = lanes<<1 | oneIf(values[lane] < limits[lane])
	}
	return lanes
}

func copyLanes(lanes uint64, to, from []float64) {
	count := bits.Len64(lanes)
	if lanes == firstLanes(count) {
		copy(to[:count], from)
		return
	}
	for rest := lanes; rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros64(rest)
		to[lane] = from[lane]
	}
}

// copies are those of a probe, policy or rule that one worker plays.
type copies[T param.Part] struct {
	byMetric [][]T          // then by lane
	resets   []fresh.Resets // by lane; nil if the part keeps no state
}

func newCopies[T param.Part](part T, metrics, lanes int) copies[T] {
	var state fresh.Resets
	fresh.Copy(part, &state)
	if len(state) == 0 {
		shared := slices.Repeat([]T{part}, lanes)
		return copies[T]{byMetric: slices.Repeat([][]T{shared}, metrics)}
	}
	return copyEach(metrics, lanes, func(_, _ int) T { return part })
}

// copyEach copies what original gives for each metric and lane.
func copyEach[T param.Part](metrics, lanes int, original func(metric, lane int) T) copies[T] {
	c := copies[T]{byMetric: make([][]T, metrics), resets: make([]fresh.Resets, lanes)}
	for m := range c.byMetric {
		for lane := range lanes {
			c.byMetric[m] = append(c.byMetric[m], fresh.Copy(original(m, lane), &c.resets[lane]))
		}
	}
	return c
}

func (c *copies[T]) keepsState() bool { return c.resets != nil }

// reset readies the first lanes for new trials.
func (c *copies[T]) reset(lanes int) {
	for _, resets := range c.resets[:min(lanes, len(c.resets))] {
		resets.Reset()
	}
}
