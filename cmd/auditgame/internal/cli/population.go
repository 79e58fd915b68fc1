package cli

import (
	"fmt"

	"github.com/auditgame/auditgame/bench"
	"github.com/spf13/cobra"
)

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
		return fmt.Errorf("--%s is for one firm, and the config has a population; leave it out", name)
	}
	attacked, err := bench.AttackPopulation(cmd.Context(), cfg)
	if err != nil {
		return err
	}
	found := findings{dir: dir}
	found.addTable("attack.csv", attacked.Table(), true)
	return found.deliver(cmd, nil)
}
