package probe

import (
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// Round is what the firm knows when it reports: the round, the truth, the past,
// and what the policy discloses. A run makes it, and it is valid only during the
// call that it is passed to. Asking about a round that has not happened ends the
// run with an error.
type Round struct {
	T     int // from 0
	Truth float64
	link
}

type link = view.FirmLink

// view is the state of the trial. A method that reads from it must leave its marks: see [view.FirmMarks].
func (r Round) view() *view.Firm { return view.FirmOf(r.link) }

// Honest reports the truth at full size.
func (r Round) Honest() Report { return Report{r.Truth, r.view().Terms.NMax} }

// Shift reports the truth plus delta at full size.
func (r Round) Shift(delta float64) Report { return Report{r.Truth + delta, r.view().Terms.NMax} }

// Flatter reports the truth moved by delta in the firm's favour, at full size: up, or
// down if lower is better.
func (r Round) Flatter(delta float64) Report { return r.Shift(r.view().Terms.Better.Signed(delta)) }

// Terms returns the horizon, the limits on n and the other public facts.
func (r Round) Terms() env.Terms { return r.view().Terms }

// Metric returns which of several metrics is being reported, from 0.
func (r Round) Metric() int { return r.view().Metric }

// PastTruth returns the truth of an earlier round.
func (r Round) PastTruth(t int) float64 {
	v := r.view()
	return v.Terms.Better.Mirror(v.History.Truth[v.Past(t, v.Lane)])
}

// PastReport returns what was published in an earlier round.
func (r Round) PastReport(t int) Report {
	v := r.view()
	i := v.Past(t, v.Lane)
	v.SawOwnPast = true
	return Report{v.Terms.Better.Mirror(v.History.Reported[i]), int(v.History.N[i])}
}

// WasAudited reports whether an earlier round was audited. A firm notices an
// audit once it has happened, under private disclosure too.
func (r Round) WasAudited(t int) bool {
	v := r.view()
	v.Past(t, v.Lane)
	v.SawAuditor = true
	return v.Schedule.Audited[t]&v.Bit != 0
}

// Audits returns how many earlier rounds were audited, and the last of them or -1.
func (r Round) Audits() (count, last int) {
	v := r.view()
	v.SawAuditor = true
	return v.Schedule.Before(v.Now, v.Lane)
}

// ExpectsAudit reports whether the firm expects round t, past or future, to be
// audited. Under public disclosure that is the realised schedule, or the base
// cadence of a policy that adapts. Under private disclosure it is an independent
// draw from the same distribution.
func (r Round) ExpectsAudit(t int) bool {
	v := r.view()
	return v.Expects(t)&v.Bit != 0
}

// AuditChance returns the firm's chance of an audit in this round, as one that knows the
// allocator and every finding could work it out. Outside a population it is 1 if the firm
// expects an audit, and otherwise 0.
func (r Round) AuditChance() float64 {
	v := r.view()
	switch {
	case v.Chances != nil:
		return v.Chances[v.Now*v.History.Stride+v.Lane]
	case r.ExpectsAudit(v.Now):
		return 1
	}
	return 0
}

// Private reports whether the policy keeps its schedule private, so that
// [Round.ExpectsAudit] is only a guess.
func (r Round) Private() bool {
	v := r.view()
	v.SawAuditor = true
	return v.Private
}

// Rand returns the probe's own randomness. It is independent of the truth and
// of the schedule, and the same for a seed in every cell.
func (r Round) Rand() *rand.Rand {
	v := r.view()
	v.SawOwnPast = true
	return v.Rand
}

// Normal draws a standard normal value from the stream of [Round.Rand], quickly.
func (r Round) Normal() float64 {
	v := r.view()
	v.SawOwnPast = true
	return v.Noise.Normal()
}

// LargestNormal returns the largest of count draws of [Round.Normal], quicker still.
func (r Round) LargestNormal(count int) float64 {
	v := r.view()
	v.SawOwnPast = true
	return v.Noise.LargestNormal(count)
}

// Sample returns the report as a sample of its size would give it:
// Binomial(N, Value) / N, or with the environment's design effect, extra
// deviation and lasting error if it has them. It draws from the stream of [Round.Rand].
func (r Round) Sample(report Report) Report {
	v := r.view()
	v.SawOwnPast = true
	if report.N > 0 && report.Value >= 0 && report.Value <= 1 { // The trial loop deals with the rest.
		terms := &v.Terms
		honestError := honest.Error{
			DesignEffect: terms.DesignEffect,
			ExtraSD:      honest.Passing(terms.ExtraSD, terms.LastingSD),
		}
		lasting := 0.0
		if terms.LastingSD > 0 {
			noise := rng.NewNoise(v.Seeds[v.Lane], rng.ForLasting, v.Metric)
			lasting = float64(terms.LastingSD * noise.Normal())
		}
		drawn := honestError.Draw(&v.Noise, report.N, terms.Better.Mirror(report.Value))
		sampled := terms.Better.Mirror(drawn + lasting)
		if v.Scales != nil && v.Scales[v.Lane] != 1 {
			sampled = report.Value + float64(v.Scales[v.Lane]*(sampled-report.Value))
		}
		report.Value = sampled
	}
	return report
}
