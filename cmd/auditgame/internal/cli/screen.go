package cli

import (
	"path/filepath"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/spf13/cobra"
)

func init() { register(newScreenCommand) }

func newScreenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "screen FILE...",
		Short: "Look for signs of gaming in reports alone",
		Long: `Look in reports, with no need for references, for a dip in audited periods, a sample
that shrinks, values that repeat and, with --target, bunching. FILE is as for audit.
Writes signs.csv, a figure of the listed signs and, with --by, a campaign to start from.
What cannot be tested is said first. It is an error if nothing can.

A sign is a reason to audit, not a finding.`,
		Example: `  auditgame screen reports.csv --by firm
  auditgame screen waits.csv --by hospital --reported breaches --n attendances --better lower --target 0.05`,
	}
	var options records.ScreenOptions
	input, flags := historyInput{columns: addHistoryFlags(cmd)}, cmd.Flags()
	flags.StringVar(&input.columns.Audited, "audited", "",
		"the `COL` of yes or no that marks audited periods (default: audited, if there is one)")
	flags.Float64Var(&options.Target, "target", 0, "the `SHARE` that firms are asked to meet")
	flags.Float64Var(&options.FDR, "fdr", 0.05, "the `SHARE` of the listed signs that may be false")
	addBetterFlag(cmd, &options.Better)
	input.dataFlags = addDataFlags(cmd)
	out := outFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := checkOut(*out); err != nil {
			return err
		}
		firms, err := input.readReports(cmd)
		if err != nil {
			return err
		}
		screening, err := records.Screen(cmd.Context(), firms, options)
		if err == nil {
			if err := writeScreening(cmd, *out, screening, input.by != ""); err != nil {
				return err
			}
		}
		if screening != nil && input.by != "" { // A record that is too short to screen can still start a campaign.
			start := func(roster string) (bench.Config, *frames.Frame, error) {
				return screening.StartCampaign(firms, roster)
			}
			if err := offerCampaign(cmd, *out, start); err != nil {
				return failed(err)
			}
		}
		if err != nil {
			return err
		}
		if input.asJSON {
			return input.print(cmd, screening)
		}
		return failed(screening.Summary().WriteText(cmd.OutOrStdout()))
	}
	return stoppable(cmd)
}

func writeScreening(cmd *cobra.Command, dir string, screening *records.Screening, named bool) error {
	files := []atomicfile.File{{Path: filepath.Join(dir, "signs.csv"), Write: screening.Table().WriteCSV}}
	wrote := []string{"signs.csv"}
	if named {
		files = append(files, atomicfile.File{Path: filepath.Join(dir, "weights.csv"), Write: screening.Roster().WriteCSV})
		wrote = append(wrote, "weights.csv")
	}
	if screening.Summary().Len() > 0 {
		figure, err := screening.Figure()
		if err != nil {
			return failed(err)
		}
		files, wrote = append(files, figureFiles(dir, "signs", figure)...), append(wrote, "figures/signs.*")
	}
	if err := writeResults(cmd, files); err != nil {
		return err
	}
	cmd.PrintErrln("wrote", strings.Join(wrote, ", "), "to", dir)
	return nil
}
