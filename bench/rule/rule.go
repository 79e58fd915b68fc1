// Package rule decides when an audited report is flagged. Any rule can be given
// to any policy with policy.WithRule.
//
// Each rule says which error rate it guarantees, and under what assumption. A
// flag is evidence of a discrepancy, not of intent.
//
// A parameter that a Go literal leaves at zero takes its default wherever zero is
// out of range, so Wald{} is the paper's rule.
package rule

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// Rule judges the audits of one trial and one metric, in order.
//
// A rule takes parameters, keeps state, and may have Check and Prepare methods
// just as a probe does: see package probe. It should divide its error rate by
// Terms.Tests, and allow for honest error, as [Audit.Score] does.
//
// These methods are optional too. Each answers the function of the same name:
//
//	Describe() string
//	OneByOne(audits int) (level float64, ok bool)
//	Warnings(env.Env) []string
type Rule interface {
	Name() string
	Flag(Audit) bool
}

// Audit is what the auditor learns in an audited round.
type Audit struct {
	T          int // the round
	Reported   float64
	N          int
	Reference  float64 // the auditor's own measurement
	ReferenceN int     // the size of its sample; 0 if Reference is the truth

	Epsilon float64 // a gap up to this is tolerated
	Look    int     // how many audits came before this one
	// Looks is the number of audits in the whole trial. An auditor that adapts
	// learns it only at the end, so of the built-in rules only Bonferroni reads it.
	// It is 0 in the audits that a policy sees.
	Looks int

	// DesignEffect and ExtraSD give the error of an honest report, as in [env.Env].
	DesignEffect, ExtraSD float64
}

// Gap returns the report minus the reference.
func (a Audit) Gap() float64 { return a.Reported - a.Reference }

// Excess returns the gap moved towards zero by Epsilon.
func (a Audit) Excess() float64 {
	return math.Copysign(max(math.Abs(a.Gap())-a.Epsilon, 0), a.Gap())
}

// Func makes a rule of a function, which must keep no state.
func Func(name string, flag func(Audit) bool) Rule { return function{name, flag} }

type function struct {
	name string
	flag func(Audit) bool
}

func (f function) Name() string      { return f.name }
func (f function) Flag(a Audit) bool { return f.flag(a) }

func (function) oneByOne(int) (float64, bool) { return math.NaN(), true }

var catalog = param.NewCatalog[Rule]("rule", nil)

// Register lets configs and [Named] use a rule by name. The values of its
// parameters become the defaults.
func Register(name, about string, defaults Rule) error {
	return catalog.Register(name, about, defaults)
}

// Named returns a built-in or registered rule, with params in place of its
// defaults. A value may be a number or its text.
func Named(name string, params map[string]any) (Rule, error) { return param.Named[Rule](name, params) }

// Prepare checks r against the terms of a game and returns the rule that plays.
// Only a rule or policy that holds another rule needs to call it.
func Prepare(r Rule, terms env.Terms) (Rule, error) { return param.Prepare(r, terms) }

// OneByOne reports whether r tests each of so many audits alone, with no allowance
// for their number, so that its false alarms pile up. If so, level is the
// false-alarm rate of one audit, or NaN if that is not known.
func OneByOne(r Rule, audits int) (level float64, ok bool) {
	if own, has := r.(interface{ OneByOne(int) (float64, bool) }); has && !param.Missing(r) {
		return own.OneByOne(audits)
	}
	if builtIn, is := param.BuiltInAs[interface{ oneByOne(int) (float64, bool) }](r); is {
		return builtIn.oneByOne(audits)
	}
	return math.NaN(), false
}
