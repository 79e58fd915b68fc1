package tabular

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

// arrange turns the selected rows into the table's groups, periods and columns.
func (t *Table) arrange() error {
	t.formGroups()
	var stamps []*stamp
	for _, f := range t.files {
		own, err := t.addEntries(f)
		if err != nil {
			return err
		}
		stamps = append(stamps, own...)
	}
	if err := t.addColumns(); err != nil {
		return err
	}
	if len(stamps) == 0 {
		f := t.files[0]
		return t.Errorf(f.line(f.header.Line), "no row has a period and a number; "+
			"check %s and the names of the other columns", option.Time)
	}
	if err := t.parseStamps(stamps); err != nil {
		return err
	}
	t.dropAsideGroups()
	t.reserve()
	for _, g := range t.Groups {
		g.From = len(t.Periods)
		t.addGroup(g)
		g.To, g.entries = len(t.Periods), nil
	}
	return nil
}

func (t *Table) addColumns() error {
	t.Columns = make([]*Column, len(t.query.Fields))
	for i, field := range t.query.Fields {
		var lacking, names []string
		for _, f := range t.files {
			if s := f.header.sources[i]; s.slots == nil {
				lacking, names = append(lacking, filepath.Base(f.path)), append(names, f.header.Cells...)
			} else if t.Columns[i] == nil {
				t.Columns[i] = &Column{Name: s.name, field: i}
			}
		}
		switch {
		case t.Columns[i] == nil && !field.Optional:
			return t.Errorf(Cell{}, "%w", missingName{field, "column", names})
		case t.Columns[i] != nil && lacking != nil:
			t.notef(nil, "There is no %q in %s.", t.Columns[i].Name, List(lacking))
		}
	}
	return nil
}

// reserve makes room for the usual case, in which each period has every field.
func (t *Table) reserve() {
	present := slices.DeleteFunc(slices.Clone(t.Columns), func(c *Column) bool { return c == nil })
	rows := t.entries / len(present)
	t.Periods = make([]period.Period, 0, rows)
	for _, c := range present {
		c.Cells = make([]Cell, 0, rows)
	}
}

// addGroup appends a group's rows to the table, or gives the group its fault.
func (t *Table) addGroup(g *Group) {
	if i := slices.IndexFunc(g.entries, func(e entry) bool { return e.stamp.fault != nil }); i >= 0 {
		t.rejectPeriod(g, g.entries[i])
	}
	entries := slices.DeleteFunc(g.entries, func(e entry) bool { return !e.stamp.wanted })
	if len(entries) == 0 {
		t.reject(g, Cell{}, "%q has no number in the selected periods", g.Name)
	}
	if g.Err != nil {
		return
	}
	slices.SortStableFunc(entries, func(a, b entry) int {
		return cmp.Or(period.Compare(a.stamp.period, b.stamp.period), cmp.Compare(a.field, b.field))
	})
	first, second, clash := findClash(entries)
	if clash && first.row.exact != second.row.exact {
		t.notef(first.row.file, "Left out the rows that match %s only in another letter case or spacing, "+
			"since they repeat periods (lines %d and %d).", option.Where, first.row.Line, second.row.Line)
		entries = slices.DeleteFunc(entries, func(e entry) bool { return !e.row.exact })
		first, second, clash = findClash(entries)
	}
	if clash {
		t.rejectClash(g, first, second)
		return
	}
	for i, e := range entries {
		if i == 0 || period.Compare(entries[i-1].stamp.period, e.stamp.period) != 0 {
			t.addRow(e)
		}
		cell := &t.Columns[e.field].Cells[len(t.Periods)-1]
		if cell.Column == "" || !isNumber(cell.Text) && !isWords(cell.Text) {
			*cell = e.cell()
		}
	}
	if len(t.Periods)-g.From > MaxPeriods {
		t.reject(g, Cell{}, "the series has more than the limit of %d periods; choose fewer with %s and %s",
			MaxPeriods, option.From, option.To)
	}
}

// addRow starts the row of e's period, with every cell empty.
func (t *Table) addRow(e entry) {
	t.Periods = append(t.Periods, e.stamp.period)
	for _, c := range t.Columns {
		if c != nil {
			c.Cells = append(c.Cells, e.row.file.line(e.row.Line))
		}
	}
}

// findClash returns the first two of the sorted entries that cannot both stand:
// their periods overlap, or they are two values for one field and period.
func findClash(entries []entry) (first, second entry, found bool) {
	var held entry // The last entry, or an earlier one for its field and period with a value.
	for i, e := range entries {
		if i > 0 {
			p, q := held.stamp.period, e.stamp.period
			same := period.Compare(p, q) == 0
			rivals := same && held.field == e.field
			if !same && p.Overlaps(q) || rivals && !agree(held, e) {
				return held, e, true
			}
			if rivals && !isNumber(e.cell().Text) {
				continue
			}
		}
		held = e
	}
	return first, second, false
}

// agree reports whether two entries for one field and period may stand together:
// in two files, or as a column beside rows that hold different fields.
func agree(a, b entry) bool {
	h := a.row.file.header
	long := h.across == nil && h.sources[a.field].labels == nil &&
		slices.ContainsFunc(h.sources, func(s source) bool { return s.labels != nil && s.slots != nil })
	if a.row.file == b.row.file && !long {
		return false
	}
	x, _, xErr := a.row.file.grid.parse(a.cell().Text)
	y, _, yErr := b.row.file.grid.parse(b.cell().Text)
	return xErr == nil && yErr == nil && (x.Missing || y.Missing || x.Value(x.Doubt) == y.Value(y.Doubt))
}

func (t *Table) rejectClash(g *Group, first, second entry) {
	p, q := first.stamp.period, second.stamp.period
	other := fmt.Sprintf("on line %d", first.row.Line)
	switch {
	case first.row.file != second.row.file:
		other += " of " + first.row.file.place()
	case first.row == second.row:
		other = fmt.Sprintf("in column %d", first.column+1)
	}
	cause := fmt.Sprintf("period %s is also %s", q.Label, other)
	if p.Label != q.Label {
		cause = fmt.Sprintf("period %s overlaps %s %s", q.Label, p.Label, other)
	}
	place := second.periodCell()
	if second.row.file.header.across != nil && first.row != second.row {
		place = second.row.file.line(second.row.Line)
	}
	t.reject(g, place, "%s; %s", cause, t.clashRemedy(first, second))
}

func (t *Table) clashRemedy(first, second entry) string {
	f, p, q := first.row.file, first.stamp.period, second.stamp.period
	switch {
	case p.Frequency() != q.Frequency() && p.Frequency() != "" && q.Frequency() != "":
		return fmt.Sprintf("choose one kind of period with %s or %s",
			option.Frequency.Is(p.Frequency()), option.Frequency.Is(q.Frequency()))
	case f != second.row.file && p.Label == q.Label:
		name := filepath.Base(f.path) + ":" + f.header.sources[first.field].name
		return fmt.Sprintf("the two files disagree, so correct one, or take %q from one file alone, as in %s",
			t.Columns[first.field].Name, t.query.Fields[first.field].Option.Is(name))
	case f != second.row.file || first.row == second.row:
		return fmt.Sprintf("remove one of the two, or leave the period out with %s", option.Skip.Is(q.Label))
	}
	if f.header.across == nil {
		if columns := f.fullerTime(first.row.Row, second.row.Row); columns != "" {
			return fmt.Sprintf("name all the columns of the period: %s", option.Time.Is(columns))
		}
	}
	if conditions := f.tellApart(first); conditions != nil {
		return "choose one series, for instance with " + strings.Join(conditions, " ")
	}
	return fmt.Sprintf("remove one of the two rows, or leave the period out with %s", option.Skip.Is(q.Label))
}

// tellApart proposes the conditions that keep an entry's row and no other for its
// field and period. It returns nil if labels cannot do that.
func (f *file) tellApart(e entry) []string {
	var rivals []*selected
	for _, other := range e.row.group.entries {
		if other.row != nil && other.row != e.row && other.field == e.field &&
			other.stamp.period.Overlaps(e.stamp.period) {
			rivals = append(rivals, other.row)
		}
	}
	// Columns of words come first: a number that differs is seldom a key.
	columns := f.header.labelColumns()
	numeric := func(c int) bool { return isNumber(e.row.cell(c)) }
	columns = append(slices.DeleteFunc(slices.Clone(columns), numeric),
		slices.DeleteFunc(columns, func(c int) bool { return !numeric(c) || !f.repeatsLabel(e.row, c) })...)
	var conditions []string
	for _, c := range columns {
		before, key := len(rivals), valueKey(e.row.cell(c))
		rivals = slices.DeleteFunc(rivals, func(row *selected) bool { return valueKey(row.cell(c)) != key })
		if len(rivals) < before {
			conditions = append(conditions, option.Where.Is(fmt.Sprintf("%s=%.200s", f.header.handle(c), e.row.cell(c))))
		}
	}
	if len(rivals) > 0 {
		return nil
	}
	return conditions
}

// repeatsLabel reports whether a number in column c may be a code: other periods
// of the series have it too.
func (f *file) repeatsLabel(row *selected, c int) bool {
	return f.header.across != nil || slices.ContainsFunc(row.group.entries, func(e entry) bool {
		return e.row != nil && e.stamp != row.stamp && e.row.cell(c) == row.cell(c)
	})
}
