package solver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// sampledSumJudge is a sum with a least score and the same step in every audit, against a
// sampled reference. The firm is shown the sum after each audit, which can only help it.
//
// A report's score is a matter of chance. It is replaced by the highest of a ladder of normal
// laws that it exceeds at every quantile, and the report is raised until it exceeds the next.
type sampledSumJudge struct {
	sumJudge
	width     float64   // of a cell near the limit, and of a rung near 0
	means     []float64 // of the laws, by rung
	deviation float64   // of them all
	// The quantiles at which a score is compared with a law, as normal values and as chances.
	normals, chances []float64

	gaps     [][]envelope           // by round and rung
	landings map[*ruler][][]landing // by the ruler before the audit, rung and cell
}

// landing is where an audit takes a sum: to a run of cells, or over the limit.
type landing struct {
	first   int
	chances []float64
	flagged float64
}

// farthestNormal cuts off each law. What lies below counts as the least score.
const farthestNormal = 3.7

func (j *sampledSumJudge) cut(width float64) {
	j.width = max(width, 0.4/float64(j.grid.pieces))
	j.sumJudge.cut(j.width)
}

// The rungs, and the cells that each may lead to, both grow in number as the cells narrow.
func (j *sampledSumJudge) effort() int { return 1 + int(0.04/(j.width*j.width)) }

func (j *sampledSumJudge) prepare() {
	j.layLadder()
	known := map[float64][]float64{}
	for _, nodes := range j.nodes {
		j.gaps = append(j.gaps, j.coverBands(nodes, len(j.means), known, j.reaching))
	}
	j.landings = map[*ruler][][]landing{}
	j.eachAudited(func(s *state) {
		if j.landings[s.ruler] == nil {
			j.landings[s.ruler] = j.landingsFrom(s)
		}
	})
}

// layLadder chooses the laws. Any ladder gives a valid bound if its lowest law always scores the least.
func (j *sampledSumJudge) layLadder() {
	for z := -farthestNormal; z < farthestNormal; z += j.width {
		j.normals, j.chances = append(j.normals, z), append(j.chances, wald.Tail(-z))
	}
	truth := j.nodes[0][len(j.nodes[0])/2]
	j.deviation = j.referenceError(truth) / j.standardError(truth)

	step, tail := j.rule.Sum.Step(outline.Moment{}), farthestNormal*j.deviation
	lowest := j.rule.Sum.LeastScore - tail
	highest := (step.Limit-step.Carry(step.Floor))/step.Weight + tail
	for mean := 0.0; mean > lowest; {
		mean -= j.rungAt(mean)
		j.means = append(j.means, mean)
	}
	slices.Reverse(j.means)
	for mean := 0.0; j.means[len(j.means)-1] < highest; mean += j.rungAt(mean) {
		j.means = append(j.means, mean)
	}
}

// rungAt is the distance between laws. It is least near 0, where a careful firm stays.
func (j *sampledSumJudge) rungAt(mean float64) float64 {
	return j.width * min(1+mean*mean, 1+8*math.Abs(mean))
}

func (j *sampledSumJudge) referenceError(truth float64) float64 {
	return math.Sqrt(wald.Variance(min(max(truth, 0.01), 0.99), j.terms.ReferenceN))
}

// standardError is about that of a gap on the smallest size.
func (j *sampledSumJudge) standardError(truth float64) float64 {
	own := plan.StandardError(j.terms, min(max(truth, 0.01), 0.99), float64(j.sizes[0].low))
	return math.Hypot(own, j.referenceError(truth))
}

// leastScore is that of a report at its best size: more cases only take a score further from 0.
func (j *sampledSumJudge) leastScore(report, reference float64) float64 {
	audit := outline.Audit{Reported: report, N: j.sizes[0].low, Reference: reference}
	score := j.rule.Sum.Score(audit)
	if score >= 0 || audit.N == j.terms.NMax {
		return score
	}
	audit.N = j.terms.NMax
	return j.rule.Sum.Score(audit)
}

// reaching returns, for each law but the lowest, a report from which on the score exceeds that
// law, at this truth or any lower one. It is 1 if there is none below that.
func (j *sampledSumJudge) reaching(truth float64) []float64 {
	references, least := j.referenceQuantiles(truth, j.chances), j.rule.Sum.LeastScore
	unit := j.standardError(truth)
	report := clip(references[0] + j.terms.Epsilon + 2*least*unit)
	reports := make([]float64, 0, len(j.means)-1)
	for _, mean := range j.means[1:] {
		stride := j.rungAt(mean) * unit / 8
		for k, reference := range references {
			// The law's highest score among the chances that this reference stands for.
			wanted := mean - j.deviation*j.normals[max(k-1, 0)]
			if wanted <= least {
				break
			}
			if k > 0 && reference == references[k-1] {
				continue
			}
			for report < 1 && j.leastScore(report, reference) < wanted {
				report = min(report+stride, 1)
			}
		}
		reports = append(reports, report)
	}
	return reports
}

// atMost returns the chance that a law gives at most a score.
func (j *sampledSumJudge) atMost(mean, score float64) float64 {
	z := (score - mean) / j.deviation
	switch {
	case score < j.rule.Sum.LeastScore:
		return 0
	case z >= farthestNormal:
		return 1
	}
	return wald.Tail(min(-z, j.normals[len(j.normals)-1]))
}

func (j *sampledSumJudge) landingsFrom(s *state) [][]landing {
	step, tops := j.rule.Sum.Step(s.at), s.audited[0].ruler.tops
	landings := make([][]landing, len(j.means))
	for rung, mean := range j.means {
		for _, low := range s.ruler.lows {
			l, carried, below := landing{}, step.Carry(low), 0.0
			for _, top := range tops {
				upTo := j.atMost(mean, (top-carried)/step.Weight)
				if upTo == 0 {
					l.first++
				} else if below < 1 {
					l.chances, below = append(l.chances, upTo-below), upTo
				}
			}
			l.flagged = 1 - below
			landings[rung] = append(landings[rung], l)
		}
	}
	return landings
}

func (j *sampledSumJudge) improve(c choice, values []float64) {
	// A lower score must never be the worse one, so the firm may have any higher sum, or a flag.
	s := sweep{after: c.audited[0].in(c.ahead), scratch: c.scratch}
	s.findBestAbove()
	after := s.bestAbove
	for cell := range after {
		after[cell] = max(after[cell], c.flagged)
	}
	for rung, landings := range j.landings[c.ruler] {
		gap := j.gaps[c.at.T][rung][c.node]
		for cell, l := range landings {
			later := floats.Dot(l.chances, after[l.first:][:len(l.chances)]) + l.flagged*c.flagged
			values[cell] = max(values[cell], gap+c.chance*later)
		}
	}
}
