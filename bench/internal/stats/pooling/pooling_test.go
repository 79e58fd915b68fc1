package pooling_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
)

// around returns audits of 1,000 cases with these gaps, against an exact half.
func around(gaps ...float64) (audits []honest.Audit) {
	for _, gap := range gaps {
		audits = append(audits, honest.Audit{Reported: 0.5 + gap, N: 1000, Reference: 0.5})
	}
	return audits
}

func TestQValuesMatchSciPy(t *testing.T) {
	got := pooling.QValues([]float64{0.01, 0.04, 0.03, 0.005, 0.9, 0.04, 0.2})
	want := []float64{0.035, 0.056, 0.056, 0.035, 0.9, 0.056, 0.23333333333333336} // false_discovery_control
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v", got)
	}
}

func TestEqualSizesGiveStudentsTestOnThePooledVariance(t *testing.T) {
	a, b := around(0.05, 0.09, 0.04), around(-0.02, 0.01, 0.03, -0.01)
	model := pooling.Model{DesignEffect: 1}.FitWithin(a, b)
	gap := model.Pool(a)
	got := []float64{model.ExtraSD, gap.Mean, gap.P, gap.High - gap.Mean, gap.Mean - gap.Low, 1 - gap.PUnder}
	want := []float64{0.018027756, 0.06, 0.003735929, 0.035588094, 0.035588094, 0.003735929} // scipy.stats.t, 5 degrees
	if !floats.EqualApprox(got, want, 1e-7) {
		t.Errorf("got %v", got)
	}
}

func TestAuditsWeighByTheirPrecision(t *testing.T) {
	audits := around(0.1, 0.02)
	audits[1].N = 3000
	gap := pooling.Model{DesignEffect: 4}.Pool(audits)
	if !floats.EqualApprox([]float64{gap.Mean, gap.SE}, []float64{0.04, math.Sqrt(4 * 0.25 / 4000)}, 1e-12) {
		t.Errorf("got %+v", gap)
	}
}

func TestARareCountKeepsItsLongTail(t *testing.T) {
	// 15 events where 6 are expected. SciPy's binomial tails from 16 and from 15 are 0.00051
	// and 0.00139; a normal tail would be 0.00012.
	gap := pooling.Model{DesignEffect: 1}.Pool([]honest.Audit{{Reported: 0.0025, N: 6000, Reference: 0.001}})
	if gap.P < 0.00051 || gap.P > 0.00139 {
		t.Errorf("got %+v", gap)
	}
	if reach := 1.96 * math.Sqrt(0.0025*0.9975/6000); math.Abs(gap.High-gap.Mean-reach) > 1e-6 {
		t.Errorf("the interval %+v should allow for the report's own variance", gap)
	}
}

func TestAHugeSampleIsNotTrustedBeyondWhatThePanelShows(t *testing.T) {
	giant := []honest.Audit{{Reported: 0.504, N: 1e9, Reference: 0.5}}
	model := pooling.Model{DesignEffect: 1}.FitWithin(slices.Repeat([][]honest.Audit{around(0.01, -0.01)}, 20)...)
	if gap := model.Pool(giant); model.ExtraSD != 0 || gap.P < 0.2 || gap.High > 0.1 {
		t.Errorf("got %+v under %+v", gap, model)
	}
}

func TestScatterIsExcessiveFromTheChiSquaredLimit(t *testing.T) {
	// Gaps of -x, 0 and x have Q = 8000 x², and SciPy's 99% point for 2 degrees is 9.2103.
	for x, want := range map[float64]bool{0.0338: false, 0.0341: true} {
		if got := (pooling.Model{DesignEffect: 1}).Scatter(around(0.2-x, 0.2, 0.2+x)); got.Excessive() != want {
			t.Errorf("%v: got %+v", x, got)
		}
	}
}

func TestShrinkageAtEqualErrorsHasItsClosedForm(t *testing.T) {
	gaps := []pooling.Gap{{Mean: 0, SE: 0.1}, {Mean: 0.4, SE: 0.1}}
	population := pooling.FitPopulation(gaps) // The means have a variance of 0.04, of which 0.01 is error.
	got := []float64{population.Mean, population.SD, population.Shrink(gaps[1])}
	if !floats.EqualApprox(got, []float64{0.2, math.Sqrt(0.03), 0.35}, 1e-6) {
		t.Errorf("got %v", got)
	}
}
