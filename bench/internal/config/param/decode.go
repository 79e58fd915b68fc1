package param

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/suggest"
)

// Decode reads a tree into *into. What the tree leaves out keeps its value.
func Decode[T any](tree any, into *T) error {
	return decode(tree, reflect.ValueOf(into).Elem(), Field{bounds: parseInterval("")})
}

// DecodeFields reads the settings of a struct, whatever codec it has.
func DecodeFields[T any](tree any, into *T) error {
	return decodeStruct(tree, reflect.ValueOf(into).Elem(), nil)
}

func decode(tree any, v reflect.Value, f Field) error {
	if tree == nil {
		if kind := v.Kind(); kind == reflect.Struct && codecs[v.Type()].Decode == nil {
			return nil
		}
		return errors.New("has no value; give one, or remove the key to take the default")
	}
	if given := reflect.ValueOf(tree); v.Kind() != reflect.String && given.Type().AssignableTo(v.Type()) {
		v.Set(given)
		return check(v, f)
	}
	if codec := codecs[v.Type()]; codec.Decode != nil {
		value, err := codec.Decode(tree)
		if err == nil {
			v.Set(reflect.ValueOf(value))
		}
		return err
	}
	switch v.Kind() {
	case reflect.Pointer:
		own := shallowCopy(v)
		v.Set(own)
		return decode(tree, own.Elem(), f)
	case reflect.Struct:
		return decodeStruct(tree, v, nil)
	case reflect.Slice:
		return decodeList(tree, v, f)
	}
	if err := decodeScalar(tree, v, f); err != nil {
		return err
	}
	return check(v, f)
}

// shallowCopy returns a pointer to a copy of what p points to, or to a zero value.
func shallowCopy(p reflect.Value) reflect.Value {
	own := reflect.New(p.Type().Elem())
	if !p.IsNil() {
		own.Elem().Set(p.Elem())
	}
	return own
}

// decodeStruct leaves the keys in others to its caller.
func decodeStruct(tree any, v reflect.Value, others []string) error {
	fields := fieldsOf(v)
	known := append(fieldNames(fields), others...)
	pairs, ok := asMap(tree)
	if !ok {
		return fmt.Errorf("must be a mapping with keys from %s, not %s", strings.Join(known, ", "), describe(tree))
	}
	seen := map[string]string{}
	for _, p := range pairs {
		i := slices.IndexFunc(fields, func(f Field) bool { return f.answersTo(p.Key) })
		name := fold(p.Key)
		if i >= 0 {
			name = fields[i].Name
		} else if !slices.Contains(others, name) {
			return At(unknownKey(p, known), p.Key)
		}
		if earlier, twice := seen[name]; twice {
			return Errorf(p.Key, "repeats %q; keep one of them", earlier)
		}
		seen[name] = p.Key
		if i >= 0 {
			if err := decode(p.Value, v.Field(fields[i].index), fields[i]); err != nil {
				return At(err, p.Key)
			}
		}
	}
	return nil
}

func unknownKey(p Pair, known []string) error {
	if p.Value == nil && p.Key != "" && strings.Trim(p.Key, "0123456789%") == "" {
		return errors.New("a comma inside { } ends a value; write numbers as 0.05 and 1000")
	}
	return suggest.Unknown("key", p.Key, known)
}

func decodeList(tree any, v reflect.Value, f Field) error {
	items := reflect.ValueOf(tree)
	if _, isMap := tree.(Map); isMap || items.Kind() != reflect.Slice {
		return fmt.Errorf("must be a list such as [a, b], not %s", describe(tree))
	}
	list := reflect.MakeSlice(v.Type(), items.Len(), items.Len())
	for i := range items.Len() {
		if err := decode(items.Index(i).Interface(), list.Index(i), f); err != nil {
			return At(err, i)
		}
	}
	v.Set(list)
	return nil
}

func describe(tree any) string {
	switch tree.(type) {
	case Map, map[string]any:
		return "a mapping"
	case []any:
		return "a list"
	}
	return fmt.Sprintf("%.60q", fmt.Sprint(tree))
}

// Check reports the first setting of v that is out of its range. It does not
// descend into probes, policies and rules, which are checked as they are prepared.
func Check(v any) error { return check(reflect.ValueOf(v), Field{bounds: parseInterval("")}) }

func check(v reflect.Value, f Field) error {
	var x float64
	switch {
	case v.CanFloat():
		x = v.Float()
	case v.CanInt():
		x = float64(v.Int())
	case v.CanUint():
		x = float64(v.Uint())
	case v.Kind() == reflect.String && len(f.OneOf) > 0 && v.String() != "" && !slices.Contains(f.OneOf, v.String()):
		return suggest.Unknown(f.Name, v.String(), f.OneOf)
	default:
		return checkInside(v, f)
	}
	if !f.bounds.holds(x) {
		return fmt.Errorf("must be %s, not %v", f.bounds, v)
	}
	return nil
}

func checkInside(v reflect.Value, f Field) error {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			return check(v.Elem(), f)
		}
	case reflect.Slice:
		for i := range v.Len() {
			if err := check(v.Index(i), f); err != nil {
				return At(err, i)
			}
		}
	case reflect.Struct:
		for _, f := range fieldsOf(v) {
			if err := check(v.Field(f.index), f); err != nil {
				return At(err, f.Name)
			}
		}
	}
	return nil
}
