package param

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
)

// Map is a mapping that keeps its order.
type Map []Pair

// Pair is one entry of a Map.
type Pair struct {
	Key   string
	Value any
}

// Get returns the value of a key, or nil.
func (m Map) Get(key string) any {
	for _, p := range m {
		if SameName(p.Key, key) {
			return p.Value
		}
	}
	return nil
}

// With returns m with one more entry at its end.
func (m Map) With(key string, value any) Map { return append(m, Pair{key, value}) }

// MarshalJSON writes the entries in order.
func (m Map) MarshalJSON() ([]byte, error) {
	out := []byte{'{'}
	for i, p := range m {
		if i > 0 {
			out = append(out, ',')
		}
		key, _ := json.Marshal(p.Key) // A string always marshals.
		value, err := json.Marshal(p.Value)
		if err != nil {
			return nil, At(err, p.Key)
		}
		out = append(append(append(out, key...), ':'), value...)
	}
	return append(out, '}'), nil
}

func asMap(tree any) (Map, bool) {
	switch m := tree.(type) {
	case nil:
		return nil, true
	case Map:
		return m, true
	case map[string]any:
		var sorted Map
		for _, key := range slices.Sorted(maps.Keys(m)) {
			sorted = sorted.With(key, m[key])
		}
		return sorted, true
	}
	return nil, false
}

// Codec gives a type a form in a tree other than that of its kind.
type Codec struct {
	Decode func(tree any) (any, error)
	Encode func(value any) any
	Schema func(defs *Map) Map
}

// Written only during initialisation.
var codecs = map[reflect.Type]Codec{}

// Use sets the codec of T. Call it from init.
func Use[T any](c Codec) { codecs[reflect.TypeFor[T]()] = c }

// Encode returns the tree that decodes to v.
func Encode(v any) any { return encode(reflect.ValueOf(v)) }

func encode(v reflect.Value) any {
	if !v.IsValid() || isNil(v) {
		return nil
	}
	if codec := codecs[v.Type()]; codec.Encode != nil {
		return codec.Encode(v.Interface())
	}
	switch v.Kind() {
	case reflect.Pointer:
		return encode(v.Elem())
	case reflect.Struct:
		return EncodeFields(v.Interface())
	case reflect.Slice:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = encode(v.Index(i))
		}
		return list
	}
	return v.Interface()
}

// EncodeFields returns the settings of a struct, whatever codec it has.
func EncodeFields(value any) Map { return encodeFieldsOver(value, nil) }

// encodeFieldsOver also writes the zeros that defaults, if not nil, would replace.
func encodeFieldsOver(value, defaults any) Map {
	v, out := reflect.Indirect(reflect.ValueOf(value)), Map{}
	for _, f := range fieldsOf(v) {
		field := v.Field(f.index)
		omitted := isNil(field) || f.omitZero && field.IsZero()
		if omitted && defaults != nil && canWriteZero(field) {
			omitted = reflect.Indirect(reflect.ValueOf(defaults)).Field(f.index).IsZero()
		}
		switch {
		case omitted:
		case isNil(field):
			out = out.With(f.Name, []any{})
		default:
			out = out.With(f.Name, encode(field))
		}
	}
	return out
}

func canWriteZero(v reflect.Value) bool { return !isNil(v) || v.Kind() == reflect.Slice }

func isNil(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface, reflect.Func, reflect.Slice:
		return v.IsNil()
	}
	return false
}
