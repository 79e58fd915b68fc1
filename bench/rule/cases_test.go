package rule_test

import (
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

func runCase(t *testing.T, cfg bench.Config) *bench.Result {
	t.Helper()
	res, err := bench.Run(t.Context(), cfg.WithSeeds(seeds))
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func readCase(t *testing.T, name string) bench.Config {
	t.Helper()
	cfg, err := bench.ReadConfig("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func mean(t *testing.T, res *bench.Result, probe, policy string, measure bench.Measure) float64 {
	t.Helper()
	estimate, err := res.Estimate(probe, policy, measure)
	if err != nil {
		t.Fatal(err)
	}
	return estimate.Mean
}

func TestAClusteredFirmPassesOnceItsDesignEffectIsDeclared(t *testing.T) {
	cfg := readCase(t, "clustered-honest.yaml")
	cfg.Probes = []probe.Probe{cfg.Probes[3], probe.Labelled(probe.HonestNoisy{}, "ours")}
	if got := mean(t, runCase(t, cfg), "deff4", "sequential", bench.DetectionRate); got < 0.5 {
		t.Errorf("undeclared, false alarms are %v, want about 0.53", got)
	}
	// This probe is a sample of 250, which the declared effect would shrink again.
	cfg.Probes[0] = probe.Func("deff4", func(r probe.Round) probe.Report {
		cases := 0
		for range 250 {
			if r.Rand().Float64() < r.Truth {
				cases++
			}
		}
		return probe.Report{Value: float64(cases) / 250, N: 1000}
	})
	cfg.Env.DesignEffect = 4
	res := runCase(t, cfg)
	for _, firm := range res.Probes() {
		for _, auditor := range res.Policies() {
			if got := mean(t, res, firm, auditor, bench.DetectionRate); got > 0.05+slack(0.05) || got < 0.01 {
				t.Errorf("%s under %s: false alarms %v", firm, auditor, got)
			}
		}
		if audits := mean(t, res, firm, "sequential", bench.Audits); audits > 4.05 {
			t.Errorf("%s draws %v audits: the trigger ignores the design effect", firm, audits)
		}
	}
}

func TestTwiceTheErrorIsADesignEffectOfFour(t *testing.T) {
	twice := probe.ScaledError{Probe: probe.HonestNoisy{}}
	res := runCase(t, bench.Default().WithProbes(twice).WithPolicies(policy.OneShot{}))
	const want = 0.327 // a normal value beyond 1.96 / 2
	got := mean(t, res, res.Probes()[0], "one_shot", bench.DetectionRate)
	if got < want-slack(want) || got > want+slack(want) {
		t.Errorf("false alarms %v, want %v", got, want)
	}
}

func warnings(t *testing.T, r rule.Rule, e env.Env) string {
	t.Helper()
	ready, err := rule.Prepare(r, env.Terms{Horizon: e.Horizon, Tests: max(len(e.Metrics), 1)})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(rule.Warnings(ready, e), "\n")
}

func TestARunWithRareEventsWarns(t *testing.T) {
	res, err := bench.Run(t.Context(), readCase(t, "rare-events.yaml").WithSeeds(2))
	if err != nil {
		t.Fatal(err)
	}
	if text := res.Summary().String(); !strings.Contains(text, "too few events") {
		t.Errorf("no warning in\n%s", text)
	}
}

func TestRulesThatNeedNormalScoresWarnOfRareEvents(t *testing.T) {
	rare := readCase(t, "rare-events.yaml").Env
	rare.NMin = rare.NMax
	falling, clustered, blurred := env.Default(), env.Default(), rare
	falling.Trend = -0.04
	clustered.M0, clustered.DesignEffect = 0.15, 4
	blurred.ExtraSD = 0.03
	for _, r := range []rule.Rule{
		rule.Pocock{}, rule.Pocock{OneSided: true}, rule.OBrienFleming{OneSided: true}, rule.CUSUM{}, rule.Bonferroni{},
		rule.Wald{},
	} {
		for _, e := range []env.Env{rare, falling, clustered} {
			if got := warnings(t, r, e); !strings.Contains(got, "e_process") {
				t.Errorf("%+v in %+v warns %q", r, e, got)
			}
		}
		if got := warnings(t, r, env.Default()) + warnings(t, r, blurred); got != "" {
			t.Errorf("%+v warns of normal scores: %s", r, got)
		}
	}
	if got := warnings(t, rule.EProcess{}, rare); got != "" {
		t.Errorf("e_process warns: %s", got)
	}
}
