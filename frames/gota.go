package frames

import (
	"fmt"
	"slices"
	"strconv"
)

// ToGota converts a frame to a gota data frame, with types, missing values and
// full precision. It takes gota's two constructors, so that this package need
// not import gota:
//
//	df := frames.ToGota(f, series.New, dataframe.New)
//
// gota reads the text "NaN" as missing, and has no place for a title or notes.
func ToGota[K ~string, S, D any](f *Frame, newSeries func(any, K, string) S, newFrame func(...S) D) D {
	series := make([]S, len(f.columns))
	for i, c := range f.columns {
		values := make([]any, c.Len())
		for row, v := range c.values {
			if c.kind == Int && v != nil {
				v = exactText(v) // gota turns an int64 into NaN, but parses digits.
			}
			values[row] = v
		}
		series[i] = newSeries(values, K(c.kind), c.name)
	}
	return newFrame(series...)
}

type gotaSeries[K ~string] interface {
	Type() K
	Float() []float64
	Records() []string
	IsNaN() []bool
}

type gotaFrame[S any] interface {
	Names() []string
	Col(name string) S
}

// FromGota converts a gota dataframe.DataFrame to a frame, with types, missing
// values and full precision. If df carries an error, FromGota returns it.
func FromGota[K ~string, S gotaSeries[K], D gotaFrame[S]](df D) (*Frame, error) {
	for _, receiver := range []any{df, &df} { // gota's Error method needs a pointer.
		if carrier, ok := receiver.(interface{ Error() error }); ok && carrier.Error() != nil {
			return nil, fmt.Errorf("the gota frame carries an error: %w", carrier.Error())
		}
	}
	var columns []Column
	for _, name := range df.Names() {
		s := df.Col(name)
		missing := s.IsNaN()
		var c Column
		switch kind := Kind(s.Type()); kind {
		case Float:
			c = Floats(name, s.Float()) // Records would cut to six decimals.
		case String:
			c = Strings(name, s.Records())
		case Bool:
			c = columnOf(name, Bool, s.Records(), func(text string) any { return text == "true" })
		case Int:
			c = columnOf(name, Int, s.Records(), func(text string) any {
				if v, err := strconv.ParseInt(text, 10, 64); err == nil {
					return v
				}
				return nil // gota spells a missing value "NaN".
			})
		default:
			return nil, fmt.Errorf("column %q has the unknown gota type %q", name, kind)
		}
		columns = append(columns, c.WithMissing(func(row int) bool { return missing[row] }))
	}
	if isGotaDescription(columns) {
		for i := range columns {
			columns[i].unpaired = true // The median of X_se is not the error of the median of X.
		}
	}
	return New(columns...)
}

// isGotaDescription recognises what gota's Describe returns, or some of its rows.
func isGotaDescription(columns []Column) bool {
	statistics := []any{"mean", "median", "std", "stddev", "min", "25%", "50%", "75%", "max"}
	i := slices.IndexFunc(columns, hasName("column"))
	return i >= 0 && !slices.ContainsFunc(columns[i].values, func(v any) bool {
		return !slices.Contains(statistics, v)
	})
}
