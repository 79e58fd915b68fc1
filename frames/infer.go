package frames

import (
	"fmt"
	"math"
	"reflect"

	"github.com/auditgame/auditgame/internal/lists"
)

// FromRows returns a frame with the given column names and rows. A value is a
// string, integer, float or bool, or nil or NaN if it is missing. A column that
// mixes integers and floats, or has no values, holds floats.
func FromRows(names []string, rows [][]any) (*Frame, error) {
	for i, row := range rows {
		if len(row) != len(names) {
			return nil, fmt.Errorf("row %d has %d values for %d columns", i, len(row), len(names))
		}
	}
	columns := make([]Column, len(names))
	for j, name := range names {
		values := lists.Map(rows, func(row []any) any { return row[j] })
		var err error
		if columns[j], err = inferColumn(name, values); err != nil {
			return nil, err
		}
	}
	return New(columns...)
}

// inferColumn finds the kind of values, and takes the slice over.
func inferColumn(name string, values []any) (Column, error) {
	var kind Kind
	for i, v := range values {
		if v == nil {
			continue
		}
		boxed, k, err := box(v)
		if err != nil {
			return Column{}, fmt.Errorf("column %q, row %d: %w", name, i, err)
		}
		if values[i] = boxed; boxed == nil {
			continue
		}
		common, ok := commonKind(kind, k)
		if !ok {
			return Column{}, fmt.Errorf("column %q, row %d: a %s value follows %s values", name, i, k, kind)
		}
		kind = common
	}
	if kind == "" || kind == Float {
		return columnOf(name, Float, values, func(v any) any { return boxFloat(asFloat(v)) }), nil
	}
	return Column{name: name, kind: kind, values: values}, nil
}

func box(value any) (any, Kind, error) {
	switch v := reflect.ValueOf(value); {
	case v.CanFloat():
		return boxFloat(v.Float()), Float, nil
	case v.CanInt():
		return v.Int(), Int, nil
	case v.CanUint() && v.Uint() > math.MaxInt64:
		return nil, "", fmt.Errorf("%d is too large for an int column; give it as text", v.Uint())
	case v.CanUint():
		return int64(v.Uint()), Int, nil
	case v.Kind() == reflect.String:
		return v.String(), String, nil
	case v.Kind() == reflect.Bool:
		return v.Bool(), Bool, nil
	}
	return nil, "", fmt.Errorf("a frame holds strings, integers, floats and bools, not %T", value)
}

// commonKind returns the kind that holds both a, which may be unset, and b.
func commonKind(a, b Kind) (Kind, bool) {
	switch {
	case a == "" || a == b:
		return b, true
	case a == Int && b == Float, a == Float && b == Int:
		return Float, true
	}
	return "", false
}
