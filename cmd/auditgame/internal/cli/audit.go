package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

func init() { register(newAuditCommand) }

// auditRun is one use of the audit command.
type auditRun struct {
	cmd         *cobra.Command
	input       historyInput
	options     records.AuditOptions
	fdr         float64
	independent bool
	out         *string
	configPath  string
	noun        string
	evidence    []string
	cfg         *bench.Config // nil unless --config is given
}

func newAuditCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "audit FILE...",
		Short: "Judge a real history of reports, or those of many firms",
		Long: `Judge a history in a CSV, TSV or xlsx file with the columns period, reported,
reference (empty where there was no audit) and n. Writes audit.csv and a figure.

With --by, judge every firm in the file, and list those that flatter themselves. Writes
report.html, a page of evidence for each listed firm, firms.csv and two figures.

A flag or a listing is evidence of a discrepancy, never of intent, and does not
change the exit code.`,
		Example: `  auditgame audit history.csv
  auditgame audit history.xlsx --rule bonferroni --param alpha=0.01 --reference-n 400
  auditgame audit restated.csv --reported first --reference latest --n items --where app=Acme --epsilon 0.001
  auditgame audit panel.csv --by firm --fdr 0.1
  auditgame audit panel.csv --config campaign.yaml`,
	}
	run, flags := &auditRun{cmd: cmd, input: historyInput{columns: addHistoryFlags(cmd)}}, cmd.Flags()
	flags.StringVar(&run.configPath, "config", "", "judge under exactly the YAML `FILE` that chose the audits")
	flags.StringVar(&run.noun, "noun", "", "with --by, the `WORD` for a firm in report.html, such as hospital")
	flags.StringArrayVar(&run.evidence, "evidence", nil,
		"with --by, write a page for this `FIRM` too, though it is not listed; may be repeated")
	name := flags.String("rule", "wald", "the `NAME` of a rule; see auditgame list")
	params := flags.StringArray("param", nil,
		"a `KEY=VALUE` parameter of the rule, with commas in a list; may be repeated")
	flags.Float64Var(&run.options.Epsilon, "epsilon", 0,
		"tolerate a gap up to this `SHARE`, as a config's detection_epsilon does")
	flags.IntVar(&run.options.Horizon, "horizon", 0,
		"the `ROUNDS` planned, for rules that spread their error rate (default: those in the file)")
	flags.Float64Var(&run.options.DesignEffect, "design-effect", 1,
		"the `FACTOR` by which the firm's sample varies more than a simple random one")
	flags.Float64Var(&run.options.ExtraSD, "extra-sd", 0,
		"the deviation, as a `SHARE`, of the honest error that no sample size removes "+
			"(default: 0; with --by, estimated)")
	flags.Float64Var(&run.options.LastingSD, "lasting-sd", 0,
		"the deviation, as a `SHARE`, of the honest error that a firm repeats in every audit "+
			"(default: 0; with --by, estimated)")
	addBetterFlag(cmd, &run.options.Better)
	flags.Float64Var(&run.fdr, "fdr", 0.05, "with --by, the `SHARE` of the listed firms that may be honest")
	flags.BoolVar(&run.independent, "independent-errors", false,
		"with --by, take honest errors as normal, alike in all firms and new in every audit")
	run.input.dataFlags, run.out = addDataFlags(cmd), outFlag(cmd)
	groupFlags(cmd,
		flagGroup{"Columns", []string{"by", "time", "reported", "reference", "n", "reference-n"}},
		flagGroup{"Judging", []string{"config", "better", "epsilon", "fdr", "rule", "param", "horizon"}},
		flagGroup{"Honest error", []string{"design-effect", "extra-sd", "lasting-sd", "independent-errors"}},
		flagGroup{"Output", []string{"out", "noun", "evidence", "json", "help"}},
		flagGroup{"Rows to take", []string{"where", "from", "to", "skip", "frequency"}},
		flagGroup{title: "Reading the file"})
	cmd.RunE = func(*cobra.Command, []string) (err error) {
		if run.options.Rule, err = namedRule(*name, *params); err != nil {
			return err
		}
		if err := cmp.Or(checkOut(*run.out), run.readConfig()); err != nil {
			return err
		}
		if run.input.by != "" {
			return run.manyFirms()
		}
		return run.oneFirm()
	}
	return stoppable(cmd)
}

func (r *auditRun) readConfig() error {
	if r.configPath == "" {
		return nil
	}
	judging := []string{
		"rule", "param", "epsilon", "horizon", "design-effect", "extra-sd", "lasting-sd", "better", "fdr", "independent-errors",
	}
	if name := firstGiven(r.cmd, judging...); name != "" {
		return fmt.Errorf("the config says how to judge, so leave out --%s", name)
	}
	cfg, err := bench.ReadConfig(r.configPath)
	r.cfg = &cfg
	r.input.followCampaign(cfg)
	return err
}

func (r *auditRun) judgeOne(history *records.History) (*records.Findings, error) {
	if r.cfg != nil {
		return records.AuditUnder(r.cmd.Context(), history, *r.cfg)
	}
	return records.Audit(r.cmd.Context(), history, r.options)
}

func (r *auditRun) judgeAll(firms *records.Groups[records.History], options records.PanelOptions) (*records.Panel, error) {
	if r.cfg != nil {
		return records.AuditPanelUnder(r.cmd.Context(), firms, *r.cfg)
	}
	return records.AuditPanel(r.cmd.Context(), firms, options)
}

func (r *auditRun) oneFirm() error {
	if r.cmd.Flags().Changed("fdr") {
		return errors.New("--fdr is the error rate of a list of firms; name their column with --by, or leave it out")
	}
	if name := firstGiven(r.cmd, "independent-errors", "noun", "evidence"); name != "" {
		return fmt.Errorf("--%s is for a list of firms; name their column with --by, or leave it out", name)
	}
	history, err := r.input.readOne(r.cmd)
	if err != nil {
		return err
	}
	findings, err := r.judgeOne(history)
	if err != nil {
		return err
	}
	figure, err := findings.Figure()
	if err != nil {
		return failed(err)
	}
	figure.Title = cmp.Or(strings.Join(r.input.Where, ", "), filepath.Base(r.input.Path))
	table := atomicfile.File{Path: filepath.Join(*r.out, "audit.csv"), Write: findings.Table().WriteCSV}
	if err := writeResults(r.cmd, append(figureFiles(*r.out, "audit", figure), table)); err != nil {
		return err
	}
	r.cmd.PrintErrln("wrote audit.csv and figures/audit.* to", *r.out)
	return r.input.print(r.cmd, findings)
}

func (r *auditRun) manyFirms() error {
	if r.fdr == 0 {
		return errors.New("--fdr must be above 0 and below 1, such as 0.05, not 0")
	}
	options := records.PanelOptions{
		Rule: r.options.Rule, Epsilon: r.options.Epsilon, Horizon: r.options.Horizon,
		DesignEffect: r.options.DesignEffect, FDR: r.fdr, Better: r.options.Better, IndependentErrors: r.independent,
	}
	if r.cmd.Flags().Changed("extra-sd") {
		options.ExtraSD = &r.options.ExtraSD
	}
	if r.cmd.Flags().Changed("lasting-sd") {
		options.LastingSD = &r.options.LastingSD
	}
	firms, err := r.input.readAll(r.cmd)
	if err != nil {
		return err
	}
	panel, err := r.judgeAll(firms, options)
	if err != nil {
		return err
	}
	funnel, funnelErr := panel.Funnel()
	ranking, rankingErr := panel.Ranking()
	if err := errors.Join(funnelErr, rankingErr); err != nil {
		return failed(err)
	}
	documents, err := r.documents(firms, panel)
	if err != nil {
		return err
	}
	files := slices.Concat(documents, figureFiles(*r.out, "funnel", funnel), figureFiles(*r.out, "ranking", ranking))
	files = append(files, atomicfile.File{Path: filepath.Join(*r.out, "firms.csv"), Write: panel.Table().WriteCSV})
	files = append(files, atomicfile.Bytes(filepath.Join(*r.out, "notes.txt"), spelledOut([]byte(strings.Join(panel.AllNotes(), "\n")+"\n"))))
	wrote := "report.html, evidence/, firms.csv, notes.txt"
	if panel.Sector != nil {
		files = append(files, atomicfile.File{Path: filepath.Join(*r.out, "sector.csv"), Write: panel.SectorTable().WriteCSV})
		wrote += ", sector.csv"
	}
	if err := writeResults(r.cmd, files); err != nil {
		return err
	}
	r.cmd.PrintErrln("wrote", wrote, "and figures/ to", *r.out)
	if r.cfg == nil {
		start := func(roster string) (bench.Config, *frames.Frame, error) {
			return panel.StartCampaign(firms, roster)
		}
		if err := offerCampaign(r.cmd, *r.out, start); err != nil {
			return failed(err)
		}
	}
	if r.input.asJSON {
		return r.input.print(r.cmd, panel)
	}
	return failed(panel.Summary().WriteText(r.cmd.OutOrStdout()))
}

func namedRule(name string, settings []string) (rule.Rule, error) {
	params := map[string]any{}
	for _, setting := range settings {
		key, value, ok := strings.Cut(setting, "=")
		if _, repeated := params[key]; !ok || repeated {
			return nil, fmt.Errorf("--param %q should read KEY=VALUE, once for each key", setting)
		}
		params[key] = value
		if strings.ContainsAny(value, "[,") {
			params[key] = strings.Split(strings.Trim(value, "[] "), ",")
		}
	}
	r, err := rule.Named(name, params)
	if err != nil {
		return nil, fmt.Errorf("--rule %s: %w", name, err)
	}
	return r, nil
}
