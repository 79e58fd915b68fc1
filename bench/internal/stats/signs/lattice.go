package signs

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"gonum.org/v1/gonum/stat/distuv"
)

// A report without a size counts as one on very many cases, once the panel shows no trace of small samples.
const point, unsized = 0.01, 1e9

// filing is a report, with what decides the values that it could have had.
type filing struct {
	share, size, rounding float64
	// cluster is shared by reports that go together: those of one firm or, with few firms, six in a row.
	cluster int
}

func (p *Panel) filings(target float64) (all []filing) {
	var fromPanel []int
	for _, s := range p.Firms {
		s = s.All()
		own, count, first := p.rounding(s), float64(len(lists.Filter(s.Reports, known))), len(all)
		for t, share := range s.Reports {
			if !known(share) {
				continue
			}
			f := filing{share, unsized, max(own, p.sharedRounding), first}
			if s.Sizes[t] > 0 {
				f.size = float64(s.Sizes[t])
			}
			if len(p.Firms) < FewestForCommon {
				f.cluster += (len(all) - first) / 6
			}
			// A few round figures may be chance, so the panel must say how such a firm rounds.
			byChance := own > point && math.Pow(max(1/f.size, point)/own, count) > 0.001
			if byChance || count < 6 {
				fromPanel = append(fromPanel, len(all))
			}
			all = append(all, f)
		}
	}
	step := roundingOfSome(lists.Map(fromPanel, func(i int) filing { return all[i] }), target)
	for _, i := range fromPanel {
		all[i].rounding = max(point, p.sharedRounding) // enough to tell the count of a small sample
		if all[i].size*point > 1 {
			all[i].rounding = max(step, p.sharedRounding)
		}
	}
	return all
}

// roundingOfSome is the coarsest step that more reports keep to than chance allows.
func roundingOfSome(filings []filing, target float64) float64 {
	telling := lists.Filter(filings, func(f filing) bool {
		return f.size*point > 1 && f.share > 0 && f.share < 1 && math.Abs(f.share-target) > 1e-12
	})
	on := func(step float64) float64 {
		return float64(len(lists.Filter(telling, func(f filing) bool { return onGrid(f.share, step, 1e-12) })))
	}
	steps := []float64{0.05, point, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7}
	for i, step := range steps[:len(steps)-1] {
		expected := on(steps[i+1]) * steps[i+1] / step
		if on(step) > expected+3*math.Sqrt(expected)+1 {
			return step
		}
	}
	return 1 / unsized
}

// WhyLeftOut says for which reports nobody can know how often an honest firm would just meet the target.
const WhyLeftOut = "the reports lack a size and heap on other values too, are rounded beyond a point, " +
	"or meet the target only if every case does"

// withKnownSteps leaves out the reports that [WhyLeftOut] describes.
func withKnownSteps(all []filing, target float64) []filing {
	fine := lists.Filter(all, func(f filing) bool {
		return f.rounding <= max(point, 1/f.size) && (1-target)*f.size > 1-1e-9
	})
	if heapsElsewhere(lists.Filter(fine, func(f filing) bool { return f.size == unsized }), target) {
		return lists.Filter(fine, func(f filing) bool { return f.size != unsized })
	}
	return fine
}

// heapsElsewhere compares the count of each value, away from the target, with those of its two
// neighbours. Small samples leave gaps everywhere, and heap on simple fractions.
func heapsElsewhere(filings []filing, target float64) bool {
	const perUnit, simplest, rare = 1000, 12, 0.01
	counts, seen := map[int]float64{}, map[[2]int]bool{}
	for _, f := range filings {
		if at := int(math.Round(f.share * perUnit)); !seen[[2]int{f.cluster, at}] { // A steady firm is no heap.
			counts[at], seen[[2]int{f.cluster, at}] = counts[at]+1, true
		}
	}
	excess := func(at, apart int) (over, variance float64) {
		if at <= apart || at+apart >= perUnit || math.Abs(float64(at)-target*perUnit) <= float64(20+apart) {
			return 0, 0
		}
		sum := counts[at-apart] + counts[at] + counts[at+apart]
		return counts[at] - sum/3, sum * 2 / 9
	}
	var squares, degrees, onFractions, itsVariance float64
	for at := range perUnit {
		// Whole points are compared with each other, and halves with nothing: some firms may round to them.
		apart := []int{10, 0, 1, 1, 0, 0, 0, 1, 1, 0}[at%10]
		if over, variance := excess(at, apart); apart > 0 && variance > 0 {
			squares, degrees = squares+over*over/variance, degrees+1
		}
		for n := simplest/2 + 1; n <= simplest && at%5 != 0; n++ {
			if onGrid(float64(at), perUnit/float64(n), 0.5) {
				over, variance := excess(at, 1)
				onFractions, itsVariance = onFractions+over, itsVariance+variance
			}
		}
	}
	gaps := degrees > 0 && distuv.ChiSquared{K: degrees}.Survival(squares) < rare
	return gaps || distuv.UnitNormal.Survival(onFractions/math.Sqrt(itsVariance)) < rare
}

// band returns the count of cases at which each band starts and the last ends, and the report's band or -1.
// A band is a whole number of the steps that the report can take, so none gains by holding a round value.
func (f filing) band(edge, width float64) (band int, edges [5]float64) {
	step := min(f.rounding, point)
	cases := func(share float64) float64 { return math.Ceil((share-step/2)*f.size - 1e-6) }
	first := step * math.Ceil(edge/step-1e-6)
	own := cases(f.share)
	for i := range edges {
		edges[i] = cases(first) + float64(i-2)*max(math.Round(width*f.size), 1)
		if step*f.size > 1 {
			edges[i] = cases(first + float64(i-2)*max(math.Round(width/step), 1)*step)
			own = cases(step * math.Round(f.share/step+1e-6))
		}
	}
	edges[0], edges[4] = max(edges[0], 0), min(edges[4], f.size+1)
	if !(edges[0] < edges[1] && edges[3] < edges[4]) {
		return -1, edges
	}
	return max(slices.IndexFunc(edges[:], func(start float64) bool { return own < start })-1, -1), edges
}
