package cli

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/option"
)

func init() { register(newFitCommand) }

// fitFlags are the flags of fit.
type fitFlags struct {
	better env.Better
	*dataFlags
	columns      records.SeriesColumns
	truth, start string
	out          *string
}

func newFitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit FILE... --time COLS --value COL",
		Short: "Estimate the environment from a published series",
		Long: `Estimate rounds, m0, sigma, trend and size from a series in CSV, TSV or xlsx
files. Writes fit.yaml, a config for run, and a figure of the series among
simulated paths. With --by it fits each firm, and writes fits.csv instead.

--value and --total name a column, a position such as "#3", a sub-column or a row.`,
		Example: `  auditgame fit report.csv --time period --value value --where "metric=Proactive rate"
  auditgame fit requests.xlsx --time year,half --value disclosed --total received --truth resample
  auditgame fit 2023.csv 2024.csv --value breaches --total attendances --by hospital --start latest`,
	}
	f, flags := &fitFlags{}, cmd.Flags()
	flags.StringVar(&f.columns.Value, "value", "",
		"the `COL` of the share or, with --total, of a part (default: value)")
	flags.StringVar(&f.columns.Total, "total", "", "the `COL` of the count or amount that the value is part of")
	flags.StringVar(&f.truth, "truth", string(records.Walk),
		"the `WAY` that the config makes the truth: walk, trend, resample or replay")
	flags.StringVar(&f.start, "start", "first", "the `VALUE` that the simulated truth starts from: first or latest")
	addBetterFlag(cmd, &f.better)
	f.dataFlags, f.out = addDataFlags(cmd), outFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		f.columns.Time = f.time
		if f.start != "first" && f.start != "latest" {
			return fmt.Errorf("--start is %q; choose first or latest", f.start)
		}
		if f.by != "" {
			return f.fitEach(cmd)
		}
		return f.fitOne(cmd)
	}
	return stoppable(cmd)
}

func (f *fitFlags) fitOne(cmd *cobra.Command) error {
	series, err := records.ReadSeries(f.File, f.columns)
	if err != nil {
		return err
	}
	f.tell(cmd, &series.Notes)
	estimate, err := records.Fit(series)
	if err != nil {
		return option.Errorf("%s: %w", f.Path, err)
	}
	if f.start == "latest" {
		estimate = estimate.FromLatest()
	}
	cfg, err := estimate.ConfigFor(records.Truth(f.truth), f.better)
	if err != nil {
		return err
	}
	if err := checkOut(*f.out); err != nil {
		return err
	}
	figure, err := estimate.Figure(records.Truth(f.truth))
	if err != nil {
		return failed(err)
	}
	config := atomicfile.File{Path: filepath.Join(*f.out, "fit.yaml"), Write: cfg.WriteYAML}
	if err := writeResults(cmd, append(figureFiles(*f.out, "fit", figure), config)); err != nil {
		return err
	}
	cmd.PrintErrf("wrote fit.yaml and figures/fit.* to %s; next: auditgame run --config %s\n", *f.out, config.Path)
	return f.print(cmd, estimate)
}

func (f *fitFlags) fitEach(cmd *cobra.Command) error {
	if cmd.Flags().Changed("truth") {
		return errors.New("--by writes no config, so --truth has no effect; leave it out, " +
			"or choose one firm with --where")
	}
	if err := checkOut(*f.out); err != nil {
		return err
	}
	series, err := records.ReadSeriesBy(f.File, f.columns, f.by)
	if err != nil {
		return err
	}
	f.tell(cmd, &series.Notes)
	fits, err := records.FitEach(series)
	if err != nil {
		return err
	}
	if f.start == "latest" {
		fits = fits.FromLatest()
	}
	table := atomicfile.File{Path: filepath.Join(*f.out, "fits.csv"), Write: fits.Table().WriteCSV}
	if err := writeResults(cmd, []atomicfile.File{table}); err != nil {
		return err
	}
	cmd.PrintErrf("wrote fits.csv to %s; for one firm's config and figure, give --where %q in place of --by\n",
		*f.out, f.by+"=NAME")
	return f.print(cmd, fits)
}
