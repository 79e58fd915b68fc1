package plan

import (
	"reflect"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/rule"
)

// Prepared hides the Prepare method of a rule that has been prepared already.
type Prepared struct{ rule.Rule }

// Original is a prepared rule, from which each trial takes a [Shadow].
type Original struct {
	rule  rule.Rule
	terms env.Terms
	// remembers says that the rule keeps state, and flat that all of it is in the
	// one struct that the rule points to, which is far quicker to save.
	remembers, flat bool

	// If the highest report that passes has a formula, top gives it, and tops holds
	// it by the number of audits where that matters.
	top  func(looks int) formula
	tops []formula
	// sum stands in for the rule, if it is followed precisely.
	sum *outline.Sum
}

type formula = func(n int, reference float64) float64

// NewOriginal looks at how a prepared rule keeps its state. If precise is set, a
// rule that adds up scores is followed by its sum, where that is all there is to it.
func NewOriginal(ready rule.Rule, terms env.Terms, precise bool) *Original {
	if hidden, ok := ready.(Prepared); ok {
		ready = hidden.Rule
	}
	var resets fresh.Resets
	fresh.Copy(ready, &resets)
	v := reflect.ValueOf(ready)
	o := &Original{rule: ready, terms: terms, remembers: len(resets) > 0}
	o.flat = len(resets) == 1 && v.Kind() == reflect.Pointer && !holdsSlice(v.Elem())
	known := outline.OfRule(ready, terms)
	switch {
	case known == nil:
	case known.Top != nil:
		o.top, o.tops = known.Top, []formula{known.Top(1)}
		for looks := 2; known.ByLooks && looks <= terms.Horizon; looks++ {
			o.tops = append(o.tops, known.Top(looks))
		}
		if !known.ByLooks {
			o.top = func(int) formula { return o.tops[0] }
		}
	case precise && known.Sum != nil && known.Sum.Whole && terms.ReferenceN == 0:
		o.sum = known.Sum
	}
	return o
}

// Banded reports whether the rule is a band around each report, whose edge has a formula.
func (o *Original) Banded() bool { return o.top != nil }

// Summed reports whether the rule is followed by its sum.
func (o *Original) Summed() bool { return o.sum != nil }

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
func (o *Original) Remembers() bool { return o.remembers }

// memory is a private copy of a rule that can go back to the state last kept.
type memory struct {
	*Original
	working    rule.Rule
	live, kept reflect.Value // if flat
	resets     fresh.Resets  // otherwise
}

func newMemory(o *Original) memory {
	m := memory{Original: o, working: o.rule}
	if o.sum != nil {
		return m
	}
	// A search tries many reports on one truth.
	if remembering, ok := o.rule.(evidence.Remembering[rule.Rule]); ok {
		m.working = remembering.WithMemo(&evidence.Memo{{}})
	}
	if o.flat {
		start := reflect.ValueOf(m.working).Elem()
		m.live, m.kept = reflect.New(start.Type()).Elem(), reflect.New(start.Type()).Elem()
		m.live.Set(start)
		m.working = m.live.Addr().Interface().(rule.Rule)
	}
	m.keep()
	return m
}

func (m *memory) keep() {
	if m.flat {
		m.kept.Set(m.live)
	} else if m.remembers {
		m.resets = m.resets[:0]
		m.working = fresh.Copy(m.working, &m.resets)
	}
}

func (m *memory) undo() {
	if m.flat {
		m.live.Set(m.kept)
	}
	m.resets.Reset()
}
