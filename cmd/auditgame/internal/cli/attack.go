package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/progress"
)

func init() { register(newAttackCommand) }

func newAttackCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "attack --config FILE",
		Short: "Find each policy's worst case and its upper bound: attack.csv, and a config that replays it",
		Long: `For each policy of the config, attack finds the reporting plan with the largest mean
total overstatement whose detection rate is at most --risk, and measures it on fresh seeds.
Where it can solve the game, it also gives an upper bound that no firm can pass.
If the config has payoffs, it also prices the config's probes and solves for the auditor's
best commitment.`,
		Example: `  auditgame attack --config configs/default.yaml --risk 0.05
  auditgame attack --config configs/sequential.yaml --added-risk --curve
  auditgame attack --config configs/payoffs.yaml`,
	}
	flags := addExperimentFlags(cmd)
	cmd.Flags().Lookup("seeds").Usage = "fresh seeds that measure each plan (default: up to 100,000), " +
		"and seeds that price payoffs"
	var opts bench.AttackOptions
	addRiskFlag(cmd, &opts.Risk)
	cmd.Flags().BoolVar(&opts.AddedRisk, "added-risk", false,
		"count only the risk beyond that of reporting the exact truth; a number after it stands for --risk")
	cmd.Flags().BoolVar(&opts.Curve, "curve", false,
		"also write curve.csv and a figure: the worst case at risks 0 to 0.5")
	cmd.Flags().BoolVar(&opts.Blind, "blind", false, "solve, replay and draw a firm that does not react to past audits")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if !opts.AddedRisk || len(args) != 1 {
			return noBareConfig(cmd, args)
		}
		risk, err := strconv.ParseFloat(args[0], 64)
		if err != nil {
			return noBareConfig(cmd, args)
		}
		if cmd.Flags().Changed("risk") {
			return errors.New("give the risk once: after --risk, or after --added-risk")
		}
		opts.Risk = risk
		return nil
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cfg, err := flags.read()
		if err != nil {
			return err
		}
		if hasManyFirms(cmd, cfg) {
			return attackPopulation(cmd, cfg, *flags.out)
		}
		opts.Seeds = flags.seeds
		return runAttack(cmd, cfg, opts, *flags.out)
	}
	return cmd
}

func runAttack(cmd *cobra.Command, cfg bench.Config, opts bench.AttackOptions, dir string) error {
	ctx := progress.WithNotices(cmd.Context(), func(text string) { cmd.PrintErrln(text) })
	worst, err := bench.Attack(ctx, cfg, opts)
	if err != nil {
		return err
	}
	found := findings{dir: dir}
	found.addTable("attack.csv", worst.Table(), true)
	found.addConfig("attack.yaml", worst.Config())
	found.addPlans("attack.txt", worst.Cases, cfg.Env.Better)
	if opts.Curve {
		curve, err := worst.Curve()
		if err != nil {
			return failed(err)
		}
		found.addTable("curve.csv", curve, true)
	}
	if err := found.addPayoffs(ctx, cfg); err != nil {
		return err
	}
	if len(worst.Cases) > mostPathPanels {
		cmd.PrintErrf("the figure shows the first %d policies\n", mostPathPanels)
		worst.Cases = worst.Cases[:mostPathPanels]
	}
	figures, err := attackFigures(dir, worst, opts.Curve)
	if err != nil {
		return failed(err)
	}
	return found.deliver(cmd, figures)
}

func attackFigures(dir string, worst *bench.WorstCases, withCurve bool) ([]atomicfile.File, error) {
	plans, err := worst.Figure()
	if err != nil {
		return nil, err
	}
	files := figureFiles(dir, "attack", plans)
	if !withCurve {
		return files, nil
	}
	curve, err := worst.CurveFigure()
	if err != nil {
		return nil, err
	}
	return append(files, figureFiles(dir, "curve", curve)...), nil
}

// addPlans writes each policy and its worst case in sentences, and prints the plans that are short.
func (f *findings) addPlans(name string, cases []bench.WorstCase, better env.Better) {
	const mostPrinted = 14 // lines
	var all []string
	for _, c := range cases {
		heading, sentences := "The best plan found against "+c.Policy.Name(), probe.Describe(c.Plan)
		indented := heading + ":\n  " + strings.ReplaceAll(sentences, "\n", "\n  ") + "\n"
		audits := policy.DescribeFor(c.Policy, better)
		all = append(all, "The policy "+c.Policy.Name()+":\n  "+audits+"\n", indented)
		if strings.Count(sentences, "\n") >= mostPrinted {
			indented = heading + " is in " + name + ".\n"
		}
		f.printed = append(f.printed, indented)
	}
	f.addFile(name, strings.Join(all, "\n"))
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

// addText prints a text, and writes it to a file.
func (f *findings) addText(name, text string) {
	f.printed = append(f.printed, text)
	f.addFile(name, text)
}

func (f *findings) addFile(name, text string) {
	f.files = append(f.files, atomicfile.Bytes(filepath.Join(f.dir, name), spelledOut([]byte(text))))
}

func (f *findings) addConfig(name string, cfg bench.Config) {
	path := filepath.Join(f.dir, name)
	f.files = append(f.files, atomicfile.File{Path: path, Write: cfg.SavedAt(path).WriteYAML})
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
	cmd.PrintErrln("wrote", strings.Join(names, ", "), "and figures to", f.dir)
	_, err := fmt.Fprint(cmd.OutOrStdout(), strings.Join(f.printed, "\n"))
	return failed(err)
}
