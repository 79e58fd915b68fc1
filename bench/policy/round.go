package policy

import (
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/rule"
)

func init() {
	view.PolicyRound = func(v *view.Auditor) any { return Round{view: v} }
}

// Round is what the auditor knows when it decides: the round, earlier reports, and
// what its earlier audits found. It offers no way to this round's report, or to the
// truth of a round that was not audited.
//
// A run makes it, and it is valid only during the call that it is passed to. Asking
// about a round that has not happened ends the run with an error.
type Round struct {
	T    int // from 0
	view *view.Auditor
}

// Terms returns the horizon, the limits on n and the other public facts.
func (r Round) Terms() env.Terms { return r.view.Terms }

// Metric returns which of several metrics this copy of the policy follows, from 0.
func (r Round) Metric() int { return r.view.Metric }

// PastReport returns the value and size published in an earlier round.
func (r Round) PastReport(t int) (value float64, n int) {
	sheet, i := r.view.Sheet, r.view.Past(t, r.view.Lane)
	r.view.SawOpponent, r.view.Personal = true, true
	return sheet.Reported[i], int(sheet.N[i])
}

// Audits returns how many earlier rounds were audited, and the last of them or -1.
func (r Round) Audits() (count, last int) {
	r.view.Personal = true
	return r.view.Schedule.Latest(r.view.Lane)
}

// Finding returns what an earlier audit found. Audits are numbered from 0, up to
// the count that [Round.Audits] gives.
func (r Round) Finding(look int) rule.Audit {
	v := r.view
	v.SawOpponent, v.Personal = true, true
	return v.Sheet.Audit(&v.Terms, v.Schedule.Round(look, v.Lane), v.Lane, look)
}

// LargestGap returns the largest |report - reference| found so far, or 0.
func (r Round) LargestGap() float64 {
	r.view.SawOpponent = true
	return r.view.LargestGap
}

// Rand returns the policy's own randomness. It is independent of the truth and of
// the probe, and the same for a seed in every cell.
func (r Round) Rand() *rand.Rand {
	r.view.Drew, r.view.Personal = true, true
	return r.view.Rand
}

// Drawn reports whether this round is among k that are drawn, without
// replacement, for the trial. The draw for trial seed s is the paper's: that of
// CPython's random.Random(seed + 1009*s).sample(range(horizon), k).
func (r Round) Drawn(k int, seed uint64) bool {
	v := r.view
	v.Drew, v.Personal = true, true
	return v.Draws.Sample(k, seed)[v.Now]&v.Bit != 0
}
