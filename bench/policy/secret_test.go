package policy_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/testkit"
)

// meanOf runs one cell.
func meanOf(t *testing.T, cfg bench.Config, firm probe.Probe, p policy.Policy, m bench.Measure) float64 {
	t.Helper()
	res, err := bench.Run(t.Context(), cfg.WithProbes(firm).WithPolicies(p))
	if err != nil {
		t.Fatal(err)
	}
	estimate, err := res.Estimate(firm.Name(), p.Name(), m)
	if err != nil {
		t.Fatal(err)
	}
	return estimate.Mean
}

func auditedRounds(t rapid.TB, cfg bench.Config, firm probe.Probe, p policy.Policy, seed uint64) (rounds []int) {
	t.Helper()
	trial, err := bench.Replay(cfg, firm, p, seed)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range trial.Rounds {
		if r.Audited {
			rounds = append(rounds, r.T)
		}
	}
	return rounds
}

func TestStratifiedAuditsOnceInEachStretch(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		cfg := bench.Default()
		cfg.Env.Horizon = rapid.IntRange(1, 40).Draw(t, "horizon")
		k := rapid.IntRange(1, cfg.Env.Horizon).Draw(t, "k")
		rounds := auditedRounds(t, cfg, probe.Honest{}, policy.Stratified{K: k}, rapid.Uint64().Draw(t, "seed"))
		for i, round := range rounds {
			if len(rounds) != k || round*k/cfg.Env.Horizon != i {
				t.Fatalf("audited %v", rounds)
			}
		}
	})
}

func TestStratifiedFavoursNoRound(t *testing.T) {
	for round := range 12 {
		once := probe.During{Rounds: []int{round}, Probe: probe.Drift{Delta: 0.2}}
		if got := meanOf(t, bench.Default().WithSeeds(3000), once, policy.Stratified{}, bench.DetectionRate); math.Abs(got-1.0/3) > 0.03 {
			t.Errorf("round %d is audited with chance %v", round, got)
		}
	}
}

func TestResponsiveFollowsItsFindings(t *testing.T) {
	cfg, p := bench.Default().WithSeeds(5000), policy.Responsive{Rate: 0.25, Alert: 1}
	if got := meanOf(t, cfg, probe.Honest{}, p, bench.Audits); math.Abs(got-3) > 0.07 {
		t.Errorf("%v audits of an honest firm, want 3", got)
	}
	// Round t is audited unless all t + 1 chances so far were missed.
	want := 12 - 3*(1-math.Pow(0.75, 12))
	if got := meanOf(t, cfg, probe.Drift{Delta: 0.05}, p, bench.Audits); math.Abs(got-want) > 0.15 {
		t.Errorf("%v audits of a drifting firm, want %v", got, want)
	}
}

func TestSampleWatchFlagsShrinkingAndNotSmallness(t *testing.T) {
	small := probe.Honest{N: 100}
	smallIn := func(rounds ...int) probe.Probe { return probe.During{Rounds: rounds, Probe: small} }
	const never = 12
	for name, c := range map[string]struct {
		firm     probe.Probe
		record   int
		flaggedT float64
	}{
		"always small":             {small, 0, never},
		"small, and so on record":  {small, 100, never},
		"small against its record": {small, 1000, 1},
		"growing":                  {smallIn(0, 1, 2, 3), 0, never},
		"shrinking a little":       {probe.During{Rounds: []int{5}, Probe: probe.Honest{N: 500}}, 0, never},
		"shrinking at an audit":    {smallIn(5), 0, 5},
		"shrinking between audits": {smallIn(3), 0, 4},
	} {
		if got := meanOf(t, bench.Default(), c.firm, policy.SampleWatch{NRecord: c.record}, bench.TimeToDetection); got != c.flaggedT {
			t.Errorf("%s: flagged in round %v, want %v", name, got, c.flaggedT)
		}
	}
}

func TestSampleWatchKeepsThePolicyThatItHolds(t *testing.T) {
	inner := policy.Sequential{}
	watch := policy.SampleWatch{Policy: inner}
	if got := policy.RuleOf(watch).Name(); got != "e_process" {
		t.Errorf("rule %s", got)
	}
	for seed := range uint64(20) {
		got, want := auditedRounds(t, bench.Default(), probe.HonestNoisy{}, watch, seed), auditedRounds(t, bench.Default(), probe.HonestNoisy{}, inner, seed)
		if !slices.Equal(got, want) {
			t.Errorf("seed %d: audited %v, want %v", seed, got, want)
		}
	}
}
