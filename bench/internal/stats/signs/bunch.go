package signs

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/internal/lists"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// bins count reports in four bands: two below an edge, and two from it on.
type bins [4]float64

// contrast cancels a slope and a curve. The outer bands lie three times as far apart as the inner ones.
var contrast = bins{1.0 / 3, -1, 1, -1.0 / 3}

// Bunch tests whether more reports just meet a target, or round to it, than honest firms of their
// sizes would give. Size is their number over the one expected. If the clearest heap is of reports
// that round to the target, within is how near they lie, and otherwise 0.
func (p *Panel) Bunch(target float64) (result Result, within float64) {
	if p.countStep > 1 {
		return Result{Untested: "the counts are rounded, which heaps them"}, 0
	}
	all := p.filings(target)
	usable := withKnownSteps(all, target)
	shares := lists.Map(usable, func(f filing) float64 { return f.share })
	width := min(point, stat.StdDev(shares, nil)/3, target/2, (1-target)/2)
	honest := fitLevels(usable)
	result = honest.heap(usable, target, width)
	// The three looks share one error rate, and most of it goes to the first.
	const first, other = 0.8, 0.1
	result.P = min(result.P/first, 1)
	for _, step := range []float64{point, point / 10} {
		fine := lists.Filter(usable, func(f filing) bool { return max(f.rounding, 1/f.size) <= step/2 })
		rounded := honest.heap(fine, target-step/2, step)
		rounded.P /= other
		if step <= width && rounded.Untested == "" && rounded.P < result.P {
			result, within = rounded, step/2
		}
	}
	result.LeftOut = len(all) - len(usable)
	if result.Untested != "" && result.LeftOut > len(usable) {
		result.Untested = WhyLeftOut
	}
	return result, within
}

// heap tests the band that starts at an edge against the three around it.
func (l levels) heap(filings []filing, edge, width float64) Result {
	const fewestReports, fewestClusters = 30, 5
	var clusters []bins
	var all, counts bins
	last := -1
	for _, f := range filings {
		band, edges := f.band(edge, width)
		if band < 0 {
			continue
		}
		if f.cluster != last {
			clusters, last = append(clusters, bins{}), f.cluster
		}
		weight := l.weight(band, edges, f.size)
		clusters[len(clusters)-1][band] += weight
		all[band] += weight
		counts[band]++
	}
	if counts[1]+counts[2] < fewestReports || len(clusters) < fewestClusters {
		return Result{P: 1, Untested: fmt.Sprintf("too short: it takes %d reports near the target, from several firms or years",
			fewestReports)}
	}
	var excess, ifIndependent, byCluster float64
	for b, weight := range contrast {
		all[b] += 0.5
		excess += weight * math.Log(all[b])
		ifIndependent += weight * weight / all[b]
	}
	for _, cluster := range clusters {
		floats.Div(cluster[:], all[:])
		influence := floats.Dot(contrast[:], cluster[:])
		byCluster += influence * influence
	}
	score := excess / math.Sqrt(max(ifIndependent, byCluster))
	return Result{P: studentTail(score, float64(len(clusters)-1)), Size: math.Exp(excess)}
}

// levels is a beta distribution of the firms' true shares. It need only be roughly right, as the
// contrast cancels most of its error.
type levels struct{ alpha, beta float64 }

func fitLevels(filings []filing) levels {
	mean, variance := stat.MeanVariance(lists.Map(filings, func(f filing) float64 { return min(f.share, 1) }), nil)
	sampling := stat.Mean(lists.Map(filings, func(f filing) float64 { return 1 / f.size }), nil)
	between := (variance/(mean*(1-mean)) - sampling) / (1 - sampling)
	cases := 1/min(max(between, 1e-9), 0.9) - 1
	return levels{mean * cases, (1 - mean) * cases}
}

// weight evens out the chances that an honest sample of n falls in each band, by the beta-binomial
// law. It is 1 where they are equal, and less for a sample that can tell little.
func (l levels) weight(band int, edges [5]float64, n float64) float64 {
	var logChances bins
	for b := range logChances {
		k := (edges[b] + edges[b+1] - 1) / 2
		logChances[b] = math.Log(edges[b+1]-edges[b]) +
			logGamma(k+l.alpha) - logGamma(k+1) + logGamma(n-k+l.beta) - logGamma(n-k+1)
	}
	noise := 0.0
	for b, weight := range contrast {
		noise += weight * weight * math.Exp(logChances[band]-logChances[b])
	}
	return floats.Dot(contrast[:], contrast[:]) / noise
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}
