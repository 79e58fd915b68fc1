package tabular

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

var (
	remarkStart = regexp.MustCompile(`(?i)^(#[^a-z]|\*|©|_{4,}$|(sources?|notes?|quelle)\b.*:)`)
	summaryWord = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|average|mean|overall|annual)\b`)
	// periodInName finds 2021, 2021Q3 or 2021-03 in the name of a file.
	periodInName = regexp.MustCompile(
		`(?i)(?:^|[^0-9])((?:[qh][1-4][-_ ])?(?:19|20)[0-9]{2}(?:[-_ ]?[qh][1-4]|(?:[-_]?[0-9]{2}){1,2})?)(?:$|[^0-9])`)
	periodFlag = regexp.MustCompile(`^(.*[0-9]) ?(?:[(\[][epr][)\]]|[epr])$`)
)

// entry is one cell of a field, with its period.
type entry struct {
	row           *selected
	stamp         *stamp
	column, field int32
}

// stamp is a period as one file spells it.
type stamp struct {
	parts []string
	text  string
	// period is set, or else fault says why not.
	period period.Period
	fault  error
	// plausible is false for what is no period under any reading.
	plausible bool
	wanted    bool
	// place is where it first stands.
	place Cell
}

func (e entry) cell() Cell { return e.row.file.at(e.row.Row, int(e.column)) }

// periodCell is the place of the entry's period.
func (e entry) periodCell() Cell {
	f := e.row.file
	if f.header.across != nil {
		return e.stamp.place
	}
	return Cell{Line: e.row.Line, Column: e.stamp.place.Column, file: f}
}

// IsRemark reports whether a text starts as a footnote does.
func IsRemark(text string) bool { return remarkStart.MatchString(text) }

func isRemark(row Row) bool {
	i := slices.IndexFunc(row.Cells, func(text string) bool { return text != "" })
	return i >= 0 && IsRemark(row.Cells[i])
}

// periodOfName returns the one period in the name of a file, or "".
func periodOfName(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	found := periodInName.FindAllStringSubmatch(name, 2)
	if len(found) != 1 || !period.Dated(found[0][1]) {
		return ""
	}
	return found[0][1]
}

// isFlaggedPeriod reports whether text is a period marked as provisional, revised
// or estimated, such as "2023 (p)".
func isFlaggedPeriod(text string) bool {
	match := periodFlag.FindStringSubmatch(text)
	return match != nil && period.Dated(match[1])
}

func (f *file) timeParts(row Row, parts []string) []string {
	parts = parts[:0]
	for _, c := range f.header.time {
		switch {
		case c == fromFileName:
			parts = append(parts, f.namePeriod)
		case c == onePeriod && row.filled() > 1:
			parts = append(parts, "1")
		default:
			parts = append(parts, row.cell(c))
		}
	}
	return parts
}

func (h *header) timeNames() []string {
	if h.across != nil {
		return []string{"period", "part"}
	}
	names := make([]string, len(h.time))
	for i, c := range h.time {
		names[i] = h.name(c)
	}
	return names
}

// stampRows gives each selected row of a table that runs down its stamp, and
// returns the different ones.
func (f *file) stampRows() []*stamp {
	var stamps []*stamp
	var parts []string
	known := map[string]*stamp{}
	columns := strings.Join(f.header.timeNames(), ",")
	for _, row := range f.rows {
		parts = f.timeParts(row.Row, parts)
		key := strings.Join(parts, "\x00")
		if known[key] == nil {
			known[key] = &stamp{parts: slices.Clone(parts), place: Cell{Line: row.Line, Column: columns, file: f}}
			stamps = append(stamps, known[key])
		}
		row.stamp = known[key]
	}
	return stamps
}

// stampColumns returns the stamps of a table that runs across, in order and by column.
func (f *file) stampColumns() ([]*stamp, map[int]*stamp) {
	h := f.header
	var stamps []*stamp
	byColumn := map[int]*stamp{}
	known := map[[2]string]*stamp{}
	for _, s := range h.across {
		key := [2]string(s.period)
		if known[key] == nil {
			known[key] = &stamp{parts: s.period, place: f.at(h.Row, s.column)}
			stamps = append(stamps, known[key])
		}
		byColumn[s.column] = known[key]
	}
	return stamps, byColumn
}

// spell joins the parts of each stamp into one text.
func (t *Table) spell(f *file, stamps []*stamp) error {
	names := f.header.timeNames()
	divided := slices.ContainsFunc(stamps, func(s *stamp) bool { return len(s.parts) > 1 && s.parts[1] != "" })
	if f.header.across != nil && !divided {
		names = names[:1]
	}
	parts := make([][]string, len(stamps))
	for i, s := range stamps {
		parts[i] = lists.Map(s.parts[:len(names)], f.grid.from1900)
	}
	start, _ := period.Month(t.query.FiscalStart)
	parts, assumed, fault := period.ToCalendar(names, parts, start)
	if fault != nil {
		return t.Errorf(stamps[fault.Index].place, "%w", fault)
	}
	if assumed {
		t.notef(f, "A fiscal year was taken to be named after the calendar year in which it ends. "+
			"That affects the labels of the periods, not their order.")
	}
	var flagged []string
	for i, text := range period.Join(names, parts) {
		s := stamps[i]
		s.text, s.plausible = text, period.Plausible(text)
		if !s.plausible && isFlaggedPeriod(text) {
			flagged = append(flagged, text)
			s.text, s.plausible = periodFlag.FindStringSubmatch(text)[1], true
		}
	}
	if flagged != nil {
		t.notef(f, "Set aside the status flag of period %s.", List(quoted(flagged)))
	}
	return nil
}

// addEntries gives each group the entries that f has for it, and returns the
// stamps that they use.
func (t *Table) addEntries(f *file) ([]*stamp, error) {
	h := f.header
	rows, err := t.rowsOf(f)
	if err != nil {
		return nil, err
	}
	var stamps []*stamp
	var byColumn map[int]*stamp
	if h.across == nil {
		stamps = f.stampRows()
	} else {
		stamps, byColumn = f.stampColumns()
		t.noteUnread(f)
	}
	if err := t.spell(f, stamps); err != nil {
		return nil, err
	}
	if h.across == nil {
		t.markAsides(f)
	}
	used := map[*stamp]bool{}
	for field := range h.sources {
		s := &h.sources[field]
		kept := slices.DeleteFunc(slices.Clone(rows[field]), func(row *selected) bool { return row.aside })
		if t.entries += len(kept) * len(s.slots); t.entries > maxEntries {
			return nil, t.Errorf(f.line(0), "more than the limit of %d numbers are selected; choose fewer with %s",
				maxEntries, option.Where)
		}
		s.clues = t.cluesOf(f, s, kept)
		for _, row := range kept {
			for _, slot := range s.slots {
				e := entry{row, row.stamp, int32(slot.column), int32(field)}
				if h.across != nil {
					e.stamp = byColumn[slot.column]
				}
				row.group.entries, used[e.stamp] = append(row.group.entries, e), true
			}
		}
	}
	return slices.DeleteFunc(stamps, func(s *stamp) bool { return !used[s] }), nil
}

// markAsides marks the rows of units, totals and footnotes, which have no period.
func (t *Table) markAsides(f *file) {
	var asides []string
	values := f.header.valueColumns()
	for _, row := range f.rows {
		if row.stamp.plausible {
			continue
		}
		labels := row.stamp.parts
		if strings.Join(labels, "") == "" {
			labels = row.Cells
		}
		hasNumber := slices.ContainsFunc(values, func(c int) bool { return isNumber(row.cell(c)) })
		row.aside = isRemark(row.Row) || slices.ContainsFunc(labels, summaryWord.MatchString) || !hasNumber
		if row.aside {
			asides = append(asides, row.excerpt())
			f.asides = append(f.asides, row.Row)
		}
	}
	if asides != nil {
		t.notef(f, "Left out as totals, units or remarks: line %s.", List(asides))
	}
}
