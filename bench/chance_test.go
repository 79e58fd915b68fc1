package bench_test

import (
	"math"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
)

func TestAChanceFunctionIsRankedAndBounded(t *testing.T) {
	own := policy.ChanceFuncWith("own", "rate", 0.9, func(s policy.Situation, rate float64) float64 {
		return min(rate*float64(s.Wait()+3*s.State), 1)
	})
	own = policy.WithStates(own, []float64{1.5}, func(_, band int) int { return band })
	plain := policy.Func("plain", func(r policy.Round) bool { return r.T%3 == 0 })
	cfg := bench.Default().WithSeeds(2000).WithPolicies(policy.Private(own))
	standings := need(need(bench.Leaderboard(t.Context(), cfg, 4, 0.05)).WithWorstCases(t.Context(), 0.05))
	got := standings.Ranked[0]
	if math.Abs(got.Audits.Mean-4) > 0.15 || math.Abs(got.FalseAlarms.Mean-0.05) > 0.02 {
		t.Errorf("it has %v audits and %v false alarms", got.Audits, got.FalseAlarms)
	}
	if plan := got.WorstCase; plan.Mean-4*plan.SE > got.UpperBound || plan.Mean < 0.85*got.UpperBound {
		t.Errorf("the plan gets %v, and the bound is %v", plan, got.UpperBound)
	}
	var opened bench.Standings
	err := opened.UnmarshalBinary(need(standings.MarshalBinary()))
	if err != nil || opened.Table().String() != standings.Table().String() {
		t.Errorf("the saved standings do not open as they were: %v", err)
	}
	cfg.Env.Horizon = 3
	worst := need(bench.Attack(t.Context(), cfg.WithPolicies(plain), bench.AttackOptions{}))
	if table := worst.Table().String(); !strings.Contains(table, "policy.ChanceFunc") {
		t.Errorf("no note says how to get a bound:\n%s", table)
	}
}
