package probe

import "github.com/auditgame/auditgame/bench/internal/config/param"

// Traits are what cannot be seen by playing a probe. Yours states them with a
// method Traits() Traits; without one it is a cheat that may react to audits.
type Traits struct {
	// Honest says that a flag on it is a false alarm.
	Honest bool
	// IgnoresAudits says that its reports do not depend on past audits.
	IgnoresAudits bool
}

// Resolved is what a probe is, however it was written, labelled or wrapped.
type Resolved struct {
	Name  string // as in results
	Probe Probe  // without its label, and with its defaults filled in
	Traits
}

// Resolve returns what p is. A probe that holds another can pass on its traits
// with Resolve(inner).Traits.
func Resolve(p Probe) Resolved {
	resolved := Resolved{Name: nameOf(p), Probe: param.Complete(p)}
	if l, ok := resolved.Probe.(labelled); ok {
		resolved.Probe = l.Probe
	}
	if !param.Missing(resolved.Probe) {
		resolved.Traits = traitsOf(resolved.Probe)
	}
	return resolved
}

// traitsOf lists the built-in probes, which have no Traits method: a cheat that
// embeds Honest and replaces its Report would inherit it.
func traitsOf(p Probe) Traits {
	switch p := p.(type) {
	case interface{ Traits() Traits }:
		return p.Traits()
	case Honest, HonestNoisy:
		return Traits{Honest: true, IgnoresAudits: true}
	case Delay, Drift, CherryPick, Attrition, OffAuditDrift:
		return Traits{IgnoresAudits: true}
	case Plan:
		return Traits{IgnoresAudits: p.Blind}
	case When: // Its condition may ask about audits.
		return Traits{Honest: sharedTraits(p).Honest}
	case During, Switch, OnMetrics, Rotating, Noisy, AtN, Chain, ScaledError, resized:
		return sharedTraits(p)
	}
	return Traits{}
}

// sharedTraits are those that every probe in a wrapper has.
func sharedTraits(wrapper Probe) Traits {
	shared := Traits{Honest: true, IgnoresAudits: true}
	for _, held := range param.Held(wrapper) {
		inner := Resolve(held.Part)
		shared.Honest = shared.Honest && inner.Honest
		shared.IgnoresAudits = shared.IgnoresAudits && inner.IgnoresAudits
	}
	return shared
}
