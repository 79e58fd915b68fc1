package frames

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
)

func (f *Frame) head(n int) *Frame {
	return f.take(firstRows(min(max(n, 0), f.Len())))
}

func firstRows(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

func (f *Frame) selectColumns(names ...string) (*Frame, error) {
	columns, err := f.lookup(names)
	if err != nil {
		return nil, err
	}
	return f.withOnly(columns)
}

func (f *Frame) drop(names ...string) (*Frame, error) {
	dropped, err := f.positions(names)
	if err != nil {
		return nil, err
	}
	return f.withOnly(slices.DeleteFunc(f.Columns(), func(c Column) bool {
		return slices.Contains(dropped, f.index[c.name])
	}))
}

func (f *Frame) rename(oldNew ...string) (*Frame, error) {
	if len(oldNew)%2 != 0 {
		return nil, fmt.Errorf("no new name follows %q", oldNew[len(oldNew)-1])
	}
	columns, renamed := f.Columns(), map[int]bool{}
	for pair := range slices.Chunk(oldNew, 2) {
		i, err := f.position(pair[0])
		if err != nil {
			return nil, err
		}
		if renamed[i] && columns[i].name != pair[1] {
			f = f.WithNotes(fmt.Sprintf("%s was renamed twice, and is now %s.", pair[0], pair[1]))
		}
		columns[i], renamed[i] = f.columns[i].named(pair[1]), true
		if j, ok := f.index[f.columns[i].name+seSuffix]; ok && !renamed[j] {
			columns[j].name = pair[1] + seSuffix
		}
	}
	return f.with(columns)
}

func (f *Frame) filter(keep func(Row) bool) (*Frame, error) {
	var rows []int
	err := f.Each(func(r Row) {
		if keep(r) {
			rows = append(rows, r.index)
		}
	})
	if err != nil {
		return nil, err
	}
	return f.take(rows), nil
}

func (f *Frame) where(name string, values ...any) (*Frame, error) {
	c, err := f.Column(name)
	if err != nil {
		return nil, err
	}
	wanted := map[string]bool{}
	for _, v := range values {
		if v != nil {
			var kind Kind
			if v, kind, err = box(v); err != nil {
				return nil, err
			}
			if _, ok := commonKind(c.kind, kind); !ok {
				return nil, c.readableAs(kind)
			}
		}
		wanted[string(appendKey(nil, v))] = true
	}
	kept, err := f.filter(func(r Row) bool { return wanted[string(appendKey(nil, c.values[r.index]))] })
	if err != nil || kept.Len() > 0 || !c.hasValues() {
		return kept, err
	}
	const mostNamed = 12
	groups := groupRows([]Column{c}, f.Len())
	there := lists.Map(groups[:min(len(groups), mostNamed)], func(rows []int) string { return exactText(c.values[rows[0]]) })
	if len(groups) > mostNamed {
		there = append(there, "…")
	}
	return kept.WithNotes(fmt.Sprintf("No row has %s %v. There are: %s.", name, values, strings.Join(there, ", "))), nil
}

func (f *Frame) derive(name string, compute func(Row) any) (*Frame, error) {
	values := make([]any, f.Len())
	err := f.withFormerErrors(name).Each(func(r Row) { values[r.index] = compute(r) })
	if err != nil {
		return nil, err
	}
	c, err := inferColumn(name, values)
	if err != nil {
		return nil, err
	}
	return f.WithColumns(c)
}

// WithColumns adds columns at the end; one whose name is taken replaces the
// column of that name. Replacing X drops X_se, unless that is given too.
func (f *Frame) WithColumns(added ...Column) (*Frame, error) {
	columns, stale := f.Columns(), map[string]bool{}
	for k, c := range added {
		if slices.ContainsFunc(added[:k], hasName(c.name)) {
			return nil, fmt.Errorf("two columns are named %q", c.name)
		}
		i, taken := f.index[c.name]
		if !taken {
			// c takes over an alias, and with it the errors that a next step may rescale.
			if errs, paired := f.StdErrOf(c.name); paired {
				c.formerErrors = &errs
			}
			columns = withAdded(columns, c)
			continue
		}
		errs, paired := f.StdErrOf(c.name)
		if paired && !slices.ContainsFunc(added, hasName(errs.name)) && !slices.Equal(c.values, f.columns[i].values) {
			c.formerErrors, stale[errs.name] = &errs, true
		}
		columns[slices.IndexFunc(columns, hasName(c.name))] = c
	}
	return f.with(slices.DeleteFunc(columns, func(c Column) bool { return stale[c.name] }))
}

func hasName(name string) func(Column) bool { return func(c Column) bool { return c.name == name } }

func (f *Frame) sort(names ...string) (*Frame, error) {
	keys, signs := make([]Column, len(names)), make([]int, len(names))
	for i, name := range names {
		signs[i] = 1
		if rest, ok := strings.CutPrefix(name, "-"); ok && !f.has(name) {
			name, signs[i] = rest, -1
		}
		var err error
		if keys[i], err = f.Column(name); err != nil {
			return nil, err
		}
		if keys[i].sortsOutOfTime() {
			f = f.WithNotes(name + " is text, so Sort put it in alphabetical order, which is not the order in time. " +
				"Write periods as 2024-03.")
		}
	}
	rows := firstRows(f.Len())
	slices.SortFunc(rows, func(i, j int) int {
		for k, key := range keys {
			switch a, b := key.values[i], key.values[j]; {
			case a == b:
			case a == nil:
				return 1
			case b == nil:
				return -1
			default:
				return signs[k] * compareValues(a, b)
			}
		}
		return i - j
	})
	return f.take(rows), nil
}

// sortsOutOfTime reports whether the column holds periods, such as "Mar 2024", that the alphabet puts out of order.
func (c Column) sortsOutOfTime() bool {
	if c.kind != String {
		return false
	}
	distinct := map[string]bool{}
	for _, v := range c.values {
		if text, present := v.(string); present {
			distinct[text] = true
		}
	}
	order := period.Order(slices.Sorted(maps.Keys(distinct)))
	return !slices.IsSorted(order)
}
