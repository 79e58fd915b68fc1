package bench

import (
	"cmp"
	"context"
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/frames"
)

const maxTrialRows = 2_000_000

// Trials returns one row for each seed, probe and policy, with the columns seed, strategy,
// policy and each measure: by default the paper's eight. It gives the spread that
// a mean hides, for up to two million trials.
func Trials(ctx context.Context, cfg Config, of ...Measure) (*frames.Frame, error) {
	cfg, ready, err := cfg.prepare()
	if err != nil {
		return nil, err
	}
	of = orPaperMeasures(of)
	if err := checkMeasures(of); err != nil {
		return nil, err
	}
	rows := cfg.Seeds.Len() * ready.Pairs()
	if rows > maxTrialRows {
		return nil, fmt.Errorf("%d trials are over the limit of %d for a table; use Run for their means",
			rows, maxTrialRows)
	}
	if err := ready.CheckRepeatable(engine.Seeds(cfg.Seeds)); err != nil {
		return nil, err
	}
	queue := make([]uint64, cfg.Seeds.Len())
	for i := range queue {
		queue[i] = engine.Seeds(cfg.Seeds).At(i)
	}
	var seeds []uint64
	var probes, policies []string
	probeNames, policyNames := namesOf(cfg.Probes), namesOf(cfg.Policies)
	values := make([][]float64, len(of))
	err = ready.NewPlayer(formulas()...).Play(queue, func(seed uint64, outcomes []float64) bool {
		for pair := range ready.Pairs() {
			seeds = append(seeds, seed)
			probes = append(probes, probeNames[pair/len(policyNames)])
			policies = append(policies, policyNames[pair%len(policyNames)])
			for k, m := range of {
				values[k] = append(values[k], outcomes[pair*len(measures)+int(m)])
			}
		}
		return ctx.Err() == nil
	})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	columns := []frames.Column{frames.Ints("seed", seeds), probeColumn(probes), frames.Strings("policy", policies)}
	for k, m := range of {
		columns = append(columns, frames.Floats(m.String(), values[k]).WithMeta(m.meta(cfg.Env.Horizon)))
	}
	return frames.New(columns...)
}
