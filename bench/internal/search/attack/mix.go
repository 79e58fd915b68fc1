package attack

import (
	"math"
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/internal/rounding"
)

// point is how a plan does: its mean overstatement and its detection rate.
type point struct{ value, detection float64 }

func (p point) worth(price float64) float64 { return p.value - float64(price*p.detection) }

func mean(points []point) (sum point) {
	for _, p := range points {
		sum.value, sum.detection = sum.value+p.value, sum.detection+p.detection
	}
	return point{sum.value / float64(len(points)), sum.detection / float64(len(points))}
}

// mixture plays bold in a share of the trials, and careful in the rest.
type mixture struct {
	careful, bold int
	share         float64
	point
}

// bestMixture returns the mixture of points with the most value within the risk.
// With one constraint, two points are enough. If none is within it, it returns the
// one that is detected least.
func bestMixture(points []point, risk float64) mixture {
	least := math.Inf(1)
	for _, p := range points {
		least = min(least, p.detection)
	}
	risk = max(risk, least)
	best := mixture{point: point{value: math.Inf(-1)}}
	for i, careful := range points {
		if careful.detection > risk {
			continue
		}
		if careful.value > best.value {
			best = mixture{i, i, 0, careful}
		}
		for j, bold := range points {
			if bold.detection <= risk {
				continue
			}
			share := (risk - careful.detection) / (bold.detection - careful.detection)
			if value := careful.value + float64(share*(bold.value-careful.value)); value > best.value {
				best = mixture{i, j, share, point{value, risk}}
			}
		}
	}
	return best
}

// mixMoves returns one list of moves that draws lots between two. What both begin
// or end with is listed once.
func mixMoves(careful, bold []move, share float64) []move {
	share = rounding.Near(share, 4)
	if share == 0 {
		return careful
	}
	same := func(a, b move) bool { return reflect.DeepEqual(a, b) }
	head, tail, shortest := 0, 0, min(len(careful), len(bold))
	for head < shortest && same(careful[head], bold[head]) {
		head++
	}
	for head+tail < shortest && same(careful[len(careful)-1-tail], bold[len(bold)-1-tail]) {
		tail++
	}
	only := func(moves []move, r plan.Relation) []move {
		moves = slices.Clone(moves[head : len(moves)-tail])
		for i := range moves {
			moves[i].when = moves[i].when.And(plan.Luck, r, share)
		}
		return moves
	}
	first, last := careful[:head], careful[len(careful)-tail:]
	return slices.Concat(first, only(bold, plan.Below), only(careful, plan.AtLeast), last)
}
