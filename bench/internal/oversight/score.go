package oversight

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"gonum.org/v1/gonum/stat"
)

// score is an audit's gap beyond the tolerance, with the variance of its passing error.
type score struct{ excess, variance float64 }

// over returns the excess in standard errors, with one more error of this deviation.
func (s score) over(moreSD float64) float64 { return s.excess / math.Sqrt(s.variance+moreSD*moreSD) }

func (b *Books) scoreOf(f honest.Audit, d *Dossier) score {
	terms, n := &b.Terms, f.N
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
	se := d.scale * math.Sqrt(passing.GapVariance(perCase, n, perCase, f.ReferenceN))
	return score{unskewed(f.Gap()-terms.Epsilon, level, ofReport), se * se} // Released draws rest on this rounding.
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
