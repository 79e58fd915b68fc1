package records

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

const storedVersion = 1

// fields points to a value's fields by their stored keys, and so serves to write and to read it.
type fields map[string]any

func (f fields) UnmarshalJSON(data []byte) error {
	var values map[string]json.RawMessage
	if err := json.Unmarshal(data, &values); err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(f)) {
		if values[key] == nil {
			return fmt.Errorf("%s is missing", key)
		}
		if err := json.Unmarshal(values[key], f[key]); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	return nil
}

// nullable is a number that is stored as null if it is NaN.
type nullable float64

func (x *nullable) MarshalJSON() ([]byte, error) { return json.Marshal(orNull(float64(*x))) }

func (x *nullable) UnmarshalJSON(data []byte) error {
	*x = nullable(math.NaN())
	return json.Unmarshal(data, (*float64)(x)) // null changes nothing.
}

// storedList stores each item by its fields.
type storedList[T any] struct {
	items    *[]T
	fieldsOf func(*T) fields
}

func listOf[T any](items *[]T, fieldsOf func(*T) fields) *storedList[T] {
	return &storedList[T]{items, fieldsOf}
}

func (l *storedList[T]) MarshalJSON() ([]byte, error) {
	rows := make([]fields, len(*l.items))
	for i := range rows {
		rows[i] = l.fieldsOf(&(*l.items)[i])
	}
	return json.Marshal(rows)
}

func (l *storedList[T]) UnmarshalJSON(data []byte) error {
	var rows []json.RawMessage
	if err := json.Unmarshal(data, &rows); err != nil {
		return err
	}
	for i, row := range rows {
		var item T
		if err := l.fieldsOf(&item).UnmarshalJSON(row); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
		*l.items = append(*l.items, item)
	}
	return nil
}

// optional stores a value by its fields, or null for a nil pointer.
type optional[T any] struct {
	value    **T
	fieldsOf func(*T) fields
}

func (o *optional[T]) MarshalJSON() ([]byte, error) {
	if *o.value == nil {
		return json.Marshal(nil)
	}
	return json.Marshal(o.fieldsOf(*o.value))
}

func (o *optional[T]) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	*o.value = new(T)
	return o.fieldsOf(*o.value).UnmarshalJSON(data)
}

// message stores an error as its text, which is empty for nil.
type message struct{ err *error }

func (m *message) MarshalText() ([]byte, error) {
	if *m.err == nil {
		return nil, nil
	}
	return []byte((*m.err).Error()), nil
}

func (m *message) UnmarshalText(text []byte) error {
	if len(text) > 0 {
		*m.err = errors.New(string(text))
	}
	return nil
}

// format is how one type of result is stored.
type format[T any] struct {
	name     string
	fieldsOf func(*T) fields
}

func (f format[T]) marshal(result *T) ([]byte, error) {
	if result == nil {
		return nil, fmt.Errorf("there is no result to store as %s", f.name)
	}
	stored := f.fieldsOf(result)
	stored["format"], stored["schema_version"] = f.name, storedVersion
	return json.Marshal(stored)
}

// unmarshal leaves the result as it was if it fails.
func (f format[T]) unmarshal(data []byte, result *T) error {
	var name string
	var version int
	err := fields{"format": &name, "schema_version": &version}.UnmarshalJSON(data)
	switch {
	case name != "" && name != f.name:
		return fmt.Errorf("its format is %q, not %q", name, f.name)
	case err != nil:
		return fmt.Errorf("this is not in the format %q: %w", f.name, err)
	case version > storedVersion:
		return fmt.Errorf("this result has schema_version %d; open it with a newer release", version)
	case version < 1:
		return fmt.Errorf("this result has no valid schema_version; %d was expected", storedVersion)
	}
	var read T
	err = f.fieldsOf(&read).UnmarshalJSON(data)
	checked, hasCheck := any(&read).(interface{ checkStored() error })
	if err == nil && hasCheck {
		err = checked.checkStored()
	}
	if err != nil {
		return fmt.Errorf("this stored result is damaged: %w", err)
	}
	*result = read
	return nil
}
