package notebooks

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// inGo gives what a cell writes for each flag that a message about data may name.
// Those messages serve the command too, and so speak of its flags.
var inGo = map[string]string{
	"--where":        "records.File.Where",
	"--fill-down":    "records.File.FillDown",
	"--sheet":        "records.File.Sheet or frames.ReadOptions.Sheet",
	"--encoding":     "records.File.Encoding or frames.ReadOptions.Encoding",
	"--decimal":      "records.File.Decimal or frames.ReadOptions.Decimal",
	"--date-order":   "records.File.DateOrder",
	"--scale":        "records.File.Scale",
	"--from":         "records.File.From",
	"--to":           "records.File.To",
	"--skip":         "records.File.Skip",
	"--frequency":    "records.File.Frequency",
	"--fiscal-start": "records.File.FiscalStart",
	"--values-in":    "records.File.ValuesIn",

	"--time":        "records.SeriesColumns.Time or records.HistoryColumns.Time",
	"--value":       "records.SeriesColumns.Value",
	"--total":       "records.SeriesColumns.Total",
	"--reported":    "records.HistoryColumns.Reported",
	"--reference":   "records.HistoryColumns.Reference",
	"--n":           "records.HistoryColumns.N",
	"--reference-n": "records.HistoryColumns.ReferenceN",
	"--by":          "records.ReadHistoryBy (for records.AuditPanel) or records.ReadSeriesBy",

	"--rule":          "records.AuditOptions.Rule, such as rule.Wilson{}",
	"--param":         "a field of the rule, such as rule.Bonferroni.Alpha",
	"--epsilon":       "records.AuditOptions.Epsilon or records.PanelOptions.Epsilon",
	"--horizon":       "records.AuditOptions.Horizon or records.PanelOptions.Horizon",
	"--design-effect": "records.AuditOptions.DesignEffect or records.PanelOptions.DesignEffect",
	"--extra-sd":      "records.AuditOptions.ExtraSD or records.PanelOptions.ExtraSD",
	"--fdr":           "records.PanelOptions.FDR",
	"--truth":         "the argument of records.Fitted.Config, such as records.Resample",
	"--json":          "json.Marshal of the result",

	"--start":   "records.NextOptions.Start",
	"--period":  "records.NextOptions.Period",
	"--new-key": "records.NewKey, in place of records.ReadKey",
	"--verify":  "records.Verify",
}

var flagPattern = regexp.MustCompile(`\B--[a-z]+(-[a-z]+)*`)

// flagsInGo returns one line that puts the flags of text into Go, or none if it names none.
func flagsInGo(text string) []string {
	var entries []string
	for _, flag := range flagPattern.FindAllString(text, -1) {
		entry := flag + " is " + inGo[flag]
		if inGo[flag] != "" && !slices.Contains(entries, entry) {
			entries = append(entries, entry)
		}
	}
	if entries == nil {
		return nil
	}
	return []string{"In Go, " + strings.Join(entries, "; ") + "."}
}

func withFlagsInGo(text string) string {
	return strings.Join(append([]string{text}, flagsInGo(text)...), "\n")
}

func errorWithFlagsInGo(err error) error {
	line := flagsInGo(err.Error())
	if line == nil {
		return err
	}
	return fmt.Errorf("%w\n%s", err, line[0])
}
