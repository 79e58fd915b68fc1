package sheet

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/period"
)

var (
	remarkStart = regexp.MustCompile(`(?i)^(#[^a-z]|\*|(sources?|notes?|quelle)\b.*:)`)
	summaryWord = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|average|mean|overall)\b`)
)

func isRemark(row Row) bool {
	i := slices.IndexFunc(row.Cells, func(text string) bool { return text != "" })
	return i >= 0 && remarkStart.MatchString(row.Cells[i])
}

// readDown reads a series with one row for each period.
func (t *Table) readDown(h *header, rows []selected) error {
	rows, texts, err := t.dropAsides(h, rows)
	if err != nil {
		return err
	}
	periods, fault := period.Parse(texts, t.query.DateOrder)
	if fault != nil {
		return t.Errorf(h.atPeriod(rows[fault.Index].Row), "%w", fault)
	}
	order, clash := timeOrder(periods)
	if clash != nil {
		exact := slices.DeleteFunc(slices.Clone(rows), func(r selected) bool { return !r.exact })
		first, second := rows[clash[0]], rows[clash[1]]
		if first.exact == second.exact {
			return t.clashError(h, first.Row, second.Row, periods[clash[0]], periods[clash[1]])
		}
		t.notef("Left out %d rows that match --where only in another letter case or spacing, since they repeat periods (lines %d and %d).",
			len(rows)-len(exact), first.Line, second.Line)
		return t.readDown(h, exact)
	}
	for _, i := range order {
		t.Periods = append(t.Periods, periods[i])
	}
	t.Columns = make([]*Column, len(h.fields))
	for f, c := range h.fields {
		if c < 0 {
			continue
		}
		t.Columns[f] = &Column{Name: h.name(c)}
		for _, i := range order {
			t.Columns[f].Cells = append(t.Columns[f].Cells, h.at(rows[i].Row, c))
		}
	}
	return nil
}

// dropAsides removes the rows of units, totals and footnotes, and returns the
// others with the text of their periods.
func (t *Table) dropAsides(h *header, rows []selected) ([]selected, []string, error) {
	names := h.timeParts(h.Row)
	parts := make([][]string, len(rows))
	for i, row := range rows {
		parts[i] = h.timeParts(row.Row)
	}
	var kept []selected
	var texts, asides []string
	for i, text := range period.Join(names, parts) {
		row := rows[i]
		if !period.Plausible(text) {
			if h.isAside(row.Row, parts[i]) {
				asides = append(asides, fmt.Sprintf("%d (%.40q)", row.Line, strings.TrimSpace(strings.Join(row.Cells, " "))))
				continue
			}
			if blank := slices.Index(parts[i], ""); blank >= 0 {
				return nil, nil, t.Errorf(h.at(row.Row, h.time[blank]),
					"the row has a value but no period; fill it in or, if empty means \"as above\", give --fill-down %q", names[blank])
			}
		}
		kept, texts = append(kept, row), append(texts, text)
	}
	if kept == nil {
		return nil, nil, t.Errorf(h.at(rows[0].Row, h.time[0]), "no row has a period and a number; check --time and the names of the other columns")
	}
	if asides != nil {
		t.notef("Left out as totals, units or remarks: line %s.", List(asides))
	}
	return kept, texts, nil
}

func (h *header) timeParts(row Row) []string {
	parts := make([]string, len(h.time))
	for i, c := range h.time {
		parts[i] = row.cell(c)
	}
	return parts
}

func (h *header) atPeriod(row Row) Cell {
	return Cell{Line: row.Line, Column: strings.Join(h.timeParts(h.Row), ",")}
}

// isAside judges a row that has no readable period.
func (h *header) isAside(row Row, timeParts []string) bool {
	labels := timeParts
	if strings.Join(timeParts, "") == "" {
		labels = row.Cells
	}
	return isRemark(row) || slices.ContainsFunc(labels, summaryWord.MatchString) || !hasNumber(row, h.fields)
}

func hasNumber(row Row, columns []int) bool {
	return slices.ContainsFunc(columns, func(c int) bool {
		if c < 0 {
			return false
		}
		n, err := number.Parse(row.cell(c))
		return err == nil && !n.Missing
	})
}

// timeOrder returns the indices that sort periods, and the first two that
// overlap, if any.
func timeOrder(periods []period.Period) (order, clash []int) {
	order = make([]int, len(periods))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(period.Compare(periods[a], periods[b]), a-b) })
	for i := 1; i < len(order); i++ {
		if periods[order[i-1]].Overlaps(periods[order[i]]) {
			return order, order[i-1 : i+1]
		}
	}
	return order, nil
}

func (t *Table) clashError(h *header, first, second Row, p, q period.Period) error {
	cause := fmt.Sprintf("period %s is also on line %d", q.Label, first.Line)
	if p.Label != q.Label {
		cause = fmt.Sprintf("period %s overlaps %s on line %d", q.Label, p.Label, first.Line)
	}
	remedy := h.tellApart(first, second, slices.Concat(h.time, h.fields))
	if len(h.time) == 1 && len(q.Label) == len("2006") {
		remedy += " (if the rest of the period has a column of its own, name both: --time year,quarter)"
	}
	return t.Errorf(h.atPeriod(second), "%s; %s", cause, remedy)
}

// tellApart proposes a filter that keeps first and not second.
func (h *header) tellApart(first, second Row, ignored []int) string {
	for i, name := range h.Cells {
		if name != "" && !slices.Contains(ignored, i) && fold(first.cell(i)) != fold(second.cell(i)) {
			return fmt.Sprintf("choose one series, for instance with --where %.120q", name+"="+first.cell(i))
		}
	}
	return "remove one of the two rows"
}
