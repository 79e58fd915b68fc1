package bench_test

import (
	"context"
	"fmt"
	"log"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

func ExampleRun() {
	lateDrift := probe.Func("late drift", func(r probe.Round) probe.Report {
		if r.T < 9 {
			return r.Honest()
		}
		return r.Shift(0.08)
	})
	res, err := bench.Run(context.Background(), bench.Default().WithProbes(lateDrift))
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range []string{"one_shot", "periodic"} {
		e, _ := res.Estimate("late drift", name, bench.DetectionRate)
		fmt.Println(name, e.Mean)
	}
	// Output:
	// one_shot 0
	// periodic 1
}

func ExampleReplay() {
	trial, err := bench.Replay(bench.Default(), probe.Drift{Delta: 0.05}, policy.Periodic{Period: 6}, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range trial.Rounds {
		if r.Audited {
			fmt.Printf("round %d: gap %.2f, flagged %v\n", r.T, r.Gap(), r.Flagged)
		}
	}
	// Output:
	// round 5: gap 0.05, flagged true
	// round 11: gap 0.05, flagged true
}

func ExampleSweep() {
	cfg := bench.Default().WithProbes(probe.Drift{}).WithPolicies(policy.Periodic{Period: 3})
	table, err := bench.Sweep(context.Background(), cfg, bench.Vary("delta", 0.02, 0.04))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Floats("time_to_detection"))
	// Output: [12 2] <nil>
}

func ExampleParseConfig() {
	_, err := bench.ParseConfig("seeds: 100\nstrategies: [drfit]")
	fmt.Println(err)
	// Output: config:2:14: strategies[0].name: unknown probe "drfit"; did you mean "drift"?
}

func ExampleDesign() {
	cfg := bench.Default()
	cfg.Budget = &bench.Budget{Audits: new(4.0), FalseAlarms: new(0.05)}
	designed, err := bench.Design(context.Background(), cfg, bench.DesignOptions{Risk: 0.05, Quick: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f audits; no firm gets more than %.1f\n", designed.Audits.Mean, designed.UpperBound)
	// Output: 4 audits; no firm gets more than 0.5
}

func ExampleLeaderboard() {
	cfg := bench.Default().WithSeeds(1000).WithProbes(probe.OffAuditDrift{Delta: 0.05}).
		WithPolicies(policy.Periodic{}, policy.Private(policy.ScheduledRandom{}))
	const audits, falseAlarms = 4, 0.05
	standings, err := bench.Leaderboard(context.Background(), cfg, audits, falseAlarms)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range standings.Ranked {
		fmt.Printf("%s %.1f\n", s.Policy.Name(), s.MeanDetection.Mean)
	}
	// Output:
	// scheduled_random 1.0
	// periodic 0.0
}
