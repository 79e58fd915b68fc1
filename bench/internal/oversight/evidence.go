package oversight

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// evidence weighs one firm's audits. An honest gap is a lasting normal error, plus a normal
// error that is new in each audit. The e-value is the likelihood ratio of a steady bias
// against that, averaged over biases of 1 to 4 standard errors of the firm's first audit.
// It stays valid however the audits were chosen from earlier findings.
type evidence struct {
	unit                float64 // that standard error
	precision, weighted float64 // sums of 1 / variance, and of excess / variance
}

// largestExponent keeps an e-value finite, and far above what any list needs.
const largestExponent = 200

// add takes in an audit and returns the e-value.
func (e *evidence) add(found honest.Audit, terms *env.Terms) float64 {
	excess, variance := excessOf(found, terms)
	lasting := float64(terms.LastingSD * terms.LastingSD)
	if e.unit == 0 {
		e.unit = math.Sqrt(variance + lasting)
	}
	e.precision += 1 / variance
	e.weighted += excess / variance
	mean, spread := e.weighted/e.precision, 1/e.precision+lasting
	const biases = 4
	sum := 0.0
	for i := range biases {
		bias := float64(float64(i+1) * e.unit)
		sum += math.Exp(min(bias*(mean-bias/2)/spread, largestExponent))
	}
	return sum / biases
}

// excessOf returns the gap beyond the tolerance, and the variance of its passing error.
func excessOf(f honest.Audit, terms *env.Terms) (excess, variance float64) {
	// Too small a sample buys a firm no wider a band.
	n := max(f.N, terms.NMin)
	// An honest truth is near the mean of both samples. Either alone would tie the variance to the gap's sign.
	ofReport := 0.0
	if f.ReferenceN > 0 {
		cases := float64(n) / max(terms.DesignEffect, 1)
		ofReport = cases / (cases + float64(f.ReferenceN))
	}
	level := f.Reference + float64(ofReport*(f.Clipped().Reported-f.Reference))
	halfCase := 0.5 / float64(n+f.ReferenceN+1)
	level = max(level, min(level+terms.Epsilon, 0.5))
	level = min(max(level, halfCase), 1-halfCase)
	passing := honest.Error{DesignEffect: terms.DesignEffect, ExtraSD: honest.Passing(terms.ExtraSD, terms.LastingSD)}
	perCase := honest.PerCase(level)
	se := math.Sqrt(passing.GapVariance(perCase, n, perCase, f.ReferenceN))
	excess = f.Gap() - terms.Epsilon
	return unskewed(excess, level, ofReport), se * se // Released draws rest on this rounding.
}

// unskewed shrinks an excess where rare events give honest gaps a long upper tail: to the signed
// root of the binomial deviance, which is close to normal. ofReport is the report's share of all cases.
func unskewed(excess, level, ofReport float64) float64 {
	if excess <= 0 {
		return excess
	}
	report, reference := level+float64((1-ofReport)*excess), level-float64(ofReport*excess)
	if report > 1 || reference < 0 {
		return excess
	}
	deviance := divergence(report, level) / (1 - ofReport)
	if ofReport > 0 {
		deviance += divergence(reference, level) / ofReport
	}
	return min(excess, math.Sqrt(2*max(deviance, 0)*level*(1-level)))
}

func divergence(share, level float64) float64 {
	return stat.KullbackLeibler([]float64{share, 1 - share}, []float64{level, 1 - level})
}
