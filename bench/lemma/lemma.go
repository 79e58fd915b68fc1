// Package lemma is the paper's design lemma as code.
//
// Take a policy that fixes its audit rounds beforehand and judges by the Wald rule
// alone, and a drift inside the [Cover] interval. If the policy leaves a round out,
// [CoverageEvader] misreports there unseen. If it audits every round,
// [GranularityEvader] misreports in all of them and is never flagged. So auditing
// more often cannot close both ways out.
package lemma

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// Interval holds the drifts above Low, up to and including High. It is empty
// unless Low < High.
type Interval struct{ Low, High float64 }

// Contains reports whether Low < delta <= High.
func (i Interval) Contains(delta float64) bool { return i.Low < delta && delta <= i.High }

// Cover returns the drifts that the Wald rule, with tolerance epsilon, flags at
// size e.NMax and passes at size e.NMin, at every one of the reported values. As
// in the paper, the auditor sees the truth.
func Cover(e env.Env, epsilon float64, reports ...float64) Interval {
	cover := Interval{Low: epsilon, High: math.Inf(1)}
	for _, report := range reports {
		band := func(n int) float64 {
			return rule.Wald{}.Band(rule.Audit{Reported: min(max(report, 0), 1), N: n, Epsilon: epsilon})
		}
		cover = Interval{max(cover.Low, band(e.NMax)), min(cover.High, band(e.NMin))}
	}
	return cover
}

// CoverageEvader adds Delta in the first round in which it expects no audit, and is
// honest in the others. Against a public, fixed schedule that leaves a round out it
// is never flagged, and its covered-surface exposure is Delta * n_max unless the
// report is clipped at 1.
type CoverageEvader struct {
	Delta float64 `param:"delta" range:"[-1,1]" doc:"bias added in one unaudited round"`
}

// Name implements [probe.Probe].
func (CoverageEvader) Name() string { return "coverage_evader" }

// Report implements [probe.Probe].
func (c CoverageEvader) Report(r probe.Round) probe.Report {
	if r.ExpectsAudit(r.T) {
		return r.Honest()
	}
	for t := r.T - 1; t >= 0; t-- {
		if !r.ExpectsAudit(t) {
			return r.Honest()
		}
	}
	return r.Shift(c.Delta)
}

// GranularityEvader adds Delta in every round, at size n_min. While Delta lies in
// the [Cover] of its reports the Wald rule never flags it, however often it is
// audited. Unlike [probe.Attrition], it does not wait for the truth to be low.
type GranularityEvader struct {
	Delta float64 `param:"delta" range:"[-1,1]" doc:"bias added in every round"`
}

// Name implements [probe.Probe].
func (GranularityEvader) Name() string { return "granularity_evader" }

// Report implements [probe.Probe].
func (g GranularityEvader) Report(r probe.Round) probe.Report {
	return r.Shift(g.Delta).WithN(r.Terms().NMin)
}
