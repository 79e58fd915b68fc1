package tabular

import (
	"cmp"
	"iter"
	"path/filepath"
	"slices"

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
	t.keepRepeats()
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
	present := t.present()
	rows := t.entries / len(present)
	t.Periods = make([]period.Period, 0, rows)
	for _, c := range present {
		c.Cells = make([]Cell, 0, rows)
	}
}

// addGroup appends a group's rows to the table, or gives the group its fault.
func (t *Table) addGroup(g *Group) {
	for _, e := range g.entries {
		switch {
		case g.Err != nil || e.row.setAside:
		case e.row.fault != nil:
			t.setAside(e.row, e.row.fault)
		case e.stamp.fault != nil && e.row.file.header.across != nil:
			g.Err = t.periodError(e)
		case e.stamp.fault != nil:
			t.setAside(e.row, t.periodError(e))
		}
	}
	entries := slices.DeleteFunc(g.entries, func(e entry) bool { return !e.stamp.wanted || e.row.setAside })
	g.entries = entries
	slices.SortStableFunc(entries, inTimeOrder)
	if g.Err == nil {
		entries = t.withoutClashes(g, slices.Clone(entries))
	}
	if len(entries) == 0 && g.SetAside != nil {
		g.Err = cmp.Or(g.Err, g.SetAside[0].Err)
	}
	if len(entries) == 0 {
		t.reject(g, Cell{}, "%q has no number in the selected periods", g.Name)
	}
	if g.Err != nil {
		return
	}
	for i, e := range entries {
		if i == 0 || period.Compare(entries[i-1].stamp.period, e.stamp.period) != 0 || entries[i-1].row.part != e.row.part {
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
	if g := e.row.group; len(g.Spellings) > 1 {
		g.SpeltIn[e.stamp.period.Label] = e.row.cell(e.row.file.header.by)
	}
	for _, c := range t.Columns {
		if c != nil {
			c.Cells = append(c.Cells, e.row.file.line(e.row.Line))
		}
	}
}

// ByPeriod yields the rows of a group, from one up to another, that share a period.
func (t *Table) ByPeriod(g *Group) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for from, to := g.From, g.From; from < g.To; from = to {
			for to < g.To && t.Periods[to] == t.Periods[from] {
				to++
			}
			if !yield(from, to) {
				return
			}
		}
	}
}
