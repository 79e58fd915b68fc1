package tabular

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// header is one or more rows taken as the column names, and how well they suit
// the query. Its Row has each column's whole name, and the last line.
type header struct {
	Row
	rows   []Row // as they stand in the file
	titles []Row // the rows above, and any row of units below
	whole  names
	layers []names // each row's share of the names, if there are several rows

	time      []int    // fromFileName stands for the period in the file's name
	sources   []source // by field
	across    []slot   // the columns headed by periods, if the series runs sideways
	by, addUp int

	found int   // wanted columns that it has
	fault error // why it will not do
	// keysFault is the fault, if it is not that of a missing field.
	keysFault error
	// undated is the fault that the header would have if it needed a column of periods.
	undated error
}

// source says where a file has the numbers of a field.
type source struct {
	name  string
	slots []slot
	// labels, if set, are the names of which a row must hold one.
	labels []string
	survey survey
	clues  clues
}

// slot is a column of numbers. Where periods run across, it has its own period
// and perhaps the name of a sub-column.
type slot struct {
	column int
	period []string
	series string
}

// What stands in for a column of periods.
const (
	fromFileName = -2
	onePeriod    = -3
)

var usualTimeColumns = [][]string{
	{"year", "period"}, {"period"}, {"date"}, {"year", "month", "day"}, {"year", "month"}, {"year", "quarter"},
	{"year", "half"}, {"year", "week"},
	{"fiscal year", "month"}, {"fiscal year", "quarter"}, {"financial year", "month"}, {"financial year", "quarter"},
	{"month"}, {"quarter"}, {"week"}, {"year"}, {"round"}, {"time"},
	{"time period"}, {"fiscal year"}, {"financial year"},
}

// describedTime is a heading such as "reporting period" or "quarter ending", which serves if it is the only one.
var describedTime = regexp.MustCompile(`^(report(ing)?|reference|accounting|calendar|measurement|survey|data) ` +
	`(period|year|quarter|month|week|date)$|^(period|year|quarter|month|week) (end|ending|ended|beginning|commencing)( date)?$`)

// request is a query as it applies to one file.
type request struct {
	Query
	filter []condition
	// partial allows the file to lack fields, which other files then have.
	partial bool
	// dated tells that the file's name holds a period.
	dated bool
	// undated takes every row to be of one period.
	undated bool
}

func newHeader(rows []Row) *header {
	layers := spread(rows)
	h := &header{Row: Row{rows[len(rows)-1].Line, stacked(layers)}, rows: rows, by: -1, addUp: -1}
	h.whole = newNames(h.Cells)
	if len(rows) > 1 {
		for _, layer := range layers {
			h.layers = append(h.layers, newNames(layer))
		}
	}
	return h
}

// matches returns the columns that have a name, or stand at a position such as "#3".
func (h *header) matches(name string) []int {
	found := lookUp(name, h.whole, h.layers...)
	if i, ok := position(name); ok && found == nil && i < len(h.Cells) {
		return []int{i}
	}
	return found
}

// name is what messages call column i.
func (h *header) name(i int) string {
	if i == fromFileName {
		return "file"
	}
	if i == onePeriod {
		return "round"
	}
	return cmp.Or(h.cell(i), fmt.Sprint("#", i+1))
}

// handle is a name by which a remedy can pick out column i.
func (h *header) handle(i int) string {
	name := h.name(i)
	if len(name) > 60 || strings.ContainsAny(name, "=,\"\r\n") || len(h.matches(name)) > 1 {
		return fmt.Sprint("#", i+1)
	}
	return name
}

// find returns the column with the first of f's names that exists, or -1. It
// keeps the first fault that it meets.
func (h *header) find(f Field) int {
	for _, name := range f.Names {
		found := h.matches(name)
		if found == nil {
			continue
		}
		h.found++
		if len(found) > 1 {
			h.keysFault = cmp.Or(h.keysFault, h.ambiguous(f, name, found))
			h.fault = cmp.Or(h.fault, h.keysFault)
		}
		return found[0]
	}
	if !f.Optional && h.fault == nil {
		h.fault = missingName{f, "column", h.Cells}
	}
	return -1
}

func (h *header) ambiguous(f Field, name string, found []int) error {
	first, second := h.handle(found[0]), h.handle(found[1])
	if f.Option == option.Where || f.Option == option.Time {
		return option.Errorf("columns %d and %d are both named %q; in %s, call the one that you mean %q or %q",
			found[0]+1, found[1]+1, name, f.Option, first, second)
	}
	return option.Errorf("columns %d and %d are both named %q; choose one with %s or %s",
		found[0]+1, found[1]+1, name, f.Option.Is(first), f.Option.Is(second))
}

// findKey is find for a column that no layout can do without.
func (h *header) findKey(namedBy option.Option, name string) int {
	f := Field{Option: namedBy, Names: []string{name}}
	column := h.find(f)
	if column < 0 && h.keysFault == nil {
		h.keysFault = missingName{f, "column", h.Cells}
	}
	return column
}

func (h *header) findKeys(r request) {
	for _, c := range r.filter {
		h.findKey(option.Where, c.column)
	}
	for _, name := range r.FillDown {
		h.findKey(option.FillDown, name)
	}
	if r.By != "" {
		h.by = h.findKey(option.By, r.By)
	}
	if r.AddUp != "" {
		h.addUp = h.findKey(option.AddUp, r.AddUp)
	}
}

func (h *header) findTime(r request) {
	if r.undated {
		h.time = []int{onePeriod}
		return
	}
	names := r.Time
	if joined := strings.Join(names, ","); len(names) > 1 && h.matches(joined) != nil {
		names = []string{joined}
	}
	if len(names) == 0 {
		i := slices.IndexFunc(usualTimeColumns, func(set []string) bool {
			return !slices.ContainsFunc(set, func(name string) bool { return h.matches(name) == nil })
		})
		described := lists.Filter(h.whole.keys, describedTime.MatchString)
		switch {
		case i >= 0:
			names = usualTimeColumns[i]
		case len(described) == 1:
			names = described
		case r.dated && r.partial:
			names = []string{"file"}
		default:
			names = []string{"period"}
		}
	}
	for _, name := range names {
		if name == "file" && r.dated && h.matches(name) == nil {
			h.time = append(h.time, fromFileName)
		} else {
			h.time = append(h.time, h.findKey(option.Time, name))
		}
	}
}

// matchDown takes rows as the header of a table with a row for each period.
func (r request) matchDown(rows []Row) *header {
	h := newHeader(rows)
	h.findTime(r)
	h.sources = make([]source, len(r.Fields))
	for i, f := range r.Fields {
		f.Optional = f.Optional || r.partial
		if c := h.find(f); c >= 0 {
			h.sources[i] = source{name: h.name(c), slots: []slot{{column: c}}}
		}
	}
	if h.fault == nil && len(h.valueColumns()) == 0 {
		h.fault = missingName{r.firstNamed(), "column", h.Cells}
	}
	h.findKeys(r)
	return h
}

func (r request) firstNamed() Field {
	if i := slices.IndexFunc(r.Fields, func(f Field) bool { return len(f.Names) > 0 }); i >= 0 {
		return r.Fields[i]
	}
	return Field{Option: option.Value, Names: []string{"value"}}
}

// valueColumns returns the columns that hold any field, in order.
func (h *header) valueColumns() []int {
	var columns []int
	for _, s := range h.sources {
		for _, slot := range s.slots {
			columns = append(columns, slot.column)
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// labelColumns returns the columns that hold neither numbers nor periods.
func (h *header) labelColumns() []int {
	taken := make([]bool, len(h.Cells))
	for _, c := range slices.Concat(h.valueColumns(), h.time) {
		if c >= 0 {
			taken[c] = true
		}
	}
	for _, slot := range h.across {
		taken[slot.column] = true
	}
	var columns []int
	for c := range taken {
		if !taken[c] {
			columns = append(columns, c)
		}
	}
	return columns
}

// repeatedIn reports whether a row is one of the header's again, as on a new page.
func (h *header) repeatedIn(row Row) bool {
	return slices.ContainsFunc(h.rows, func(own Row) bool {
		return slices.EqualFunc(row.Cells, own.Cells, strings.EqualFold)
	})
}

// startsAnotherTable reports whether a row below h is a header of its own.
func (h *header) startsAnotherTable(row Row, firstValue int) bool {
	if h.across != nil {
		corner := h.rows[0].cell(0)
		return row.cell(0) == corner && h.across[0].column > 0 && periodsAcross(row) != nil
	}
	has := func(column int) bool {
		name := h.cell(column)
		return name != "" && slices.ContainsFunc(row.Cells, func(text string) bool {
			return strings.EqualFold(text, name)
		})
	}
	return h.time[0] != firstValue && has(h.time[0]) && has(firstValue)
}
