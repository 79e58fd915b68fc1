package bench_test

import (
	"fmt"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// timeSeeds runs b.N seeds of cfg, so that ns/op is the time of one seed.
func timeSeeds(b *testing.B, cfg bench.Config, workers int) {
	b.ReportAllocs()
	cfg.Workers = workers
	if _, err := bench.Run(b.Context(), cfg.WithSeeds(b.N)); err != nil {
		b.Fatal(err)
	}
}

func BenchmarkGrid(b *testing.B) {
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) { timeSeeds(b, bench.Default(), workers) })
	}
}

func BenchmarkSequential(b *testing.B) {
	timeSeeds(b, need(bench.ReadConfig("../configs/sequential.yaml")), 1)
}

// BenchmarkRule judges four audits of an honest sample in each seed.
func BenchmarkRule(b *testing.B) {
	rules := []rule.Rule{
		rule.Wald{}, rule.Bonferroni{}, rule.Wilson{}, rule.Exact{}, rule.CUSUM{}, rule.Pocock{}, rule.Bayes{},
		rule.PositiveSum{}, rule.EProcess{}, rule.Func("function", func(a rule.Audit) bool { return a.Score() > 2 }),
	}
	for _, r := range rules {
		cfg := bench.Default().WithProbes(probe.HonestNoisy{})
		cfg = cfg.WithPolicies(policy.WithRule(policy.Periodic{Period: 3}, r))
		b.Run(r.Name(), func(b *testing.B) { timeSeeds(b, cfg, 1) })
	}
}

// BenchmarkPolicy plays the paper's six probes in each seed.
func BenchmarkPolicy(b *testing.B) {
	for _, name := range []string{
		"periodic", "scheduled_random", "stratified", "suspicion_escalation",
		"spot_check", "sample_watch", "responsive", "sequential",
	} {
		cfg := bench.Default().WithPolicies(policy.Private(need(policy.Named(name, nil))))
		b.Run(name, func(b *testing.B) { timeSeeds(b, cfg, 1) })
	}
}

func BenchmarkProbe(b *testing.B) {
	own := probe.Func("own drift", func(r probe.Round) probe.Report { return r.Shift(0.05) })
	b.Run("built-in", func(b *testing.B) { timeSeeds(b, bench.Default().WithProbes(probe.Drift{Delta: 0.05}), 1) })
	b.Run("noisy", func(b *testing.B) { timeSeeds(b, bench.Default().WithProbes(probe.HonestNoisy{}), 1) })
	b.Run("function", func(b *testing.B) { timeSeeds(b, bench.Default().WithProbes(own), 1) })
}

func BenchmarkHorizon(b *testing.B) {
	for _, horizon := range []int{12, 120, 1200} {
		cfg := bench.Default()
		cfg.Env.Horizon = horizon
		b.Run(fmt.Sprint(horizon), func(b *testing.B) { timeSeeds(b, cfg, 1) })
	}
}

func BenchmarkPairs(b *testing.B) {
	for _, copies := range []int{1, 10, 100} {
		cfg := bench.Default().WithProbes()
		for i := range copies {
			for _, p := range bench.Default().Probes {
				cfg.Probes = append(cfg.Probes, probe.Labelled(p, fmt.Sprint(p.Name(), i)))
			}
		}
		b.Run(fmt.Sprint(30*copies), func(b *testing.B) { timeSeeds(b, cfg, 1) })
	}
}
