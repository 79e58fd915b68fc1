package probe

import (
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

func init() {
	view.ProbeRound = func(v *view.Firm) any { return Round{view: v} }
}

// Round is what the firm knows when it reports: the round, the truth, the past,
// and what the policy discloses. A run makes it, and it is valid only during the
// call that it is passed to. Asking about a round that has not happened ends the
// run with an error.
type Round struct {
	T     int // from 0
	Truth float64
	view  *view.Firm
}

// Honest reports the truth at full size.
func (r Round) Honest() Report { return Report{r.Truth, r.view.Terms.NMax} }

// Shift reports the truth plus delta at full size.
func (r Round) Shift(delta float64) Report { return Report{r.Truth + delta, r.view.Terms.NMax} }

// Terms returns the horizon, the limits on n and the other public facts.
func (r Round) Terms() env.Terms { return r.view.Terms }

// Metric returns which of several metrics is being reported, from 0.
func (r Round) Metric() int { return r.view.Metric }

// PastTruth returns the truth of an earlier round.
func (r Round) PastTruth(t int) float64 {
	return r.view.Sheet.Truth[r.view.Past(t, r.view.Lane)]
}

// PastReport returns what was published in an earlier round.
func (r Round) PastReport(t int) Report {
	sheet, i := r.view.Sheet, r.view.Past(t, r.view.Lane)
	r.view.Personal = true
	return Report{sheet.Reported[i], int(sheet.N[i])}
}

// WasAudited reports whether an earlier round was audited. A firm notices an
// audit once it has happened, under private disclosure too.
func (r Round) WasAudited(t int) bool {
	r.view.Past(t, r.view.Lane)
	r.view.SawOpponent = true
	return r.view.Schedule.Audited[t]&r.view.Bit != 0
}

// Audits returns how many earlier rounds were audited, and the last of them or -1.
func (r Round) Audits() (count, last int) {
	r.view.SawOpponent = true
	return r.view.Schedule.Before(r.view.Now, r.view.Lane)
}

// ExpectsAudit reports whether the firm expects round t, past or future, to be
// audited. Under public disclosure that is the realised schedule, or the base
// cadence of a policy that adapts. Under private disclosure it is an independent
// draw from the same distribution.
func (r Round) ExpectsAudit(t int) bool {
	return r.view.Expects(t)&r.view.Bit != 0
}

// Private reports whether the policy keeps its schedule private, so that
// [Round.ExpectsAudit] is only a guess.
func (r Round) Private() bool {
	r.view.SawOpponent = true
	return r.view.Private
}

// Rand returns the probe's own randomness. It is independent of the truth and
// of the schedule, and the same for a seed in every cell.
func (r Round) Rand() *rand.Rand {
	r.view.Personal = true
	return r.view.Rand
}

// Normal draws a standard normal value from the stream of [Round.Rand], quickly.
func (r Round) Normal() float64 {
	r.view.Personal = true
	return r.view.Noise.Normal()
}

// LargestNormal returns the largest of count draws of [Round.Normal], quicker still.
func (r Round) LargestNormal(count int) float64 {
	r.view.Personal = true
	return r.view.Noise.LargestNormal(count)
}

// Sample returns the report as a sample of its size would give it:
// Binomial(N, Value) / N, or with the environment's design effect and extra
// deviation if it has them. It draws from the stream of [Round.Rand].
func (r Round) Sample(report Report) Report {
	r.view.Personal = true
	if report.N > 0 && report.Value >= 0 && report.Value <= 1 { // The trial loop deals with the rest.
		honestError := honest.Error{DesignEffect: r.view.Terms.DesignEffect, ExtraSD: r.view.Terms.ExtraSD}
		report.Value = honestError.Draw(&r.view.Noise, report.N, report.Value)
	}
	return report
}
