// Package fresh gives each trial its own state without allocating: it copies a
// probe, policy or rule once, and restores the copy before each trial.
package fresh

import (
	"reflect"

	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// Resets restore copies to the state that they were copied in.
type Resets []func()

// Reset runs every one.
func (r Resets) Reset() {
	for _, reset := range r {
		reset()
	}
}

// Copy returns a private copy of part, with its slices, maps and nested parts,
// and adds to resets what restores it. Other pointers and the contents of
// parameters are shared. A part that cannot change adds nothing.
func Copy[T param.Part](part T, resets *Resets) T {
	c := copier{resets: resets, copies: map[any]reflect.Value{}}
	c.own(reflect.ValueOf(&part).Elem(), false)
	return part
}

type copier struct {
	resets *Resets
	copies map[any]reflect.Value // by original pointer, so that cycles end
}

var partType = reflect.TypeFor[param.Part]()

func (c copier) onReset(reset func()) { *c.resets = append(*c.resets, reset) }

// own replaces what the addressable v refers to by copies.
func (c copier) own(v reflect.Value, parameter bool) {
	// Taking the address again lifts reflect's ban on unexported fields.
	v = reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			c.own(v.Field(i), v.Type().Field(i).Tag.Get("param") != "")
		}
	case reflect.Array:
		c.ownElements(v)
	case reflect.Interface:
		if !v.IsNil() && v.Elem().Type().Implements(partType) {
			v.Set(c.ownedCopy(v.Elem()))
		}
	case reflect.Pointer:
		if !v.IsNil() && v.Type().Implements(partType) {
			c.ownPointer(v)
		}
	case reflect.Slice:
		if v.Cap() > 0 && (!parameter || v.Type().Elem().Implements(partType)) {
			c.ownSlice(v)
		}
	case reflect.Map:
		if !v.IsNil() && !parameter {
			c.ownMap(v)
		}
	}
}

func shallow(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}

func (c copier) ownedCopy(v reflect.Value) reflect.Value {
	copied := shallow(v)
	c.own(copied, false)
	return copied
}

func (c copier) ownElements(v reflect.Value) {
	if v.Type().Elem().Kind() > reflect.Complex128 { // Numbers refer to nothing.
		for i := range v.Len() {
			c.own(v.Index(i), false)
		}
	}
}

func (c copier) ownPointer(v reflect.Value) {
	if known, ok := c.copies[v.Interface()]; ok {
		v.Set(known)
		return
	}
	live := shallow(v.Elem())
	c.copies[v.Interface()] = live.Addr()
	c.own(live, false)
	start := shallow(live)
	c.onReset(func() { live.Set(start) })
	v.Set(live.Addr())
}

func (c copier) ownSlice(v reflect.Value) {
	live := reflect.MakeSlice(v.Type(), v.Len(), v.Cap())
	reflect.Copy(live, v)
	c.ownElements(live)
	if live.Len() > 0 {
		start := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
		reflect.Copy(start, live)
		c.onReset(func() { reflect.Copy(live, start) })
	}
	v.Set(live)
}

func (c copier) ownMap(v reflect.Value) {
	live := reflect.MakeMap(v.Type())
	var keys, values []reflect.Value
	for key, value := range v.Seq2() {
		keys, values = append(keys, key), append(values, c.ownedCopy(value))
	}
	refill := func() {
		live.Clear()
		for i, key := range keys {
			live.SetMapIndex(key, values[i])
		}
	}
	refill()
	c.onReset(refill)
	v.Set(live)
}
