package evidence

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/testkit"
)

func sides(
	reported float64, n int, reference float64, referenceN int, epsilon float64, e honest.Error,
) (over, under Count) {
	over.Set(reported, n, reference, referenceN, epsilon, e)
	under.Set(1-reported, n, 1-reference, referenceN, epsilon, e)
	return over, under
}

func binomial(k, n int, p float64) float64 {
	return combin.GeneralizedBinomial(float64(n), float64(k)) * math.Pow(p, float64(k)) * math.Pow(1-p, float64(n-k))
}

// honestFirm is a report whose mean is within epsilon of the truth.
type honestFirm struct {
	N, ReferenceN        int
	Truth, Mean, Epsilon float64
}

func drawFirm(t *rapid.T) honestFirm {
	f := honestFirm{
		N:          rapid.IntRange(1, 80).Draw(t, "n"),
		ReferenceN: rapid.OneOf(rapid.Just(0), rapid.IntRange(1, 60)).Draw(t, "reference n"),
		Truth: float64(rapid.OneOf(rapid.IntRange(0, 1000), rapid.IntRange(950, 1000),
			rapid.Just(500)).Draw(t, "truth")) / 1000,
		Epsilon: rapid.SampledFrom([]float64{0, 0, 0.002, 0.02, 0.1, 0.4}).Draw(t, "epsilon"),
	}
	f.Mean = min(max(f.Truth+f.Epsilon*rapid.SampledFrom([]float64{-1, 0, 1}).Draw(t, "side"), 0), 1)
	return f
}

// mean sums over every pair of samples.
func (f honestFirm) mean(of func(c *Count) float64) (over, under float64) {
	for y := range f.ReferenceN + 1 {
		reference, weight := f.Truth, binomial(y, f.ReferenceN, f.Truth)
		if f.ReferenceN > 0 {
			reference = float64(y) / float64(f.ReferenceN)
		}
		for x := range f.N + 1 {
			chance := weight * binomial(x, f.N, f.Mean)
			up, down := sides(float64(x)/float64(f.N), f.N, reference, f.ReferenceN, f.Epsilon, honest.Error{})
			over, under = over+chance*of(&up), under+chance*of(&down)
		}
	}
	return over, under
}

func TestBetsAreAtBestFair(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		f, shift := drawFirm(t), rapid.Float64Range(0, 4).Draw(t, "shift")
		over, under := f.mean(func(c *Count) float64 { return c.Bet(shift) })
		if !(max(over, under) <= 1+1e-9) {
			t.Fatalf("%+v: mean e-values %v and %v", f, over, under)
		}
		if f.ReferenceN == 0 && f.Epsilon == 0 && min(over, under) < 1-1e-9 {
			t.Fatalf("%+v: mean e-values %v and %v waste wealth", f, over, under)
		}
	})
}

func TestTailsKeepTheirLevel(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		f, level := drawFirm(t), rapid.SampledFrom([]float64{0.001, 0.025, 0.2, 0.49}).Draw(t, "level")
		over, under := f.mean(func(c *Count) float64 {
			if c.Rarer(level) {
				return 1
			}
			return 0
		})
		if max(over, under) > level+1e-9 {
			t.Fatalf("%+v: rates %v and %v", f, over, under)
		}
	})
}

func TestTailsAreExact(t *testing.T) {
	for _, c := range []struct {
		reported, reference float64
		n, referenceN       int
		tail                float64
	}{
		{0.6, 0.5, 100, 0, distuv.Binomial{N: 100, P: 0.5}.Survival(59)},
		{1, 0.9, 30, 0, math.Pow(0.9, 30)},
		{0.75, 0.25, 4, 4, 17.0 / 70}, // Fisher's lady tasting tea
		{1, 0, 4, 4, 1.0 / 70},
		{0.50005, 0.5, 400_000_000, 0, distuv.UnitNormal.Survival(1.99995)},
	} {
		over, _ := sides(c.reported, c.n, c.reference, c.referenceN, 0, honest.Error{})
		if !over.Rarer(c.tail*1.0001) || over.Rarer(c.tail*0.9999) {
			t.Errorf("%+v: the tail is another", c)
		}
	}
}

func TestTheQuickBoundIsBelowEveryTail(t *testing.T) {
	for _, n := range []int{1, 2, 3, 7, 20, 100, 500} {
		for _, p := range []float64{0.001, 0.02, 0.25, 0.5, 0.6, 0.9, 0.999} {
			tail := 0.0
			for k := n; k >= 0; k-- {
				tail += binomial(k, n, p)
				if bound := leastTail(float64(k), float64(n), p); bound > tail {
					t.Errorf("%d or more of %d at %v: the bound %v is above the tail %v", k, n, p, bound, tail)
				}
			}
		}
	}
	if bound := leastTail(532, 1000, 0.5); bound < 0.018 {
		t.Errorf("the bound %v is of little use for a tail of 0.023", bound)
	}
}
