package notebooks

import (
	"math"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/rounding"
)

// turned returns a result of one long row with a line for each column, under its
// label. It leaves alone any other table, and one that lacks a column's label.
func turned(table *frames.Frame) *frames.Frame {
	const mostAcross = 10
	if table == nil || table.Len() != 1 || len(table.Names()) <= mostAcross {
		return table
	}
	var labels, values []string
	isError := map[string]bool{}
	for _, c := range table.Columns() {
		if isError[c.Name()] {
			continue
		}
		if c.Meta().Label == "" {
			return table
		}
		errs, found := table.StdErrOf(c.Name())
		isError[errs.Name()] = found
		labels, values = append(labels, c.Meta().Label), append(values, firstValue(table, c.Name(), errs.Name()))
	}
	lines, _ := frames.New(frames.Strings("what", labels), frames.Strings("value", values)) // They are as long.
	return lines.WithTitle(table.Title()).WithNotes(table.Notes()...)
}

// firstValue writes a column's first value, with that of the column of its errors if there is one.
func firstValue(table *frames.Frame, name, errorsName string) string {
	numbers, err := table.Floats(name)
	if err != nil {
		texts, _ := table.Strings(name) // What is no number is text.
		return texts[0]
	}
	if math.IsNaN(numbers[0]) {
		return "none"
	}
	errs, err := table.Floats(errorsName)
	if err != nil || math.IsNaN(errs[0]) {
		return rounding.Plain(numbers[0], rounding.Decimals(numbers[0]))
	}
	mean, se := rounding.Estimate(numbers[0], errs[0])
	return mean + " ± " + se
}
