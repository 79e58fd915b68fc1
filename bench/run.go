package bench

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/internal/lists"
)

// Run plays every probe of cfg against every policy, on every seed. It stops
// promptly when ctx is cancelled. A probe, policy or rule that panics or misreports
// gives an error with its name, seed and round.
func Run(ctx context.Context, cfg Config) (*Result, error) {
	cfg, ready, err := cfg.prepare()
	if err != nil {
		return nil, err
	}
	return cfg.run(ctx, ready)
}

// run plays a config and its game, as prepare returned them.
func (c Config) run(ctx context.Context, ready *engine.Ready) (*Result, error) {
	estimates, err := ready.Run(ctx, engine.Seeds(c.Seeds), engine.Options{Workers: c.Workers, Formulas: formulas()})
	if err != nil {
		return nil, err
	}
	resolved, err := json.Marshal(param.EncodeFields(c))
	if err != nil {
		return nil, fmt.Errorf("recording the config: %w", err)
	}
	return &Result{
		probes: namesOf(c.Probes), policies: namesOf(c.Policies), seeds: c.Seeds.Len(), warnings: ready.Warnings(),
		estimates: estimates, resolved: resolved, live: &c, game: ready, keep: defaultTrajectories,
	}, nil
}

func namesOf[T param.Part](parts []T) []string { return lists.Map(parts, T.Name) }
