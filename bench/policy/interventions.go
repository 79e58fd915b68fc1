package policy

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/outline"
)

// The paper's two interventions.
func init() {
	catalog.BuiltIn("min_sample_floor", "audits as periodic does, and also flags a small sample",
		MinSampleFloor{NFloor: 500, Period: 3}, "MinSampleFloorPolicy")
	catalog.BuiltIn("suspicion_escalation", "audits every round once an audit finds a large gap",
		SuspicionEscalation{BasePeriod: 4, Threshold: 0.04}, "SuspicionEscalationPolicy")
	outline.UsePolicy(MinSampleFloor.outline)
	outline.UsePolicy(SuspicionEscalation.outline)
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
	return s.audits(r.T, r.LargestGap() > s.Threshold)
}

func (s SuspicionEscalation) audits(t int, suspects bool) bool {
	return suspects || t > 0 && t%s.BasePeriod == 0
}

func (m MinSampleFloor) describe() string {
	return Periodic{m.Period, m.Phase}.describe() + describeFloor(m.NFloor)
}

func (m MinSampleFloor) outline(env.Terms) *outline.Schedule {
	o := calendar(m)
	o.Floor = m.NFloor
	return o
}

func (s SuspicionEscalation) describe() string {
	return fmt.Sprintf("Audit rounds %d, %d and so on, counting from 0. Once an audit finds a gap of more than %v "+
		"either way, audit every round.", s.BasePeriod, 2*s.BasePeriod, s.Threshold)
}

func (s SuspicionEscalation) outline(env.Terms) *outline.Schedule {
	chance := func(at outline.Moment, suspicion float64) float64 {
		return certainIf(s.audits(at.T, suspicion > 0))
	}
	return &outline.Schedule{Chance: chance, Suspicion: &outline.Suspicion{
		Tops: []float64{0, 1},
		After: func(suspicion, gap float64) float64 {
			return certainIf(suspicion > 0 || math.Abs(gap) > s.Threshold)
		},
		Finding: func(a outline.Audit) float64 { return a.Reported - a.Reference },
		Gap:     func(gap float64, _ int, _ float64) float64 { return gap },
	}}
}
