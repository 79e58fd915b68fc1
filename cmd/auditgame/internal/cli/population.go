package cli

import (
	"fmt"

	"github.com/auditgame/auditgame/bench"
	"github.com/spf13/cobra"
)

// hasManyFirms reports whether the config is played as a population. If an older campaign is not, it says so.
func hasManyFirms(cmd *cobra.Command, cfg bench.Config) bool {
	if cfg.Population != nil || cfg.Campaign == nil {
		return cfg.Population != nil
	}
	if cfg.Campaign.Version != 2 && cfg.Campaign.Audits > 0 {
		cmd.PrintErrln("This simulates one firm under the config's policies, which the campaign does not use. With campaign.version 2 it would play the campaign.")
	}
	return cfg.Campaign.Version == 2
}

func runPopulation(cmd *cobra.Command, cfg bench.Config, dir string) error {
	res, err := bench.RunPopulation(cmd.Context(), cfg)
	if err != nil {
		return err
	}
	figure, err := res.Figure()
	if err != nil {
		return failed(err)
	}
	found := findings{dir: dir}
	found.addTable("population.csv", res.Table(), true)
	return found.deliver(cmd, figureFiles(dir, "population", figure))
}

func attackPopulation(cmd *cobra.Command, cfg bench.Config, dir string) error {
	if name := firstGiven(cmd, "risk", "added-risk", "curve", "blind"); name != "" {
		return fmt.Errorf("--%s is for one firm, and the config has many; leave it out", name)
	}
	attacked, err := bench.AttackPopulation(cmd.Context(), cfg)
	if err != nil {
		return err
	}
	found := findings{dir: dir}
	found.addTable("attack.csv", attacked.Table(), true)
	return found.deliver(cmd, nil)
}
