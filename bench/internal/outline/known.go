package outline

import (
	"reflect"

	"github.com/auditgame/auditgame/bench/env"
)

// Part is a prepared rule or policy.
type Part interface{ Name() string }

// known holds outlines by the exact type of their part. A user's type that embeds a
// built-in part has that part's methods, but not its behaviour, and so has none.
type known[T any] map[reflect.Type]func(Part, env.Terms) *T

var (
	rules    = known[Rule]{}
	policies = known[Schedule]{}
)

// UseRule gives the rules of one type their outline. Call it from init.
func UseRule[P Part](outline func(P, env.Terms) *Rule) { use(rules, outline) }

// UsePolicy gives the policies of one type their outline. Call it from init.
func UsePolicy[P Part](outline func(P, env.Terms) *Schedule) { use(policies, outline) }

func use[P Part, T any](k known[T], outline func(P, env.Terms) *T) {
	k[reflect.TypeFor[P]()] = func(part Part, terms env.Terms) *T { return outline(part.(P), terms) }
}

// OfRule returns the outline of a prepared rule, or nil if it has none.
func OfRule(ready Part, terms env.Terms) *Rule { return rules.of(ready, terms) }

// WaldZ returns the critical value of a prepared rule that is Wald's test and nothing else.
func WaldZ(ready Part, terms env.Terms) (z float64, ok bool) {
	r := OfRule(ready, terms)
	if r == nil {
		return 0, false
	}
	return r.WaldZ, r.WaldZ > 0
}

// OfPolicy returns the outline of a prepared policy, or nil if it has none.
func OfPolicy(ready Part, terms env.Terms) *Schedule { return policies.of(ready, terms) }

func (k known[T]) of(part Part, terms env.Terms) *T {
	for _, value := range []reflect.Value{reflect.ValueOf(part), reflect.Indirect(reflect.ValueOf(part))} {
		outline := k[value.Type()]
		if outline != nil {
			return outline(value.Interface().(Part), terms)
		}
	}
	return nil
}
