package frames

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/auditgame/auditgame/internal/lists"
)

// Distinct keeps the first of the rows that agree in the named columns, or in all if none is named.
func (c Chain) Distinct(names ...string) Chain {
	return c.then("Distinct", func(f *Frame) (*Frame, error) {
		keys, err := f.lookup(names)
		if err != nil {
			return nil, err
		}
		if len(names) == 0 {
			keys = f.columns
		}
		return f.take(lists.Map(groupRows(keys, f.Len()), func(rows []int) int { return rows[0] })), nil
	})
}

// Lag adds the column NAME_lag, which holds the value of so many rows before. Sort first.
// A negative number of rows looks ahead. If that name is taken, the column is NAME_lag12
// for 12 rows, or NAME_lead12 for -12, and a note says so.
func (c Chain) Lag(name string, rows int) Chain { return c.GroupBy().Lag(name, rows) }

// Lag is [Chain.Lag] within each group. The rows keep their order.
func (g ChainGroups) Lag(name string, rows int) Chain {
	return g.chain.then("Lag", func(f *Frame) (*Frame, error) {
		named, err := f.lookup(append([]string{name}, g.keys...))
		if err != nil {
			return nil, err
		}
		sources := slices.Repeat([]int{-1}, f.Len())
		for _, members := range groupRows(named[1:], f.Len()) {
			for i, row := range members {
				if rows <= i && rows > i-len(members) {
					sources[row] = members[i-rows]
				}
			}
		}
		return f.withLag(named[0].take(sources).unlabelled(), rows)
	})
}

// withLag adds a lagged column under a name that is free, or that holds the same values.
func (f *Frame) withLag(lagged Column, rows int) (*Frame, error) {
	isFree := func(name string) bool {
		i, taken := f.index[name]
		return !taken || slices.Equal(f.columns[i].values, lagged.values)
	}
	plain, numbered := lagged.name+"_lag", fmt.Sprint(lagged.name, "_lag", rows)
	if rows < 0 {
		numbered = fmt.Sprint(lagged.name, "_lead", -rows)
	}
	switch {
	case isFree(plain):
		return f.WithColumns(lagged.named(plain))
	case isFree(numbered):
		note := fmt.Sprintf("The lag of %d is in %s, as %s was taken.", rows, numbered, plain)
		return f.WithNotes(note).WithColumns(lagged.named(numbered))
	}
	return nil, fmt.Errorf("the columns %q and %q are both taken; Rename or Drop one first", plain, numbered)
}

// Quantile is the value below which a share of a column lies, interpolated as R and pandas do
// by default. Quantile("gap", 0.9) is named gap_q90. A share outside 0 to 1 is an error.
func Quantile(column string, share float64) Summary {
	suffix := "q" + strconv.FormatFloat(100*share, 'g', 10, 64)
	if !(share >= 0 && share <= 1) {
		return Summary{name: "a quantile of " + column, compute: func(*Frame, [][]int) (Column, error) {
			return Column{}, fmt.Errorf("the share must be from 0 to 1, not %v; the 90th percentile is 0.9", share)
		}}
	}
	return Reduce(column, suffix, func(values []float64) float64 {
		slices.Sort(values)
		return quantileOfSorted(values, share)
	}).bounded()
}

func quantileOfSorted(values []float64, share float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	whole, part := math.Modf(share * float64(len(values)-1))
	below := values[int(whole)]
	if part == 0 {
		return below
	}
	return (1-part)*below + part*values[int(whole)+1]
}

// Describe gives a row for each column of numbers: how many values it has and lacks, their mean
// and standard deviation, and their least, quartiles and greatest.
func (c Chain) Describe() Chain {
	return c.then("Describe", func(f *Frame) (*Frame, error) {
		all := firstRows(f.Len())
		var rows [][]any
		for _, column := range lists.Filter(f.columns, Column.numeric) {
			values := column.present(all)
			slices.Sort(values)
			row := []any{column.name, len(values), f.Len() - len(values), math.NaN(), math.NaN()}
			if len(values) > 0 {
				row[3], row[4] = mean(values), stdDev(values)
			}
			for _, share := range []float64{0, 0.25, 0.5, 0.75, 1} {
				row = append(row, quantileOfSorted(values, share))
			}
			rows = append(rows, row)
		}
		table, err := FromRows([]string{"column", "count", "missing", "mean", "sd", "min", "q25", "median", "q75", "max"}, rows)
		if err != nil {
			return nil, err
		}
		return table.WithNotes(f.notes...), nil
	})
}
