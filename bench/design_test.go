package bench_test

import (
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

func shortGame(audits float64, policies ...policy.Policy) bench.Config {
	cfg := bench.Default().WithProbes(probe.Drift{Delta: 0.01}).WithPolicies(policies...)
	cfg.Env.Horizon, cfg.Budget = 3, &bench.Budget{Audits: &audits, FalseAlarms: new(0.1), HonestN: 400}
	return cfg
}

func TestDesignKeepsItsBudget(t *testing.T) {
	cfg := shortGame(1.5, policy.Periodic{Period: 1})
	designed, err := bench.Design(t.Context(), cfg, bench.DesignOptions{Risk: 0.05})
	if err != nil {
		t.Fatal(err)
	}
	saved, err := bench.ParseConfig(designed.Config().WithProbes(probe.HonestNoisy{N: 400}).WithSeeds(50_000).String())
	if err != nil {
		t.Fatal(err)
	}
	res, err := bench.Run(t.Context(), saved)
	if err != nil {
		t.Fatal(err)
	}
	for measure, limit := range map[bench.Measure]float64{bench.Audits: 1.5, bench.DetectionRate: 0.1} {
		if got, _ := res.Estimate("honest_noisy", "designed", measure); got.Mean > limit+3*got.SE || got.Mean < 0.9*limit {
			t.Errorf("%v is %v, for a limit of %v", measure, got, limit)
		}
	}
	// Going all in on a twentieth of the trials is open to any firm. At n = 400 a
	// one-sided Wald band of z = 1.9 keeps the budget too, and gives up 0.0475 a round.
	allIn := 0.05 * 3 * 0.5
	if got := designed.Overstatement.Mean; got < allIn+0.9*designed.Riskless.Mean || got > allIn+3*0.0475 || !designed.WithinRisk {
		t.Errorf("the worst case is %v, and %v with no risk", designed.Overstatement, designed.Riskless)
	}
}

func TestDesignIsRepeatable(t *testing.T) {
	var outputs [2]string
	for i, workers := range []int{1, 3} {
		cfg := shortGame(1, policy.Labelled(policy.OneShot{TStar: 1}, "mine"))
		cfg.Workers = workers
		designed, err := bench.Design(t.Context(), cfg, bench.DesignOptions{Risk: 0.05, Quick: true})
		if err != nil {
			t.Fatal(err)
		}
		if own, _ := designed.Candidates().Where("policy", "mine"); own.Len() != 1 {
			t.Errorf("the config's policy is not among\n%v", designed.Candidates())
		}
		outputs[i] = designed.Candidates().String() + designed.Table().String()
	}
	if outputs[0] != outputs[1] {
		t.Errorf("one worker gave\n%s\nand three\n%s", outputs[0], outputs[1])
	}
}
