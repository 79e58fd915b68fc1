package attack

import (
	"math"
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/plan"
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

// mixMoves returns one list of moves that draws lots between two.
func mixMoves(careful, bold []move, share float64) []move {
	if share = rounded(share, 4); share == 0 {
		return careful
	}
	common := 0
	for common < min(len(careful), len(bold)) && reflect.DeepEqual(careful[len(careful)-1-common], bold[len(bold)-1-common]) {
		common++
	}
	only := func(moves []move, r plan.Relation) []move {
		moves = slices.Clone(moves[:len(moves)-common])
		for i := range moves {
			moves[i].when = moves[i].when.And(plan.Luck, r, share)
		}
		return moves
	}
	return slices.Concat(only(bold, plan.Below), only(careful, plan.AtLeast), careful[len(careful)-common:])
}
