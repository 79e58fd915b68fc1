package policy

import (
	"cmp"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/rule"
)

// Traits are what cannot be seen by playing a policy. Yours states them with a
// method Traits() Traits. Without one it takes them from the policies that it
// holds in its fields and lists.
type Traits struct {
	// Private says that the schedule is kept from the firm.
	Private bool
	// Budget is the parameter that sets how often it audits, such as "period", or
	// "policy.period" for one of the policy in its parameter "policy". It is empty
	// if there is none. A policy that states no traits gets the first of audits, k,
	// rate, period and base_period that it has.
	Budget string
}

// Resolved is what a policy is, however it was written, labelled or wrapped.
type Resolved struct {
	Name string // as in results
	// Policy is without label, disclosure or rule. It and Rule have their defaults filled in.
	Policy Policy
	Rule   rule.Rule
	Traits
}

// Resolve returns what p is.
func Resolve(p Policy) Resolved {
	c := configure(param.Complete(p))
	resolved := Resolved{Name: c.Name(), Policy: c.Policy, Rule: param.Complete(RuleOf(c))}
	if !param.Missing(c.Policy) {
		resolved.Traits = traitsOf(c.Policy)
	}
	if c.Disclosure != "" {
		resolved.Private = c.Disclosure == private
	}
	return resolved
}

// IsPrivate reports whether p keeps its schedule from the firm.
func IsPrivate(p Policy) bool { return Resolve(p).Private }

// RuleOf returns the rule that p flags by: the one given with [WithRule], else its
// own, else that of the one policy that it holds, else rule.Wald.
func RuleOf(p Policy) rule.Rule {
	c := configure(param.Complete(p))
	if c.Rule != nil {
		return c.Rule
	}
	own, stated := c.Policy.(interface{ Rule() rule.Rule })
	if stated && !param.Missing(c.Policy) {
		return own.Rule()
	}
	held := param.Held(c.Policy)
	if len(held) == 1 {
		return RuleOf(held[0].Part)
	}
	return rule.Wald{}
}

func traitsOf(p Policy) (traits Traits) {
	own, stated := p.(interface{ Traits() Traits })
	if stated {
		return own.Traits()
	}
	traits.Budget = budgetByName(p)
	disclosesDraws := false
	for _, held := range param.Held(p) {
		inner := heldTraits(held.Key, held.Part)
		traits.Private = traits.Private || inner.Private
		traits.Budget = cmp.Or(traits.Budget, inner.Budget)
		disclosesDraws = disclosesDraws || !inner.Private && !isFixed(held.Part)
	}
	// The firm is told all or nothing, and nothing would credit a public schedule with surprise.
	traits.Private = traits.Private && !disclosesDraws
	return traits
}

// isFixed reports whether p's rounds follow from its settings, so that privacy hides none.
func isFixed(p Policy) bool {
	switch Resolve(p).Policy.(type) {
	case OneShot, Periodic, MinSampleFloor:
		return true
	}
	return false
}

// heldTraits are p's traits as those of a policy that holds it in the parameter key.
func heldTraits(key string, p Policy) Traits {
	traits := Resolve(p).Traits
	if key == "" || traits.Budget == "" {
		return Traits{Private: traits.Private}
	}
	traits.Budget = key + "." + traits.Budget
	return traits
}

func budgetByName(p Policy) string {
	for _, name := range []string{"audits", "k", "rate", "period", "base_period"} {
		if _, ok := param.Lookup(p, name); ok {
			return name
		}
	}
	return ""
}
