package cli

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/results"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

func init() { register(newRunCommand) }

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "run --config FILE",
		Short:   "Run one experiment, or rehearse a campaign",
		Example: "  auditgame run --config configs/default.yaml --seeds 100000",
		Args:    noBareConfig,
	}
	flags := addExperimentFlags(cmd)
	trajectories := cmd.Flags().Uint("trajectories", 30, "seeds whose rounds are saved in sweep.json")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cfg, err := flags.read()
		if err != nil {
			return err
		}
		if hasManyFirms(cmd, cfg) {
			return runPopulation(cmd, cfg, *flags.out)
		}
		res, err := bench.Run(cmd.Context(), cfg)
		if err != nil {
			return err
		}
		wanted := int(min(*trajectories, uint(cfg.Seeds.Len())))
		res = res.WithTrajectories(wanted)
		if kept := len(res.TrajectorySeeds()); kept < wanted {
			cmd.PrintErrf("sweep.json has room for the trajectories of %d seeds, not %d\n", kept, wanted)
		}
		figures, err := resultFigures(cmd, res, *flags.out)
		if err != nil {
			return failed(err)
		}
		data := []atomicfile.File{
			{Path: filepath.Join(*flags.out, "summary.csv"), Write: res.Summary().WriteCSV},
			{Path: filepath.Join(*flags.out, "sweep.json"), Write: res.WriteJSON},
		}
		// plot draws the same figures, so either command replaces the other's.
		err = writeSets(cmd, results.Set{Owner: "run", Files: data}, results.Set{Owner: "plot", Files: figures})
		if err != nil {
			return err
		}
		cmd.PrintErrln("wrote summary.csv, sweep.json and figures to", *flags.out)
		return failed(res.Table().WriteText(cmd.OutOrStdout()))
	}
	return cmd
}
