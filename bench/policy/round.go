package policy

import (
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/rule"
)

// Round is what the auditor knows when it decides: the round, earlier reports, and
// what its earlier audits found. It offers no way to this round's report, or to the
// truth of a round that was not audited.
//
// A run makes it, and it is valid only during the call that it is passed to. Asking
// about a round that has not happened ends the run with an error.
type Round struct {
	T int // from 0
	link
}

type link = view.AuditorLink

// view is the state of the trial. A method that reads from it must leave its marks: see [view.AuditorMarks].
func (r Round) view() *view.Auditor { return view.AuditorOf(r.link) }

// Terms returns the horizon, the limits on n and the other public facts.
func (r Round) Terms() env.Terms { return r.view().Terms }

// Metric returns which of several metrics this copy of the policy follows, from 0.
func (r Round) Metric() int { return r.view().Metric }

// PastReport returns the value and size published in an earlier round.
func (r Round) PastReport(t int) (value float64, n int) {
	v := r.view()
	i := v.Past(t, v.Lane)
	v.SawFirm, v.SawLane = true, true
	return v.History.Reported[i], int(v.History.N[i])
}

// Audits returns how many earlier rounds were audited, and the last of them or -1.
func (r Round) Audits() (count, last int) {
	v := r.view()
	v.SawLane = true
	return v.Schedule.Latest(v.Lane)
}

// Finding returns what an earlier audit found. Audits are numbered from 0, up to
// the count that [Round.Audits] gives.
func (r Round) Finding(look int) (found rule.Audit) {
	v := r.view()
	v.SawFirm, v.SawLane = true, true
	v.History.Find(&found, &v.Terms, v.Schedule.Round(look, v.Lane), v.Lane)
	found.Look = look
	return found
}

// LargestGap returns the largest |report - reference| found so far, or 0.
func (r Round) LargestGap() float64 {
	v := r.view()
	v.SawFirm = true
	return v.LargestGaps[v.Lane]
}

// Rand returns the policy's own randomness. It is independent of the truth and of
// the probe, and the same for a seed in every cell.
func (r Round) Rand() *rand.Rand {
	v := r.view()
	v.Drew, v.SawLane = true, true
	return v.Rand
}

// Drawn reports whether this round is among k that are drawn, without
// replacement, for the trial. The draw for trial seed s is the paper's: that of
// CPython's random.Random(seed + 1009*s).sample(range(horizon), k).
func (r Round) Drawn(k int, seed uint64) bool {
	v := r.view()
	v.Drew, v.SawLane = true, true
	return v.Draws.Sample(k, seed)[v.Now]&v.Bit != 0
}
