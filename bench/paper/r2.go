package paper

import (
	"context"
	"encoding/json"
	"io"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/frames"
)

type r2Condition struct {
	Name   string    `json:"name"`
	Config string    `json:"config"`
	Trials []r2Trial `json:"trials"`
}

type r2Trial struct {
	Seed       uint64             `json:"seed"`
	PolicySeed uint64             `json:"policy_seed"`
	Schedule   []int              `json:"schedule"`
	Guess      []int              `json:"guess"`
	Metrics    map[string]float64 `json:"metrics"`
}

// WriteR2JSON writes the rows of [R2Table] and, for each condition, its config as
// YAML and its trials: seed, policy_seed, the audited rounds as schedule, the
// firm's guess (null unless it acts on one) and metrics.
func WriteR2JSON(ctx context.Context, w io.Writer) error {
	table, err := R2Table(ctx)
	if err != nil {
		return err
	}
	var conditions []r2Condition
	for _, cfg := range r2Conditions() {
		trials, err := r2Trials(ctx, cfg)
		if err != nil {
			return err
		}
		conditions = append(conditions, r2Condition{cfg.Probes[0].Name(), cfg.String(), trials})
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(struct {
		SchemaVersion int           `json:"schema_version"`
		Rows          *frames.Frame `json:"rows"`
		Conditions    []r2Condition `json:"conditions"`
	}{1, table, conditions})
}

func r2Trials(ctx context.Context, cfg bench.Config) ([]r2Trial, error) {
	outcomes, err := bench.Trials(ctx, cfg, measures...)
	if err != nil {
		return nil, err
	}
	var trials []r2Trial
	err = outcomes.Each(func(r frames.Row) {
		seed := uint64(r.Int("seed"))
		trial := r2Trial{Seed: seed, PolicySeed: rng.ScheduleKey(scheduledRandom.Seed, 0, seed).Lo,
			Metrics: map[string]float64{}}
		for _, m := range measures {
			trial.Metrics[m.String()] = r.Float(m.String())
		}
		trials = append(trials, trial)
	})
	if err != nil {
		return nil, err
	}
	for i := range trials {
		replay, err := bench.Replay(cfg, cfg.Probes[0], cfg.Policies[0], trials[i].Seed)
		if err != nil {
			return nil, err
		}
		for _, r := range replay.Rounds {
			if r.Audited {
				trials[i].Schedule = append(trials[i].Schedule, r.T)
			}
			if r.Expected && replay.Probe == guessCondition {
				trials[i].Guess = append(trials[i].Guess, r.T)
			}
		}
	}
	return trials, nil
}
