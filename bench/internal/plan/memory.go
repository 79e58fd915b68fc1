package plan

import (
	"reflect"

	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/rule"
)

// Prepared hides the Prepare method of a rule that has been prepared already.
type Prepared struct{ rule.Rule }

// Original is a prepared rule, from which each trial takes a [Shadow].
type Original struct {
	rule rule.Rule
	// remembers says that the rule keeps state, and flat that all of it is in the
	// one struct that the rule points to, which is far quicker to save.
	remembers, flat bool
}

// NewOriginal looks at how a prepared rule keeps its state.
func NewOriginal(ready rule.Rule) Original {
	if hidden, ok := ready.(Prepared); ok {
		ready = hidden.Rule
	}
	var resets fresh.Resets
	fresh.Copy(ready, &resets)
	v := reflect.ValueOf(ready)
	return Original{ready, len(resets) > 0, len(resets) == 1 && v.Kind() == reflect.Pointer && !holdsSlice(v.Elem())}
}

// holdsSlice finds even an empty slice, whose spare room copies must not share.
func holdsSlice(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if holdsSlice(v.Field(i)) {
				return true
			}
		}
	case reflect.Array:
		return v.Len() > 0 && holdsSlice(v.Index(0))
	case reflect.Interface:
		return !v.IsNil() && holdsSlice(v.Elem())
	}
	return v.Kind() == reflect.Slice
}

// Remembers reports whether the rule keeps state.
func (o Original) Remembers() bool { return o.remembers }

// memory is a private copy of a rule that can go back to the state last kept.
type memory struct {
	Original
	live, kept reflect.Value // if flat
	resets     fresh.Resets  // otherwise
}

func newMemory(o Original) memory {
	m := memory{Original: o}
	if o.flat {
		start := reflect.ValueOf(o.rule).Elem()
		m.live, m.kept = reflect.New(start.Type()).Elem(), reflect.New(start.Type()).Elem()
		m.live.Set(start)
		m.rule = m.live.Addr().Interface().(rule.Rule)
	}
	m.keep()
	return m
}

func (m *memory) keep() {
	if m.flat {
		m.kept.Set(m.live)
	} else if m.remembers {
		m.resets = m.resets[:0]
		m.rule = fresh.Copy(m.rule, &m.resets)
	}
}

func (m *memory) undo() {
	if m.flat {
		m.live.Set(m.kept)
	}
	m.resets.Reset()
}
