// Package sheet finds one series in a CSV, TSV or workbook file as people save
// them, and says where and why when it cannot.
package sheet

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/auditgame/auditgame/internal/period"
)

// Limits, each far above what published reports need.
const (
	MaxFileBytes = 100 << 20
	MaxRows      = 2_000_000
	MaxColumns   = 16_384
	MaxCells     = 20_000_000
	MaxCellBytes = 1 << 17
	MaxPeriods   = 100_000
	// headerRows is how many filled rows may come before the header.
	headerRows = 100
)

// Query says which series to read. Its options are those of records.File.
type Query struct {
	Path, Sheet, Encoding     string
	DateOrder, Decimal, Scale string
	Where, FillDown           []string
	// Time names the period's columns. If empty, usual names are tried.
	Time   []string
	Fields []Field
}

// Field is a wanted column of numbers.
type Field struct {
	// Flag is the option that names the column.
	Flag string
	// Names are tried in order.
	Names    []string
	Optional bool
}

// Table is the selected series in time order.
type Table struct {
	Periods []period.Period
	// Columns follows Query.Fields, with nil for an absent optional field.
	Columns []*Column
	// Notes tell what was assumed or left out.
	Notes []string

	query Query
	grid  Grid
}

// Column holds one cell for each period.
type Column struct {
	Name  string
	Cells []Cell
}

// Cell is a text and its place in the file.
type Cell struct {
	Text   string
	Line   int
	Column string
}

// Row is a line of a file or a row of a worksheet. Cells is valid until the
// next row is read.
type Row struct {
	Line  int
	Cells []string
}

// Grid is one way to see a file as rows: a worksheet, or a text under one
// separator. Rows starts from the top each time.
type Grid struct {
	Sheet     string
	Hidden    bool
	Rows      iter.Seq2[Row, error]
	separator byte
}

// Read finds the series of q.
func Read(q Query) (*Table, error) {
	filter, err := q.check()
	if err != nil {
		return nil, err
	}
	source, err := open(q)
	if err != nil {
		return nil, err
	}
	t := &Table{query: q, Notes: source.Notes}
	h, err := t.chooseGrid(source.Grids, filter)
	if err != nil {
		return nil, err
	}
	rows, err := t.selectRows(h, filter)
	if err != nil {
		return nil, err
	}
	if h.across != nil {
		err = t.readAcross(h, rows)
	} else {
		err = t.readDown(h, rows)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

func (q Query) check() ([]condition, error) {
	for _, o := range []struct {
		flag, value string
		allowed     []string
	}{
		{"--date-order", q.DateOrder, period.Orders},
		{"--decimal", q.Decimal, []string{"point", "comma"}},
		{"--scale", q.Scale, []string{"fraction", "percent"}},
	} {
		if o.value != "" && !slices.Contains(o.allowed, o.value) {
			return nil, fmt.Errorf("%s is %q; choose one of %s", o.flag, o.value, strings.Join(o.allowed, ", "))
		}
	}
	return parseConditions(q.Where)
}

// Errorf returns an error that starts with the file, line and column of c. A
// zero Cell stands for the whole file.
func (t *Table) Errorf(c Cell, format string, args ...any) error {
	place := t.query.Path
	if t.grid.Sheet != "" {
		place += fmt.Sprintf(", sheet %q", t.grid.Sheet)
	}
	if c.Line > 0 {
		place += fmt.Sprintf(", line %d", c.Line)
	}
	if c.Column != "" {
		place += fmt.Sprintf(", column %.60q", c.Column)
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

func (t *Table) notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// List joins the first few items and counts the rest.
func List(items []string) string {
	const shown = 8
	if len(items) <= shown {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
}

func quoted(items []string) []string {
	var out []string
	for _, item := range items {
		if item != "" {
			out = append(out, fmt.Sprintf("%.60q", item))
		}
	}
	return out
}

// tidy removes what cannot be seen at either end of a cell.
func tidy(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return r <= ' ' || r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r))
	})
}

// fold makes texts equal that differ only in case, spacing or Unicode form.
func fold(text string) string {
	if len(text) > 4096 { // No name is this long, and normalising can multiply a text.
		return text
	}
	text = strings.ToLower(norm.NFKC.String(text))
	if strings.ContainsAny(text, "\t\r\n") || strings.Contains(text, "  ") {
		return strings.Join(strings.Fields(text), " ")
	}
	return text
}

func (r Row) cell(i int) string {
	if i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

func (r Row) filled() int {
	n := 0
	for _, c := range r.Cells {
		if c != "" {
			n++
		}
	}
	return n
}

// filledRows yields the tidied rows that hold anything, within the limits.
func (g Grid) filledRows(yield func(Row, error) bool) {
	rows, cells := 0, 0
	for row, err := range g.Rows {
		rows++
		cells += len(row.Cells)
		switch {
		case err != nil:
		case len(row.Cells) > MaxColumns:
			err = fmt.Errorf("more than the limit of %d columns; keep only the columns that you need", MaxColumns)
		case slices.ContainsFunc(row.Cells, func(c string) bool { return len(c) > MaxCellBytes }):
			err = fmt.Errorf("a cell is longer than the limit of %d KiB; check that this is a table", MaxCellBytes>>10)
		case rows > MaxRows || cells > MaxCells:
			err = fmt.Errorf("more than the limit of %d rows or %d cells; keep only the rows that you need", MaxRows, MaxCells)
		}
		if err != nil {
			yield(row, err)
			return
		}
		for i, c := range row.Cells {
			row.Cells[i] = tidy(c)
		}
		if row.filled() > 0 && !yield(row, nil) {
			return
		}
	}
}
