package pooling

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// QValues returns for each p-value the least false-discovery rate at which
// Benjamini and Hochberg's procedure lists it.
func QValues(p []float64) []float64 {
	sorted, places := slices.Clone(p), make([]int, len(p))
	floats.Argsort(sorted, places)
	q, least := make([]float64, len(p)), 1.0
	for i, place := range slices.Backward(places) {
		least = min(least, sorted[i]*float64(len(p))/float64(i+1))
		q[place] = least
	}
	return q
}

// Population is the normal law from which the firms' own gaps seem drawn.
type Population struct{ Mean, SD float64 }

// FitPopulation finds it by maximum likelihood, from one gap or more.
func FitPopulation(gaps []Gap) Population {
	means, weights := make([]float64, len(gaps)), make([]float64, len(gaps))
	centre := func(deviation float64) float64 {
		for i, gap := range gaps {
			means[i], weights[i] = gap.Mean, 1/(gap.SE*gap.SE+deviation*deviation)
		}
		return stat.Mean(means, weights)
	}
	deviation := smallestDeviation(func(deviation float64) bool {
		mean, slope := centre(deviation), 0.0
		for i, weight := range weights {
			distance := weight * (means[i] - mean)
			slope += distance*distance - weight
		}
		return slope <= 0
	})
	return Population{Mean: centre(deviation), SD: deviation}
}

// Shrink moves a gap towards the mean of all firms, the more the less sure it is.
func (p Population) Shrink(gap Gap) float64 {
	kept := p.SD * p.SD / (p.SD*p.SD + gap.SE*gap.SE)
	return p.Mean + kept*(gap.Mean-p.Mean)
}
