package bench_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/testkit"
)

func TestWorstCaseSeesPastAuditsAndReplays(t *testing.T) {
	cfg := bench.Default().WithPolicies(policy.Private(policy.ScheduledRandom{K: 4, Seed: 42}))
	cfg.Env.Sigma = 0
	worst, err := bench.Attack(t.Context(), cfg, bench.AttackOptions{})
	if err != nil {
		t.Fatal(err)
	}
	// Twelve rounds at Wald's edge, or 1 in the 1.6 that follow the fourth audit.
	found, counting := worst.Cases[0], 1.1540+1.6*(0.5-0.096170)
	missed := math.Abs(found.Overstatement.Mean-counting) > 4*found.Overstatement.SE
	if missed || math.Abs(found.Blind.Mean-1.1540) > 1e-4 || !found.Exact {
		t.Errorf("got %+v, want %.4f, and 1.1540 blind", found, counting)
	}
	saved, err := bench.ParseConfig(worst.Config().String())
	if err != nil {
		t.Fatal(err)
	}
	res, err := bench.Run(t.Context(), saved)
	if err != nil {
		t.Fatal(err)
	}
	replayed, err := res.Estimate("worst for scheduled_random", "scheduled_random", bench.Overstatement)
	if err != nil || replayed != found.Overstatement {
		t.Errorf("the config replays %v, %v; want %v", replayed, err, found.Overstatement)
	}
}

// A slow rule has its plan chosen on fewer seeds, but a config has only one number of them.
func TestPlansAgainstSlowAndQuickRulesReplayTogether(t *testing.T) {
	slow := policy.Labelled(policy.WithRule(policy.Periodic{Period: 2}, rule.Wilson{}), "slow")
	cfg := bench.Default().WithProbes(probe.Honest{}).WithPolicies(slow, policy.Periodic{Period: 2})
	cfg.Env.Horizon = 2
	worst := need(bench.Attack(t.Context(), cfg, bench.AttackOptions{Risk: 0.05}))
	res := need(bench.Run(t.Context(), worst.Config()))
	for _, c := range worst.Cases {
		replayed := need(res.Estimate("worst for "+c.Policy.Name(), c.Policy.Name(), bench.Overstatement))
		if replayed != c.Overstatement {
			t.Errorf("%s: the config replays %v, want %v", c.Policy.Name(), replayed, c.Overstatement)
		}
	}
}

func TestBadPlansAreRefused(t *testing.T) {
	for moves, want := range map[string]string{
		`[]`:                   "list at least one move",
		`[{n: 5}]`:             "moves[0].n: n = 5 is outside",
		`[{if: "rounds > 1"}]`: `moves[0].if: unknown fact "rounds"; did you mean "round"`,
	} {
		_, err := bench.ParseConfig("strategies: [{name: plan, params: {moves: " + moves + "}}]")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", moves, err, want)
		}
	}
}

func TestAttackAndDesignStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cfg := bench.Default().WithPolicies(policy.Func("cancelling", func(r policy.Round) bool {
		cancel()
		return r.T == 3
	}))
	if _, err := bench.Attack(ctx, cfg, bench.AttackOptions{Risk: 0.05}); !errors.Is(err, context.Canceled) {
		t.Errorf("Attack gave %v", err)
	}
	if _, err := bench.Design(ctx, cfg, bench.DesignOptions{Risk: 0.05}); !errors.Is(err, context.Canceled) {
		t.Errorf("Design gave %v", err)
	}
}

func BenchmarkAttackSequential(b *testing.B) {
	cfg := bench.Default().WithPolicies(policy.Private(policy.Sequential{}))
	for b.Loop() {
		worst := need(bench.Attack(b.Context(), cfg, bench.AttackOptions{Risk: 0.05}))
		b.ReportMetric(worst.Cases[0].UpperBound, "bound")
	}
}

func BenchmarkAttackPaper(b *testing.B) {
	for b.Loop() {
		if _, err := bench.Attack(b.Context(), bench.Default(), bench.AttackOptions{Risk: 0.05}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkDesign(b *testing.B) {
	for b.Loop() {
		designed, err := bench.Design(b.Context(), bench.Default(), bench.DesignOptions{Risk: 0.05})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(designed.Overstatement.Mean, "worst-case")
	}
}

func attackOn(t *testing.T, cfg bench.Config, opts bench.AttackOptions) *bench.WorstCases {
	t.Helper()
	worst, err := bench.Attack(t.Context(), cfg, opts)
	if err != nil {
		t.Fatal(err)
	}
	return worst
}

// Each config holds a plan that a search at one size misses, with what it gets.
func TestBankingPlansAreFoundAndBounded(t *testing.T) {
	for name, c := range map[string]struct{ risk, gets float64 }{
		"pooled": {0, 2.35}, "designed": {0, 2.38}, "cusum": {0.05, 1.53},
	} {
		cfg := need(bench.ReadConfig("testdata/banking-" + name + ".yaml")).WithSeeds(10_000)
		res := need(bench.Run(t.Context(), cfg))
		given := need(res.Estimate(cfg.Probes[0].Name(), "responsive", bench.Overstatement))
		if math.Abs(given.Mean-c.gets) > 4*given.SE {
			t.Errorf("%s: its plan gets %v, want %v", name, given, c.gets)
		}
		worst := attackOn(t, cfg.WithProbes(probe.Honest{}), bench.AttackOptions{Risk: c.risk, Seeds: 50_000})
		found := worst.Cases[0]
		gets := found.Overstatement.Mean
		if gets < c.gets || gets < 0.95*found.UpperBound || gets > found.UpperBound+4*found.Overstatement.SE {
			t.Errorf("%s: got %v with a bound of %v, want at least %v",
				name, found.Overstatement, found.UpperBound, c.gets)
		}
		replay := need(bench.Run(t.Context(), need(bench.ParseConfig(worst.Config().String()))))
		got := need(replay.Estimate("worst for responsive", "responsive", bench.Overstatement))
		if got != found.Overstatement {
			t.Errorf("%s: the config replays %v, want %v", name, got, found.Overstatement)
		}
	}
}

// coinToss flags in 4% of trials, by a digit of the truth that no firm can change.
var coinToss = rule.Func("toss", func(a rule.Audit) bool {
	return a.T == 2 && math.Mod(a.Reference*1e6, 1) < 0.04 || rule.Wald{}.Flag(a)
})

func TestAnAddedRiskIsBeyondThatOfTheTruth(t *testing.T) {
	cfg := bench.Default().WithPolicies(policy.WithRule(policy.Periodic{Period: 3}, coinToss))
	cfg.Env.Horizon = 6
	for added, want := range map[bool]float64{false: 0.05, true: 0.09} {
		worst := attackOn(t, cfg, bench.AttackOptions{Risk: 0.05, AddedRisk: added})
		found, table := worst.Cases[0], worst.Table().String()
		if math.Abs(found.DetectionRate.Mean-want) > 0.008 || !found.WithinRisk {
			t.Errorf("added %v: the detection rate is %v, want %v", added, found.DetectionRate, want)
		}
		noted := strings.Contains(table, "flags the exact truth in 0.0")
		if noted != added || !strings.Contains(table, "no upper bound") {
			t.Errorf("added %v: got\n%s", added, table)
		}
		bounds := need(worst.Table().Floats("upper_bound"))
		if !math.IsInf(found.UpperBound, 1) || !math.IsNaN(bounds[0]) {
			t.Errorf("a user's rule has the bound %v, shown as %v", found.UpperBound, bounds)
		}
	}
}

func TestAttackAllowsForHonestError(t *testing.T) {
	cfg := bench.Default().WithPolicies(policy.WithRule(policy.Periodic{Period: 1}, rule.Wilson{Z: 2}))
	cfg.Env.Sigma, cfg.Env.Horizon, cfg.Env.DesignEffect, cfg.Env.ExtraSD = 0, 3, 4, 0.05
	want := 3 * 2 * math.Sqrt(4*0.25/100+0.05*0.05)
	for honest, falseAlarms := range map[probe.Probe]float64{nil: 1 - 0.9545*0.9545*0.9545, probe.Honest{}: 0} {
		cfg.Honest = honest
		worst := attackOn(t, cfg, bench.AttackOptions{Seeds: 10_000})
		if found := worst.Cases[0]; !found.Exact || found.UpperBound < want || found.UpperBound > 1.0001*want {
			t.Errorf("got %+v, want %v", found, want)
		}
		if got := need(worst.Table().Floats("false_alarms"))[0]; math.Abs(got-falseAlarms) > 0.015 {
			t.Errorf("%v has %v false alarms, want %v", honest, got, falseAlarms)
		}
	}
}

func TestStoredWorstCasesOpenWhole(t *testing.T) {
	stored, opened := need(os.ReadFile("../testdata/v2/attack.json")), new(bench.WorstCases)
	if err := opened.UnmarshalBinary(stored); err != nil {
		t.Fatal(err)
	}
	testkit.SameJSON(t, need(opened.MarshalBinary()), stored)
	solved, searched := opened.Cases[0], opened.Cases[1]
	if math.IsInf(solved.UpperBound, 1) || !math.IsInf(searched.UpperBound, 1) {
		t.Errorf("the bounds are %v and %v", solved.UpperBound, searched.UpperBound)
	}
	if curve := need(opened.Curve()); curve.Len() != 20 || !strings.Contains(curve.String(), "not built in") {
		t.Errorf("the curve is\n%v", curve)
	}
	need(opened.CurveFigure())
	cfg := opened.Config()
	res := need(bench.Run(t.Context(), cfg.WithProbes(cfg.Probes[0]).WithPolicies(solved.Policy)))
	got := need(res.Estimate("worst for spot_check", "spot_check", bench.Overstatement))
	if got != solved.Overstatement {
		t.Errorf("its plan replays %v, want %v", got, solved.Overstatement)
	}
	newer := bytes.Replace(stored, []byte(`"schema_version": 1`), []byte(`"schema_version": 2`), 1)
	wantError(t, opened.UnmarshalBinary(newer), "newer release")
	wantError(t, opened.UnmarshalBinary(need(os.ReadFile("../testdata/v2/leaderboard.json"))), "has the format")
	_, err := new(bench.WorstCases).Curve()
	wantError(t, err, "set Curve")
}

func TestTheBoundCoversAllThatTheLastAuditPasses(t *testing.T) {
	for _, horizon := range []int{1, 2} {
		cfg := bench.Default().WithSeeds(1).WithProbes(probe.Honest{})
		cfg = cfg.WithPolicies(policy.WithRule(policy.Periodic{Period: 1}, rule.EProcess{}))
		cfg.Env.Horizon, cfg.Env.Sigma = horizon, 0
		bound := need(bench.Attack(t.Context(), cfg, bench.AttackOptions{})).Cases[0].UpperBound
		for gap := 0.0; gap < 0.5; gap += 0.002 {
			steady := probe.AtN{N: cfg.Env.NMin, Probe: probe.Drift{Delta: gap}}
			trial := need(bench.Replay(cfg, steady, cfg.Policies[0], 0))
			flagged := slices.ContainsFunc(trial.Rounds, func(r bench.Round) bool { return r.Flagged })
			if !flagged && gap*float64(horizon) > bound {
				t.Fatalf("%d gaps of %v pass, over the bound of %v", horizon, gap, bound)
			}
		}
	}
}
