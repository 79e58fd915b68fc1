package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

func init() { register(newAttackCommand) }

func newAttackCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "attack --config FILE",
		Short: "Find each policy's worst case: attack.csv, and a config that replays it",
		Long: `For each policy of the config, attack finds the reporting plan with the largest mean
total overstatement whose detection rate is at most --risk, and measures it on fresh seeds.
If the config has payoffs, it also prices the config's probes and solves for the auditor's
best commitment.`,
		Example: "  auditgame attack --config configs/default.yaml --risk 0.05\n  auditgame attack --config configs/payoffs.yaml",
		Args:    noBareConfig,
	}
	flags := addExperimentFlags(cmd)
	cmd.Flags().Lookup("seeds").Usage = "fresh seeds that measure each plan (default: up to 100,000), and seeds that price payoffs"
	var opts bench.AttackOptions
	addRiskFlag(cmd, &opts.Risk)
	cmd.Flags().BoolVar(&opts.Blind, "blind", false, "solve, replay and draw a firm that does not react to past audits")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cfg, err := flags.read()
		if err != nil {
			return err
		}
		opts.Seeds = flags.seeds
		worst, err := bench.Attack(cmd.Context(), cfg, opts)
		if err != nil {
			return err
		}
		found := findings{dir: *flags.out}
		found.addTable("attack.csv", worst.Table(), true)
		found.addConfig("attack.yaml", worst.Config())
		if err := found.addPayoffs(cmd.Context(), cfg); err != nil {
			return err
		}
		if len(worst.Cases) > mostPathPanels {
			cmd.PrintErrf("the figure shows the first %d policies\n", mostPathPanels)
			worst.Cases = worst.Cases[:mostPathPanels]
		}
		figure, err := worst.Figure()
		if err != nil {
			return failed(err)
		}
		return found.deliver(cmd, figureFiles(*flags.out, "attack", figure))
	}
	return cmd
}

func addRiskFlag(cmd *cobra.Command, risk *float64) {
	cmd.Flags().Float64Var(risk, "risk", 0.05, "the highest detection rate that the firm accepts")
}

// findings are the files that a command writes, and the tables that it prints.
type findings struct {
	dir     string
	files   []atomicfile.File
	printed []string
}

func (f *findings) addTable(name string, table *frames.Frame, printed bool) {
	f.files = append(f.files, atomicfile.File{Path: filepath.Join(f.dir, name), Write: table.WriteCSV})
	if printed {
		f.printed = append(f.printed, table.String())
	}
}

func (f *findings) addConfig(name string, cfg bench.Config) {
	f.files = append(f.files, atomicfile.File{Path: filepath.Join(f.dir, name), Write: cfg.WriteYAML})
}

func (f *findings) addPayoffs(ctx context.Context, cfg bench.Config) error {
	// Remediation alone prices nothing.
	if p := cfg.Payoffs; p == nil || *p == (bench.Payoffs{Remediation: p.Remediation}) {
		return nil
	}
	game, err := bench.Price(ctx, cfg)
	if err != nil {
		return err
	}
	commitment, err := game.Commitment()
	if err != nil {
		return failed(err)
	}
	f.addTable("payoffs.csv", game.Summary(), false)
	f.addTable("responses.csv", game.Table(), true)
	f.addTable("commitment.csv", commitment.Table(), true)
	return nil
}

func (f *findings) deliver(cmd *cobra.Command, figures []atomicfile.File) error {
	if err := writeResults(cmd, append(figures, f.files...)); err != nil {
		return err
	}
	var names []string
	for _, file := range f.files {
		names = append(names, filepath.Base(file.Path))
	}
	cmd.PrintErrln("wrote", strings.Join(names, ", "), "and a figure to", f.dir)
	_, err := fmt.Fprint(cmd.OutOrStdout(), strings.Join(f.printed, "\n"))
	return failed(err)
}
