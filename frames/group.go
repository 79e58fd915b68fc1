package frames

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/auditgame/auditgame/internal/lists"
)

// appendKey encodes a value so that sequences of values have equal encodings
// only if they are equal. An int equals the float of the same value.
func appendKey(key []byte, v any) []byte {
	if v == nil {
		return append(key, '-')
	}
	if x, ok := v.(float64); ok && x == math.Trunc(x) && math.Abs(x) < 1<<63 {
		v = int64(x)
	}
	text := exactText(v)
	key = strconv.AppendInt(key, int64(len(text)), 10)
	return append(append(key, ':'), text...)
}

func rowKey(keys []Column, row int) string {
	var key []byte
	for _, c := range keys {
		key = appendKey(key, c.values[row])
	}
	return string(key)
}

// groupRows splits n rows by their keys, in order of first appearance.
func groupRows(keys []Column, n int) (groups [][]int) {
	position := map[string]int{}
	for row := range n {
		key := rowKey(keys, row)
		g, seen := position[key]
		if !seen {
			g, position[key] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[g] = append(groups[g], row)
	}
	return groups
}

// groupKeys returns the key columns with one row for each group.
func groupKeys(keys []Column, groups [][]int) []Column {
	first := lists.Map(groups, func(rows []int) int { return rows[0] })
	return takeRows(keys, first)
}

func (f *Frame) summarise(by []string, summaries []Summary) (*Frame, error) {
	keys, err := f.lookup(by)
	if err != nil {
		return nil, err
	}
	groups := groupRows(keys, f.Len())
	columns := groupKeys(keys, groups)
	for _, s := range summaries {
		if s.compute == nil {
			return nil, errors.New("a summary must come from Count, Mean or the like")
		}
		c, err := s.compute(f, groups)
		if err != nil {
			return nil, fmt.Errorf("computing %s: %w", printable(s.name), err)
		}
		columns = append(columns, c.named(s.name))
	}
	return f.with(columns)
}

// Summary reduces each group to one value. Summaries of a column skip its
// missing values, are missing where none is left, and count true as 1.
type Summary struct {
	name string
	// column and suffix are what a summary of one column was made with.
	column, suffix string
	compute        func(f *Frame, groups [][]int) (Column, error)
}

// As gives the summary's column another name.
func (s Summary) As(name string) Summary {
	s.name = name
	return s
}

// Count is the number of rows, named "count".
func Count() Summary {
	return Summary{name: "count", compute: func(_ *Frame, groups [][]int) (Column, error) {
		return columnOf("", Int, groups, func(rows []int) any { return int64(len(rows)) }), nil
	}}
}

// Reduce applies any function to the values of a numeric or bool column. The
// result is named column_suffix.
func Reduce(column, suffix string, reduce func(values []float64) float64) Summary {
	s := Summary{name: column + "_" + suffix, column: column, suffix: suffix}
	s.compute = func(f *Frame, groups [][]int) (Column, error) {
		c, err := f.Column(column)
		if err != nil {
			return c, err
		}
		if c.kind == String {
			return c, c.readableAs(Float)
		}
		return columnOf("", Float, groups, func(rows []int) any {
			if values := c.present(rows); len(values) > 0 {
				return boxFloat(reduce(values))
			}
			return nil
		}), nil
	}
	return s
}

// bounded marks a summary that stays within the bounds of its column.
func (s Summary) bounded() Summary {
	compute := s.compute
	s.compute = func(f *Frame, groups [][]int) (Column, error) {
		c, err := compute(f, groups)
		source, _ := f.Column(s.column) // compute reports an unknown one.
		return c.WithMeta(source.meta.bounds()), err
	}
	return s
}

func (c Column) present(rows []int) []float64 {
	values := make([]float64, 0, len(rows))
	for _, row := range rows {
		switch v := c.values[row]; v {
		case nil:
		case true:
			values = append(values, 1)
		case false:
			values = append(values, 0)
		default:
			values = append(values, asFloat(v))
		}
	}
	return values
}

// Sum is the total, named column_sum.
func Sum(column string) Summary { return Reduce(column, "sum", sum) }

// Mean is the arithmetic mean, named column_mean.
func Mean(column string) Summary { return Reduce(column, "mean", mean).bounded() }

// StdDev is the sample standard deviation (divisor n−1), named column_sd.
func StdDev(column string) Summary { return Reduce(column, "sd", stdDev) }

// StdErr is the standard error of the mean, named column_mean_se, so that after
// [Mean] the two are shown as "mean ± se".
func StdErr(column string) Summary {
	return Reduce(column, "mean"+seSuffix, func(x []float64) float64 {
		return stdDev(x) / math.Sqrt(float64(len(x)))
	})
}

// Min is the smallest value, named column_min.
func Min(column string) Summary { return Reduce(column, "min", slices.Min[[]float64]).bounded() }

// Max is the largest value, named column_max.
func Max(column string) Summary { return Reduce(column, "max", slices.Max[[]float64]).bounded() }

// Median is the middle value or the mean of the middle two, named column_median.
func Median(column string) Summary { return Reduce(column, "median", lists.Median).bounded() }

func sum(x []float64) (total float64) {
	for _, v := range x {
		total += v
	}
	return total
}

func mean(x []float64) float64 {
	if slices.Min(x) == slices.Max(x) {
		return x[0] // Exactly, so that constant data has no spread.
	}
	return sum(x) / float64(len(x))
}

func stdDev(x []float64) float64 {
	centre, squares := mean(x), 0.0
	for _, v := range x {
		squares += float64((v - centre) * (v - centre)) // The conversion forbids fused arithmetic.
	}
	return math.Sqrt(squares / float64(len(x)-1))
}
