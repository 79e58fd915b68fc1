package tabular

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

// withoutClashes returns sorted entries that can all stand. Among many groups, a few periods
// that clash are set aside. Any more point to a missing option, and fail the group.
func (t *Table) withoutClashes(g *Group, entries []entry) []entry {
	const mostClashes = 50 // Each costs a pass over the rest.
	first, second, clash := findClash(entries)
	if clash && first.row.exact != second.row.exact {
		t.notef(first.row.file, "Left out the rows that match %s only in another letter case or spacing, "+
			"since they repeat periods (lines %d and %d).", option.Where, first.row.Line, second.row.Line)
		entries = slices.DeleteFunc(entries, func(e entry) bool { return !e.row.exact })
		first, second, clash = findClash(entries)
	}
	if !clash {
		return entries
	}
	periods := len(
		slices.CompactFunc(slices.Clone(entries), func(a, b entry) bool { return a.stamp.period == b.stamp.period }))
	firstFault := t.clashError(first, second)
	for clashes := 0; clash; first, second, clash = findClash(entries) {
		if !slices.Equal(first.row.Cells, second.row.Cells) {
			clashes++
		}
		widespread := 2*clashes > periods && t.mostGroupsClash()
		if t.query.By == "" || first.row.file.header.across != nil || widespread || clashes > 2*mostClashes {
			g.Err = firstFault
			return nil
		}
		t.setAsideRivals(entries, first, second)
		if clashes == mostClashes {
			t.keepOnlyAudited(g, entries, firstFault)
		}
		entries = slices.DeleteFunc(entries, func(e entry) bool { return e.row.setAside })
	}
	return entries
}

// keepOnlyAudited keeps a group from voiding its audits with a flood of repeated rows.
func (t *Table) keepOnlyAudited(g *Group, entries []entry, fault error) {
	audited := map[*selected]bool{}
	for _, e := range lists.Filter(entries, t.holdsReference) {
		audited[e.row] = true
	}
	for _, e := range entries {
		if !audited[e.row] && !e.row.setAside {
			e.row.setAside, g.SetAside = true, append(g.SetAside, Fault{Err: fault})
		}
	}
}

// sameNumbers reports whether two rows agree in their period and in every column that is read.
func sameNumbers(a, b *selected) bool {
	return a.stamp == b.stamp && all(a.file.header.valueColumns(), func(c int) bool { return a.cell(c) == b.cell(c) })
}

// mostGroupsClash tells a missing option, which touches most firms, from one firm's own doing.
func (t *Table) mostGroupsClash() bool {
	if t.clashing == nil {
		t.clashing = new(0)
		for _, g := range t.Groups {
			if _, _, clash := g.firstClash(); clash {
				*t.clashing++
			}
		}
	}
	return 2**t.clashing >= len(t.Groups)
}

func (g *Group) firstClash() (first, second entry, found bool) {
	entries := lists.Filter(g.entries, func(e entry) bool { return e.row != nil && e.stamp.wanted && e.stamp.fault == nil })
	slices.SortStableFunc(entries, inTimeOrder)
	return findClash(entries)
}

// keepRepeats makes each row a part of its own, where Query.KeepRepeats applies.
func (t *Table) keepRepeats() {
	f := t.files[0]
	long := slices.ContainsFunc(f.header.sources, func(s source) bool { return s.labels != nil })
	if !t.query.KeepRepeats || t.query.By == "" || t.query.AddUp != "" || len(t.files) > 1 || long || !t.mostGroupsClash() {
		return
	}
	for _, g := range t.Groups {
		if first, second, clash := g.firstClash(); clash && (first.stamp.period != second.stamp.period || f.tellApart(first) != nil) {
			return
		}
	}
	for i, row := range f.rows {
		row.part = fmt.Sprintf("%09d", i)
	}
}

func inTimeOrder(a, b entry) int {
	return cmp.Or(period.Compare(a.stamp.period, b.stamp.period), cmp.Compare(a.row.part, b.row.part), cmp.Compare(a.field, b.field))
}

// setAsideRivals sets aside the rows that claim the time of a clash. One stays if it is the
// only one that was audited, or if they are all the same.
func (t *Table) setAsideRivals(entries []entry, first, second entry) {
	fault := t.clashError(first, second)
	var rivals, audited []*selected
	for _, e := range entries {
		if (e.stamp.period == first.stamp.period || e.stamp.period == second.stamp.period) &&
			(e.row.part == first.row.part || e.row.part == second.row.part) {
			rivals = append(rivals, e.row)
			if t.holdsReference(e) {
				audited = append(audited, e.row)
			}
		}
	}
	best := rivals
	if audited != nil {
		best = audited
	}
	repeatsBest := func(row *selected) bool { return sameNumbers(row, best[0]) }
	oneStays := all(best, repeatsBest)
	for _, row := range rivals {
		switch {
		case oneStays && row == best[0]:
		case oneStays && !row.setAside: // No audit is lost with it.
			row.setAside = true
			row.group.SetAside = append(row.group.SetAside, Fault{Err: fault})
		default:
			t.setAside(row, fault)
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
			rivals := same && held.field == e.field && held.row.part == e.row.part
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

func (t *Table) clashError(first, second entry) error {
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
	return t.Errorf(place, "%s; %s", cause, t.clashRemedy(first, second))
}

func (t *Table) clashRemedy(first, second entry) option.Text {
	f, p, q := first.row.file, first.stamp.period, second.stamp.period
	switch {
	case p.Frequency() != q.Frequency() && p.Frequency() != "" && q.Frequency() != "":
		return option.Textf("choose one kind of period with %s or %s",
			option.Frequency.Is(p.Frequency()), option.Frequency.Is(q.Frequency()))
	case p.Label != q.Label && period.SameLength(p, q):
		return option.Textf("if the periods roll, keep those that do not overlap with %s",
			option.Frequency.Is(nonOverlapping))
	case f != second.row.file && p.Label == q.Label:
		name := filepath.Base(f.path) + ":" + f.header.sources[first.field].name
		return option.Textf("the two files disagree, so correct one, or take %q from one file alone, as in %s",
			t.Columns[first.field].Name, t.query.Fields[first.field].Option.Is(name))
	case f != second.row.file || first.row == second.row:
		return option.Textf("remove one of the two, or leave the period out with %s", option.Skip.Is(q.Label))
	}
	if f.header.across == nil {
		if columns := f.fullerTime(first.row.Row, second.row.Row); columns != "" {
			return option.Textf("name all the columns of the period: %s", option.Time.Is(columns))
		}
	}
	if columns := f.tellApart(first); columns != nil {
		return t.seriesRemedy(first.row, columns)
	}
	return option.Textf("remove one of the two rows, or leave the period out with %s", option.Skip.Is(q.Label))
}

func (t *Table) seriesRemedy(row *selected, columns []int) option.Text {
	h := row.file.header
	conditions := lists.Map(columns, func(c int) option.Setting {
		return option.Where.Is(fmt.Sprintf("%s=%.200s", h.handle(c), row.cell(c)))
	})
	remedy := option.Textf("choose one series, for instance with %s", option.Join(conditions, " "))
	sized := slices.ContainsFunc(t.present(), func(c *Column) bool { return t.query.Fields[c.field].Holds == Count })
	if len(columns) > 1 || !sized || t.query.AddUp != "" {
		return remedy
	}
	return option.Textf("%s; or if the rows are parts of one whole, give %s", remedy, option.AddUp.Is(h.handle(columns[0])))
}

// tellApart returns the columns whose labels single out an entry's row among those for its
// field and period. It returns nil if labels cannot do that.
func (f *file) tellApart(e entry) (telling []int) {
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
	for _, c := range columns {
		before, key := len(rivals), valueKey(e.row.cell(c))
		rivals = slices.DeleteFunc(rivals, func(row *selected) bool { return valueKey(row.cell(c)) != key })
		if len(rivals) < before {
			telling = append(telling, c)
		}
	}
	if len(rivals) > 0 {
		return nil
	}
	return telling
}

// repeatsLabel reports whether a number in column c may be a code: other periods
// of the series have it too.
func (f *file) repeatsLabel(row *selected, c int) bool {
	return f.header.across != nil || slices.ContainsFunc(row.group.entries, func(e entry) bool {
		return e.row != nil && e.stamp != row.stamp && e.row.cell(c) == row.cell(c)
	})
}
