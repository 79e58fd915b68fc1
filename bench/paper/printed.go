package paper

import (
	_ "embed" // For values.csv.
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/suggest"
)

//go:embed values.csv
var valuesCSV string

// printedValue is one row of values.csv.
type printedValue struct {
	table string
	cell
	metric    string
	value, se printedNumber
	match     string // digits or statistical
}

// printedNumber keeps the paper's text, since its decimals say how it was rounded.
// It is empty where the paper prints nothing.
type printedNumber string

func (n printedNumber) float() float64 {
	x, err := strconv.ParseFloat(string(n), 64)
	if err != nil {
		return missing
	}
	return x
}

func (n printedNumber) decimals() int {
	_, fraction, _ := strings.Cut(string(n), ".")
	return len(fraction)
}

// isRoundingOf reports whether x, rounded to the decimals of n, is n.
func (n printedNumber) isRoundingOf(x float64) bool {
	return printedNumber(strconv.FormatFloat(x, 'f', n.decimals(), 64)).float() == n.float()
}

func printedValues() ([]printedValue, error) {
	records, err := csv.NewReader(strings.NewReader(valuesCSV)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("values.csv: %w", err)
	}
	var values []printedValue
	for _, r := range records[1:] {
		values = append(values,
			printedValue{r[0], cell{r[1], r[2], r[3]}, r[4], printedNumber(r[5]), printedNumber(r[6]), r[7]})
	}
	return values, nil
}

// keepPrinted returns the values whose field is want, or an error with the nearest
// one that there is.
func keepPrinted(values []printedValue, kind, want string, field func(printedValue) string) ([]printedValue, error) {
	var kept []printedValue
	var known []string
	for _, v := range values {
		if field(v) == want {
			kept = append(kept, v)
		} else if !slices.Contains(known, field(v)) {
			known = append(known, field(v))
		}
	}
	if len(kept) == 0 {
		return nil, suggest.Unknown(kind, want, known)
	}
	return kept, nil
}

func printedIn(table string) ([]printedValue, error) {
	values, err := printedValues()
	if err != nil {
		return nil, err
	}
	return keepPrinted(values, "table", table, func(v printedValue) string { return v.table })
}

// Printed returns one metric of one table as the paper prints it, to be joined to a
// summary on strategy and policy. The columns are config, strategy, policy, paper
// (text, such as "163 ± 12") and match, which says how [Check] judges the value.
//
// The tables are headline, full-default, full-attrition, r2, fpr, and text for the
// values in its prose. A metric is named as its column in a summary.
func Printed(table, metric string) (*frames.Frame, error) {
	values, err := printedIn(table)
	if err != nil {
		return nil, err
	}
	values, err = keepPrinted(values, "metric", metric, func(v printedValue) string { return v.metric })
	if err != nil {
		return nil, fmt.Errorf("table %s: %w", table, err)
	}
	var rows [][]any
	for _, v := range values {
		text := string(v.value)
		if v.se != "" {
			text += " ± " + string(v.se)
		}
		rows = append(rows, []any{v.config, v.strategy, v.policy, text, v.match})
	}
	return tableOfProbes([]string{"config", "strategy", "policy", "paper", "match"}, rows)
}

// tableOfProbes lets verbs say probe for the column strategy, as they can in a summary.
func tableOfProbes(names []string, rows [][]any) (*frames.Frame, error) {
	table, err := frames.FromRows(names, rows)
	if err != nil {
		return nil, err
	}
	probes, err := table.Column("strategy")
	if err != nil {
		return nil, err
	}
	return table.WithColumns(probes.WithMeta(frames.Meta{Label: "Probe", Aliases: []string{"probe"}}))
}
