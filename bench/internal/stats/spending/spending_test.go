package spending

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestBoundsAreThoseOfR(t *testing.T) {
	for _, c := range []struct {
		source          string
		spend           Function
		alpha           float64
		twoSided        bool
		fractions, want []float64
		tolerance       float64
	}{
		{"ldbounds", OBrienFleming, 0.025, true, []float64{0.2, 0.4, 0.6, 0.8, 1}, []float64{4.8769, 3.3569,
			2.6803, 2.2898, 2.0310}, 3e-4},
		{"gsDesign", OBrienFleming, 0.025, true, []float64{0.25, 0.5, 0.75, 1}, []float64{4.33263, 2.96333,
			2.35902, 2.01409}, 3e-4},
		{"rpact", Pocock, 0.05, false, []float64{0.4, 0.65, 1}, []float64{1.9405431, 2.0327662, 1.9734104}, 1e-5},
	} {
		got := Bounds(c.spend, c.alpha, c.fractions, c.twoSided)
		if floats.Distance(got, c.want, math.Inf(1)) > c.tolerance {
			t.Errorf("%s: bounds %v, want %v", c.source, got, c.want)
		}
	}
}

func TestALookWithNothingToSpendCannotFlag(t *testing.T) {
	got := Bounds(OBrienFleming, 0.025, []float64{0.001, 1}, true)
	if !math.IsInf(got[0], 1) || math.Abs(got[1]-1.959964) > 1e-5 {
		t.Errorf("bounds %v, want +Inf and that of a single look", got)
	}
}

func TestAnEarlyLookHasAFiniteBound(t *testing.T) {
	// 2 - 2 Phi(2.2414 sqrt(13)) is 6.4e-16, the tail beyond 7.996.
	if got := Bounds(OBrienFleming, 0.025, []float64{1.0 / 13, 1}, true)[0]; math.Abs(got-7.996) > 0.002 {
		t.Errorf("got %v", got)
	}
}
