package sheet

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// condition keeps the rows whose cell is one of values or, if negated, none.
type condition struct {
	column  string
	values  []string
	negated bool
}

func parseConditions(where []string) ([]condition, error) {
	var filter []condition
	for _, text := range where {
		column, value, ok := strings.Cut(text, "=")
		column, negated := strings.CutSuffix(column, "!")
		if column = tidy(column); !ok || column == "" {
			return nil, fmt.Errorf("--where %q should read COLUMN=VALUE or COLUMN!=VALUE", text)
		}
		i := slices.IndexFunc(filter, func(c condition) bool { return nameKey(c.column) == nameKey(column) && c.negated == negated })
		if i < 0 {
			i, filter = len(filter), append(filter, condition{column: column, negated: negated})
		}
		filter[i].values = append(filter[i].values, tidy(value))
	}
	return filter, nil
}

// selected is a row that passed the filter; exact if no case was ignored.
type selected struct {
	Row
	exact bool
}

// matcher applies one condition and remembers enough to explain a miss.
type matcher struct {
	condition
	index    int
	folded   []string
	met      []bool          // for each value
	verdicts map[string]bool // by cell text, up to rememberedValues
	seen     []string
}

const rememberedValues = 1000

func newMatcher(c condition, h *header) *matcher {
	m := &matcher{condition: c, index: h.matches(c.column)[0], met: make([]bool, len(c.values)), verdicts: map[string]bool{}}
	for _, value := range c.values {
		m.folded = append(m.folded, valueKey(value))
	}
	return m
}

// valueKey also makes 2021.0, as pandas writes it, equal 2021.
func valueKey(text string) string {
	if whole, ok := strings.CutSuffix(text, ".0"); ok {
		if _, err := strconv.Atoi(whole); err == nil {
			return whole
		}
	}
	return fold(text)
}

func (m *matcher) keeps(text string) bool {
	keep, known := m.verdicts[text]
	if known {
		return keep
	}
	key := valueKey(text)
	for i, value := range m.folded {
		m.met[i] = m.met[i] || value == key
	}
	keep = slices.Contains(m.folded, key) != m.negated
	if len(m.seen) < rememberedValues {
		m.verdicts[text], m.seen = keep, append(m.seen, text)
	}
	return keep
}

func (t *Table) selectRows(h *header, filter []condition) ([]selected, error) {
	var matchers []*matcher
	for _, c := range filter {
		matchers = append(matchers, newMatcher(c, h))
	}
	fill := newFiller(h, t.query.FillDown)
	var rows []selected
	var orphans []string // rows whose key is blank just below a selected row
	previousKept, hasRows, firstWidth := false, false, 0
	for row, err := range t.grid.filledRows {
		if err != nil {
			return nil, t.Errorf(Cell{Line: row.Line}, "%w", err)
		}
		if row.Line <= h.Line || slices.Equal(row.Cells, h.Cells) {
			continue
		}
		if !hasRows {
			hasRows, firstWidth = true, len(row.Cells)
		}
		if t.spills(h, row, firstWidth) {
			return nil, t.Errorf(h.at(row, len(h.Cells)), "the row has %d cells and the header %d; put quotation marks round any cell that contains %q",
				len(row.Cells), len(h.Cells), t.grid.separator)
		}
		row = fill.apply(row)
		keep, exact, onlyBlanks := true, true, true
		for _, m := range matchers {
			text := row.cell(m.index)
			if !m.keeps(text) {
				keep, onlyBlanks = false, onlyBlanks && text == ""
			}
			exact = exact && (m.negated || slices.Contains(m.values, text))
		}
		orphan := !keep && onlyBlanks && previousKept && row.filled() > 1 && len(orphans) < MaxPeriods
		if orphan {
			orphans = append(orphans, strconv.Itoa(row.Line))
		}
		previousKept = keep || orphan
		if !keep {
			continue
		}
		if len(rows) == MaxPeriods {
			return nil, t.Errorf(Cell{Line: row.Line}, "more than the limit of %d rows are selected; choose one series with --where", MaxPeriods)
		}
		rows = append(rows, selected{Row{row.Line, slices.Clone(row.Cells)}, exact})
	}
	if !hasRows {
		return nil, t.Errorf(Cell{Line: h.Line}, "there are no rows below the header")
	}
	if orphans != nil {
		t.notef("Left out line %s, where the --where column is empty. If that means \"as above\", as under merged cells, give --fill-down COLUMN.", List(orphans))
	}
	return rows, t.explainMisses(h, matchers, len(rows))
}

func (t *Table) explainMisses(h *header, matchers []*matcher, kept int) error {
	for _, m := range matchers {
		if i := slices.Index(m.met, false); i >= 0 {
			hint := ""
			if len(t.Notes) > 0 {
				hint = ". " + strings.Join(t.Notes, " ")
			}
			return t.Errorf(h.at(h.Row, m.index), "%s The values are %s%s", unknown("value", m.values[i], m.seen), List(quoted(m.seen)), hint)
		}
	}
	if kept == 0 {
		return t.Errorf(Cell{}, "no row meets all of %s at once; change or drop a --where", List(quoted(t.query.Where)))
	}
	return nil
}

var splitNumber = regexp.MustCompile(`(^|,)[0-9]+,[0-9.]+%?(,|$)`)

// spills reports whether a separator inside a cell has pushed the row's later
// cells out of their columns.
func (t *Table) spills(h *header, row Row, firstWidth int) bool {
	if t.grid.separator == 0 || len(row.Cells) <= len(h.Cells) || isRemark(row) {
		return false
	}
	if (Row{Cells: row.Cells[len(h.Cells):]}).filled() > 0 {
		return true
	}
	// Only an empty cell was pushed out: harmless, unless a number was cut in two.
	return t.grid.separator == ',' && len(row.Cells) != firstWidth && splitNumber.MatchString(strings.Join(row.Cells, ","))
}

// filler repeats the last text of a column in the empty cells below it.
type filler map[int]string

func newFiller(h *header, names []string) filler {
	f := filler{}
	for _, name := range names {
		f[h.matches(name)[0]] = ""
	}
	return f
}

func (f filler) apply(row Row) Row {
	for i, above := range f {
		for len(row.Cells) <= i {
			row.Cells = append(row.Cells, "")
		}
		if row.Cells[i] == "" {
			row.Cells[i] = above
		}
		f[i] = row.Cells[i]
	}
	return row
}
