package cli

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

func init() { register(newFitCommand) }

func newFitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit FILE --time COLS --value COL",
		Short: "Estimate the environment from a published series",
		Long: `Estimate rounds, m0, sigma, trend and size from a series in a CSV, TSV or xlsx
file. Writes fit.yaml, a config for run, and a figure of the series among
simulated paths. Where periods run across the header, --value and --total name rows.`,
		Example: `  auditgame fit report.csv --time period --value value --where "metric=Proactive rate"
  auditgame fit requests.xlsx --time year,half --value disclosed --total received --truth resample`,
	}
	var columns records.SeriesColumns
	cmd.Flags().StringVar(&columns.Value, "value", "", "the `COL` of the share or, with --total, of a count (default: value)")
	cmd.Flags().StringVar(&columns.Total, "total", "", "the `COL` of the count that the value is part of")
	truth := cmd.Flags().String("truth", string(records.Walk), "the `WAY` that the config makes the truth: walk, trend, resample or replay")
	data, out := addDataFlags(cmd), outFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		columns.Time = data.time
		series, err := records.ReadSeries(data.File, columns)
		if err != nil {
			return err
		}
		data.tell(cmd, &series.Notes)
		estimate, err := records.Fit(series)
		if err != nil {
			return fmt.Errorf("%s: %w", data.Path, err)
		}
		cfg, err := estimate.Config(records.Truth(*truth))
		if err != nil {
			return err
		}
		if err := checkOut(*out); err != nil {
			return err
		}
		figure, err := estimate.Figure(records.Truth(*truth))
		if err != nil {
			return failed(err)
		}
		config := atomicfile.File{Path: filepath.Join(*out, "fit.yaml"), Write: cfg.WriteYAML}
		if err := writeResults(cmd, append(figureFiles(*out, "fit", figure), config)); err != nil {
			return err
		}
		cmd.PrintErrf("wrote fit.yaml and figures/fit.* to %s; next: auditgame run --config %s\n", *out, config.Path)
		return data.print(cmd, estimate)
	}
	return cmd
}
