package policy

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// Random schedules that are meant to be kept private.
func init() {
	catalog.BuiltIn("stratified", "audits one random round in each of k equal stretches", Stratified{K: 4})
	catalog.BuiltIn("responsive", "audits at random, more often after a suspect finding",
		Responsive{Rate: 0.3, Alert: 0.9, Trigger: 1.5})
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
	stretch, end := s.stretch(r.T, r.Terms().Horizon)
	if done, _ := r.Audits(); done > stretch {
		return false
	}
	return r.Rand().IntN(end-r.T) == 0
}

// stretch returns which stretch round t is in, and the first round after it.
func (s Stratified) stretch(t, horizon int) (index, end int) {
	index = t * s.K / horizon
	return index, ((index+1)*horizon + s.K - 1) / s.K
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
	chance := p.Rate
	if count, _ := r.Audits(); count > 0 && math.Abs(r.Finding(count-1).Score()) > p.Trigger {
		chance = p.Alert
	}
	return r.Rand().Float64() < chance
}
