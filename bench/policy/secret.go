package policy

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/outline"
)

// Random schedules that are meant to be kept private.
func init() {
	catalog.BuiltIn("stratified", "audits one random round in each of k equal stretches", Stratified{K: 4})
	catalog.BuiltIn("responsive", "audits at random, more often after a suspect finding",
		Responsive{Rate: 0.3, Alert: 0.9, Trigger: 1.5})
	outline.UsePolicy(Stratified.outline)
	outline.UsePolicy(Responsive.outline)
}

// Stratified cuts the horizon into K stretches and audits one random round in each.
// It leaves no long gap, but a firm that notices a stretch's audit knows that the
// rest of that stretch is safe, even under [Private].
type Stratified struct {
	K int `param:"k" range:"[1,)" doc:"stretches, and so audits"`
}

// Name implements [Policy].
func (Stratified) Name() string { return "stratified" }

// Check refuses more audits than rounds.
func (s Stratified) Check(terms env.Terms) error { return param.At(terms.CheckCount(s.K), "k") }

// Audit implements [Policy].
func (s Stratified) Audit(r Round) bool {
	done, _ := r.Audits()
	open := s.openRounds(r.T, done, r.Terms().Horizon)
	return open > 0 && r.Rand().IntN(open) == 0
}

// openRounds returns among how many rounds, from t on, this stretch's audit may still fall.
func (s Stratified) openRounds(t, audits, horizon int) int {
	stretch := t * s.K / horizon
	if audits > stretch {
		return 0
	}
	end := ((stretch+1)*horizon + s.K - 1) / s.K
	return end - t
}

// Responsive audits each round with chance Rate, or with chance Alert while its
// latest finding has a score beyond Trigger. Under [Private] it is the paper's
// third regime, R3: the schedule is secret and depends on the history.
type Responsive struct {
	Rate    float64 `param:"rate" range:"(0,1]" doc:"chance of an audit in a quiet round"`
	Alert   float64 `param:"alert" range:"(0,1]" doc:"chance of an audit after a suspect finding"`
	Trigger float64 `param:"trigger" range:"(0,)" doc:"a gap of more standard errors is suspect"`
}

// Name implements [Policy].
func (Responsive) Name() string { return "responsive" }

// Audit implements [Policy].
func (p Responsive) Audit(r Round) bool {
	count, _ := r.Audits()
	alerted := count > 0 && p.suspects(r.Finding(count-1).Score())
	return r.Rand().Float64() < p.chance(alerted)
}

func (p Responsive) suspects(score float64) bool { return math.Abs(score) > p.Trigger }

func (p Responsive) chance(alerted bool) float64 {
	if alerted {
		return p.Alert
	}
	return p.Rate
}

func (s Stratified) describe() string {
	if s.K == 1 {
		return "Audit 1 round, drawn at random."
	}
	return fmt.Sprintf("Cut the rounds into %d equal stretches, and audit one round of each, drawn at random.", s.K)
}

func (s Stratified) outline(terms env.Terms) *outline.Schedule {
	chance := func(at outline.Moment, _ float64) float64 {
		open := s.openRounds(at.T, at.Audits, terms.Horizon)
		return certainIf(open > 0) / float64(max(open, 1))
	}
	return &outline.Schedule{Memory: outline.Memory{ByAudits: true}, Chance: chance}
}

func (p Responsive) describe() string {
	routine := SpotCheck{Rate: p.Rate}.describe()
	if p.Alert == p.Rate {
		return routine
	}
	return fmt.Sprintf("%s While the latest audit shows a gap of more than %v standard errors either way, "+
		"make that chance %v.", routine, p.Trigger, p.Alert)
}

func (p Responsive) outline(terms env.Terms) *outline.Schedule {
	o := &outline.Schedule{Chance: func(_ outline.Moment, suspicion float64) float64 { return p.chance(suspicion > 0) }}
	if p.Alert != p.Rate {
		o.Suspicion = byScores(terms, []float64{0, 1})
		o.Suspicion.After = func(_, score float64) float64 { return certainIf(p.suspects(score)) }
	}
	return o
}
