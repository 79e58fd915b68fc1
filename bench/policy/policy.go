// Package policy holds the auditor's side of the game: when to audit.
//
// When to flag (package rule) and what the firm is told are separate choices:
//
//	policy.Private(policy.WithRule(policy.ScheduledRandom{K: 4}, rule.Bonferroni{}))
//
// The quickest way to write a policy is [Func]. One that is written with [ChanceFunc]
// also gets an upper bound on its worst case. A type takes parameters, keeps
// state, and may have Check and Prepare methods just as a probe does: see package
// probe. Three more methods are optional:
//
//   - Rule() rule.Rule names its default rule in place of rule.Wald.
//   - SizeFloor(Round) int is called in each audited round. A report that rests on
//     fewer cases is flagged, whatever the rule says.
//   - Traits() Traits says that it is private, and which parameter spends its audits.
//
// With several metrics a copy of the policy follows each one, all copies get the
// same randomness, and a round is audited, on every metric, if any copy asks.
package policy

import (
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/rule"
)

// Policy decides which rounds are audited. Audit is called once for each round,
// in order. Name labels its results.
type Policy interface {
	Name() string
	Audit(Round) bool
}

// Func makes a policy of a function, which must keep no state.
func Func(name string, audit func(Round) bool) Policy { return function{name, audit} }

type function struct {
	name  string
	audit func(Round) bool
}

func (f function) Name() string       { return f.name }
func (f function) Audit(r Round) bool { return f.audit(r) }

// FuncWith is [Func] with one parameter, whose value is handed to audit. It can be
// swept with bench.Vary, changed with Config.Set, and is saved with results.
func FuncWith[T int | float64](name, parameter string, value T, audit func(Round, T) bool) Policy {
	return functionWith[T]{name, parameter, value, audit}
}

type functionWith[T any] struct {
	name, parameter string
	Value           T `param:"value" namedby:"parameter" doc:"handed to the function"`
	audit           func(Round, T) bool
}

func (f functionWith[T]) Name() string       { return f.name }
func (f functionWith[T]) Audit(r Round) bool { return f.audit(r, f.Value) }
func (f functionWith[T]) Check(env.Terms) error {
	return param.CheckFunction(f.parameter, f.audit != nil)
}

const private = "private"

// configured is a policy with the choices that a config makes beside its name.
type configured struct {
	Policy
	Label      string    `param:"label" omit:"zero" doc:"shown in results in place of the name"`
	Disclosure string    `param:"disclosure" oneof:"public private" omit:"zero" doc:"whether the firm is told the realised schedule; default public"`
	Rule       rule.Rule `param:"rule" doc:"when an audited report is flagged; default wald, or the policy's own"`
}

func configure(p Policy) configured {
	if c, ok := p.(configured); ok {
		return c
	}
	return configured{Policy: p}
}

func (c configured) Name() string {
	if c.Label != "" || param.Missing(c.Policy) {
		return c.Label
	}
	return param.Complete(c.Policy).Name()
}

// Labelled returns p under another name.
func Labelled(p Policy, label string) Policy {
	c := configure(p)
	c.Label = label
	return c
}

// Private returns p with its schedule kept from the firm, which then knows only
// the distribution that it is drawn from. Policies are public by default.
func Private(p Policy) Policy {
	c := configure(p)
	c.Disclosure = private
	return c
}

// WithRule returns p flagging by r.
func WithRule(p Policy, r rule.Rule) Policy {
	c := configure(p)
	c.Rule = r
	return c
}

var catalog = param.NewCatalog[Policy]("policy", configured{})

// Register lets configs and [Named] use a policy by name. The values of its
// parameters become the defaults.
func Register(name, about string, defaults Policy) error {
	return catalog.Register(name, about, defaults)
}

// Named returns a built-in or registered policy, with params in place of its defaults.
func Named(name string, params map[string]any) (Policy, error) {
	return param.Named[Policy](name, params)
}

// Prepare checks p against the terms of a game and returns the policy that plays,
// without label, disclosure or rule. Only a policy that holds another needs to
// call it, from its own Prepare.
func Prepare(p Policy, terms env.Terms) (Policy, error) {
	return param.Prepare(configure(p).Policy, terms)
}
