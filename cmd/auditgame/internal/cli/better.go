package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
)

// addBetterFlag adds --better. The library checks its value.
func addBetterFlag(cmd *cobra.Command, better *env.Better) {
	cmd.Flags().StringVar((*string)(better), "better", "",
		"the `WAY` that the metric flatters a firm: higher (default), or lower as for an error rate")
}

// envFlags are the settings of a config's environment that a command line can replace.
type envFlags struct {
	cmd       *cobra.Command
	better    env.Better
	lastingSD float64
}

func addEnvFlags(cmd *cobra.Command) *envFlags {
	f := &envFlags{cmd: cmd}
	cmd.Flags().
		StringVar((*string)(&f.better), "better", "", "the `WAY` that flatters a firm, higher or lower, in place of env.better")
	cmd.Flags().
		Float64Var(&f.lastingSD, "lasting-sd", 0, "the honest error that a firm repeats in every round, in place of env.lasting_sd")
	return f
}

func (f *envFlags) apply(cfg bench.Config) (bench.Config, error) {
	if err := f.better.Check(); err != nil {
		return cfg, fmt.Errorf("--better %w", err)
	}
	if f.better != "" && f.better != cmp.Or(cfg.Env.Better, env.Higher) {
		cfg = cfg.WithBetter(f.better)
	}
	if !f.cmd.Flags().Changed("lasting-sd") {
		return cfg, nil
	}
	cfg.Env.LastingSD = f.lastingSD
	if err := cfg.Env.Check(); err != nil {
		return cfg, fmt.Errorf("--lasting-sd: %w", err)
	}
	return cfg, nil
}
