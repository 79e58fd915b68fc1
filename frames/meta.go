package frames

import (
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/suggest"
)

// Meta is what is known of a column besides its values. It follows the column
// through the verbs, until the column is replaced. CSV and JSON leave it out.
type Meta struct {
	// Label names the column on the axis of a figure, and in LaTeX.
	Label string
	// Aliases are other names by which verbs and figures find the column. The real
	// name of another column wins over an alias.
	Aliases []string
	// Min and Max bound the values that are possible, if Min is below Max. Either
	// may be infinite.
	Min, Max float64
}

// Meta returns what [Column.WithMeta] set.
func (c Column) Meta() Meta {
	m := c.meta
	m.Aliases = slices.Clone(m.Aliases)
	return m
}

// WithMeta returns a copy with the given label, aliases and bounds.
func (c Column) WithMeta(m Meta) Column {
	c.meta = m
	c.meta.Aliases = slices.Clone(m.Aliases)
	return c
}

func (m Meta) bounds() Meta { return Meta{Min: m.Min, Max: m.Max} }

func (c Column) unlabelled() Column {
	c.spanner = ""
	return c.WithMeta(c.meta.bounds())
}

// covering widens the bounds so that they hold for another column's values too.
func (m Meta) covering(other Meta) Meta {
	if m.Min < m.Max && other.Min < other.Max {
		m.Min, m.Max = min(m.Min, other.Min), max(m.Max, other.Max)
	} else {
		m.Min, m.Max = 0, 0
	}
	return m
}

// position finds a column by its name or an alias.
func (f *Frame) position(name string) (int, error) {
	if i, ok := f.index[name]; ok {
		return i, nil
	}
	found := f.answeringTo(name)
	if len(found) == 1 {
		return found[0], nil
	}
	if len(found) > 1 {
		return 0, fmt.Errorf("%q could mean column %q or %q", name, f.columns[found[0]].name, f.columns[found[1]].name)
	}
	base, isError := strings.CutSuffix(name, seSuffix)
	if means := f.answeringTo(base); isError && len(means) == 1 {
		if i, ok := f.errorPosition(means[0]); ok {
			return i, nil
		}
		if f.columns[means[0]].formerErrors != nil {
			return 0, fmt.Errorf("column %q was dropped when %q was replaced", name, base)
		}
	}
	if call := suggest.Measures[name]; call != "" && f.has("seeds") {
		return 0, fmt.Errorf("this summary has no column %q; get that measure with %s", name, call)
	}
	known := f.Names()
	for _, c := range f.columns {
		known = append(known, c.meta.Aliases...)
	}
	return 0, suggest.Unknown("column", name, known)
}

// answeringTo returns the column of that name, or else those with that alias.
func (f *Frame) answeringTo(name string) (found []int) {
	if i, ok := f.index[name]; ok {
		return []int{i}
	}
	for i, c := range f.columns {
		if slices.Contains(c.meta.Aliases, name) {
			found = append(found, i)
		}
	}
	return found
}

func (f *Frame) positions(names []string) ([]int, error) {
	found := make([]int, len(names))
	for i, name := range names {
		var err error
		if found[i], err = f.position(name); err != nil {
			return nil, err
		}
	}
	return found, nil
}
