package solver

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/outline"
)

// scorePrices is what a score buys at each node of a round, at the best size. No gap
// is above base + steepest * score for a positive score, or base + flattest * score
// for a negative one: the firm overstates on few cases, and understates on many.
type scorePrices struct {
	nodes                    []float64
	sizes                    sizeRange
	base, steepest, flattest []float64
	least                    map[float64][]float64 // by the lowest finding
}

// largestScore keeps scores numbers where an honest report has no error.
const largestScore = 1e7

// inside keeps a truth off the ends of the range in which the score is a line.
func (g *Game) inside(truth float64) float64 {
	const margin = 1e-10
	return max(min(truth, 1-g.terms.Epsilon-margin), margin)
}

// line returns the gap that scores 0, and the gap that one more score buys.
func (g *Game) line(truth float64, n int) (base, slope float64) {
	truth = g.inside(truth)
	tolerated := truth + g.terms.Epsilon
	if tolerated >= 1 {
		return 1, 1
	}
	step := math.Sqrt(tolerated * (1 - tolerated) / float64(n))
	low := g.rule.Sum.Score(outline.Audit{Reported: tolerated, N: n, Reference: truth})
	high := g.rule.Sum.Score(outline.Audit{Reported: tolerated + step, N: n, Reference: truth})
	slope = step / (high - low)
	return g.terms.Epsilon - low*slope, slope
}

func (g *Game) scorePrices(nodes []float64, sizes sizeRange) scorePrices {
	p := scorePrices{nodes: nodes, sizes: sizes, least: map[float64][]float64{}}
	samples := sizes.samples()
	p.base = smoothEnvelope(nodes, func(truth float64) float64 {
		highest := math.Inf(-1)
		for _, n := range samples {
			base, _ := g.line(truth, n)
			highest = max(highest, base)
		}
		return highest
	})
	p.steepest = smoothEnvelope(nodes, func(truth float64) float64 {
		_, slope := g.line(truth, sizes.low)
		return slope
	})
	p.flattest = smoothEnvelope(nodes, func(truth float64) float64 {
		_, slope := g.line(truth, sizes.high)
		return -slope
	})
	for node := range p.flattest {
		p.flattest[node] = max(-p.flattest[node], 0)
	}
	return p
}

// scoreOf returns the least score that buys a gap at a node.
func (p *scorePrices) scoreOf(node int, gap float64) float64 {
	slope := p.steepest[node]
	if gap < p.base[node] {
		slope = p.flattest[node]
	}
	return min(max((gap-p.base[node])/max(slope, 1e-300), -largestScore), largestScore)
}

// leastScores returns for each node a score that no report near it with such a finding is below.
func (p *scorePrices) leastScores(g *Game, f finding) []float64 {
	least := p.least[f.low]
	if least != nil {
		return least
	}
	least = p.leastOver(func(truth float64, n int) float64 {
		return g.rule.Sum.Score(outline.Audit{N: n, Reference: g.inside(truth)})
	})
	bounded := slices.Repeat([]float64{math.Inf(-1)}, len(least))
	if !math.IsInf(f.low, -1) {
		bounded = p.leastOver(func(truth float64, n int) float64 {
			report := truth + g.schedule.Suspicion.Gap(f.low, n, truth)
			if report <= 0 || truth != g.inside(truth) {
				return math.Inf(-1)
			}
			return g.rule.Sum.Score(outline.Audit{Reported: report, N: n, Reference: truth})
		})
	}
	for node := range least {
		least[node] = max(least[node], bounded[node], g.rule.Sum.LeastScore, -largestScore)
	}
	p.least[f.low] = least
	return least
}

// leastOver returns the least of a score over the sizes, and over each node and its neighbours.
func (p *scorePrices) leastOver(score func(truth float64, n int) float64) []float64 {
	// A score that is least between two nodes, or two sizes, is flat there.
	const flatness = 1e-4
	least := make([]float64, len(p.nodes))
	for node, truth := range p.nodes {
		least[node] = min(score(truth, p.sizes.low), score(truth, p.sizes.high)) - flatness
	}
	return leastNearby(least)
}
