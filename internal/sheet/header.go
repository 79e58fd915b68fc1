package sheet

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/suggest"
)

// header is a row taken as the column names, and how well it suits the query.
type header struct {
	Row
	keys   []string
	time   []int
	fields []int // -1 for an absent optional field
	across []int // the columns headed by periods, if the series runs sideways
	found  int   // wanted columns that it has
	fault  error // why it will not do
}

var (
	usualTimeColumns = [][]string{
		{"year", "period"}, {"period"}, {"date"}, {"year", "month", "day"}, {"year", "month"}, {"year", "quarter"},
		{"year", "half"}, {"year", "week"}, {"month"}, {"quarter"}, {"week"}, {"year"}, {"round"}, {"time"},
	}
	unitSuffix = regexp.MustCompile(` ?(\([^()]*\)|\[[^\[\]]*\]|%|\*+)$`)
)

func nameKey(name string) string { return strings.ReplaceAll(fold(tidy(name)), "_", " ") }

func newHeader(row Row) *header {
	h := &header{Row: Row{row.Line, slices.Clone(row.Cells)}}
	for _, name := range h.Cells {
		h.keys = append(h.keys, nameKey(name))
	}
	return h
}

// matches returns the columns of that name under the strictest comparison that
// finds any: exact, then loose, then without a unit such as "(%)".
func (h *header) matches(name string) []int {
	key := nameKey(name)
	for _, same := range []func(int) bool{
		func(i int) bool { return h.Cells[i] == name },
		func(i int) bool { return h.keys[i] == key },
		func(i int) bool {
			return strings.HasPrefix(h.keys[i], key) && unitSuffix.ReplaceAllString(h.keys[i], "") == key
		},
	} {
		var found []int
		for i := range h.Cells {
			if same(i) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// find returns the column with the first of names that exists, or -1. It keeps
// the first fault that it meets.
func (h *header) find(f Field) int {
	for _, name := range f.Names {
		if found := h.matches(name); found != nil {
			h.found++
			if len(found) > 1 {
				h.fault = cmp.Or(h.fault, fmt.Errorf("columns %d and %d are both named %q; rename one", found[0]+1, found[1]+1, name))
			}
			return found[0]
		}
	}
	if !f.Optional && h.fault == nil {
		h.fault = missingName{f, "column", h.Cells}
	}
	return -1
}

// missingName puts off the search for the nearest name until it is shown.
type missingName struct {
	field Field
	kind  string
	names []string
}

func (m missingName) Error() string {
	names := slices.DeleteFunc(slices.Clone(m.names), func(name string) bool { return name == "" })
	return fmt.Sprintf("%s Name it with %s; the %ss are %s", unknown(m.kind, m.field.Names[0], names), m.field.Flag, m.kind, List(quoted(names)))
}

// unknown offers the nearest name only if it is near: a file's names are the
// user's own, and the wanted one may well be absent.
func unknown(kind, name string, known []string) string {
	nearest, wanted := fold(suggest.Nearest(name, known)), fold(name)
	if len(nearest) < 200 && (strings.Contains(nearest, wanted) || 3*levenshtein.ComputeDistance(nearest, wanted) <= len(wanted)+1) {
		return suggest.Unknown(kind, name, known).Error()
	}
	return fmt.Sprintf("there is no %s %q.", kind, name)
}

func (h *header) findTime(names []string) {
	if joined := strings.Join(names, ","); len(names) > 1 && h.matches(joined) != nil {
		names = []string{joined}
	}
	if len(names) == 0 {
		i := slices.IndexFunc(usualTimeColumns, func(set []string) bool {
			return !slices.ContainsFunc(set, func(name string) bool { return h.matches(name) == nil })
		})
		names = []string{"period"}
		if i >= 0 {
			names = usualTimeColumns[i]
		}
	}
	for _, name := range names {
		h.time = append(h.time, h.find(Field{Flag: "--time", Names: []string{name}}))
	}
}

// periodsAcross returns the columns headed by a period, if the row is mostly
// such headings and holds no other number.
func periodsAcross(row Row) []int {
	var columns []int
	serials := slices.DeleteFunc(slices.Clone(row.Cells), func(text string) bool { return !period.Serial(text) })
	daysInOrder := len(serials) > 2 && slices.IsSorted(serials)
	for i, text := range row.Cells {
		if period.Dated(text) || daysInOrder && period.Serial(text) {
			columns = append(columns, i)
		} else if n, err := number.Parse(text); err == nil && !n.Missing {
			return nil
		} else if columns != nil && strings.ContainsAny(text, "0123456789") {
			columns = append(columns, i) // A misspelt period, to be refused and not passed over.
		}
	}
	if len(columns) < 2 {
		return nil
	}
	return columns
}

func (h *header) betterThan(other *header) bool {
	if other == nil {
		return true
	}
	if (h.fault == nil) != (other.fault == nil) {
		return h.fault == nil
	}
	return cmp.Or(cmp.Compare(h.found, other.found), cmp.Compare(h.filled(), other.filled())) > 0
}

// findHeader returns the first row with every wanted column, else a row of
// periods, else the nearest miss with its fault. It is nil for an empty grid.
func (q Query) findHeader(g Grid, filter []condition) *header {
	var best, sideways *header
	seen, widest := 0, 0
	for row, err := range g.filledRows {
		if err != nil {
			if best == nil || best.found == 0 {
				best = &header{Row: Row{Line: row.Line}, fault: err}
			}
			break
		}
		h := newHeader(row)
		h.findTime(q.Time)
		for _, f := range q.Fields {
			h.fields = append(h.fields, h.find(f))
		}
		if h.findKeys(q, filter); h.fault == nil {
			return h
		}
		if h.betterThan(best) {
			best = h
		}
		if filled := row.filled(); sideways == nil && filled > widest {
			widest = filled
			if columns := periodsAcross(row); columns != nil {
				sideways = newHeader(row)
				sideways.across, sideways.found = columns, 1
				sideways.findKeys(q, filter)
			}
		}
		if seen++; seen > headerRows {
			break
		}
	}
	if sideways != nil && best.found <= sideways.found {
		return sideways
	}
	return best
}

func (h *header) findKeys(q Query, filter []condition) {
	for _, c := range filter {
		h.find(Field{Flag: "--where", Names: []string{c.column}})
	}
	for _, name := range q.FillDown {
		h.find(Field{Flag: "--fill-down", Names: []string{name}})
	}
}

// chooseGrid takes the separator or worksheet under which the wanted columns
// appear.
func (t *Table) chooseGrid(grids []Grid, filter []condition) (*header, error) {
	var best *header
	var suitable []string
	// A hidden sheet is a last resort.
	grids = slices.Concat(
		slices.DeleteFunc(slices.Clone(grids), func(g Grid) bool { return g.Hidden }),
		slices.DeleteFunc(slices.Clone(grids), func(g Grid) bool { return !g.Hidden }))
	for _, g := range grids {
		if g.Hidden && suitable != nil {
			break
		}
		h := t.query.findHeader(g, filter)
		if h == nil {
			continue
		}
		if h.fault == nil && h.across == nil && g.Sheet != "" {
			suitable = append(suitable, g.Sheet)
		}
		if h.betterThan(best) {
			best, t.grid = h, g
		}
		if h.fault == nil && h.across != nil && g.Sheet != "" && best.across != nil && best != h {
			suitable = append(suitable, t.grid.Sheet, g.Sheet)
		}
	}
	switch {
	case best == nil:
		return nil, t.Errorf(Cell{}, "the file is empty; it needs a header and a row for each period")
	case len(suitable) > 1:
		t.grid = Grid{}
		return nil, t.Errorf(Cell{}, "sheets %s each hold such a table; choose one with --sheet", List(quoted(suitable)))
	case best.fault != nil:
		return nil, t.Errorf(Cell{Line: best.Line}, "%w", best.fault)
	}
	return best, nil
}

// startsAnotherTable reports whether a row below h is a header of its own.
func (h *header) startsAnotherTable(row Row) bool {
	if h.across != nil {
		return row.cell(0) == h.cell(0) && h.across[0] > 0 && periodsAcross(row) != nil
	}
	has := func(column int) bool {
		return slices.ContainsFunc(row.Cells, func(text string) bool { return strings.EqualFold(text, h.Cells[column]) })
	}
	return h.time[0] != h.fields[0] && has(h.time[0]) && has(h.fields[0])
}

// name is what messages call column i.
func (h *header) name(i int) string { return cmp.Or(h.cell(i), fmt.Sprint("#", i+1)) }

func (h *header) at(row Row, i int) Cell { return Cell{row.cell(i), row.Line, h.name(i)} }
