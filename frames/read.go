package frames

import "fmt"

// Floats returns a copy of a float or int column, with NaN for missing values.
func (f *Frame) Floats(name string) ([]float64, error) { return readAll(f, name, Row.Float) }

// Ints returns a copy of an int column. A missing value is an error.
func (f *Frame) Ints(name string) ([]int, error) { return readAll(f, name, Row.Int) }

// Bools returns a copy of a bool column. A missing value is an error.
func (f *Frame) Bools(name string) ([]bool, error) { return readAll(f, name, Row.Bool) }

// Strings returns a column of any kind as text, with "" for missing values.
func (f *Frame) Strings(name string) ([]string, error) {
	return readAll(f, name, func(r Row, name string) string { return exactText(r.Value(name)) })
}

func readAll[T any](f *Frame, name string, read func(Row, string) T) ([]T, error) {
	if _, err := f.Column(name); err != nil {
		return nil, err
	}
	values := make([]T, 0, f.Len())
	if err := f.Each(func(r Row) { values = append(values, read(r, name)) }); err != nil {
		return nil, err
	}
	return values, nil
}

// Row is one row of a frame, valid during a call from [Frame.Each],
// [Frame.Filter] or [Frame.Derive]. Reading an unknown column, or one of
// another kind, gives a zero value and makes that verb return an error.
type Row struct {
	frame *Frame
	index int
	err   *error
}

// Each calls visit on every row in order. It stops at the first row in which
// visit misreads a column, and returns the error.
func (f *Frame) Each(visit func(Row)) error {
	var err error
	for i := 0; i < f.Len() && err == nil; i++ {
		visit(Row{f, i, &err})
	}
	return err
}

// Index returns the row's position, counting from 0.
func (r Row) Index() int { return r.index }

// Value returns a string, int64, float64 or bool, or nil if the value is missing.
func (r Row) Value(name string) any {
	c, err := r.frame.Column(name)
	r.fail(err)
	return c.Value(r.index)
}

// Missing reports whether the row has no value in the named column.
func (r Row) Missing(name string) bool { return r.Value(name) == nil }

// Float reads a float or int column, giving NaN for a missing value.
func (r Row) Float(name string) float64 { return asFloat(r.typed(name, Float)) }

// String reads a string column, giving "" for a missing value.
func (r Row) String(name string) string { return exactText(r.typed(name, String)) }

// Int reads an int column. A missing value is an error: ask [Row.Missing] first.
func (r Row) Int(name string) int { return int(required[int64](r, name, Int)) }

// Bool reads a bool column. A missing value is an error: ask [Row.Missing] first.
func (r Row) Bool(name string) bool { return required[bool](r, name, Bool) }

func required[T any](r Row, name string, kind Kind) T {
	v, ok := r.typed(name, kind).(T)
	if !ok {
		r.fail(fmt.Errorf("column %q has no value in row %d; test for that with Row.Missing", name, r.index))
	}
	return v
}

func (r Row) typed(name string, kind Kind) any {
	c, err := r.frame.Column(name)
	if err == nil {
		err = c.readableAs(kind)
	}
	if err != nil {
		r.fail(err)
		return nil
	}
	return c.values[r.index]
}

func (r Row) fail(err error) {
	if *r.err == nil {
		*r.err = err
	}
}
