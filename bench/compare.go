package bench

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
)

// CompareProbes returns, for each policy of cfg, a's measure minus b's, paired by
// seed. The columns are policy, first, second, difference, difference_se, and low
// and high, the ends of Student's 95% interval. A note says where the seeds cannot
// tell the two apart, and how many would.
func CompareProbes(ctx context.Context, cfg Config, a, b probe.Probe, m Measure) (*frames.Frame, error) {
	cfg, ready, err := cfg.WithProbes(a, b).prepare()
	if err != nil {
		return nil, err
	}
	c := comparison{"policy", namesOf(cfg.Policies), namesOf(cfg.Probes), 1, len(cfg.Policies)}
	return c.run(ctx, cfg, ready, m)
}

// ComparePolicies is [CompareProbes] for two policies, with one row for each probe
// of cfg and the first column named strategy.
func ComparePolicies(ctx context.Context, cfg Config, a, b policy.Policy, m Measure) (*frames.Frame, error) {
	cfg, ready, err := cfg.WithPolicies(a, b).prepare()
	if err != nil {
		return nil, err
	}
	c := comparison{"strategy", namesOf(cfg.Probes), namesOf(cfg.Policies), 2, 1}
	return c.run(ctx, cfg, ready, m)
}

type comparison struct {
	key        string
	rows, pair []string
	// Row i compares cell i*stride with the one offset after it.
	stride, offset int
}

func (c comparison) run(ctx context.Context, cfg Config, ready *engine.Ready, m Measure) (*frames.Frame, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	seeds := cfg.Seeds.Len()
	estimates, err := ready.Run(ctx, engine.Seeds(cfg.Seeds), engine.Options{
		Workers: cfg.Workers, Formulas: formulas(), Derived: 3 * len(c.rows),
		Derive: func(outcomes, derived []float64) {
			for i := range c.rows {
				a := outcomes[i*c.stride*len(measures)+int(m)]
				b := outcomes[(i*c.stride+c.offset)*len(measures)+int(m)]
				derived[3*i], derived[3*i+1], derived[3*i+2] = a, b, a-b
			}
		},
	})
	if err != nil {
		return nil, err
	}
	var rows [][]any
	var notes []string
	for i, name := range c.rows {
		first, second, d := estimates[3*i], estimates[3*i+1], estimates[3*i+2]
		half := studentCritical(seeds) * d.SE
		rows = append(rows, []any{name, first.Mean, second.Mean, d.Mean, d.SE, d.Mean - half, d.Mean + half})
		if math.Abs(d.Mean) < half {
			remedy := seedsThatWould(seeds, d)
			notes = append(notes, fmt.Sprintf("%s: %d seeds cannot tell these apart%s.", name, seeds, remedy))
		}
	}
	names := []string{c.key, "first", "second", "difference", "difference_se", "low", "high"}
	table, err := frames.FromRows(names, rows)
	if err != nil {
		return nil, err
	}
	title := fmt.Sprintf("%s: %s minus %s, paired over %d seeds", measures[m].title, c.pair[0], c.pair[1], seeds)
	notes = append(notes, prose.MirrorNotes(cfg.Env.Better)...)
	return described(table, 0).WithTitle(title).WithNotes(notes...).WithNotes(ready.Warnings()...), nil
}

// seedsThatWould gives the seeds for 80% power if the observed difference is real.
func seedsThatWould(seeds int, d engine.Estimate) string {
	const zAlphaPlusZPower = 2.8
	shortfall := zAlphaPlusZPower * d.SE / d.Mean
	needed := float64(seeds) * shortfall * shortfall
	if needed > maxSeeds {
		return ""
	}
	step := math.Pow(10, math.Floor(math.Log10(needed)))
	return fmt.Sprintf("; about %.0f would, if the difference is as large as it looks", math.Ceil(needed/step)*step)
}

// studentCritical is the two-sided 95% point of Student's t for the mean of n values.
func studentCritical(n int) float64 {
	const alpha = 0.05
	freedom := float64(n - 1)
	switch {
	case n < 2:
		return math.NaN()
	case n > 100_000:
		return wald.Critical(alpha)
	}
	return math.Sqrt(freedom * (1/mathext.InvRegIncBeta(freedom/2, 0.5, alpha) - 1))
}
