package signs

import (
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Dip tests whether a firm's audited reports lie below those around them, beyond what all
// firms do in those periods. Size is the mean distance.
func (p *Panel) Dip(s Series) Result {
	const fewestDips = 4
	if !slices.Contains(s.Audited, true) {
		return Result{Untested: "no period is marked as audited"}
	}
	dips, at, sharing := dipsOf(p.ownReports(s), s.Audited)
	seasons := map[int]bool{}
	for _, t := range at {
		seasons[t%p.Seasons] = true
	}
	switch {
	case len(dips) < fewestDips:
		return Result{Untested: fmt.Sprintf("too short: it takes %d audits between unaudited reports", fewestDips)}
	case len(seasons) < min(p.Seasons, 3):
		return Result{Untested: "audits keep to one time of the year, so a dip may be a season"}
	}
	count := float64(len(dips))
	mean, variance := stat.MeanVariance(dips, nil)
	// Rounded figures can agree exactly, and two dips that share a neighbour share its error.
	rounding := p.rounding(s)
	variance = max(variance, rounding*rounding/8) * (1 + sharing/count/2)
	return Result{P: studentTail(mean/math.Sqrt(variance/count), count-1), Size: mean, At: at}
}

// ownReports takes out the common path, as far as the firm follows it: a shock hits some harder than others.
func (p *Panel) ownReports(s Series) []float64 {
	const hardest = 2
	var products, squares float64
	for t := 1; t < len(s.Reports); t++ {
		own, common := s.Reports[t]-s.Reports[t-1], p.commonReport[t]-p.commonReport[t-1]
		if known(own) {
			products, squares = products+own*common, squares+common*common
		}
	}
	if squares == 0 {
		return s.Reports
	}
	follows := min(max(products/squares, 0), hardest)
	return floats.AddScaledTo(make([]float64, len(s.Reports)), s.Reports, -follows, p.commonReport)
}

// dipsOf compares each run of audited reports with the line between its two neighbours. It
// also returns the audited periods, and how many runs share a neighbour with the one before.
func dipsOf(reports []float64, audited []bool) (dips []float64, at []int, sharing float64) {
	const widestSpan = 6
	before, lastUsed := -1, -1
	var run []int
	for after, report := range reports {
		if !known(report) {
			continue
		}
		if audited[after] {
			run = append(run, after)
			continue
		}
		if before >= 0 && len(run) > 0 && after-before <= widestSpan {
			slope := (report - reports[before]) / float64(after-before)
			below := lists.Map(run, func(t int) float64 { return reports[before] + slope*float64(t-before) - reports[t] })
			dips, at = append(dips, stat.Mean(below, nil)), append(at, run...)
			if before == lastUsed {
				sharing++
			}
			lastUsed = after
		}
		before, run = after, nil
	}
	return dips, at, sharing
}
