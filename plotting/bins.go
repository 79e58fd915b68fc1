package plotting

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
)

const mostBins = 2000

// binning is a row of equal bins that covers some values.
type binning struct {
	start, width float64
	bins         int
}

// newBinning puts edges at multiples of the width, but centres bins of width 1 on
// whole numbers. With no width, it takes a round one near the Rice rule's.
func newBinning(values []float64, width float64) (binning, error) {
	if !(width >= 0) || math.IsInf(width, 0) {
		return binning{}, fmt.Errorf("BinWidth must be a positive number, not %v", width)
	}
	values = slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	low, high := slices.Min(values), slices.Max(values)
	whole := !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
	if width == 0 {
		span := high - low
		if constant(low, high) {
			_, span = widen(math.Abs(high))
		}
		width, _ = roundStep(span / min(2*math.Cbrt(float64(len(values))), 60))
		if whole && (width < 1 || high-low <= 30) {
			width = 1
		}
	}
	b := binning{width: width}
	b.start = width * b.index(low)
	if whole && width == 1 {
		b.start -= 0.5
	}
	needed := b.index(high) + 1
	if !(needed <= mostBins) {
		return b, fmt.Errorf("bins of width %v from %v to %v are more than %d; raise BinWidth", width, low, high,
			mostBins)
	}
	b.bins = max(int(needed), 1)
	return b, nil
}

// index counts a value that is on an edge but for rounding, such as 0.3/0.1, as on it.
func (b binning) index(value float64) float64 { return math.Floor((value-b.start)/b.width + 1e-9) }

func (b binning) count(values []float64) []plotter.HistogramBin {
	bins := make([]plotter.HistogramBin, b.bins)
	for i := range bins {
		bins[i].Min, bins[i].Max = b.start+float64(i)*b.width, b.start+float64(i+1)*b.width
	}
	for _, v := range values {
		if !math.IsNaN(v) {
			bins[max(int(b.index(v)), 0)].Weight++
		}
	}
	return bins
}
