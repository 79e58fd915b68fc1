package param

import "reflect"

// Clone returns v with its own copy of every setting, at any depth.
func Clone[T any](v T) T {
	detach(reflect.ValueOf(&v).Elem())
	return v
}

// detach replaces what v refers to by copies.
func detach(v reflect.Value) {
	if isNil(v) {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, f := range fieldsOf(v) {
			detach(v.Field(f.index))
		}
	case reflect.Pointer:
		v.Set(shallowCopy(v))
		detach(v.Elem())
	case reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		for i := range v.Len() {
			detach(v.Index(i))
		}
	case reflect.Interface:
		part := addressable(v.Elem())
		c := catalogs[v.Type()]
		if c != nil && part.Type() == c.wrapper {
			detach(part.Field(0))
		}
		detach(part)
		v.Set(part)
	}
}
