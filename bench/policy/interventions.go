package policy

import (
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// The paper's two interventions.
func init() {
	catalog.BuiltIn("min_sample_floor", "audits as periodic does, and also flags a small sample",
		MinSampleFloor{NFloor: 500, Period: 3}, "MinSampleFloorPolicy")
	catalog.BuiltIn("suspicion_escalation", "audits every round once an audit finds a large gap",
		SuspicionEscalation{BasePeriod: 4, Threshold: 0.04}, "SuspicionEscalationPolicy")
}

// MinSampleFloor audits as [Periodic] does, and also flags an audited report that
// rests on fewer than NFloor cases, even that of a firm which is simply small.
type MinSampleFloor struct {
	NFloor int  `param:"n_floor" range:"[1,)" doc:"a smaller report is flagged"`
	Period int  `param:"period" range:"[1,)" doc:"rounds from one audit to the next"`
	Phase  *int `param:"phase" range:"[0,)" doc:"the first audited round; default period - 1"`
}

// Name implements [Policy].
func (MinSampleFloor) Name() string { return "min_sample_floor" }

// Check refuses a cadence that would never audit.
func (m MinSampleFloor) Check(terms env.Terms) error { return Periodic{m.Period, m.Phase}.Check(terms) }

// Audit implements [Policy].
func (m MinSampleFloor) Audit(r Round) bool { return Periodic{m.Period, m.Phase}.Audit(r) }

// SizeFloor returns NFloor.
func (m MinSampleFloor) SizeFloor(Round) int { return m.NFloor }

// SuspicionEscalation audits every BasePeriod-th round after round 0, and every
// round after an audit that found a gap above Threshold. The threshold is on the
// raw gap: it only triggers audits, and the rule still decides what is flagged.
type SuspicionEscalation struct {
	BasePeriod int     `param:"base_period" range:"[1,)" doc:"rounds between routine audits"`
	Threshold  float64 `param:"threshold" range:"[0,1]" doc:"a larger gap makes it audit every later round"`
}

// Name implements [Policy].
func (SuspicionEscalation) Name() string { return "suspicion_escalation" }

// Check refuses a cadence that would never audit.
func (s SuspicionEscalation) Check(terms env.Terms) error {
	return param.At(terms.CheckRound(s.BasePeriod), "base_period")
}

// Audit implements [Policy].
func (s SuspicionEscalation) Audit(r Round) bool {
	return r.LargestGap() > s.Threshold || r.T > 0 && r.T%s.BasePeriod == 0
}
