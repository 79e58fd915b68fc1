package rule_test

import (
	"math"
	"slices"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

const seeds = 6000

// settings change the default experiment. In normal ones scores are near normal.
var settings = []struct {
	name   string
	normal bool
	change func(*bench.Config)
}{
	{"default", true, func(*bench.Config) {}},
	{"noisy reference", true, func(c *bench.Config) { c.Env.ReferenceN = 200 }},
	{"several metrics", true, func(c *bench.Config) { c.Env.Metrics, c.Env.Correlation = make([]env.Metric, 3), 0.5 }},
	{"bias of epsilon", true, tolerateBias},
	{"bias of epsilon, noisy reference", true, func(c *bench.Config) { tolerateBias(c); c.Env.ReferenceN = 500 }},
	{"clusters", true, func(c *bench.Config) { c.Env.DesignEffect = 4 }},
	{"extra error", true, func(c *bench.Config) { c.Env.ExtraSD = 0.05 }},
	{"extra error at 0", true, func(c *bench.Config) { c.Env.ExtraSD, c.Env.M0, c.Env.Sigma = 0.05, 0, 0 }},
	{"both errors, noisy reference", true, func(c *bench.Config) { addError(c); c.Env.ReferenceN = 200 }},
	{"both errors, near 1", false, func(c *bench.Config) { addError(c); c.Env.M0, c.Env.NMax = 0.98, 100 }},
	{"both errors, ten cases", false, func(c *bench.Config) { addError(c); c.Env.NMin, c.Env.NMax = 10, 10 }},
	{"near 0", false, func(c *bench.Config) { c.Env.M0, c.Env.Sigma, c.Env.NMax = 0.002, 0.002, 100 }},
	{"near 1, noisy reference", false, func(c *bench.Config) { c.Env.M0, c.Env.ReferenceN = 1, 50 }},
	{"five cases", false, func(c *bench.Config) { c.Env.NMin, c.Env.NMax = 5, 5 }},
}

func addError(c *bench.Config) { c.Env.DesignEffect, c.Env.ExtraSD = 3.3, 0.02 }

func tolerateBias(c *bench.Config) {
	c.Epsilon, c.Probes = 0.03, []probe.Probe{probe.Noisy{Probe: probe.Drift{Delta: 0.03}}}
}

func falseAlarms(t *testing.T, p policy.Policy, change func(*bench.Config)) float64 {
	t.Helper()
	cfg := bench.Default().WithSeeds(seeds).WithProbes(probe.HonestNoisy{}).WithPolicies(p)
	change(&cfg)
	res, err := bench.Run(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	rate, err := res.Estimate(res.Probes()[0], p.Name(), bench.DetectionRate)
	if err != nil {
		t.Fatal(err)
	}
	return rate.Mean
}

func slack(rate float64) float64 { return 3.5 * math.Sqrt(rate*(1-rate)/seeds) }

func TestRulesKeepTheirGuarantees(t *testing.T) {
	always := policy.Periodic{Period: 1}
	for _, c := range []struct {
		policy policy.Policy
		rule   rule.Rule
		rate   float64
		exact  bool
	}{
		{policy.OneShot{}, rule.Wald{}, 0.055, false},
		{policy.Periodic{}, rule.Bonferroni{}, 0.055, false},
		{policy.OneShot{}, rule.Wilson{}, 0.05, false},
		{policy.OneShot{}, rule.Exact{}, 0.05, true},
		{always, rule.OBrienFleming{}, 0.05, false},
		{always, rule.Pocock{Looks: 4}, 0.05, false},
		{policy.Responsive{}, rule.Pocock{}, 0.05, false},
		{always, rule.CUSUM{}, 12.0 / 168, false},
		{always, rule.Bayes{}, 1.0 / 19, false},
		{always, rule.EProcess{}, 0.05, true},
		{policy.Responsive{}, rule.EProcess{Alpha: 0.5}, 0.5, true},
	} {
		for _, s := range settings {
			if !s.normal && !c.exact {
				continue
			}
			if got := falseAlarms(t, policy.WithRule(c.policy, c.rule), s.change); got > c.rate+slack(c.rate) {
				t.Errorf("%s under %s, %s: false alarms %v, over %v", c.rule.Name(), c.policy.Name(), s.name,
					got, c.rate)
			}
		}
	}
}

func TestSpendingRulesSpendAllOfAlpha(t *testing.T) {
	for _, r := range []rule.Rule{rule.OBrienFleming{Looks: 4}, rule.Pocock{Looks: 4}} {
		for _, s := range slices.Concat(settings[:3], settings[5:7]) {
			got := falseAlarms(t, policy.WithRule(policy.Periodic{}, r), s.change)
			if math.Abs(got-0.05) > slack(0.05) {
				t.Errorf("%s, %s: false alarms %v", r.Name(), s.name, got)
			}
		}
	}
}
