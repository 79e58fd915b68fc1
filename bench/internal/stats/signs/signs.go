// Package signs looks for the marks that gaming leaves in reports alone. Higher is better throughout.
package signs

import (
	"cmp"
	"math"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Series is one firm's reports on the panel's calendar. A missing report is NaN, and a missing size 0.
type Series struct {
	Reports []float64
	Sizes   []int
	Audited []bool
	// Several has the reports of a firm that files more than one in a period. They fit no calendar.
	Several *Series
}

// All returns every report of the firm, on the calendar or not.
func (s Series) All() Series { return *cmp.Or(s.Several, &s) }

// Panel is the firms, with what they have in common.
type Panel struct {
	Firms []Series
	// Seasons is the number of periods in a year, or 1.
	Seasons int

	// What the typical firm has in each period, in its reports and in the logarithms of its sizes.
	commonReport, commonSize []float64
	sizeSwing                float64 // the typical firm's, from one period to the next
	steadySizes              bool
	// The coarsest rounding that the panel shows, and the one that all its firms keep to.
	coarsestUsed, sharedRounding float64
	peers                        []peer // by size
	// countStep is what all counts were rounded to, as official statistics often are, or 1.
	countStep float64
}

// Result is one test.
type Result struct {
	// Untested says why there is no test, or is empty.
	Untested string
	P, Size  float64
	// At are the periods that show the sign, the clearest first.
	At []int
	// LeftOut is how many reports a test of bunching could not use.
	LeftOut int
}

// FewestForCommon firms must report in two periods before their median step counts as common to all.
const FewestForCommon = 8

// NewPanel works out what the firms share. All series have one length.
func NewPanel(firms []Series, seasons int) *Panel {
	p := &Panel{Firms: firms, Seasons: seasons, peers: peersOf(firms), countStep: countStepOf(firms)}
	p.commonReport = commonPath(lists.Map(firms, func(s Series) []float64 { return s.Reports }))
	p.commonSize = commonPath(lists.Map(firms, Series.logSizes))
	shared := math.Inf(1)
	for _, s := range firms {
		step, varies := s.All().coarsestStep()
		if shared = min(shared, step); varies {
			p.coarsestUsed = max(p.coarsestUsed, step)
		}
	}
	if len(firms) >= FewestForCommon {
		p.coarsestUsed, p.sharedRounding = max(p.coarsestUsed, shared), shared
	}
	swings := lists.Filter(lists.Map(firms, func(s Series) float64 { return swing(p.ownSizes(s)) }), known)
	if len(swings) > 0 {
		p.sizeSwing = lists.Median(swings)
	}
	p.steadySizes = p.sizesSeldomJump()
	return p
}

func known(x float64) bool { return !math.IsNaN(x) }

// commonPath adds up the typical step of the firms in each period. A firm's step is from its latest
// value, so that a shock is not lost in a period that nobody reported.
func commonPath(firms [][]float64) []float64 {
	path := make([]float64, len(firms[0]))
	latest := lists.Map(firms, func(values []float64) float64 { return values[0] }) // less the path at the time
	for t := 1; t < len(path); t++ {
		var levels []float64
		for i, values := range firms {
			if level := values[t] - latest[i]; known(level) {
				levels = append(levels, level)
			}
		}
		path[t] = path[t-1]
		if len(levels) >= FewestForCommon {
			path[t] = middleMean(levels)
		}
		for i, values := range firms {
			if known(values[t]) {
				latest[i] = values[t] - path[t]
			}
		}
	}
	return path
}

// middleMean is the mean of the middle half. The median of rounded figures would itself be rounded.
func middleMean(values []float64) float64 {
	slices.Sort(values)
	return stat.Mean(values[len(values)/4:len(values)-len(values)/4], nil)
}

func less(values, common []float64) []float64 {
	return floats.SubTo(make([]float64, len(values)), values, common)
}

func studentTail(score, degrees float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: degrees}.Survival(score)
}

// decimalStep returns the coarsest rounding, of a whole point at most, that could have given a share.
func decimalStep(share float64) float64 {
	for _, step := range []float64{0.01, 0.005, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8} {
		if onGrid(share, step, 1e-12) {
			return step
		}
	}
	return 1e-9
}

func onGrid(share, step, slack float64) bool {
	return math.Abs(share-step*math.Round(share/step)) <= slack
}

// rounding returns the coarsest step that all of a firm's reports keep to. One round figure says
// nothing of that, unless other firms round as coarsely.
func (p *Panel) rounding(s Series) float64 {
	step, varies := s.coarsestStep()
	if varies {
		return step
	}
	return min(step, max(p.coarsestUsed, 0.01))
}

func (s Series) coarsestStep() (step float64, varies bool) {
	values := slices.Compact(slices.Sorted(slices.Values(lists.Filter(s.Reports, known))))
	for _, coarse := range []float64{0.1, 0.05, 0.02} {
		if !slices.ContainsFunc(values, func(v float64) bool { return !onGrid(v, coarse, 1e-12) }) {
			return coarse, len(values) > 1
		}
	}
	step = 0.01
	for _, value := range values {
		step = min(step, decimalStep(value))
	}
	return step, len(values) > 1
}

// countStepOf looks only at counts under 500. Larger ones are round whenever their shares are.
func countStepOf(firms []Series) float64 {
	var counts []float64
	for _, s := range lists.Map(firms, Series.All) {
		for t, report := range s.Reports {
			if size := s.Sizes[t]; size > 0 && size < 500 && report > 0 && report < 1 {
				counts = append(counts, report*float64(size))
			}
		}
	}
	const fewest = 20
	for _, step := range []float64{10, 5, 3} {
		round := lists.Filter(counts, func(count float64) bool { return onGrid(count, step, 0.3) })
		if len(counts) >= fewest && 10*len(round) >= 9*len(counts) && slices.Min(round) < slices.Max(round) {
			return step
		}
	}
	return 1
}
