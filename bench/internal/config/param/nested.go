package param

import (
	"reflect"
	"strings"

	"github.com/auditgame/auditgame/internal/suggest"
)

// Setting is one setting of a part, with its value.
type Setting struct {
	Field
	Value any
}

// Whole reports whether the setting takes whole numbers.
func (f Field) Whole() bool {
	zero := reflect.Zero(f.typ)
	return zero.CanInt() || zero.CanUint()
}

// Limits returns the ends of the setting's range, which may be infinite.
func (f Field) Limits() (low, high float64) { return f.bounds.low, f.bounds.high }

// Settings returns p's own settings.
func Settings(p Part) (settings []Setting) {
	if Missing(p) {
		return nil
	}
	v := reflect.Indirect(reflect.ValueOf(p))
	for _, f := range fieldsOf(v) {
		settings = append(settings, Setting{f, v.Field(f.index).Interface()})
	}
	return settings
}

// Lookup finds the one setting at a path of keys, such as "period" or "policy.period".
func Lookup[T Part](p T, path string) (found Setting, ok bool) {
	_, err := edit(p, path, func(v reflect.Value, f Field) error {
		found = Setting{f, v.Interface()}
		return nil
	})
	return found, err == nil
}

// FindPath returns the first of names that is a setting of p, or else its path in a
// part that p holds, or "".
func FindPath[T Part](p T, names ...string) string {
	for _, name := range names {
		if _, ok := Lookup(p, name); ok {
			return name
		}
	}
	for _, held := range Held(p) {
		path := FindPath(held.Part, names...)
		if held.Key != "" && path != "" {
			return held.Key + "." + path
		}
	}
	return ""
}

// With returns a copy of p with value in the one setting at a path of keys.
func With[T Part](p T, path string, value any) (T, error) {
	return edit(p, path, func(v reflect.Value, f Field) error { return decode(value, v, f) })
}

func edit[T Part](p T, path string, change func(reflect.Value, Field) error) (T, error) {
	err := editInPlace(reflect.ValueOf(&p).Elem(), strings.Split(path, "."), change)
	return p, err
}

// editInPlace replaces the part in the interface held by an edited copy.
func editInPlace(held reflect.Value, keys []string, change func(reflect.Value, Field) error) error {
	c := catalogs[held.Type()]
	if c == nil || held.IsNil() || isNil(held.Elem()) {
		return suggest.Unknown("parameter", keys[0], nil)
	}
	part, fields := editable(held.Elem())
	defer func() { held.Set(part) }()
	if part.Type() == c.wrapper {
		return editInPlace(fields.Field(0), keys, change)
	}
	settings := fieldsOf(part)
	for _, f := range settings {
		switch {
		case !f.answersTo(keys[0]):
		case len(keys) == 1:
			return At(change(fields.Field(f.index), f), f.Name)
		default:
			return At(editInPlace(fields.Field(f.index), keys[1:], change), f.Name)
		}
	}
	return suggest.Unknown("parameter", keys[0], fieldNames(settings))
}
