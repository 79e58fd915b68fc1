// Package tabular finds series in CSV, TSV and workbook files as people save
// them, and says where and why when it cannot.
//
// A cell is one field of a row, and a sheet is one worksheet of a workbook.
// Reading goes in steps: find each file's header, and with it the slots that hold
// each wanted field; select rows; make one entry for each number; put the entries
// in time order; and, on request, settle a column's unit.
package tabular

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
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
	// maxEntries is how many numbers may be selected, over all groups and files.
	maxEntries = 4_000_000
	// headerRows is how many filled rows may come before the header.
	headerRows = 100
)

// Query says which series to read. Its options are those of records.File.
type Query struct {
	Path, Sheet, Encoding                string
	DateOrder, Decimal, Scale            string
	From, To, Frequency, FiscalStart     string
	ValuesIn, AddUp                      string
	More, Where, FillDown, Skip, Missing []string
	// Data, unless it is nil, is read in place of the file at Path.
	Data []byte
	// By names a column with one series for each of its values.
	By string
	// KeepRepeats keeps every row where most groups have several in a period, and no label tells them apart.
	KeepRepeats bool
	// Time names the period's columns. If empty, usual names are tried.
	Time   []string
	Fields []Field
}

// Field is a wanted column of numbers.
type Field struct {
	// Option names the column.
	Option option.Option
	// Part is a word for the field that does not depend on the file, such as "reported".
	Part string
	// Names are tried in order.
	Names    []string
	Optional bool
	Holds    Content
}

// Content is what a field is expected to hold.
type Content int

// The kinds of content.
const (
	// Count is a size or a total.
	Count Content = iota
	// Share lies from 0 to 1, unless it is the part of a total.
	Share
	// Reference is a share that an auditor found.
	Reference
	// Report is a share that a firm claims, and may be above 1.
	Report
)

// Table holds the selected series one after another, each in time order. Only Query.AddUp and
// Query.KeepRepeats give a series several rows in a period.
type Table struct {
	Periods []period.Period
	// Columns follows Query.Fields, with nil for an absent optional field.
	Columns []*Column
	// Groups are sorted by name. Without Query.By there is one.
	Groups []*Group
	// Notes tell what was assumed or left out.
	Notes []option.Text
	// Assumed are the guesses at units among those, in words for a page.
	Assumed []string
	// Inputs are the files that were read.
	Inputs []Input

	query   Query
	files   []*file
	entries int // so far, in all groups
	// clashing counts the groups that repeat a period, once that is needed.
	clashing *int
}

// Input is a file's name, with the SHA-256 of what was read from it.
type Input struct {
	Name   string
	SHA256 [sha256.Size]byte
}

// Group is one series: the rows of a table from From up to To.
type Group struct {
	Name     string
	From, To int
	// Err is why none of the group's rows can be used.
	Err error
	// Spellings are all the ways in which the rows write the name.
	Spellings []string
	// SpeltIn has the spelling of each period, if there are several.
	SpeltIn map[string]string
	// SetAside are the rows that have no place in the series.
	SetAside []Fault
	// Capped are the periods whose share was above 1, and is taken as 1.
	Capped []string

	entries []entry
}

// Column holds one cell for each row of a table.
type Column struct {
	Name  string
	Cells []Cell

	field int
	// numbers and parts are made on first use.
	numbers []number.Number
	parts   []part
	// assumed tells that it was read as fractions because nothing said otherwise.
	assumed bool
	// unit is the scale that was given or inferred, and ownUnit tells that it was given for this column.
	unit    string
	ownUnit bool
	// places is the power of ten of the base on which it was read.
	places int
	// partner is the column that it is compared with, or nil.
	partner *Column
	faults  map[int]error // by row
	// strays counts the odd cells that have no say in its unit, and signed are the rows of those that are still read.
	strays int
	signed []int
}

// Cell is a text and its place.
type Cell struct {
	Text   string
	Line   int
	Column string

	file *file
}

// file is one of the files of a query, as far as it has been read.
type file struct {
	path   string
	grid   Grid
	header *header
	rows   []*selected
	asides []Row
	// namePeriod is the period in the file's name, or "".
	namePeriod string
}

// Read finds the series of q. With Query.By, a row with a fault is set aside and a
// bad cell is read as empty. Without it, either gives the one group its Err.
func Read(q Query) (*Table, error) {
	filter, err := q.check()
	if err != nil {
		return nil, err
	}
	scales, err := parseScales(q.Scale)
	if err != nil {
		return nil, err
	}
	t := &Table{query: q}
	for _, path := range append([]string{q.Path}, q.More...) {
		f, err := t.openFile(path, filter)
		if err != nil {
			return nil, err
		}
		t.files = append(t.files, f)
	}
	if err := t.selectRows(filter); err != nil {
		return nil, err
	}
	if err := t.arrange(); err != nil {
		return nil, err
	}
	if q.By == "" && t.Groups[0].Err != nil {
		return nil, t.Groups[0].Err
	}
	return t, cmp.Or(t.checkUndated(), t.checkComputed(), t.giveScales(scales))
}

func (q Query) check() ([]condition, error) {
	err := cmp.Or(
		checkChoice(option.DateOrder, q.DateOrder, period.Orders),
		checkChoice(option.Decimal, q.Decimal, decimalNames),
		checkChoice(option.Frequency, q.Frequency, append(slices.Clone(period.Frequencies), nonOverlapping)))
	if err != nil {
		return nil, err
	}
	if _, ok := period.Month(q.FiscalStart); !ok && q.FiscalStart != "" {
		return nil, option.FiscalStart.Errorf("is %q; name a month, such as oct or 10", q.FiscalStart)
	}
	return parseConditions(q.Where)
}

func checkChoice(o option.Option, value string, allowed []string) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return o.Errorf("is %q; choose one of %s", value, strings.Join(allowed, ", "))
}

// Errorf returns an error that starts with the file, line and column of c. A
// zero Cell stands for all the files.
func (t *Table) Errorf(c Cell, format string, args ...any) error {
	var places []string
	for _, f := range t.files {
		places = append(places, f.place())
	}
	place := List(places)
	if c.file != nil {
		place = c.file.place()
	}
	if c.Line > 0 {
		place += fmt.Sprintf(", line %d", c.Line)
	}
	if c.Column != "" {
		place += fmt.Sprintf(", column %.60q", c.Column)
	}
	return option.Errorf("%s: %w", place, option.Errorf(format, args...))
}

// notef adds a note, once. With several files it names f, unless that is nil.
func (t *Table) notef(f *file, format string, args ...any) {
	note := option.Textf(format, args...)
	if f != nil && len(t.query.More) > 0 {
		note = option.Textf("%s: %s", filepath.Base(f.path), note)
	}
	if !slices.ContainsFunc(t.Notes, func(other option.Text) bool { return reflect.DeepEqual(other, note) }) {
		t.Notes = append(t.Notes, note)
	}
}

// Assume records, once, that c was read in a way that the file does not state.
func (t *Table) Assume(c *Column, reading string) {
	if text := fmt.Sprintf("The file does not give the unit of %q, which was read as %s.", c.Name, reading); !slices.Contains(t.Assumed, text) {
		t.Assumed = append(t.Assumed, text)
	}
}

func (f *file) place() string {
	if f.grid.Sheet == "" {
		return f.path
	}
	return fmt.Sprintf("%s, sheet %q", f.path, f.grid.Sheet)
}

func (f *file) line(line int) Cell { return Cell{Line: line, file: f} }

func (f *file) at(row Row, column int) Cell {
	return Cell{row.cell(column), row.Line, f.header.name(column), f}
}
