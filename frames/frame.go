// Package frames is a small, immutable, typed table for results.
//
// A [Frame] has named columns of strings, integers, floats or booleans, and any
// value may be missing. [Frame.Chain] applies verbs, with one error at the end.
// None changes its frame, so frames are safe to share between goroutines.
//
// CSV and JSON keep every digit. Text, HTML, Markdown and LaTeX are for people:
// they round, show the frame's title and notes, and show a column X followed by
// X_se as one column, "mean ± standard error".
package frames

import (
	"errors"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
)

// Frame is an immutable table. The zero Frame has no columns and no rows.
type Frame struct {
	columns []Column
	index   map[string]int
	title   string
	notes   []string
}

// New returns a frame of the given columns, which must have distinct names and
// the same length.
func New(columns ...Column) (*Frame, error) {
	return new(Frame).with(slices.Clone(columns))
}

// with returns a frame of other columns under the same title and notes.
func (f *Frame) with(columns []Column) (*Frame, error) {
	index := make(map[string]int, len(columns))
	for i, c := range columns {
		if c.kind == "" {
			return nil, errors.New("a column must come from Strings, Ints, Floats or Bools")
		}
		if _, taken := index[c.name]; taken {
			return nil, fmt.Errorf("two columns are named %q", c.name)
		}
		if first := columns[0]; c.Len() != first.Len() {
			return nil, fmt.Errorf("column %q has %d values, but %q has %d", c.name, c.Len(), first.name, first.Len())
		}
		index[c.name] = i
	}
	return &Frame{columns, index, f.title, f.notes}, nil
}

// take returns the given rows; row -1 gives missing values.
func (f *Frame) take(rows []int) *Frame {
	g := *f
	g.columns = takeRows(f.columns, rows)
	return &g
}

func takeRows(columns []Column, rows []int) []Column {
	return lists.Map(columns, func(c Column) Column { return c.take(rows) })
}

// Len returns the number of rows.
func (f *Frame) Len() int {
	if len(f.columns) == 0 {
		return 0
	}
	return f.columns[0].Len()
}

// Names returns the column names in order.
func (f *Frame) Names() []string { return lists.Map(f.columns, Column.Name) }

// Columns returns the columns in order.
func (f *Frame) Columns() []Column { return slices.Clone(f.columns) }

// Column returns the named column, or an error that offers the nearest name.
// Asked for by an alias, here or in a verb, a column comes back under that name.
func (f *Frame) Column(name string) (Column, error) {
	i, err := f.position(name)
	if err != nil {
		return Column{}, err
	}
	return f.columns[i].named(name), nil
}

func (f *Frame) has(name string) bool {
	_, ok := f.index[name]
	return ok
}

func (f *Frame) lookup(names []string) ([]Column, error) {
	columns := make([]Column, len(names))
	for i, name := range names {
		var err error
		if columns[i], err = f.Column(name); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// Title returns the caption that formats for people show.
func (f *Frame) Title() string { return f.title }

// WithTitle returns a copy with the given caption.
func (f *Frame) WithTitle(title string) *Frame {
	g := *f
	g.title = title
	return &g
}

// Notes returns the remarks and warnings that formats for people show under
// the table. Every verb keeps them.
func (f *Frame) Notes() []string { return slices.Clone(f.notes) }

// WithNotes returns a copy with the given notes added, leaving out any that it
// has already.
func (f *Frame) WithNotes(notes ...string) *Frame {
	g := *f
	g.notes = slices.Clone(f.notes)
	for _, note := range notes {
		if !slices.Contains(g.notes, note) {
			g.notes = append(g.notes, note)
		}
	}
	return &g
}

func (f *Frame) withDecimals(n int, names ...string) (*Frame, error) {
	chosen, err := f.positions(names)
	if err != nil {
		return nil, err
	}
	columns := f.Columns()
	for i, c := range columns {
		if slices.Contains(chosen, i) || len(names) == 0 && c.kind == Float {
			columns[i] = c.WithDecimals(n)
		}
	}
	return f.with(columns)
}
