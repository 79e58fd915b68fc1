package policy

import (
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/rule"
)

// Warnings says what p leaves unused of the policies that it holds: their privacy,
// rules or size floors. prepared is what [Prepare] made of p. A run reports these itself.
func Warnings(p, prepared Policy) (warnings []string) {
	warn := func(text string) { warnings = append(warnings, Resolve(p).Name+text) }
	if losesPrivacy(p) {
		warn(" holds public and private policies, and the firm is told the schedules of all. " +
			"To tell it none, use policy.Private on the whole.")
	}
	if losesRule(p) {
		warn(" holds several policies, and flags by wald, not by their rules. " +
			"To choose its rule, use policy.WithRule on the whole.")
	}
	_, keepsFloor := prepared.(sizeFloor)
	if !keepsFloor && holdsAny(p, involvesFloor) {
		warn(" holds a policy that flags small samples, but flags none itself. " +
			"Give it a SizeFloor method that calls that policy's.")
	}
	return warnings
}

func holdsAny(p Policy, is func(Policy) bool) bool {
	held := param.Held(Resolve(p).Policy)
	return slices.ContainsFunc(held, func(h param.Holding[Policy]) bool { return is(h.Part) })
}

// decides reports whether p has the method M, and does more in it than ask what it holds.
func decides[M any](p Policy) bool {
	bare := Resolve(p).Policy
	_, has := bare.(M)
	_, passesOn := bare.(SampleWatch)
	return has && !passesOn
}

func losesPrivacy(p Policy) bool {
	stated := configure(p).Disclosure != "" || decides[interface{ Traits() Traits }](p)
	return !stated && !IsPrivate(p) && (holdsAny(p, IsPrivate) || holdsAny(p, losesPrivacy))
}

func losesRule(p Policy) bool {
	if configure(p).Rule != nil || decides[interface{ Rule() rule.Rule }](p) {
		return false
	}
	differs := func(held Policy) bool { return !param.Same(Resolve(held).Rule, Resolve(p).Rule) }
	several := len(param.Held(Resolve(p).Policy)) > 1
	return several && holdsAny(p, differs) || holdsAny(p, losesRule)
}

type sizeFloor interface{ SizeFloor(Round) int }

func involvesFloor(p Policy) bool {
	switch bare := Resolve(p).Policy.(type) {
	case Sequential:
		return bare.NRecord > 0
	case SpotCheck:
		return bare.NFloor > 0
	case SampleWatch, sizeFloor:
		return true
	}
	return holdsAny(p, involvesFloor)
}
