package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/plotting"
)

func init() { register(newPlotCommand) }

func newPlotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot SWEEP.json",
		Short: "Draw the figures again from saved results",
		Args:  cobra.ExactArgs(1),
	}
	out := outFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		res, err := bench.ReadResult(args[0])
		if err != nil {
			return err
		}
		if err := checkOut(*out); err != nil {
			return err
		}
		files, err := resultFigures(cmd, res, *out)
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		if err := writeResults(cmd, files); err != nil {
			return err
		}
		for _, f := range files {
			fmt.Fprintln(cmd.OutOrStdout(), f.Path)
		}
		return nil
	}
	return cmd
}

// Beyond these, a figure could not be read.
const (
	mostHeatmapRows = 60
	mostPathPanels  = 12
	mostPathRounds  = 240
)

// resultFigures returns the grid of heat maps, and the start of the first saved
// trial of each probe against the first policy.
func resultFigures(cmd *cobra.Command, res *bench.Result, dir string) ([]atomicfile.File, error) {
	var files []atomicfile.File
	probes, policies := res.Probes(), res.Policies()
	if max(len(probes), len(policies)) <= mostHeatmapRows {
		files = figureFiles(dir, "grid", res.Heatmap())
	} else {
		cmd.PrintErrf("no heat maps: they show at most %d probes and %d policies\n", mostHeatmapRows, mostHeatmapRows)
	}
	seeds := res.TrajectorySeeds()
	if len(seeds) == 0 {
		return files, nil
	}
	paths := &plotting.Figure{}
	low, high := 1.0, 0.0
	for _, probe := range probes[:min(len(probes), mostPathPanels)] {
		trial, err := res.Trial(probe, policies[0], seeds[0])
		if err != nil {
			return nil, err
		}
		if paths.Title = fmt.Sprintf("Seed %d against %s", seeds[0], policies[0]); trial.Rounds[0].Metric != "" {
			paths.Title += ": " + trial.Rounds[0].Metric
		}
		trial.Rounds = trial.Rounds[:min(len(trial.Rounds), mostPathRounds)]
		panel, err := trial.PathPlot()
		if err != nil {
			return nil, err
		}
		panel.Title.Text, low, high = probe, min(low, panel.Y.Min), max(high, panel.Y.Max)
		paths.Panels = append(paths.Panels, panel)
	}
	for _, panel := range paths.Panels {
		panel.Y.Min, panel.Y.Max = low, high
	}
	return append(files, figureFiles(dir, "paths", paths)...), nil
}
