package frames

import "slices"

// These verbs came before [Chain]. Unlike its own, they neither bring a standard
// error along with its column nor put it beside it.

// Head returns the first n rows.
//
// Deprecated: Use f.Chain().Head; see [Chain.Head].
func (f *Frame) Head(n int) *Frame { return f.head(n) }

// Select returns the named columns.
//
// Deprecated: Use f.Chain().Select; see [Chain.Select].
func (f *Frame) Select(names ...string) (*Frame, error) { return f.selectColumns(names...) }

// Drop returns all but the named columns.
//
// Deprecated: Use f.Chain().Drop; see [Chain.Drop].
func (f *Frame) Drop(names ...string) (*Frame, error) { return f.drop(names...) }

// Rename takes pairs of an old and a new name.
//
// Deprecated: Use f.Chain().Rename; see [Chain.Rename].
func (f *Frame) Rename(oldNew ...string) (*Frame, error) { return f.rename(oldNew...) }

// Filter returns the rows for which keep is true.
//
// Deprecated: Use f.Chain().Filter; see [Chain.Filter].
func (f *Frame) Filter(keep func(Row) bool) (*Frame, error) { return f.filter(keep) }

// Where returns the rows in which the named column equals one of values.
//
// Deprecated: Use f.Chain().Where; see [Chain.Where].
func (f *Frame) Where(name string, values ...any) (*Frame, error) { return f.where(name, values...) }

// Derive computes a column from each row.
//
// Deprecated: Use f.Chain().Derive; see [Chain.Derive].
func (f *Frame) Derive(name string, compute func(Row) any) (*Frame, error) {
	return f.derive(name, compute)
}

// Sort orders the rows by the named columns.
//
// Deprecated: Use f.Chain().Sort; see [Chain.Sort].
func (f *Frame) Sort(names ...string) (*Frame, error) { return f.sort(names...) }

// GroupBy splits the rows by the named columns.
//
// Deprecated: Use f.Chain().GroupBy; see [Chain.GroupBy].
func (f *Frame) GroupBy(names ...string) Groups { return Groups{f, slices.Clone(names)} }

// Groups is what [Frame.GroupBy] returns.
//
// Deprecated: Use [ChainGroups].
type Groups struct {
	frame *Frame
	keys  []string
}

// Summarise returns one row for each group: its keys, then the summaries.
func (g Groups) Summarise(summaries ...Summary) (*Frame, error) {
	return g.frame.summarise(g.keys, summaries)
}

// Pivot spreads a long table into a grid.
//
// Deprecated: Use f.Chain().Pivot; see [Chain.Pivot].
func (f *Frame) Pivot(rows, columns, values string) (*Frame, error) {
	return f.pivot(rows, columns, values)
}

// Join pairs rows that agree in the columns on.
//
// Deprecated: Use f.Chain().Join; see [Chain.Join].
func (f *Frame) Join(right *Frame, on ...string) (*Frame, error) { return f.join(right, on, false) }

// LeftJoin is like Join, but keeps rows with no partner.
//
// Deprecated: Use f.Chain().LeftJoin; see [Chain.LeftJoin].
func (f *Frame) LeftJoin(right *Frame, on ...string) (*Frame, error) { return f.join(right, on, true) }

// Concat stacks frames that have the same columns.
//
// Deprecated: Use first.Chain().Concat; see [Chain.Concat].
func Concat(parts ...*Frame) (*Frame, error) { return concat(parts...) }

// WithDecimals shows the named columns, or every float column, with n decimals.
//
// Deprecated: Use f.Chain().WithDecimals; see [Chain.WithDecimals].
func (f *Frame) WithDecimals(n int, names ...string) (*Frame, error) {
	return f.withDecimals(n, names...)
}
