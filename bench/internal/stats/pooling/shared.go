package pooling

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/lists"
)

// Shared is a gap that most firms have in common.
type Shared struct {
	Firms        int // whose gap has the sign of Median
	Median       float64
	Lower, Upper float64 // the quartiles
}

// Describe sorts the gaps.
func Describe(gaps []float64) Shared {
	slices.Sort(gaps)
	quarter, median := len(gaps)/4, lists.Median(gaps)
	sharing := lists.Filter(gaps, func(gap float64) bool { return gap*median > 0 })
	return Shared{Firms: len(sharing), Median: median, Lower: gaps[quarter], Upper: gaps[len(gaps)-1-quarter]}
}

// Shared returns the gap that the firms share, if four in five have one sign and chance
// does not explain their mean. A lone firm shares its gap with itself.
func (m Model) Shared(firms ...[]honest.Audit) (shared Shared, found bool) {
	means := lists.Map(firms, func(audits []honest.Audit) float64 { return m.sum(audits).mean })
	shared, count := Describe(means), float64(len(means))
	switch {
	case 5*shared.Firms < 4*len(means):
		return Shared{}, false
	case len(means) == 1:
		return shared, true
	}
	mean, deviation := stat.MeanStdDev(means, nil)
	bySize := studentsT(count - 1).Survival(math.Abs(mean) / deviation * math.Sqrt(count))
	// One mistyped report can swamp the deviation, but not the signs.
	bySign := distuv.Binomial{N: count, P: 0.5}.CDF(count - float64(shared.Firms))
	if min(bySize, bySign) > 0.01 {
		return Shared{}, false
	}
	return shared, true
}
