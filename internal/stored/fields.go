package stored

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// Fields points to a value's fields by their stored keys, and so serves to write and to
// read it. An entry is a pointer, more Fields, or what a function of this package
// returned. A *float64 is stored as a [Number].
//
// The keys are in users' files: never rename one, and make each new one [Optional].
type Fields map[string]any

type object = map[string]json.RawMessage

type optional struct{ field any }

// Optional marks a key that a file may lack. Its field then stays zero, or with [As]
// is opened from the zero of its stored form. An empty value is not written.
func Optional(field any) any { return optional{field} }

// MarshalJSON writes the keys in alphabetical order.
func (f Fields) MarshalJSON() ([]byte, error) {
	data := []byte{'{'}
	for _, key := range slices.Sorted(maps.Keys(f)) {
		field, isOptional := unwrap(f[key])
		value, err := marshal(field)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
		if isOptional && isEmpty(field, value) {
			continue
		}
		if len(data) > 1 {
			data = append(data, ',')
		}
		data = append(append(data, `"`+key+`":`...), value...)
	}
	return append(data, '}'), nil
}

// UnmarshalJSON fails if a key that is not optional is missing.
func (f Fields) UnmarshalJSON(data []byte) error {
	var values object
	if err := json.Unmarshal(data, &values); err != nil {
		return err
	}
	return f.read(values)
}

func (f Fields) read(values object) error {
	for _, key := range slices.Sorted(maps.Keys(f)) {
		field, isOptional := unwrap(f[key])
		_, isCodec := field.(codec)
		var err error
		switch value, present := values[key]; {
		case present:
			err = unmarshal(value, field)
		case !isOptional:
			return fmt.Errorf("%s is missing", key)
		case isCodec:
			err = unmarshal([]byte("null"), field)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	return nil
}

func unwrap(entry any) (field any, isOptional bool) {
	field = entry
	if o, ok := entry.(optional); ok {
		field, isOptional = o.field, true
	}
	if x, ok := field.(*float64); ok {
		field = (*Number)(x)
	}
	return field, isOptional
}

// isEmpty reports whether a reader gets the same without the key.
func isEmpty(field any, value []byte) bool {
	text := string(value)
	switch field.(type) {
	case *Number:
		return text == "0"
	case codec:
		return text == "null" || text == "[]"
	}
	return slices.Contains([]string{"null", "0", "false", `""`, "[]"}, text)
}

// marshal and unmarshal spare encoding/json's pass over the whole text at each level.
func marshal(field any) ([]byte, error) {
	if m, ok := field.(json.Marshaler); ok {
		return m.MarshalJSON()
	}
	return json.Marshal(field)
}

func unmarshal(data []byte, field any) error {
	if u, ok := field.(json.Unmarshaler); ok {
		return u.UnmarshalJSON(data)
	}
	return json.Unmarshal(data, field)
}

// codec is a field with its own way to be written and read.
type codec struct {
	write func() ([]byte, error)
	read  func([]byte) error
}

func (c codec) MarshalJSON() ([]byte, error)    { return c.write() }
func (c codec) UnmarshalJSON(data []byte) error { return c.read(data) }

// As stores a field in another form.
func As[T, S any](field *T, save func(T) (S, error), open func(S) (T, error)) any {
	write := func() ([]byte, error) {
		saved, err := save(*field)
		if err != nil {
			return nil, err
		}
		return json.Marshal(saved)
	}
	read := func(data []byte) (err error) {
		var saved S
		if err = json.Unmarshal(data, &saved); err == nil {
			*field, err = open(saved)
		}
		return err
	}
	return codec{write, read}
}

// List stores each item by its fields.
func List[T any](items *[]T, fieldsOf func(*T) Fields) any {
	write := func() ([]byte, error) {
		rows := make([]Fields, len(*items))
		for i := range rows {
			rows[i] = fieldsOf(&(*items)[i])
		}
		return json.Marshal(rows)
	}
	read := func(data []byte) error {
		var rows []object
		if err := json.Unmarshal(data, &rows); err != nil {
			return err
		}
		for i, row := range rows {
			var item T
			if err := fieldsOf(&item).read(row); err != nil {
				return fmt.Errorf("item %d: %w", i, err)
			}
			*items = append(*items, item)
		}
		return nil
	}
	return codec{write, read}
}

// Pointer stores a value by its fields, or null for nil.
func Pointer[T any](value **T, fieldsOf func(*T) Fields) any {
	write := func() ([]byte, error) {
		if *value == nil {
			return []byte("null"), nil
		}
		return fieldsOf(*value).MarshalJSON()
	}
	read := func(data []byte) error {
		if string(data) == "null" {
			return nil
		}
		*value = new(T)
		return fieldsOf(*value).UnmarshalJSON(data)
	}
	return codec{write, read}
}
