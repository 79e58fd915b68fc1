package notebooks

import (
	"bytes"
	"encoding"
	"encoding/gob"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/frames"
)

// Keep stores a value under a name, for [Kept] to fetch in later cells, and
// returns the value. The name holds what was last kept under it, until the
// kernel restarts.
//
// Keep takes whatever [Save] takes; a chain of table verbs is kept as its
// *frames.Frame. It also takes numbers, strings and booleans, and slices, maps
// and structs of all these. Anything else stops the cell.
// Outside a notebook, values last until the program ends.
func Keep[T any](name string, value T) T {
	if err := keep(name, value); err != nil {
		stopOn(fmt.Errorf("cannot keep %q: %w", name, err))
	}
	return value
}

// Kept returns a copy of what [Keep] last stored under the name. Give its type:
//
//	result := notebooks.Kept[*bench.Result]("result")
//
// If nothing of that type has the name, the cell stops and says so.
func Kept[T any](name string) T { return Must(kept[T](name)) }

// label goes before a kept value, and says which type can read it.
type label struct{ Type, Layout string }

func labelOf(t reflect.Type) (label, error) {
	layout, err := layoutOf(t, map[reflect.Type]bool{})
	return label{strings.ReplaceAll(t.String(), "main.", ""), layout}, err
}

func keep(name string, value any) error {
	if isNil(value) {
		return errNil
	}
	// A chain and a gota data frame are kept as the frame that they hold.
	_, isChain := value.(frames.Chain)
	if _, hasColumns := value.(interface{ Names() []string }); isChain || hasColumns && !savesItself(reflect.TypeOf(value)) {
		if table, err := frames.From(value).Frame(); err == nil {
			value = table
		} else if !errors.Is(err, frames.ErrNoTable) {
			return err
		}
	}
	head, err := labelOf(reflect.TypeOf(value))
	if err != nil {
		return err
	}
	var data bytes.Buffer
	encoder := gob.NewEncoder(&data)
	if err := encoder.Encode(head); err != nil {
		return err
	}
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return currentShelf().put(name, data.Bytes())
}

func kept[T any](name string) (value T, err error) {
	data, err := currentShelf().get(name)
	if err != nil {
		return value, err
	}
	var head label
	decoder := gob.NewDecoder(bytes.NewReader(data))
	if err := decoder.Decode(&head); err != nil {
		return value, fmt.Errorf("cannot fetch %q: %w", name, err)
	}
	wanted, _ := labelOf(reflect.TypeFor[T]()) // A type that cannot be kept matches no label.
	if wanted.Type != head.Type {
		return value, fmt.Errorf("%q is no %s: write notebooks.Kept[%s](%[1]q)", name, wanted.Type, head.Type)
	}
	if wanted.Layout != head.Layout {
		return value, fmt.Errorf("%s has changed since %q was kept: run the cell that keeps it again", head.Type, name)
	}
	if err := decoder.Decode(&value); err != nil {
		return value, fmt.Errorf("cannot fetch %q: %w", name, err)
	}
	return value, nil
}

// layoutOf spells out a type's fields, or says which part of it gob would lose
// without a word. open holds the types that are being spelt out.
func layoutOf(t reflect.Type, open map[reflect.Type]bool) (string, error) {
	if borrowsMarshaler(t) {
		return "", fmt.Errorf("only the embedded field of %v would be stored; give that field a name", t)
	}
	if open[t] || savesItself(t) {
		return t.String(), nil
	}
	open[t] = true
	defer delete(open, t)
	switch t.Kind() {
	case reflect.Slice, reflect.Array:
		element, err := layoutOf(t.Elem(), open)
		return "[]" + element, err
	case reflect.Map:
		key, err := layoutOf(t.Key(), open)
		if err != nil {
			return "", err
		}
		element, err := layoutOf(t.Elem(), open)
		return "map[" + key + "]" + element, err
	case reflect.Struct:
		return layoutOfFields(t, open)
	case reflect.Pointer, reflect.Interface, reflect.Func, reflect.Chan, reflect.UnsafePointer:
		return "", fmt.Errorf("a %v cannot be stored; to use it in later cells, declare it above %%%%", t)
	}
	return t.Kind().String(), nil
}

func layoutOfFields(t reflect.Type, open map[reflect.Type]bool) (string, error) {
	var fields []string
	for field := range t.Fields() {
		if !field.IsExported() {
			return "", fmt.Errorf("the field %s of %v would be lost, as its name has no capital", field.Name, t)
		}
		layout, err := layoutOf(field.Type, open)
		if err != nil {
			return "", err
		}
		fields = append(fields, field.Name+" "+layout)
	}
	return "{" + strings.Join(fields, ";") + "}", nil
}

func savesItself(t reflect.Type) bool {
	if t.Kind() != reflect.Pointer {
		t = reflect.PointerTo(t)
	}
	return t.Implements(reflect.TypeFor[interface {
		encoding.BinaryMarshaler
		encoding.BinaryUnmarshaler
	}]())
}

// borrowsMarshaler reports whether t is a cell's struct that embeds a result, and
// so has methods that save nothing else.
func borrowsMarshaler(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || t.PkgPath() != "main" && t.PkgPath() != "" {
		return false
	}
	return slices.ContainsFunc(slices.Collect(t.Fields()), func(field reflect.StructField) bool {
		return field.Anonymous && savesItself(field.Type)
	})
}
