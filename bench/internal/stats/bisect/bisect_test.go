package bisect

import (
	"math"
	"testing"
)

func TestWithinBracketsARootFromEitherSide(t *testing.T) {
	below := func(x float64) bool { return x*x < 2 }
	above := func(x float64) bool { return !below(x) }
	// A tolerance of 0 must end too.
	for _, tolerance := range []float64{0.1, 1e-9, 0} {
		up, down := Within(0, 2, tolerance, below), Within(2, 0, tolerance, above)
		if !below(up.Holds) || below(up.Fails) || up.Fails-up.Holds > max(tolerance, 3e-16) {
			t.Errorf("within %v of the root of 2: got %+v", tolerance, up)
		}
		if down.Holds != up.Fails || down.Fails != up.Holds {
			t.Errorf("from above got %+v, and from below %+v", down, up)
		}
	}
}

func TestRatiosAreHalvedOnceBothEndsAreAboveZero(t *testing.T) {
	b := Bracket{Holds: 0, Fails: 8, ByRatio: true}
	for _, want := range []float64{4, math.Sqrt(32)} {
		b.Halve(func(x float64) bool { return x < 7 })
		if b.Holds != want || b.Fails != 8 {
			t.Errorf("got %+v, want %v to 8", b, want)
		}
	}
}
