package sheet

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// selected is a row that passed the filter; exact if no case was ignored.
type selected struct {
	Row
	exact bool
}

// selection gathers the rows that pass the filter, and those that perhaps should
// have.
type selection struct {
	header   *header
	matchers []*matcher
	rows     []selected
	// orphans are the lines whose key is blank just below a selected row.
	orphans      []string
	previousKept bool
	// namesakes holds the periods of keys that resemble a wanted one.
	namesakes map[string][]string
}

func (t *Table) selectRows(h *header, filter []condition) ([]selected, error) {
	s := selection{header: h, namesakes: map[string][]string{}}
	for _, c := range filter {
		s.matchers = append(s.matchers, newMatcher(c, h))
	}
	fill, firstWidth := newFiller(h, t.query.FillDown), 0
	for row, err := range t.grid.filledRows {
		if err != nil {
			return nil, t.Errorf(Cell{Line: row.Line}, "%w", err)
		}
		if row.Line <= h.Line || slices.EqualFunc(row.Cells, h.Cells, strings.EqualFold) {
			continue
		}
		if firstWidth == 0 {
			firstWidth = len(row.Cells)
		}
		if h.startsAnotherTable(row) {
			return nil, t.Errorf(Cell{Line: row.Line}, "another table starts here, with other columns than line %d; save each table in a file or sheet of its own", h.Line)
		}
		if t.spills(h, row, firstWidth) {
			return nil, t.Errorf(h.at(row, len(h.Cells)), "the row has %d cells and the header %d; put quotation marks round any cell that contains %q",
				len(row.Cells), len(h.Cells), t.grid.separator)
		}
		if s.consider(fill.apply(row)); len(s.rows) > MaxPeriods {
			return nil, t.Errorf(Cell{Line: row.Line}, "more than the limit of %d rows are selected; choose one series with --where", MaxPeriods)
		}
	}
	if firstWidth == 0 {
		return nil, t.Errorf(Cell{Line: h.Line}, "there are no rows below the header")
	}
	if err := t.explainMisses(h, s.matchers, len(s.rows)); err != nil {
		return nil, err
	}
	if s.orphans != nil {
		t.notef("Left out line %s, where the --where column is empty. If that means \"as above\", as under merged cells, give --fill-down COLUMN.", List(s.orphans))
	}
	if renamed := s.renamed(); renamed != nil {
		t.notef("Left out the rows of %s, a like name that covers other periods. If it is the same series, add it with a second --where.", List(quoted(renamed)))
	}
	return s.rows, nil
}

func (s *selection) consider(row Row) {
	misses, exact, onlyBlanks, namesake := 0, true, true, ""
	for _, m := range s.matchers {
		text := row.cell(m.index)
		if !m.keeps(text) {
			misses, onlyBlanks = misses+1, onlyBlanks && text == ""
			if m.resembles(text) {
				namesake = text
			}
		}
		exact = exact && (m.negated || slices.Contains(m.values, text))
	}
	orphan := misses > 0 && onlyBlanks && s.previousKept && row.filled() > 1
	s.previousKept = misses == 0 || orphan
	switch {
	case misses == 0:
		s.rows = append(s.rows, selected{Row{row.Line, slices.Clone(row.Cells)}, exact})
	case orphan:
		s.orphans = append(s.orphans, strconv.Itoa(row.Line))
	case misses == 1 && namesake != "" && len(s.namesakes) < rememberedValues:
		s.namesakes[namesake] = append(s.namesakes[namesake], s.periodText(row))
	}
}

func (s *selection) periodText(row Row) string { return strings.Join(s.header.timeParts(row), " ") }

// renamed returns the namesakes that share no period with the selected rows, as
// when a report relabels a series halfway.
func (s *selection) renamed() []string {
	taken := map[string]bool{}
	for _, row := range s.rows {
		taken[s.periodText(row.Row)] = true
	}
	maps.DeleteFunc(s.namesakes, func(_ string, periods []string) bool {
		return slices.ContainsFunc(periods, func(p string) bool { return taken[p] })
	})
	return slices.Sorted(maps.Keys(s.namesakes))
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
