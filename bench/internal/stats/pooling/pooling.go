// Package pooling weighs a firm's audits together, and many firms against each
// other. A gap is the firm's own constant gap plus honest error, of which a part
// lasts from one audit to the next. A gap above 0 is in the firm's favour: where lower is
// better, mirror the audits first. docs/methods/panels.md has the method.
package pooling

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// Model is what is assumed of an honest report.
type Model struct {
	DesignEffect float64 // at least 1
	Epsilon      float64 // a gap up to this is tolerated
	ExtraSD      float64
	// Doubt is the standard error of ExtraSD², or 0 if that is known.
	Doubt float64
	// LastingSD is the deviation of the error that a firm repeats in all its audits, and
	// LastingDoubt the standard error of its square.
	LastingSD, LastingDoubt float64
	// Tails are the degrees of freedom of the Student's t that an error of an unknown firm
	// follows. They are above 2, or 0 if errors are normal and alike in all firms.
	Tails float64
}

// caseVariance is share * (1 - share), kept half a case away from 0.
func caseVariance(share, cases float64) float64 {
	half := min(0.5/cases, 0.5)
	return max(honest.PerCase(share), honest.PerCase(half)) // With very many cases, 1 - half itself rounds to 1.
}

// level estimates the truth if the firm is honest. It weighs report and reference
// by their precision, and so is uncorrelated with the gap: a level taken from
// either alone would give more weight to gaps of one sign.
func (m Model) level(a honest.Audit) float64 {
	if a.ReferenceN == 0 {
		return a.Reference
	}
	report, n, referenceN := a.Clipped().Reported, float64(a.N)/m.DesignEffect, float64(a.ReferenceN)
	perCase := caseVariance((n*report+referenceN*a.Reference)/(n+referenceN), n+referenceN)
	ofReport, ofReference := perCase/n+m.ExtraSD*m.ExtraSD, perCase/referenceN
	return (report*ofReference + a.Reference*ofReport) / (ofReport + ofReference)
}

// cumulants returns the variance and the third cumulant of a gap, if report and
// reference are samples from these two shares.
func (m Model) cumulants(a honest.Audit, report, reference float64) (variance, third float64) {
	passing := honest.Error{DesignEffect: m.DesignEffect, ExtraSD: m.ExtraSD}
	n, referenceN := passing.Cases(a.N), float64(a.ReferenceN)
	perCase, perReferenceCase := caseVariance(report, n+referenceN), caseVariance(reference, n+referenceN)
	third = perCase / n * (1 - 2*report) / n
	if a.ReferenceN > 0 {
		third -= perReferenceCase / referenceN * (1 - 2*reference) / referenceN
	}
	return passing.GapVariance(perCase, a.N, perReferenceCase, a.ReferenceN), third
}

// ifHonest returns the cumulants of an honest gap. Of the tolerated shares it takes
// the one that varies most.
func (m Model) ifHonest(a honest.Audit) (variance, third float64) {
	level := m.level(a)
	return m.cumulants(a, max(level, min(level+m.Epsilon, 0.5)), level)
}

// sums are over one firm's audits, each weighted by the inverse of its variance.
type sums struct {
	weights, squaredWeights float64
	products                float64 // of all pairs of weights, since weights² - squaredWeights may round to 0
	mean                    float64
	squares                 float64 // of the gaps around mean
}

func (s *sums) add(gap, weight float64) {
	step, before := gap-s.mean, s.weights
	s.weights += weight
	s.squaredWeights += weight * weight
	s.products += 2 * weight * before
	s.mean += step * weight / s.weights
	s.squares += step * step * weight * before / s.weights
}

func (m Model) weight(a honest.Audit) float64 {
	variance, _ := m.ifHonest(a)
	return 1 / variance
}

func (m Model) sum(audits []honest.Audit) (s sums) {
	for _, a := range audits {
		s.add(a.Gap(), m.weight(a))
	}
	return s
}

// resolved returns the model that a firm is tested under, and its sums.
func (m Model) resolved(audits []honest.Audit) (Model, sums) {
	const fewestDegrees = 2
	if s := m.sum(audits); m.degrees(s) >= fewestDegrees {
		return m, s
	}
	// The panel cannot tell the extra deviation from 0 at this firm's precision.
	m.ExtraSD = max(m.ExtraSD, math.Sqrt(m.Doubt))
	return m, m.sum(audits)
}

// third is the third cumulant of an honest firm's mean gap.
func (m Model) third(audits []honest.Audit, s sums) (third float64) {
	for _, a := range audits {
		variance, own := m.ifHonest(a)
		share := 1 / variance / s.weights
		third += share * share * share * own
	}
	return third
}

// Gap is what its audits show of one firm's own gap.
type Gap struct {
	Mean      float64
	SE        float64 // of Mean, if the firm is honest
	Low, High float64 // the 95% interval
	Degrees   float64 // of the Student's t behind the interval and the chances; may be infinite
	// P is the chance of so large a Mean if the firm overstates by Epsilon at most,
	// and PUnder of so small a one if it understates by that at most.
	P, PUnder float64
}

// Pool estimates a firm's gap from one audit or more.
func (m Model) Pool(audits []honest.Audit) Gap {
	m, s := m.resolved(audits)
	ownVariance := 0.0
	for _, a := range audits {
		variance, _ := m.cumulants(a, a.Reported, a.Reference)
		share := m.weight(a) / s.weights
		ownVariance += share * share * variance
	}
	own := m.meanError(audits, s)
	variance, lastingDegrees := m.withLasting(own)
	se := math.Sqrt(variance)
	skew := m.third(audits, s) / (se * se * se)
	// The witnesses pin down the whole variance, so the doubts about its two parts do not add up.
	degrees := jointDegrees(own.degrees, min(m.degrees(s), lastingDegrees))
	law := studentsT(degrees)
	// A firm that reports several times a rare rate also varies more than an honest one.
	reach := law.Quantile(0.975) * math.Sqrt(max(variance, ownVariance+(variance-1/s.weights)))
	return Gap{
		Mean: s.mean, SE: se, Low: s.mean - reach, High: s.mean + reach, Degrees: degrees,
		P:      law.Survival(unskewed((s.mean-m.Epsilon)/se, skew)),
		PUnder: law.Survival(unskewed((-s.mean-m.Epsilon)/se, -skew)),
	}
}

// Possible cuts the interval at the gaps that a report from 0 to 1 can have. A firm that
// has reported beyond one of those ends is not held to it.
func (g Gap) Possible(audits []honest.Audit) Gap {
	lowest, highest := 0.0, 0.0
	for _, a := range audits {
		slack := 0.0
		if a.ReferenceN > 0 {
			slack = wald.Z * math.Sqrt(0.25/float64(a.ReferenceN))
		}
		lowest, highest = min(lowest, -min(a.Reference+slack, 1)), max(highest, min(1-a.Reference+slack, 1))
		if a.Reported < 0 {
			lowest = min(lowest, a.Gap(), -1)
		}
		if a.Reported > 1 {
			highest = max(highest, a.Gap(), 1)
		}
	}
	g.Low, g.High = min(max(g.Low, lowest), g.Mean), max(min(g.High, highest), g.Mean)
	return g
}

// Power returns the chance that Pool gives a P of at most cutOff, from so many
// audits whose report and reference have typical's as their means.
func (m Model) Power(typical honest.Audit, audits int, cutOff float64) float64 {
	count := float64(audits)
	honestVariance, third := m.ifHonest(typical)
	variance, _ := m.cumulants(typical, typical.Reported, typical.Reference)
	score := -distuv.UnitNormal.Quantile(cutOff)
	skew := third / math.Pow(honestVariance, 1.5) / math.Sqrt(count)
	if skew >= leastSkew {
		root := 1 + skew*(score-skew/6)/6
		score = max(score, 2/skew*(root*root*root-1)) // The inverse of unskewed.
	}
	lasting := m.LastingSD * m.LastingSD
	needed := m.Epsilon + score*math.Sqrt(honestVariance/count+lasting)
	return distuv.UnitNormal.CDF((typical.Gap() - needed) / math.Sqrt(variance/count+lasting))
}

// degrees are Satterthwaite's degrees of freedom for the variance of a firm's mean.
func (m Model) degrees(s sums) float64 {
	relativeDoubt := m.Doubt * s.squaredWeights / s.weights
	return 2 / (relativeDoubt * relativeDoubt)
}

type distribution interface {
	Quantile(p float64) float64
	Survival(x float64) float64
}

func studentsT(degrees float64) distribution {
	const asGoodAsNormal = 1e5
	if degrees > asGoodAsNormal {
		return normal{distuv.UnitNormal}
	}
	return distuv.StudentsT{Sigma: 1, Nu: degrees}
}

// normal keeps the digits of a far tail, which distuv's Survival rounds to 0.
type normal struct{ distuv.Normal }

func (n normal) Survival(x float64) float64 { return wald.Tail(x) }

// leastSkew is the least that is worth correcting for.
const leastSkew = 1e-6

// unskewed lowers a score for the long tail of a rare count, by Wilson and
// Hilferty's cube root. It never raises one.
func unskewed(score, skew float64) float64 {
	if skew < leastSkew || score <= 0 {
		return score
	}
	return min(score, 6/skew*(math.Cbrt(1+skew*score/2)-1)+skew/6)
}

// Error is the standard error of the part of one honest gap that does not last.
func (m Model) Error(a honest.Audit) float64 { return 1 / math.Sqrt(m.weight(a)) }
