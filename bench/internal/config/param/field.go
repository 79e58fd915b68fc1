// Package param derives everything about a setting from one struct tag: how it
// is read from a config, checked, written back, listed and described in the
// JSON Schema.
//
//	Delta float64 `param:"delta" range:"[-1,1]" doc:"bias added to the truth"`
//
// Other keys are alias (a second name), oneof (the allowed words), omit:"zero" (not
// written when zero) and set:"whole" ([Set] does not look inside it). With
// namedby:"Field", the setting's name is the text in that other field.
//
// Settings travel as trees of nil, bool, string, numbers, []any and Map.
package param

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/auditgame/auditgame/internal/lists"
)

// Field is one tagged field of a struct.
type Field struct {
	Name, Doc, Range string
	OneOf            []string

	alias    string
	namedBy  string
	index    int
	typ      reflect.Type
	omitZero bool
	setWhole bool
	bounds   interval
}

type interval struct {
	low, high         float64
	openLow, openHigh bool
	malformed         bool
}

func parseInterval(text string) interval {
	in := interval{low: math.Inf(-1), high: math.Inf(1), openLow: true, openHigh: true}
	if text == "" {
		return in
	}
	low, high, found := strings.Cut(text, ",")
	if !found || strings.IndexAny(low, "[(") != 0 || !strings.HasSuffix(high, "]") && !strings.HasSuffix(high, ")") {
		return interval{malformed: true}
	}
	read := func(s string, into *float64) {
		if s = strings.TrimSpace(s); s != "" {
			v, err := strconv.ParseFloat(s, 64)
			*into, in.malformed = v, in.malformed || err != nil
		}
	}
	read(low[1:], &in.low)
	read(high[:len(high)-1], &in.high)
	in.openLow = low[0] == '(' || math.IsInf(in.low, 0)
	in.openHigh = strings.HasSuffix(high, ")") || math.IsInf(in.high, 0)
	return in
}

func (in interval) holds(x float64) bool {
	return !in.malformed && (x > in.low || x == in.low && !in.openLow) && (x < in.high || x == in.high && !in.openHigh)
}

func (in interval) String() string {
	if in.malformed {
		return `within a range tag that reads like "[0,1]" or "(0,)"`
	}
	var words []string
	limit := func(x float64, open bool, strict, loose string) {
		if math.IsInf(x, 0) {
			return
		}
		if open {
			loose = strict
		}
		words = append(words, loose+" "+strconv.FormatFloat(x, 'f', -1, 64))
	}
	limit(in.low, in.openLow, "above", "at least")
	limit(in.high, in.openHigh, "below", "at most")
	if len(words) == 0 {
		return "a finite number"
	}
	return strings.Join(words, " and ")
}

var fieldCache sync.Map

// fieldsOf lists the settings of a struct, or of a pointer to one.
func fieldsOf(v reflect.Value) []Field {
	v = reflect.Indirect(v)
	if v.Kind() != reflect.Struct {
		return nil
	}
	fields := taggedFields(v.Type())
	for i, f := range fields {
		if f.namedBy != "" {
			fields = slices.Clone(fields)
			fields[i].Name = v.FieldByName(f.namedBy).String()
		}
	}
	return fields
}

func taggedFields(t reflect.Type) []Field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]Field)
	}
	var fields []Field
	for i := range t.NumField() {
		f := t.Field(i)
		if name := f.Tag.Get("param"); name != "" && f.IsExported() {
			fields = append(fields, Field{
				Name: name, Doc: f.Tag.Get("doc"), Range: f.Tag.Get("range"), OneOf: strings.Fields(f.Tag.Get("oneof")),
				alias: f.Tag.Get("alias"), index: i, typ: f.Type, omitZero: f.Tag.Get("omit") == "zero",
				bounds: parseInterval(f.Tag.Get("range")), namedBy: f.Tag.Get("namedby"), setWhole: f.Tag.Get("set") == "whole",
			})
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

func (f Field) answersTo(key string) bool {
	return SameName(key, f.Name) || f.alias != "" && SameName(key, f.alias)
}

var nameFolder = strings.NewReplacer("-", "_", " ", "_")

func fold(name string) string { return nameFolder.Replace(strings.ToLower(strings.TrimSpace(name))) }

// SameName compares names as people type them: in any case, and with spaces or
// hyphens for underscores.
func SameName(a, b string) bool { return a == b || fold(a) == fold(b) }

func fieldNames(fields []Field) []string {
	return lists.Map(fields, func(f Field) string { return f.Name })
}

// Error is a fault at a place in a tree.
type Error struct {
	Path []any // map keys and list indices, outermost first
	Err  error
}

func (e *Error) Error() string {
	var path strings.Builder
	for _, step := range e.Path {
		if i, ok := step.(int); ok {
			fmt.Fprintf(&path, "[%d]", i)
		} else {
			fmt.Fprintf(&path, ".%.80v", step)
		}
	}
	return strings.TrimPrefix(path.String(), ".") + ": " + e.Err.Error()
}

func (e *Error) Unwrap() error { return e.Err }

// At places err under more of its path. It returns nil for nil.
func At(err error, path ...any) error {
	if err == nil {
		return nil
	}
	if inner, ok := err.(*Error); ok { //nolint:errorlint // A wrapped Error has text of its own to keep.
		return &Error{append(path, inner.Path...), inner.Err}
	}
	return &Error{path, err}
}

// Errorf returns a fault in the named setting.
func Errorf(name, format string, args ...any) error { return At(fmt.Errorf(format, args...), name) }
