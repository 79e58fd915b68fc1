package cli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

func init() { register(newAuditCommand) }

func newAuditCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "audit FILE",
		Short: "Judge a real history of reports",
		Long: `Judge a history in a CSV, TSV or xlsx file with the columns period, reported,
reference (empty where there was no audit) and n. Writes audit.csv and a figure.

A flag is evidence of a discrepancy, not of intent, and does not change the exit code.`,
		Example: `  auditgame audit history.csv
  auditgame audit history.xlsx --rule bonferroni --param alpha=0.01 --reference-n 400
  auditgame audit restated.csv --reported first --reference latest --n items --where app=Acme --epsilon 0.001`,
	}
	var columns records.HistoryColumns
	var options records.AuditOptions
	flags := cmd.Flags()
	flags.StringVar(&columns.Reported, "reported", "", "the `COL` of the firm's share (default: reported)")
	flags.StringVar(&columns.Reference, "reference", "", "the `COL` of the auditor's share (default: reference)")
	flags.StringVar(&columns.N, "n", "", "the `SIZE` of the firm's sample: a column or a number (default: n)")
	flags.StringVar(&columns.ReferenceN, "reference-n", "", "the `SIZE` of the audit's own sample, likewise (default: reference_n, else exact)")
	name := flags.String("rule", "wald", "the `NAME` of a rule; see auditgame list")
	params := flags.StringArray("param", nil, "a `KEY=VALUE` parameter of the rule, with commas in a list; may be repeated")
	flags.Float64Var(&options.Epsilon, "epsilon", 0, "tolerate a gap up to this `SHARE`, as a config's detection_epsilon does")
	flags.IntVar(&options.Horizon, "horizon", 0, "the `ROUNDS` planned, for rules that spread their error rate (default: those in the file)")
	flags.Float64Var(&options.DesignEffect, "design-effect", 1,
		"the `FACTOR` by which the firm's sample varies more than a simple random one")
	flags.Float64Var(&options.ExtraSD, "extra-sd", 0,
		"the deviation, as a `SHARE`, of the honest error that no sample size removes")
	data, out := addDataFlags(cmd), outFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if options.Rule, err = namedRule(*name, *params); err != nil {
			return err
		}
		columns.Time = data.time
		history, err := records.ReadHistory(data.File, columns)
		if err != nil {
			return err
		}
		data.tell(cmd, &history.Notes)
		if err := checkOut(*out); err != nil {
			return err
		}
		findings, err := records.Audit(cmd.Context(), history, options)
		if err != nil {
			return err
		}
		figure, err := findings.Figure()
		if err != nil {
			return failed(err)
		}
		table := atomicfile.File{Path: filepath.Join(*out, "audit.csv"), Write: findings.Table().WriteCSV}
		if err := writeResults(cmd, append(figureFiles(*out, "audit", figure), table)); err != nil {
			return err
		}
		cmd.PrintErrln("wrote audit.csv and figures/audit.* to", *out)
		return data.print(cmd, findings)
	}
	return cmd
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
