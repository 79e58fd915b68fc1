package param

import (
	"reflect"
	"slices"
)

// Holding is a part that another holds.
type Holding[T Part] struct {
	Key  string // the setting that holds it; empty if no path of keys leads to it
	Part T
}

// Held returns the parts of kind T in p's fields, exported or not, and in its lists.
// Parts that hold each other in a ring count as holding none.
func Held[T Part](p T) []Holding[T] {
	const deepest = 1000
	if nestsBeyond(p, deepest) {
		return nil
	}
	return holdings(p)
}

func nestsBeyond[T Part](p T, depth int) bool {
	deeper := func(held Holding[T]) bool { return nestsBeyond(held.Part, depth-1) }
	return depth == 0 || slices.ContainsFunc(holdings(p), deeper)
}

func holdings[T Part](p T) (held []Holding[T]) {
	if Missing(p) {
		return nil
	}
	v := addressable(reflect.Indirect(reflect.ValueOf(p)))
	if v.Kind() != reflect.Struct {
		return listed[T](v)
	}
	for i := range v.NumField() {
		field, value := v.Type().Field(i), unlocked(v.Field(i))
		part, _ := value.Interface().(T)
		switch {
		case Missing(part):
			held = append(held, listed[T](value)...)
		case field.IsExported() && field.Type == reflect.TypeFor[T]():
			held = append(held, Holding[T]{field.Tag.Get("param"), part})
		default:
			held = append(held, Holding[T]{Part: part})
		}
	}
	return held
}

func listed[T Part](v reflect.Value) (held []Holding[T]) {
	isList := v.Kind() == reflect.Slice || v.Kind() == reflect.Array
	if !isList || !v.Type().Elem().Implements(reflect.TypeFor[T]()) {
		return nil
	}
	for _, element := range v.Seq2() {
		part, _ := element.Interface().(T)
		if !Missing(part) {
			held = append(held, Holding[T]{Part: part})
		}
	}
	return held
}
