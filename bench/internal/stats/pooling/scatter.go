package pooling

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// Scatter is how far gaps lie from their own firm's mean.
type Scatter struct {
	// Squares is Cochran's Q, whose mean under the model is Degrees.
	Squares float64
	// Degrees counts the audits after each firm's first.
	Degrees int
}

// Scatter measures it over firms that each have an audit or more. A gap within
// Epsilon of the mean adds nothing, as no rule would mind it.
func (m Model) Scatter(firms ...[]honest.Audit) (s Scatter) {
	for _, audits := range firms {
		if len(audits) < 2 { // Rounding would give a lone audit some scatter, over no degrees.
			continue
		}
		mean := m.sum(audits).mean
		for _, a := range audits {
			variance, _ := m.ifHonest(a)
			excess := max(math.Abs(a.Gap()-mean)-m.Epsilon, 0)
			s.Squares += excess * excess / variance
		}
		s.Degrees += len(audits) - 1
	}
	return s
}

// Ratio is the standard deviation of the gaps over that which the model allows.
func (s Scatter) Ratio() float64 { return math.Sqrt(s.Squares / float64(s.Degrees)) }

// Excessive reports whether the variance is over 1.5 times what the model allows,
// and chance would make it so large in less than 1% of cases.
func (s Scatter) Excessive() bool {
	degrees := float64(s.Degrees)
	return s.Degrees > 0 && s.Squares > 1.5*degrees && distuv.ChiSquared{K: degrees}.Survival(s.Squares) < 0.01
}

// FitWithin returns m with the extra deviation at which the gaps scatter around
// each firm's own mean as much as they should (Paule and Mandel 1982). A constant
// gap, however large, adds nothing to it. Some firm must have two audits.
func (m Model) FitWithin(firms ...[]honest.Audit) Model {
	degrees := float64(m.Scatter(firms...).Degrees)
	m.ExtraSD = smallestDeviation(func(deviation float64) bool {
		m.ExtraSD = deviation
		squares := 0.0
		for _, audits := range firms {
			squares += m.sum(audits).squares
		}
		return squares <= degrees
	})
	slope := 0.0 // of those squares, against ExtraSD²
	for _, audits := range firms {
		s := m.sum(audits)
		slope += s.products / s.weights
	}
	m.Doubt = math.Sqrt(2*degrees) / slope
	return m
}

// MedianEfficiency is the share of a sample's information on its deviation that
// the median of the absolute values keeps.
const MedianEfficiency = 0.3675

// FitAcross returns m with the extra deviation at which half of the firms' mean gaps lie
// as near to centre as half of honest firms' would to 0. It serves where firms have one
// audit each, and is too high by as much as the firms have gaps of their own.
func (m Model) FitAcross(centre float64, firms ...[]honest.Audit) Model {
	scores, variances := make([]float64, len(firms)), make([]float64, len(firms))
	m.ExtraSD = smallestDeviation(func(deviation float64) bool {
		m.ExtraSD = deviation
		for i, audits := range firms {
			s := m.sum(audits)
			scores[i] = math.Abs(s.mean-centre) * math.Sqrt(s.weights)
		}
		return median(scores) <= distuv.UnitNormal.Quantile(0.75)
	})
	for i, audits := range firms {
		s := m.sum(audits)
		variances[i] = s.weights / s.squaredWeights
	}
	m.Doubt = median(variances) * math.Sqrt(2/(MedianEfficiency*float64(len(firms))))
	return m
}

// median sorts values, and takes the upper of two middle ones.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// smallestDeviation returns, to six digits, the least value that is enough.
func smallestDeviation(enough func(float64) bool) float64 {
	if enough(0) {
		return 0
	}
	b := bisect.Bracket{Holds: 1e15, Fails: 1e-15, ByRatio: true}
	for b.Holds > b.Fails*(1+1e-7) {
		b.Halve(enough)
	}
	return b.Holds
}

// Wild reports for each firm whether its gaps scatter so far beyond both the model
// and the typical firm's, by the factor given, that they would swamp the estimate, as a mistyped report does.
func (m Model) Wild(beyondTypical float64, firms ...[]honest.Audit) []bool {
	const beyondModel = 2
	m.Epsilon = 0
	ratios := make([]float64, len(firms))
	for i, audits := range firms {
		ratios[i] = m.Scatter(audits).Ratio()
	}
	wild := make([]bool, len(firms))
	known := slices.DeleteFunc(slices.Clone(ratios), math.IsNaN)
	if len(known) == 0 {
		return wild
	}
	limit := max(beyondModel, beyondTypical*median(known))
	for i, ratio := range ratios {
		wild[i] = ratio > limit
	}
	return wild
}
