package param

import (
	"bytes"
	"reflect"
	"slices"
	"unsafe"
)

// entryOf finds the entry that can rebuild p from its settings: one of p's type
// that agrees with it in all that a tree cannot hold.
func (c *Catalog) entryOf(p Part) (Entry, bool) {
	e, found := c.find(func(e Entry) bool { return e.rebuilds(p, false) })
	if found {
		return e, true
	}
	// One function may be made twice, so where functions alone differ the name decides.
	return c.find(func(e Entry) bool { return e.rebuilds(p, true) && e.sharesName(p) })
}

func (e Entry) sharesName(p Part) bool {
	settings := fieldsOf(reflect.ValueOf(p))
	return e.answersTo(p.Name()) || len(settings) == 0 && e.Defaults.Name() == p.Name()
}

func (e Entry) rebuilds(p Part, anyFunction bool) bool {
	if reflect.TypeOf(e.Defaults) != reflect.TypeOf(p) {
		return false
	}
	_, defaults := editable(reflect.ValueOf(e.Defaults))
	_, given := editable(reflect.ValueOf(p))
	if given.Kind() != reflect.Struct {
		return same(defaults, given, anyFunction)
	}
	settings := fieldsOf(given)
	for i := range given.NumField() {
		isSetting := slices.ContainsFunc(settings, func(f Field) bool { return f.index == i })
		// A tree has no way to take a default away.
		written := isSetting && (e.builtIn || canWriteZero(given.Field(i)))
		if !written && !same(defaults.Field(i), given.Field(i), anyFunction) {
			return false
		}
	}
	return true
}

// Same reports whether two parts are equal, or one is a copy of the other.
func Same(a, b Part) bool {
	if Missing(a) || reflect.TypeOf(a) != reflect.TypeOf(b) || Missing(b) {
		return false
	}
	_, first := editable(reflect.ValueOf(a))
	_, second := editable(reflect.ValueOf(b))
	return same(first, second, false)
}

// same reports whether two addressable values of one type are equal, or one is a
// copy of the other. Go has no other way to compare functions.
func same(a, b reflect.Value, anyFunction bool) bool {
	a, b = unlocked(a), unlocked(b)
	switch {
	case bytes.Equal(memory(a), memory(b)):
		return true
	case a.Kind() == reflect.Func:
		return anyFunction && a.IsNil() == b.IsNil()
	case a.Kind() == reflect.Interface && !a.IsNil() && !b.IsNil() && a.Elem().Type() == b.Elem().Type():
		return same(addressable(a.Elem()), addressable(b.Elem()), anyFunction)
	case a.Kind() == reflect.Struct:
		for i := range a.NumField() {
			if !same(a.Field(i), b.Field(i), anyFunction) {
				return false
			}
		}
		return true
	}
	return reflect.DeepEqual(a.Interface(), b.Interface())
}

// unlocked lifts reflect's ban on reading an unexported field.
func unlocked(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}

func memory(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size())
}

func addressable(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}
