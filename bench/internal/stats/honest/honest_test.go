package honest

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

func TestDrawsHaveTheStatedMeanAndVariance(t *testing.T) {
	const n, share = 1000, 0.3
	for e, want := range map[Error]float64{
		{}: 0.00021, {DesignEffect: 4}: 0.00084, {DesignEffect: 2.7}: 0.000567,
		{ExtraSD: 0.03}: 0.00111, {DesignEffect: 4, ExtraSD: 0.05}: 0.00334,
	} {
		noise, draws := rng.NewNoise(1, rng.ForProbe, 0), make([]float64, 40_000)
		for i := range draws {
			draws[i] = e.Draw(&noise, n, share)
		}
		mean, variance := stat.MeanVariance(draws, nil)
		if math.Abs(mean-share) > 4*math.Sqrt(want/40_000) || math.Abs(variance/want-1) > 0.03 {
			t.Errorf("%+v: mean %v and variance %v, want %v and %v", e, mean, variance, share, want)
		}
		if got := e.Variance(share, n); math.Abs(got-want) > 1e-12 {
			t.Errorf("%+v: Variance is %v, want %v", e, got, want)
		}
	}
}

func TestAPartClusterKeepsTheMean(t *testing.T) {
	noise, sum := rng.NewNoise(1, rng.ForProbe, 0), 0.0
	for range 40_000 {
		sum += Error{DesignEffect: 4}.Draw(&noise, 7, 0.3)
	}
	if mean := sum / 40_000; math.Abs(mean-0.3) > 0.006 {
		t.Errorf("mean %v", mean)
	}
}

func TestASimpleSampleKeepsItsDraws(t *testing.T) {
	for _, e := range []Error{{}, {DesignEffect: 1}} {
		ours, plain := rng.NewNoise(7, rng.ForProbe, 0), rng.NewNoise(7, rng.ForProbe, 0)
		for n := 1; n < 200; n++ {
			if got, want := e.Draw(&ours, n, 0.4), float64(plain.Binomial(n, 0.4))/float64(n); got != want {
				t.Fatalf("%+v, n = %d: drew %v, want %v", e, n, got, want)
			}
		}
	}
}

func TestSettingsOutOfRangeAreRefused(t *testing.T) {
	for want, e := range map[string]Error{
		"design_effect: must be at least 1, not 0.05": {DesignEffect: 0.05},
		"not -1":            {DesignEffect: -1},
		"not NaN":           {DesignEffect: math.NaN()},
		"not +Inf":          {ExtraSD: math.Inf(1)},
		"extra_sd: must be": {ExtraSD: -0.01},
		"3 points are 0.03": {ExtraSD: 3},
	} {
		if err := e.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: error %v, want %q", e, err, want)
		}
	}
}

func TestPassingAndLastingErrorAddUpAsTheSidesOfATriangle(t *testing.T) {
	if whole, passing := InOneAudit(0.03, 0.04), Passing(0.05, 0.04); math.Abs(whole-0.05)+math.Abs(passing-0.03) > 1e-15 {
		t.Errorf("got %v and %v", whole, passing)
	}
}
