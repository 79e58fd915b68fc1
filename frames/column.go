package frames

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/number"
)

// Kind is the type of a column's values.
type Kind string

// The four kinds of column, spelled as gota spells them.
const (
	String Kind = "string"
	Int    Kind = "int"
	Float  Kind = "float"
	Bool   Kind = "bool"
)

// Column is a named, immutable list of values of one kind, any of which may be
// missing.
type Column struct {
	name string
	kind Kind
	// values holds a string, int64, float64 or bool according to kind, or nil
	// for a missing value. It never holds NaN.
	values []any

	fixed    bool // Whether decimals applies.
	decimals int

	meta Meta
	// spanner stands over the columns of a pivot, and says what they are.
	spanner string
	// unpaired marks a column X_se that is known not to be the error of an X.
	unpaired bool
	// formerErrors holds the standard errors of the values that these replaced.
	formerErrors *Column
}

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

func columnOf[T any](name string, kind Kind, values []T, box func(T) any) Column {
	return Column{name: name, kind: kind, values: lists.Map(values, box)}
}

// Strings returns a column of text.
func Strings[T ~string](name string, values []T) Column {
	return columnOf(name, String, values, func(v T) any { return string(v) })
}

// Ints returns a column of 64-bit integers. If an unsigned value is too large
// for that, the column holds every value's decimal digits as text instead.
func Ints[T integer](name string, values []T) Column {
	if slices.ContainsFunc(values, func(v T) bool { return v > 0 && int64(v) < 0 }) {
		return columnOf(name, String, values, func(v T) any { return strconv.FormatUint(uint64(v), 10) })
	}
	return columnOf(name, Int, values, func(v T) any { return int64(v) })
}

// Floats returns a column of numbers, in which NaN is a missing value.
func Floats[T ~float32 | ~float64](name string, values []T) Column {
	return columnOf(name, Float, values, func(v T) any { return boxFloat(float64(v)) })
}

// Bools returns a column of truth values.
func Bools(name string, values []bool) Column {
	return columnOf(name, Bool, values, func(v bool) any { return v })
}

func boxFloat(v float64) any {
	if math.IsNaN(v) {
		return nil
	}
	return v
}

// Name returns the column's name.
func (c Column) Name() string { return c.name }

// Kind returns the type of the column's values.
func (c Column) Kind() Kind { return c.kind }

// Len returns the number of values, missing ones included.
func (c Column) Len() int { return len(c.values) }

// Value returns the value in row i: a string, int64, float64 or bool, or nil
// if it is missing or there is no such row.
func (c Column) Value(i int) any {
	if i < 0 || i >= len(c.values) {
		return nil
	}
	return c.values[i]
}

// WithMissing returns a copy whose value is missing in each row for which
// missing returns true.
func (c Column) WithMissing(missing func(row int) bool) Column {
	c.values = slices.Clone(c.values)
	for i := range c.values {
		if missing(i) {
			c.values[i] = nil
		}
	}
	return c
}

// WithDecimals returns a copy that text, HTML, Markdown and LaTeX show with n
// decimals (0 to 17), as they do its standard error. The values are unchanged.
func (c Column) WithDecimals(n int) Column {
	c.fixed, c.decimals = true, min(max(n, 0), 17)
	return c
}

// named renames the column. One of its aliases changes places with its name; any
// other name makes it another thing, which keeps only the bounds.
func (c Column) named(name string) Column {
	if name == c.name {
		return c
	}
	if i := slices.Index(c.meta.Aliases, name); i >= 0 {
		c.meta = c.Meta()
		c.meta.Aliases[i] = c.name
	} else {
		c.meta = c.meta.bounds()
	}
	c.name, c.unpaired = name, false
	return c
}

func (c Column) numeric() bool { return c.kind == Int || c.kind == Float }

// take returns the given rows; row -1 gives a missing value.
func (c Column) take(rows []int) Column {
	c.values = lists.Map(rows, c.Value)
	if c.formerErrors != nil {
		c.formerErrors = new(c.formerErrors.take(rows))
	}
	return c
}

// readableAs checks that the values can be read as kind; ints read as floats.
func (c Column) readableAs(kind Kind) error {
	if c.kind == kind || c.kind == Int && kind == Float {
		return nil
	}
	err := fmt.Errorf("column %q holds %s values, not %s", c.name, c.kind, kind)
	if c.kind != String || kind == Bool {
		return err
	}
	if row, found := c.strayValue(); found {
		return fmt.Errorf("%w: %.60q in row %d is not a number", err, c.values[row], row)
	}
	return err
}

// strayValue finds the value that keeps a column of numbers as text.
func (c Column) strayValue() (row int, found bool) {
	var numbers, words, odd []int
	for i, v := range c.values {
		text := strings.TrimSpace(exactText(v))
		_, isNumber := number.Literal(text)
		switch {
		case slices.Contains([]string{"", "NA", "N/A", "NAN", "NULL"}, strings.ToUpper(text)):
		case isNumber:
			numbers = append(numbers, i)
		case strings.ContainsAny(text, "0123456789") && strings.Trim(text, "0123456789.,+-−% \u00a0") == "":
			odd = append(odd, i) // A number in some countries.
		default:
			words = append(words, i)
		}
	}
	switch {
	case len(words) > 0 && len(numbers)+len(odd) > 0:
		return words[0], true
	case len(odd) > 0:
		return odd[0], true
	}
	return 0, false
}

// asFloat reads a number, giving NaN for a missing one.
func asFloat(v any) float64 {
	switch v := v.(type) {
	case float64:
		return v
	case int64:
		return float64(v)
	}
	return math.NaN()
}

// exactText spells a value with no loss, and a missing one as "".
func exactText(v any) string {
	switch v := v.(type) {
	case string:
		return v
	case int64:
		return strconv.FormatInt(v, 10)
	case bool:
		return strconv.FormatBool(v)
	case float64:
		if size := math.Abs(v); size != 0 && (size < 1e-6 || size >= 1e21) {
			return strings.TrimPrefix(strconv.FormatFloat(v, 'e', -1, 64), "+")
		}
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return ""
}

// compareValues orders two present values of one kind.
func compareValues(a, b any) int {
	switch a := a.(type) {
	case int64:
		return cmp.Compare(a, b.(int64))
	case float64:
		return cmp.Compare(a, b.(float64))
	}
	return cmp.Compare(exactText(a), exactText(b))
}
