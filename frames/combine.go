package frames

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

func (f *Frame) pivot(rows, columns, values string) (*Frame, error) {
	named, err := f.lookup([]string{rows, columns, values})
	if err != nil {
		return nil, err
	}
	down, across, cells := named[:1], named[1:2], named[2]
	groups := groupRows(down, f.Len())
	gridRow := make([]int, f.Len())
	for g, members := range groups {
		for _, row := range members {
			gridRow[row] = g
		}
	}
	acrossGroups := groupRows(across, f.Len())
	if err := checkSize(len(groups), len(acrossGroups)); err != nil {
		return nil, err
	}
	grid := groupKeys(down, groups)
	for _, members := range acrossGroups {
		name := exactText(across[0].values[members[0]])
		source := slices.Repeat([]int{-1}, len(groups))
		for _, row := range members {
			if source[gridRow[row]] >= 0 {
				return nil, fmt.Errorf("more than one row has %s %q and %s %q; filter or summarise them first",
					rows, exactText(down[0].values[row]), columns, name)
			}
			source[gridRow[row]] = row
		}
		spread := cells.take(source).unlabelled().named(name)
		spread.spanner = spannerOf(cells, across[0])
		grid = append(grid, spread)
		if errs, ok := f.StdErrOf(values); ok {
			grid = append(grid, errs.take(source).named(name+seSuffix))
		}
	}
	return f.with(grid)
}

func (f *Frame) unpivot(names, values string, columns []string) (*Frame, error) {
	if len(columns) == 0 {
		return nil, errors.New("name the columns to stack, after the two new names")
	}
	rest, err := f.drop(f.withErrorNames(columns)...)
	if err != nil {
		return nil, err
	}
	anyErrors := len(f.withErrorNames(columns)) > len(columns)
	stacked, _ := f.positions(columns) // drop has found them.
	parts := make([]*Frame, len(columns))
	for i, name := range columns {
		if slices.Contains(stacked[:i], stacked[i]) {
			return nil, fmt.Errorf("column %q is named twice, which would double its rows", name)
		}
		c, _ := f.Column(name)
		added := []Column{Strings(names, slices.Repeat([]string{name}, f.Len())), c.unlabelled().named(values)}
		errs, paired := f.StdErrOf(name)
		if !paired {
			errs = Floats("", slices.Repeat([]float64{math.NaN()}, f.Len()))
		}
		if anyErrors {
			added = append(added, errs.named(values+seSuffix))
		}
		if parts[i], err = f.with(append(rest.Columns(), added...)); err != nil {
			return nil, err
		}
	}
	return concat(parts...)
}

func (f *Frame) join(right *Frame, on []string, keepUnmatched bool) (*Frame, error) {
	leftKeys, rightKeys, err := joinKeys(f, right, on)
	if err != nil {
		return nil, err
	}
	partners := map[string][]int{}
	for row := range right.Len() {
		if !slices.ContainsFunc(rightKeys, func(c Column) bool { return c.values[row] == nil }) {
			key := rowKey(rightKeys, row)
			partners[key] = append(partners[key], row)
		}
	}
	size, repeated, dropped := 0, 0, 0
	for row := range f.Len() {
		matches := len(partners[rowKey(leftKeys, row)])
		size += max(matches, 1)
		if matches == 0 && !keepUnmatched {
			dropped++
		}
		if matches > 1 {
			repeated++
		}
	}
	if repeated > 0 {
		if err := checkSize(size, len(f.columns)+len(right.columns)-len(on)); err != nil {
			return nil, fmt.Errorf("%w; check the key, as it repeats in both tables", err)
		}
		note := fmt.Sprintf("The join turned %d rows into %d, as %d of them match several rows of the other table.",
			f.Len(), size-dropped, repeated)
		if dropped > 0 {
			note += fmt.Sprintf(" It left out %d that match none.", dropped)
		}
		f = f.WithNotes(note)
	}
	var leftRows, rightRows []int
	for row := range f.Len() {
		matches := partners[rowKey(leftKeys, row)]
		if len(matches) == 0 && keepUnmatched {
			matches = []int{-1}
		}
		for _, match := range matches {
			leftRows, rightRows = append(leftRows, row), append(rightRows, match)
		}
	}
	columns := takeRows(f.columns, leftRows)
	keyPositions, _ := right.positions(on) // joinKeys has found them.
	for i, c := range right.columns {
		if !slices.Contains(keyPositions, i) {
			joined := c.take(rightRows).named(joinedName(f, right, c.name))
			joined.unpaired = c.unpaired
			columns = append(columns, joined)
		}
	}
	return f.WithNotes(right.notes...).with(columns)
}

func joinKeys(left, right *Frame, on []string) (leftKeys, rightKeys []Column, err error) {
	if right == nil || len(on) == 0 {
		return nil, nil, errors.New("a join needs a second frame and at least one key column")
	}
	if leftKeys, err = left.lookup(on); err != nil {
		return nil, nil, fmt.Errorf("left frame: %w", err)
	}
	if rightKeys, err = right.lookup(on); err != nil {
		return nil, nil, fmt.Errorf("right frame: %w", err)
	}
	for i, l := range leftKeys {
		if _, ok := commonKind(l.kind, rightKeys[i].kind); !ok && l.hasValues() && rightKeys[i].hasValues() {
			return nil, nil, fmt.Errorf("key %q holds %s values on the left and %s on the right",
				l.name, l.kind, rightKeys[i].kind)
		}
	}
	return leftKeys, rightKeys, nil
}

// apartFrom renames the columns of f, keys aside, that are named as an alias in left.
// After a join they would answer to that name in place of left's own.
func (f *Frame) apartFrom(left *Frame, on []string) (*Frame, error) {
	keys, _ := f.positions(on) // The join reports an unknown key.
	var oldNew []string
	for i, c := range f.columns {
		if slices.Contains(keys, i) || left.has(c.name) || len(left.answeringTo(c.name)) == 0 {
			continue
		}
		name := c.name + "_right"
		for left.has(name) || f.has(name) {
			name += "_right"
		}
		oldNew = append(oldNew, c.name, name)
	}
	return f.rename(oldNew...)
}

// joinedName renames a column of right and its standard error together, so
// that neither is paired with a column of left.
func joinedName(left, right *Frame, name string) string {
	base, isSE := strings.CutSuffix(name, seSuffix)
	if isSE && right.has(base) {
		return joinedName(left, right, base) + seSuffix
	}
	for left.has(name) {
		name += "_right"
	}
	return name
}

func concat(parts ...*Frame) (*Frame, error) {
	if i := slices.Index(parts, nil); i >= 0 {
		return nil, fmt.Errorf("frame %d is nil", i+1)
	}
	if len(parts) == 0 {
		return New()
	}
	first := parts[0]
	for i, part := range parts {
		if _, err := part.lookup(first.Names()); err != nil {
			return nil, fmt.Errorf("frame %d: %w", i+1, err)
		}
		if _, err := first.lookup(part.Names()); err != nil {
			return nil, fmt.Errorf("frame %d has a column that the first lacks: %w", i+1, err)
		}
		if len(part.columns) != len(first.columns) {
			return nil, fmt.Errorf("frame %d has the columns %q, but the first has %q", i+1, part.Names(),
				first.Names())
		}
		first = first.WithNotes(part.notes...)
	}
	columns := first.Columns()
	for j := range columns {
		if err := columns[j].stack(parts); err != nil {
			return nil, err
		}
	}
	return first.with(columns)
}

// stack replaces the values with those of the same column of every part.
func (c *Column) stack(parts []*Frame) error {
	var kind Kind
	c.values, c.formerErrors = nil, nil
	for i, part := range parts {
		next, _ := part.Column(c.name) // concat has found it.
		c.meta, c.unpaired = c.meta.covering(next.meta), c.unpaired || next.unpaired
		if next.spanner != c.spanner {
			c.spanner = "" // It would be untrue of some rows.
		}
		c.values = append(c.values, next.values...)
		if !next.hasValues() {
			continue // With no values, any kind fits.
		}
		common, ok := commonKind(kind, next.kind)
		if !ok {
			return fmt.Errorf("column %q holds %s values in frame %d, but %s before", c.name, next.kind, i+1, kind)
		}
		kind, c.kind = common, common
	}
	if c.kind == Float {
		for i, v := range c.values {
			c.values[i] = boxFloat(asFloat(v))
		}
	}
	return nil
}

func (c Column) hasValues() bool {
	return slices.ContainsFunc(c.values, func(v any) bool { return v != nil })
}

// mostCells is the largest result of a pivot, or of a join that repeats rows.
const mostCells = 20_000_000

func checkSize(rows, columns int) error {
	if rows > mostCells/max(columns, 1) {
		return fmt.Errorf("the result would have %d rows of %d columns, which is over the limit of %d cells", rows,
			columns, mostCells)
	}
	return nil
}
