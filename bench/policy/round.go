package policy

import (
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/view"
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
	r.view.MustBePast(t)
	r.view.SawOpponent = true
	return r.view.Rounds[t].Reported, r.view.Rounds[t].N
}

// Audits returns how many earlier rounds were audited, and the last of them or -1.
func (r Round) Audits() (count, last int) {
	rounds := r.view.Schedule.Rounds
	if len(rounds) == 0 {
		return 0, -1
	}
	return len(rounds), rounds[len(rounds)-1]
}

// Finding returns what an earlier audit found. Audits are numbered from 0, up to
// the count that [Round.Audits] gives.
func (r Round) Finding(look int) rule.Audit {
	v := r.view
	v.SawOpponent = true
	t := v.Schedule.Rounds[look]
	return v.Rounds[t].Audit(&v.Terms, t, look)
}

// LargestGap returns the largest |report - reference| found so far, or 0.
func (r Round) LargestGap() float64 {
	r.view.SawOpponent = true
	return r.view.LargestGap
}

// Rand returns the policy's own randomness. It is independent of the truth and of
// the probe, and the same for a seed in every cell.
func (r Round) Rand() *rand.Rand {
	r.view.Drew = true
	return r.view.Rand
}

// Drawn reports whether this round is among k that are drawn, without
// replacement, for the trial. The draw for trial seed s is the paper's: that of
// CPython's random.Random(seed + 1009*s).sample(range(horizon), k).
func (r Round) Drawn(k int, seed uint64) bool {
	r.view.Drew = true
	return r.view.Draws.Sample(k, seed)[r.view.Now]
}
