package evidence

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/testkit"
)

// erringFirm is an honest firm with clusters and an extra error, against the truth.
type erringFirm struct {
	honest.Error
	N     int
	Truth float64
}

func drawErringFirm(t *rapid.T) erringFirm {
	return erringFirm{
		Error: honest.Error{
			DesignEffect: rapid.SampledFrom([]float64{1, 1.3, 2, 4}).Draw(t, "design effect"),
			ExtraSD:      rapid.SampledFrom([]float64{0, 0.001, 0.02, 0.05}).Draw(t, "extra"),
		},
		N:     rapid.IntRange(1, 30).Draw(t, "n"),
		Truth: rapid.SampledFrom([]float64{0, 0.001, 0.03, 0.2, 0.5, 0.96, 1}).Draw(t, "truth"),
	}
}

// mean sums over the clusters, and over a fine grid of the extra error.
func (f erringFirm) mean(of func(c *Count) float64) (over, under float64) {
	shifts := map[float64]float64{0: 1}
	if f.ExtraSD > 0 {
		const step = 1.0 / 16
		clear(shifts)
		for z := -9 + step/2; z < 9; z += step {
			shifts[z*f.ExtraSD] = step * distuv.UnitNormal.Prob(z)
		}
	}
	whole, rest := math.Modf(f.Cases(f.N))
	for x := range int(whole) + 1 {
		for last, lastChance := range []float64{1 - f.Truth, f.Truth} {
			sample := (float64(x) + float64(last)*rest) / (whole + rest)
			sampleChance := lastChance * binomial(x, int(whole), f.Truth)
			for shift, weight := range shifts {
				up, down := sides(min(max(sample+shift, 0), 1), f.N, f.Truth, 0, 0, f.Error)
				over += sampleChance * weight * of(&up)
				under += sampleChance * weight * of(&down)
			}
		}
	}
	return over, under
}

func TestBetsAreAtBestFairUnderHonestError(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		f, shift := drawErringFirm(t), rapid.Float64Range(0, 3).Draw(t, "shift")
		over, under := f.mean(func(c *Count) float64 { return c.Bet(shift) })
		if !(max(over, under) <= 1.001) {
			t.Fatalf("%+v: mean e-values %v and %v", f, over, under)
		}
	})
}

func TestTailsKeepTheirLevelUnderHonestError(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		f, level := drawErringFirm(t), rapid.SampledFrom([]float64{0.001, 0.025, 0.2}).Draw(t, "level")
		over, under := f.mean(func(c *Count) float64 {
			if c.Rarer(level) {
				return 1
			}
			return 0
		})
		const gridError = 1.12 // half a step of the grid, at z = 3.1
		if max(over, under) > level*gridError {
			t.Fatalf("%+v: rates %v and %v", f, over, under)
		}
	})
}

func TestTailsWithAnExtraErrorAreExact(t *testing.T) {
	const sd = 0.02
	for _, n := range []int{10, 100, 400} {
		for _, c := range [][2]float64{{0.58, 0.5}, {0.09, 0.01}, {0.05, 0}, {1, 0.93}} {
			tail := 0.0
			for k := range n + 1 {
				tail += binomial(k, n, c[1]) * distuv.UnitNormal.Survival((c[0]-float64(k)/float64(n))/sd)
			}
			over, _ := sides(c[0], n, c[1], 0, 0, honest.Error{ExtraSD: sd})
			if tail < 0.1 && (!over.Rarer(tail*1.003) || over.Rarer(tail*0.999)) {
				t.Errorf("n = %d, %v against %v: the tail is not %v", n, c[0], c[1], tail)
			}
		}
	}
}
