package tabular

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/internal/option"
)

// selected is a row that passed the filter.
type selected struct {
	Row
	file  *file
	group *Group
	stamp *stamp // nil where the periods run across
	fault error
	// part tells apart the rows that may share a period.
	part string
	// exact tells that no case was ignored; aside, that it is a total or a remark.
	exact, aside bool
	// setAside tells that it has a fault that leaves it no place in its series.
	setAside bool
}

// selection gathers the rows of a file that pass the filter, and those that
// perhaps should have.
type selection struct {
	file     *file
	matchers []*matcher
	surveyor *surveyor
	// orphans are the lines whose key is blank just below a selected row.
	orphans      []string
	orphanColumn int
	previousKept bool
	// namesakes holds the periods of conditions that resemble a given one.
	namesakes map[string][]string
}

func (t *Table) selectRows(filter []condition) error {
	var matchers [][]*matcher
	var selections []*selection
	for _, f := range t.files {
		s := &selection{file: f, namesakes: map[string][]string{}}
		for _, c := range filter {
			s.matchers = append(s.matchers, newMatcher(c, f.header))
		}
		s.surveyor = newSurveyor(f, t.query.Fields, s.matchers)
		if err := t.scan(s); err != nil {
			return err
		}
		matchers, selections = append(matchers, s.matchers), append(selections, s)
	}
	if err := t.explainMisses(matchers); err != nil {
		return err
	}
	for _, s := range selections {
		t.noteNearMisses(s)
	}
	return nil
}

func (t *Table) scan(s *selection) error {
	f, h := s.file, s.file.header
	fill, firstWidth := newFiller(h, t.query.FillDown), 0
	firstValue := append(h.valueColumns(), -1)[0]
	for row, err := range f.grid.filledRows {
		if err != nil {
			return t.Errorf(f.line(row.Line), "%w", err)
		}
		if row.Line <= h.Line || h.repeatedIn(row) {
			continue
		}
		firstWidth = cmp.Or(firstWidth, len(row.Cells))
		if h.startsAnotherTable(row, firstValue) {
			return t.Errorf(f.line(row.Line), "another table starts here, with other columns than line %d; "+
				"save each table in a file of its own, and name all the files", h.Line)
		}
		var fault error
		if f.spills(row, firstWidth) {
			fault = t.Errorf(f.at(row, len(h.Cells)), "the row has %d cells and the header %d; "+
				"put quotation marks round any cell that contains %q", len(row.Cells), len(h.Cells), f.grid.separator)
		}
		if sumOfRest.MatchString(row.cell(h.addUp)) {
			t.notef(f, "Left out the rows of %q, which would count twice.", row.cell(h.addUp))
			continue
		}
		kept := s.consider(fill.apply(row), fault)
		switch {
		case fault != nil && (t.query.By == "" || !kept):
			return fault
		case t.query.By == "" && len(f.rows) > MaxPeriods:
			return t.Errorf(f.line(row.Line),
				"more than the limit of %d rows are selected; choose one series with %s", MaxPeriods, option.Where)
		}
	}
	if firstWidth == 0 {
		return t.Errorf(f.line(h.Line), "there are no rows below the header")
	}
	return nil
}

func (t *Table) noteNearMisses(s *selection) {
	if s.orphans != nil {
		t.notef(s.file, "Left out line %s, where the %s column is empty. "+
			`If that means "as above", as under merged cells, give %s.`,
			List(s.orphans), option.Where, option.FillDown.Is(s.file.header.handle(s.orphanColumn)))
	}
	if renamed := s.renamed(); renamed != nil {
		t.notef(s.file, "Left out the rows of %s, a like name that covers other periods. "+
			"If it is the same series, add %s.", List(quoted(renamed)), option.Where.Is(renamed[0]))
	}
	if len(s.file.rows) == 0 {
		t.notef(s.file, "No row meets %s.", option.Where)
	}
}

// consider reports whether a row passes the filter, and keeps it if so.
func (s *selection) consider(row Row, fault error) bool {
	exact, onlyBlanks := true, true
	var missed []int
	for i, m := range s.matchers {
		text := row.cell(m.index)
		if !m.keeps(text) {
			missed, onlyBlanks = append(missed, i), onlyBlanks && text == ""
		}
		exact = exact && (m.negated || slices.Contains(m.values, text))
	}
	s.surveyor.add(row, missed)
	orphan := missed != nil && onlyBlanks && s.previousKept && row.filled() > 1
	s.previousKept = missed == nil || orphan
	if missed == nil {
		part := valueKey(row.cell(s.file.header.addUp))
		s.file.rows = append(s.file.rows, &selected{Row: row.clone(), file: s.file, exact: exact, fault: fault, part: part})
		return true
	}
	m := s.matchers[missed[0]]
	switch text := row.cell(m.index); {
	case orphan:
		s.orphans, s.orphanColumn = append(s.orphans, strconv.Itoa(row.Line)), m.index
	case len(missed) == 1 && m.resembles(text) && len(s.namesakes) < rememberedValues:
		namesake := m.column + "=" + text
		s.namesakes[namesake] = append(s.namesakes[namesake], s.periodText(row))
	}
	return false
}

func (s *selection) periodText(row Row) string { return strings.Join(s.file.timeParts(row, nil), " ") }

// renamed returns the namesakes that share no period with the selected rows, as
// when a report relabels a series halfway.
func (s *selection) renamed() []string {
	if len(s.namesakes) == 0 {
		return nil
	}
	taken := map[string]bool{}
	for _, row := range s.file.rows {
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
func (f *file) spills(row Row, firstWidth int) bool {
	h := f.header
	if f.grid.separator == 0 || len(row.Cells) <= len(h.Cells) || isRemark(row) {
		return false
	}
	if (Row{Cells: row.Cells[len(h.Cells):]}).filled() > 0 {
		return true
	}
	// Only an empty cell was pushed out: harmless, unless a number was cut in two.
	return f.grid.separator == ',' && len(row.Cells) != firstWidth &&
		splitNumber.MatchString(strings.Join(row.Cells, ","))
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
