package tabular

import (
	"cmp"
	"slices"

	"github.com/auditgame/auditgame/internal/option"
)

var usualValueColumns = []string{"value", "count", "number", "amount", "result", "obs value"}

// withFieldsInRows tries a header that lacks a field as that of a long table,
// where a label in each row names the field and one column holds every number. It
// returns h itself if no row has such a label.
func (r request) withFieldsInRows(g Grid, h *header) *header {
	var keys []string
	for i, f := range r.Fields {
		// A size alone makes no table long: its name "n" may be a cell's word for no.
		if h.sources[i].slots == nil && f.Holds != Count {
			keys = append(keys, newNames(f.Names).keys...)
		}
	}
	candidates := h.numberColumns(g, r, keys)
	if candidates == nil {
		return h
	}
	long := *h
	long.fault, long.sources = nil, slices.Clone(h.sources)
	column := long.chooseNumberColumn(r, candidates)
	for i, f := range r.Fields {
		if long.sources[i].slots == nil && len(f.Names) > 0 {
			long.sources[i] = source{slots: []slot{{column: column}}, labels: f.Names}
		}
	}
	long.found++
	if long.fault == nil {
		top, _, _ := g.top()
		below := slices.IndexFunc(top, func(row Row) bool { return row.Line > h.Line })
		if below >= 0 && long.continuesIn(top[below]) {
			long.titles = append(slices.Clone(long.titles), top[below])
		}
	}
	return &long
}

// numberColumns returns the columns with a number in the first row that has both
// a number and one of the labels.
func (h *header) numberColumns(g Grid, r request, keys []string) []int {
	free := h.labelColumns()
	isLabel := labelTest(keys)
	for row, err := range g.filledRows {
		if err != nil {
			break
		}
		if row.Line <= h.Line || !slices.ContainsFunc(free, func(c int) bool { return isLabel(row.cell(c)) }) {
			continue
		}
		numbers := slices.DeleteFunc(slices.Clone(free), func(c int) bool {
			filters := slices.ContainsFunc(r.filter, func(w condition) bool { return h.matches(w.column)[0] == c })
			return filters || c == h.by || !isNumber(row.cell(c))
		})
		if len(numbers) > 0 {
			return numbers
		}
	}
	return nil
}

func (h *header) chooseNumberColumn(r request, candidates []int) int {
	if r.ValuesIn != "" {
		return max(h.find(Field{Option: option.ValuesIn, Names: []string{r.ValuesIn}}), 0)
	}
	usual := slices.DeleteFunc(slices.Clone(candidates), func(c int) bool {
		return !slices.Contains(usualValueColumns, h.whole.keys[c])
	})
	if len(usual) == 1 {
		return usual[0]
	}
	if len(candidates) > 1 {
		h.fault = option.Errorf("the rows of that name have numbers in several columns; "+
			"choose one with %s or %s",
			option.ValuesIn.Is(h.handle(candidates[0])), option.ValuesIn.Is(h.handle(candidates[1])))
	}
	return candidates[0]
}

// labelTest returns a test for texts that have one of the keys, which remembers
// its answers since labels repeat.
func labelTest(keys []string) func(text string) bool {
	known := map[string]bool{"": false}
	return func(text string) bool {
		answer, ok := known[text]
		if ok {
			return answer
		}
		textKey := nameKey(text)
		answer = slices.ContainsFunc(keys, func(key string) bool { return isNamed(textKey, key) })
		if len(known) < rememberedValues {
			known[text] = answer
		}
		return answer
	}
}

// rowLabels returns the different texts that the selected rows have in their
// label columns.
func (f *file) rowLabels() names {
	var texts []string
	seen := map[string]bool{"": true}
	columns := f.header.labelColumns()
	for _, row := range f.rows {
		for _, c := range columns {
			if text := row.cell(c); !seen[text] && len(texts) < 10*MaxPeriods {
				texts, seen[text] = append(texts, text), true
			}
		}
	}
	return newNames(texts)
}

// rowsOf returns the selected rows that hold each field, having found the labels
// of those that a row names. A field that no row has loses its slots.
func (t *Table) rowsOf(f *file) ([][]*selected, error) {
	h := f.header
	rows := make([][]*selected, len(h.sources))
	var labels names
	if slices.ContainsFunc(h.sources, func(s source) bool { return s.labels != nil }) {
		labels = f.rowLabels()
	}
	for i := range h.sources {
		s, field := &h.sources[i], t.query.Fields[i]
		switch {
		case s.slots == nil:
			continue
		case s.labels == nil && h.across == nil:
			rows[i] = f.rows
			continue
		case s.labels == nil:
			rows[i] = f.rowsWithNumbers(s.slots)
			continue
		}
		rows[i] = f.rowsLabelled(s, labels)
		namedBy := option.ValuesIn
		if rows[i] == nil && h.across != nil && nameKey(s.labels[0]) == "value" {
			// Nothing names the row, so the filter must leave just one.
			s.name, rows[i], namedBy = "value", f.rowsWithNumbers(s.slots), field.Option
		}
		series := seriesOf(s.slots)
		switch {
		case rows[i] == nil && (field.Optional || len(t.files) > 1):
			s.slots = nil
		case rows[i] == nil:
			return nil, t.missingRow(f, field, labels.texts)
		case len(series) > 1:
			named := slices.DeleteFunc(series, func(name string) bool { return name == "" })
			return nil, t.Errorf(f.line(h.Line), "each period has the sub-columns %s; choose one, as in %s",
				List(quoted(named)), namedBy.Is(named[len(named)-1]))
		}
	}
	return rows, nil
}

func (f *file) rowsLabelled(s *source, labels names) []*selected {
	wanted := map[string]bool{}
	for _, name := range s.labels {
		// Rows may spell one label in several ways, so letter case never tells them apart.
		for _, i := range lookUp(name, labels) {
			s.name, wanted[labels.keys[i]] = cmp.Or(s.name, labels.texts[i]), true
		}
		if len(wanted) > 0 {
			break
		}
	}
	spellings := map[string]bool{}
	for i, key := range labels.keys {
		if wanted[key] {
			spellings[labels.texts[i]] = true
		}
	}
	var rows []*selected
	columns := f.header.labelColumns()
	for _, row := range f.rows {
		if slices.ContainsFunc(columns, func(c int) bool { return spellings[row.cell(c)] }) {
			rows = append(rows, row)
		}
	}
	return rows
}

func (f *file) rowsWithNumbers(slots []slot) []*selected {
	var rows []*selected
	for _, row := range f.rows {
		if !isRemark(row.Row) && slices.ContainsFunc(slots, func(s slot) bool { return isNumber(row.cell(s.column)) }) {
			rows = append(rows, row)
		}
	}
	return rows
}

func (t *Table) missingRow(f *file, field Field, labels []string) error {
	h := f.header
	labels = slices.DeleteFunc(slices.Clone(labels), isNumber)
	switch {
	case h.across == nil:
		return t.Errorf(f.line(h.Line), "%w", missingName{field, "column or row label", slices.Concat(h.Cells, labels)})
	case nameKey(field.Names[0]) == "value":
		return t.Errorf(f.line(h.Line), "no row has a number below these periods")
	case len(h.seriesNames()) > 1:
		return t.Errorf(f.line(h.Line), "%w", missingName{field, "sub-column", h.seriesNames()})
	}
	return t.Errorf(f.line(0), "the periods run across line %d, so a row holds each series: %w",
		h.Line, missingName{field, "row", labels})
}
