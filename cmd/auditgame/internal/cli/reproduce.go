package cli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/cli/reproduction"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

func init() { register(newReproduceCommand) }

// computePaper is a variable so that a test can bring about a mismatch.
var computePaper = reproduction.Compute

func newReproduceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reproduce",
		Short: "Compute the paper's tables, figures and claims, and check its printed values",
		Long: "Compute every table, figure and claim of Burnat and Davidson (2026), and print the headline table.\n" +
			"index.html shows them all. check.csv has our value beside each printed one; a mismatch exits 1.",
		Args: cobra.NoArgs,
	}
	out := outFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := checkOut(*out); err != nil {
			return err
		}
		return failed(reproduce(cmd, *out))
	}
	return cmd
}

func reproduce(cmd *cobra.Command, dir string) error {
	r, err := computePaper(cmd.Context())
	if err != nil {
		return err
	}
	r.Footer = madeWith()
	tally, err := r.Tally()
	if err != nil {
		return err
	}
	if err := writeResults(cmd, reproductionFiles(r, dir)); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\n%s\n", reproduction.ForPeople(r.Headline()), tally); err != nil {
		return err
	}
	cmd.PrintErrln("wrote tables, figures and check.csv; open", filepath.Join(dir, "index.html"))
	if len(tally.Mismatches) > 0 {
		return fmt.Errorf("check.csv has mismatches:\n  %s", strings.Join(tally.Mismatches, "\n  "))
	}
	return nil
}

func reproductionFiles(r *reproduction.Reproduction, dir string) []atomicfile.File {
	files := []atomicfile.File{
		{Path: filepath.Join(dir, "index.html"), Write: r.WritePage},
		{Path: filepath.Join(dir, "check.csv"), Write: r.Check.WriteCSV},
	}
	for _, table := range r.Tables {
		base, short := filepath.Join(dir, "tables", table.ID), reproduction.ForPeople(table.Value)
		files = append(files,
			atomicfile.File{Path: base + ".csv", Write: table.Value.WriteCSV},
			atomicfile.File{Path: base + ".md", Write: short.WriteMarkdown},
			atomicfile.File{Path: base + ".tex", Write: short.WriteLaTeX})
	}
	for _, figure := range r.Figures {
		files = append(files, figureFiles(dir, figure.ID, figure.Value)...)
	}
	for _, experiment := range r.Experiments {
		path := filepath.Join(dir, "experiments", experiment.ID+".json")
		files = append(files, atomicfile.Bytes(path, experiment.Value))
	}
	return files
}
