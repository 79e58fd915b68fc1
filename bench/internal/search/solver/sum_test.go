package solver

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

// steadyGame is simple enough to solve on paper: the truth stands still, there is one
// size, every round is audited, and a flag costs more than any firm can gain.
type steadyGame struct {
	rule      rule.Rule
	rounds, n int
	truth     float64
}

func (s steadyGame) prepared() (env.Terms, rule.Rule) {
	terms := env.Terms{Horizon: s.rounds, NMin: s.n, NMax: s.n, Metrics: 1, Tests: 1}
	return terms, need(rule.Prepare(s.rule, terms))
}

// check holds the bound on the sum of the gaps, on both grids, between least and most.
func (s steadyGame) check(t *testing.T, least, most float64) {
	t.Helper()
	const price = 1000
	p := Problem{Env: env.Env{Horizon: s.rounds, M0: s.truth}, Policy: policy.SpotCheck{Rate: 1}}
	p.Terms, p.Rule = s.prepared()
	for _, grid := range []Grid{Coarse, Fine} {
		bound, _, err := need(New(p, grid)).induce(t.Context(), price, false)
		if err != nil || !(bound+slack >= least && bound <= most) {
			t.Errorf("%s, %+v: the bound is %v, with the error %v; want %v to %v", s.rule.Name(), s, bound, err, least, most)
		}
	}
}

// The firm can spend the whole limit once, and the allowance in every round.
func TestTheBoundOfASumIsItsLimitAndAllowances(t *testing.T) {
	const n, truth = 400, 0.2
	unit := math.Sqrt(truth * (1 - truth) / n)
	for _, c := range []struct {
		rule   rule.Rule
		rounds int
		scores float64
	}{
		{rule.CUSUM{K: 0.5, H: 4}, 1, 4 + 0.5},
		{rule.CUSUM{K: 0.5, H: 4}, 4, 4 + 4*0.5},
		{rule.PositiveSum{Limit: 2, Allowance: 0.3}, 3, 2 + 3*0.3},
		{rule.PositiveSum{Limit: 2, Allowance: 0.3, Credit: 1}, 3, 2 + 3*0.3},
		// A single look is a plain test. The audit after it flags nothing, so the firm reports 1.
		{rule.Pocock{Alpha: 0.05, Looks: 1}, 1, distuv.UnitNormal.Quantile(0.975)},
		{rule.Pocock{Alpha: 0.05, Looks: 1}, 2, distuv.UnitNormal.Quantile(0.975) + (1-truth)/unit},
	} {
		// Each audit may give the firm a cell for nothing.
		spare := float64(c.rounds) * passableCell
		steadyGame{c.rule, c.rounds, n, truth}.check(t, c.scores*unit, (c.scores+spare)*unit)
	}
}

// With one round, e_process stakes 64% of alpha on the exact test for overstating. That
// rounds a count down, so a report can come as near as it likes to the first count that is flagged.
func TestTheBoundOfAFinalAuditIsTheBinomialQuantile(t *testing.T) {
	const alpha, n = 0.05, 2000
	for _, truth := range []float64{0.1, 0.5, 0.8} {
		counts := distuv.Binomial{N: n, P: truth}
		flagged := float64(n + 1)
		for tail := counts.Prob(n); tail <= 0.64*alpha; tail += counts.Prob(flagged - 1) {
			flagged--
		}
		s := steadyGame{rule.EProcess{Alpha: alpha}, 1, n, truth}
		if !s.passes(flagged-0.01) || s.passes(flagged) {
			t.Fatalf("at the truth %v the rule does not start to flag at %v cases", truth, flagged)
		}
		const searchedTo = 1e-3 / n // by highestAt
		s.check(t, flagged/n-truth, flagged/n-truth+searchedTo)
	}
}

// The rule itself judges every pair of counts, so that the final test goes by what the first audit left.
func TestNoTwoReportsBeatTheBoundOfASum(t *testing.T) {
	const n, cases, furthest = 400, 200, 55 // The counts go 5.5 standard errors either way.
	for _, r := range []rule.Rule{rule.EProcess{Alpha: 0.05}, rule.OBrienFleming{Alpha: 0.05}, rule.CUSUM{K: 0.5, H: 4}} {
		s, best := steadyGame{r, 2, n, float64(cases) / n}, 0
		for first := furthest; first >= -furthest; first-- {
			for second := furthest; first+second > best; second-- {
				if s.passes(float64(cases+first), float64(cases+second)) {
					best = first + second
				}
			}
		}
		// Whole counts leave up to one case unused in each report, and cells are narrower than another.
		s.check(t, float64(best)/n, float64(best+2*s.rounds)/n)
	}
}

// passes reports whether the rule flags none of the counts, one for each round.
func (s steadyGame) passes(counts ...float64) bool {
	_, judge := s.prepared()
	for t, count := range counts {
		if judge.Flag(rule.Audit{T: t, Look: t, Reported: count / float64(s.n), N: s.n, Reference: s.truth}) {
			return false
		}
	}
	return true
}
