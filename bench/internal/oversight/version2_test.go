package oversight

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/testkit"
)

func TestEveryBetIsFairToAnHonestFirmOfAnyScale(t *testing.T) {
	total := 0.0
	for _, b := range bets {
		total += b.weight
		for _, scale := range []float64{1, 1.4, 4, 16} {
			r, law := newRatio(b.bias, scale), distuv.Normal{Sigma: scale}
			mean := quad.Fixed(func(z float64) float64 { return r.at(z) * law.Prob(z) }, -10*scale, 10*scale+b.bias, 4000, nil, 0)
			if math.Abs(mean-1) > 1e-3 {
				t.Errorf("a bias of %v at scale %v has a mean of %v", b.bias, scale, mean)
			}
		}
	}
	if math.Abs(total-1) > 1e-12 {
		t.Errorf("the weights add up to %v", total)
	}
}

// However audits for cause are chosen, they can do no more than take in every report.
func TestAuditsForCauseKeepAMeanOfOneAtMost(t *testing.T) {
	plain := newLaw(0, 0)
	after := func(z float64) float64 {
		s := newStakes()
		s.add(score{z, 1}, true, plain)
		return s.eValue(1, plain)
	}
	unaudited := new(newStakes()).eValue(1, plain)
	for _, trigger := range []float64{-10, 0, 1.5, 3} {
		above := quad.Fixed(func(z float64) float64 { return after(z) * distuv.UnitNormal.Prob(z) }, trigger, 26, 2000, nil, 0)
		if mean := above + unaudited*distuv.UnitNormal.CDF(trigger); mean > 1+1e-9 || trigger == -10 && mean < 0.999 {
			t.Errorf("with a trigger of %v the mean is %v", trigger, mean)
		}
	}
}

func TestCheatingMoreNeverClearsAFirm(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		rules := Rules{
			Method: rapid.SampledFrom([]Method{Corrected, Version2}).Draw(t, "method"), Level: 0.5,
			Tails: rapid.SampledFrom([]float64{0, 3, 8}).Draw(t, "tails"),
			Terms: env.Terms{NMin: 100, NMax: 1000, ExtraSD: 0.02, LastingSD: rapid.SampledFrom([]float64{0, 0.01}).Draw(t, "lasting")},
		}
		gaps := rapid.SliceOfN(rapid.Float64Range(-0.3, 0.3), 1, 8).Draw(t, "gaps")
		grounds := rapid.SliceOfN(rapid.SampledFrom([]Grounds{AtRandom, ForCause, Unclear}), 8, 8).Draw(t, "grounds")
		sizes := rapid.SliceOfN(rapid.SampledFrom([]int{30, 100, 1000}), 8, 8).Draw(t, "sizes")
		more := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 0.02, 0.1, 0.4}), 8, 8).Draw(t, "more")
		others := rapid.SliceOfN(rapid.Float64Range(-0.1, 0.1), 12, 12).Draw(t, "others")
		play := func(times float64) (listed bool, eValue float64) {
			books := New(rules)
			for period, gap := range gaps {
				step := Period{T: period}
				found := []Finding{{T: period, Chosen: grounds[period], Audit: honest.Audit{Reported: 0.5 + gap + times*more[period], Reference: 0.5, N: sizes[period]}}}
				if period == 0 {
					step.Joining = make([]Entrant, 1+len(others))
					for i, other := range others {
						found = append(found, Finding{Place: i + 1, Audit: honest.Audit{Reported: 0.5 + other, Reference: 0.5, N: 1000}})
					}
				}
				step.Audit = func(Draw) []Finding { return found }
				if err := books.Step(nil, step); err != nil {
					t.Fatal(err)
				}
			}
			return books.Firms[0].Listed, books.EValueOf(&books.dossiers[0], len(gaps))
		}
		wasListed, before := play(0)
		if listed, after := play(1); wasListed && !listed || before > 20 && after < before*(1-1e-9) {
			t.Fatalf("listed: %v, then %v; e-values %v, then %v", wasListed, listed, before, after)
		}
	})
}
