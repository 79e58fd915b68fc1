package solver

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

func sampledSum(e env.Env, epsilon float64, r rule.PositiveSum) Problem {
	terms := env.Terms{
		Horizon: e.Horizon, NMin: e.NMin, NMax: e.NMax, Metrics: 1, Tests: 1, Epsilon: epsilon,
		ReferenceN: e.ReferenceN, DesignEffect: e.DesignEffect, ExtraSD: e.ExtraSD,
	}
	return Problem{Env: e, Terms: terms, Policy: policy.SpotCheck{Rate: 1.0 / 3}, Rule: need(rule.Prepare(r, terms))}
}

// A report that is said to reach a law does so at any size and any lower truth, by the binomial itself.
func TestASampledScoreExceedsItsLaw(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	pick := func(options ...float64) float64 { return options[random.IntN(len(options))] }
	for range 40 {
		e := env.Env{
			Horizon: 2, M0: pick(0.01, 0.3, 0.5, 0.97), NMin: 30, NMax: 900, ReferenceN: int(pick(5, 60, 400)),
			DesignEffect: pick(1, 3.5), ExtraSD: pick(0, 0, 0.03),
		}
		g := need(New(sampledSum(e, pick(0, 0.03), rule.PositiveSum{Credit: pick(0, 1)}), Coarse))
		j, top := g.judge.(*sampledSumJudge), pick(e.M0, random.Float64())
		for rung, report := range j.reaching(top) {
			if report == 1 {
				break
			}
			counts := distuv.Binomial{N: float64(e.ReferenceN), P: top * pick(1, 0.98)}
			audit, mass := outline.Audit{Reported: report, N: int(pick(30, 31, 200, 900))}, 0.0
			for count := counts.N; count >= 0; count-- {
				audit.Reference, mass = count/counts.N, mass+counts.Prob(count)
				score := math.Max(g.rule.Sum.Score(audit), g.rule.Sum.LeastScore)
				allowed := j.atMost(j.means[rung+1], score)
				if mass > allowed+1e-9 {
					t.Fatalf("%+v, %+v: scores to %v have the chance %v, over %v", e, audit, score, mass, allowed)
				}
			}
		}
	}
}

// A separate program, with normal scores and no rounding for the firm, gives 0.429 for both rules.
// Whole counts and rounding put the bounds 8% and 12% above that.
func TestTheBoundOfASampledSumMatchesAnOutsideValue(t *testing.T) {
	e := env.Env{Horizon: 12, M0: 0.5, NMin: 1000, NMax: 1000, ReferenceN: 1000}
	for _, r := range []rule.PositiveSum{{Limit: 2.279, Allowance: 0.45}, {Limit: 3.467, Allowance: 0.05, Credit: 1}} {
		bound, _, err := need(NewBounder(sampledSum(e, 0, r), Fine)).Bound(t.Context(), 0.05)
		if err != nil || bound < 0.429 || bound > 1.15*0.429 {
			t.Errorf("%+v: the bound is %v, with the error %v", r, bound, err)
		}
	}
}
