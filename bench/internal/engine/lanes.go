package engine

import (
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// perLane holds one value for each lane.
type perLane = [rng.Lanes]float64

// laneCount is how many seeds a game plays side by side: fewer where trials are
// long, so that the rounds in play stay in the processor's cache.
func (r *Ready) laneCount() int {
	const roundsInPlay = 1 << 15
	return min(max(roundsInPlay/(r.terms.Horizon*r.terms.Metrics)&^(vectorLanes-1), vectorLanes), rng.Lanes)
}

// copyToLanes returns a part's copies by metric and lane, and by lane what resets
// them, which is nil if the part keeps no state.
func copyToLanes[T param.Part](part T, metrics, lanes int) ([][]T, []fresh.Resets) {
	var probe fresh.Resets
	if fresh.Copy(part, &probe); len(probe) == 0 {
		return slices.Repeat([][]T{slices.Repeat([]T{part}, lanes)}, metrics), nil
	}
	copies, resets := make([][]T, metrics), make([]fresh.Resets, lanes)
	for m := range copies {
		for lane := range lanes {
			copies[m] = append(copies[m], fresh.Copy(part, &resets[lane]))
		}
	}
	return copies, resets
}

func resetLanes(resets []fresh.Resets, lanes int) {
	for _, r := range resets[:min(lanes, len(resets))] {
		r.Reset()
	}
}
