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

// Shared returns the gap that the firms share, if four in five have one sign and chance
// does not explain their mean. A lone firm shares its gap with itself.
func (m Model) Shared(firms ...[]honest.Audit) (shared Shared, found bool) {
	means := lists.Map(firms, func(audits []honest.Audit) float64 { return m.sum(audits).mean })
	slices.Sort(means)
	quarter, count := len(means)/4, float64(len(means))
	shared = Shared{Median: lists.Median(means), Lower: means[quarter], Upper: means[len(means)-1-quarter]}
	shared.Firms = len(lists.Filter(means, func(mean float64) bool { return mean*shared.Median > 0 }))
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
