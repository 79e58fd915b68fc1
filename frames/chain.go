package frames

import (
	"errors"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/internal/incell"
)

// Source is a *[Frame] or a [Chain], so that either can be joined, drawn or shown.
type Source interface {
	Frame() (*Frame, error)
}

var errNoFrame = errors.New("the frame is nil")

// Frame returns f, which makes it a [Source].
func (f *Frame) Frame() (*Frame, error) {
	if f == nil {
		return nil, errNoFrame
	}
	return f, nil
}

// Chain applies verbs from left to right:
//
//	top, err := f.Chain().Where("town", "Ayr").Sort("-rain").Head(3).Frame()
//
// After a step fails the rest are skipped, and [Chain.Frame] returns an error that
// names the step. A standard error X_se follows X through every step. A chain is a
// value: it can be stored and continued in several ways.
type Chain struct {
	frame *Frame
	steps int
	err   error
}

// Chain starts a chain of verbs at f.
func (f *Frame) Chain() Chain { return Chain{frame: f} }

// Frame ends the chain with its result, or the error of the step that failed.
func (c Chain) Frame() (*Frame, error) {
	if c.err != nil {
		return nil, c.err
	}
	return c.frame.Frame()
}

// Save ends the chain with [Frame.Save].
func (c Chain) Save(path string) error {
	f, err := c.Frame()
	if err != nil {
		incell.ReportUnsaved(&err)
		return err
	}
	return f.Save(path)
}

// Floats ends the chain with one column, as [Frame.Floats] reads it.
func (c Chain) Floats(name string) ([]float64, error) {
	f, err := c.Frame()
	if err != nil {
		return nil, err
	}
	return f.Floats(name)
}

// String returns the result as text, or the error.
func (c Chain) String() string {
	f, err := c.Frame()
	if err != nil {
		return "error: " + err.Error()
	}
	return f.String()
}

func (c Chain) then(verb string, apply func(*Frame) (*Frame, error)) Chain {
	f, err := c.Frame()
	if err != nil {
		return c
	}
	step := c.steps + 1
	f, err = apply(f)
	if err == nil {
		f, err = f.withErrorsBeside()
	}
	if err != nil {
		return Chain{err: fmt.Errorf("step %d, %s: %w", step, verb, err)}
	}
	return Chain{frame: f, steps: step}
}

// Select keeps the named columns and their standard errors, in the order given.
func (c Chain) Select(names ...string) Chain {
	return c.then("Select", func(f *Frame) (*Frame, error) { return f.selectColumns(f.withErrorNames(names)...) })
}

// Drop removes the named columns and their standard errors.
func (c Chain) Drop(names ...string) Chain {
	return c.then("Drop", func(f *Frame) (*Frame, error) { return f.drop(f.withErrorNames(names)...) })
}

// Rename takes pairs of an old and a new name. A renamed column's standard
// error, old_se, becomes new_se unless it is renamed too.
func (c Chain) Rename(oldNew ...string) Chain {
	return c.then("Rename", func(f *Frame) (*Frame, error) { return f.rename(oldNew...) })
}

// Where keeps the rows in which the named column equals one of values. A nil value
// matches missing ones.
func (c Chain) Where(name string, values ...any) Chain {
	return c.then("Where", func(f *Frame) (*Frame, error) { return f.where(name, values...) })
}

// Filter keeps the rows for which keep is true.
func (c Chain) Filter(keep func(Row) bool) Chain {
	return c.then("Filter", func(f *Frame) (*Frame, error) { return f.filter(keep) })
}

// Head keeps the first n rows, or all of them if there are fewer.
func (c Chain) Head(n int) Chain {
	return c.then("Head", func(f *Frame) (*Frame, error) { return f.head(n), nil })
}

// Sort orders the rows by the named columns; "-name" is descending. Ties keep their
// order, and missing values come last either way.
func (c Chain) Sort(names ...string) Chain {
	return c.then("Sort", func(f *Frame) (*Frame, error) { return f.sort(names...) })
}

// Derive computes a column from each row, and adds it or replaces the one of
// that name. The results are read as by [FromRows].
//
// Replacing X drops X_se, which no longer describes it. To rescale both, derive X
// and then X_se: that one step can still read the former X_se.
func (c Chain) Derive(name string, compute func(Row) any) Chain {
	return c.then("Derive", func(f *Frame) (*Frame, error) { return f.derive(name, compute) })
}

// ChainGroups is a chain split by key columns, ready for [ChainGroups.Summarise].
type ChainGroups struct {
	chain Chain
	keys  []string
}

// GroupBy splits the rows by the named columns. Groups come in order of first
// appearance, and a missing key is a key like any other. With no names, all
// rows form one group.
func (c Chain) GroupBy(names ...string) ChainGroups {
	checked := c.then("GroupBy", func(f *Frame) (*Frame, error) {
		_, err := f.positions(names)
		return f, err
	})
	return ChainGroups{checked, slices.Clone(names)}
}

// Summarise gives one row for each group: its keys, then the summaries. A
// [StdErr] follows the [Mean] of its column, also to another name.
func (g ChainGroups) Summarise(summaries ...Summary) Chain {
	return g.chain.then("Summarise", func(f *Frame) (*Frame, error) {
		return f.summarise(g.keys, errorsNamedAfterMeans(summaries))
	})
}

// Pivot spreads a long table into a grid: one row for each value of the column
// rows, one column for each value of the column columns, both in order of first
// appearance, and the column values in the cells, with its standard errors. An
// absent combination is missing, and a repeated one is an error. A heading over
// the new columns says what they are, as "Rain, by year".
func (c Chain) Pivot(rows, columns, values string) Chain {
	return c.then("Pivot", func(f *Frame) (*Frame, error) { return f.pivot(rows, columns, values) })
}

// Unpivot stacks the given columns one under another, in a new column called
// values. A new column called names says where each row came from, and the other
// columns are repeated.
func (c Chain) Unpivot(names, values string, columns ...string) Chain {
	return c.then("Unpivot", func(f *Frame) (*Frame, error) { return f.unpivot(names, values, columns) })
}

// Join pairs each row with every row of right that has the same values in the
// columns on, and drops rows with no partner. Missing keys match nothing. Rows
// keep their order. A column X of right whose name is taken, if only as an alias,
// becomes X_right, and its standard error X_right_se. A note says if rows were repeated.
func (c Chain) Join(right Source, on ...string) Chain { return c.join("Join", right, on, false) }

// LeftJoin is like [Chain.Join], but keeps rows with no partner, with missing
// values in the columns of right.
func (c Chain) LeftJoin(right Source, on ...string) Chain { return c.join("LeftJoin", right, on, true) }

func (c Chain) join(verb string, right Source, on []string, keepUnmatched bool) Chain {
	return c.combine(verb, []Source{right}, func(f []*Frame) (*Frame, error) {
		other, err := f[1].apartFrom(f[0], on)
		if err != nil {
			return nil, err
		}
		return f[0].join(other, on, keepUnmatched)
	})
}

// Concat adds the rows of tables with the same columns, in any order. An int column
// stacked on a float column gives floats. The result has the first table's title
// and everyone's notes. To gather tables in a loop, start with a chain of the zero
// Frame, which has no columns and takes those of the next table.
func (c Chain) Concat(below ...Source) Chain {
	return c.combine("Concat", below, func(all []*Frame) (*Frame, error) {
		if len(all[0].columns) == 0 {
			return concat(all[1:]...)
		}
		return concat(all...)
	})
}

// combine hands apply the chain's frame, followed by those of others.
func (c Chain) combine(verb string, others []Source, apply func([]*Frame) (*Frame, error)) Chain {
	return c.then(verb, func(f *Frame) (*Frame, error) {
		all := []*Frame{f}
		for _, source := range others {
			if source == nil {
				return nil, errNoFrame
			}
			other, err := source.Frame()
			if err != nil {
				return nil, fmt.Errorf("in the other table: %w", err)
			}
			all = append(all, other)
		}
		return apply(all)
	})
}

// WithTitle sets the caption.
func (c Chain) WithTitle(title string) Chain {
	return c.then("WithTitle", func(f *Frame) (*Frame, error) { return f.WithTitle(title), nil })
}

// WithNotes adds remarks under the table.
func (c Chain) WithNotes(notes ...string) Chain {
	return c.then("WithNotes", func(f *Frame) (*Frame, error) { return f.WithNotes(notes...), nil })
}

// WithDecimals shows the named columns, or every float column, with n decimals.
// See [Column.WithDecimals].
func (c Chain) WithDecimals(n int, names ...string) Chain {
	return c.then("WithDecimals", func(f *Frame) (*Frame, error) { return f.withDecimals(n, names...) })
}
