// Package survey estimates the mean gap of all firms from audits with known chances.
// docs/methods/campaigns.md has the method.
package survey

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Audit is a gap, with its chance of being seen and the variance of its reference.
type Audit struct{ Gap, Chance, Variance float64 }

// Period has so many Reports. Those that were Certain of an audit stand for themselves, and the Drawn for all others.
type Period struct {
	Reports int
	// Guessed adds up a guess at the gap of each of those others. A drawn audit has only what its guess missed.
	Guessed        float64
	Certain, Drawn []Audit
}

// Mean is an estimate with its 95% interval. What the audits cannot show is NaN.
type Mean struct{ Gap, Low, High float64 }

// weights returns how many reports each drawn audit stands for (Hájek 1971).
func (p Period) weights() []float64 {
	weights, total := make([]float64, len(p.Drawn)), 0.0
	for _, a := range p.Drawn {
		total += 1 / a.Chance
	}
	for i, a := range p.Drawn {
		weights[i] = float64(p.Reports-len(p.Certain)) / a.Chance / total
	}
	return weights
}

// Unseen reports whether the period has reports for which no audit stands.
func (p Period) Unseen() bool { return p.Drawn == nil && p.Reports > len(p.Certain) }

// Estimate returns the mean over all reports of these periods. It leaves out those that are [Period.Unseen].
func Estimate(periods ...Period) Mean {
	var reports, sum, variance, drawnReports, drawnSum float64
	var drawn []Audit
	var weights []float64
	for _, p := range periods {
		if p.Unseen() {
			continue
		}
		reports, sum = reports+float64(p.Reports), sum+p.Guessed
		for _, a := range p.Certain {
			sum, variance = sum+a.Gap, variance+a.Variance
		}
		drawn, weights = append(drawn, p.Drawn...), append(weights, p.weights()...)
	}
	for i, a := range drawn {
		drawnReports, drawnSum = drawnReports+weights[i], drawnSum+weights[i]*a.Gap
	}
	gap, count := (sum+drawnSum)/reports, float64(len(drawn))
	if len(drawn) == 1 {
		return Mean{gap, math.NaN(), math.NaN()}
	}
	squaredParts := 0.0
	for i, a := range drawn {
		off := a.Gap - drawnSum/drawnReports
		part := weights[i] * weights[i] * ((1-a.Chance)*off*off*count/(count-1) + a.Chance*a.Variance)
		variance, squaredParts = variance+part, squaredParts+part*part
	}
	// Few degrees are left if a few audits carry the variance (after Satterthwaite).
	const most = 1000
	degrees := float64(most)
	if squaredParts > 0 {
		degrees = min(max(2*variance*variance/squaredParts-1, 1), count-1, most)
	}
	reach := distuv.StudentsT{Sigma: 1, Nu: degrees}.Quantile(0.975) * math.Sqrt(variance) / reports
	return Mean{gap, gap - reach, gap + reach}
}
