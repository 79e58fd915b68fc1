package probe

import (
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// Probes that play against an allocator. Wrap each in [Noisy] to give it honest error.
func init() {
	drift := Drift{Delta: 0.06}
	watchful := Watchful{Threshold: 0.5, Probe: drift}
	catalog.BuiltIn("watchful", "plays a probe while its chance of an audit is low", watchful)
	catalog.BuiltIn("lies_low", "plays a probe, but is honest for a while after an audit", LiesLow{Rounds: 2, Probe: drift})
	catalog.BuiltIn("decoys", "some firms look suspect, to draw audits away from their partners",
		Decoys{Share: 0.5, Decoy: watchful, Partner: drift})
}

// Watchful is honest if its [Round.AuditChance] is Threshold or more, and plays Probe otherwise.
type Watchful struct {
	Threshold float64 `param:"threshold" range:"(0,1]" doc:"it is honest at this chance of an audit, or more"`
	Probe     Probe   `param:"probe" doc:"what it plays at a lower chance"`
}

// Name implements [Probe].
func (w Watchful) Name() string { return "watchful " + nameOf(w.Probe) }

// Prepare prepares the inner probe.
func (w Watchful) Prepare(terms env.Terms) (Probe, error) {
	inner, err := Prepare(w.Probe, terms)
	return Watchful{w.Threshold, inner}, param.At(err, "probe")
}

// Report implements [Probe].
func (w Watchful) Report(r Round) Report {
	return unless(r.AuditChance() >= w.Threshold, w.Probe, r)
}

// unless asks p in every round, so that one with a memory misses none.
func unless(honest bool, p Probe, r Round) Report {
	report := p.Report(r)
	if honest {
		return r.Honest()
	}
	return report
}

// LiesLow is honest for some rounds after each audit, and plays Probe otherwise.
type LiesLow struct {
	Rounds int   `param:"rounds" range:"[1,)" doc:"rounds of honesty after an audit"`
	Probe  Probe `param:"probe" doc:"what it plays in other rounds"`
}

// Name implements [Probe].
func (l LiesLow) Name() string { return nameOf(l.Probe) + " that lies low" }

// Prepare prepares the inner probe.
func (l LiesLow) Prepare(terms env.Terms) (Probe, error) {
	inner, err := Prepare(l.Probe, terms)
	return LiesLow{l.Rounds, inner}, param.At(err, "probe")
}

// Report implements [Probe].
func (l LiesLow) Report(r Round) Report {
	audits, last := r.Audits()
	return unless(audits > 0 && r.T-last <= l.Rounds, l.Probe, r)
}

// Decoys is a ring of firms. Each draws a lot at the start, and then plays Decoy or Partner
// throughout. Results are means over the whole ring, since decoys pay for the partners' gain.
type Decoys struct {
	Share   float64 `param:"share" range:"(0,1)" doc:"the chance that a firm is a decoy"`
	Decoy   Probe   `param:"decoy" doc:"what a decoy plays"`
	Partner Probe   `param:"partner" doc:"what the others play"`
}

// Name implements [Probe].
func (d Decoys) Name() string { return nameOf(d.Partner) + " with decoys" }

// Prepare prepares both probes.
func (d Decoys) Prepare(terms env.Terms) (Probe, error) {
	decoy, err := Prepare(d.Decoy, terms)
	if err != nil {
		return nil, param.At(err, "decoy")
	}
	partner, err := Prepare(d.Partner, terms)
	return Decoys{d.Share, decoy, partner}, param.At(err, "partner")
}

// Report implements [Probe].
func (d Decoys) Report(r Round) Report {
	v := r.view()
	v.SawOwnPast = true // The lot is its own randomness.
	if lot := rng.NewNoise(v.Seeds[v.Lane], rng.ForFirm, 0); lot.Uniform() < d.Share {
		return d.Decoy.Report(r)
	}
	return d.Partner.Report(r)
}
