package policy

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/stats/pacing"
	"github.com/auditgame/auditgame/bench/rule"
)

// The prepared policies against which the worst case can be solved.
func init() {
	outline.UsePolicy(OneShot.outline)
	outline.UsePolicy(Periodic.outline)
	outline.UsePolicy(MinSampleFloor.outline)
	outline.UsePolicy(SpotCheck.outline)
	outline.UsePolicy(ScheduledRandom.outline)
	outline.UsePolicy(Stratified.outline)
	outline.UsePolicy(SuspicionEscalation.outline)
	outline.UsePolicy(Responsive.outline)
	outline.UsePolicy((*paced).outline)
	outline.UsePolicy((*watcher).outline)
}

func certainIf(audited bool) float64 {
	if audited {
		return 1
	}
	return 0
}

// calendar outlines a policy that reads nothing but the round, by its own Audit.
func calendar(p Policy) *outline.Schedule {
	return &outline.Schedule{Chance: func(at outline.Moment, _ float64) float64 {
		return certainIf(p.Audit(Round{T: at.T}))
	}}
}

func (o OneShot) outline(env.Terms) *outline.Schedule { return calendar(o) }

func (p Periodic) outline(env.Terms) *outline.Schedule { return calendar(p) }

func (m MinSampleFloor) outline(env.Terms) *outline.Schedule {
	o := calendar(m)
	o.Floor = m.NFloor
	return o
}

func (s SpotCheck) outline(terms env.Terms) *outline.Schedule {
	chance := func(at outline.Moment, _ float64) float64 { return s.chance(at.T, terms.Horizon) }
	return &outline.Schedule{Chance: chance, Floor: s.NFloor}
}

func (s ScheduledRandom) outline(terms env.Terms) *outline.Schedule {
	chance := func(at outline.Moment, _ float64) float64 {
		return float64(s.K-at.Audits) / float64(terms.Horizon-at.T)
	}
	return &outline.Schedule{Memory: outline.Memory{ByAudits: true}, Chance: chance}
}

func (s Stratified) outline(terms env.Terms) *outline.Schedule {
	chance := func(at outline.Moment, _ float64) float64 {
		stretch, end := s.stretch(at.T, terms.Horizon)
		return certainIf(at.Audits <= stretch) / float64(end-at.T)
	}
	return &outline.Schedule{Memory: outline.Memory{ByAudits: true}, Chance: chance}
}

func (s SuspicionEscalation) outline(env.Terms) *outline.Schedule {
	chance := func(at outline.Moment, suspicion float64) float64 {
		return certainIf(suspicion > 0 || at.T > 0 && at.T%s.BasePeriod == 0)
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

func (p Responsive) outline(terms env.Terms) *outline.Schedule {
	o := &outline.Schedule{Chance: func(_ outline.Moment, suspicion float64) float64 {
		if suspicion > 0 {
			return p.Alert
		}
		return p.Rate
	}}
	if p.Alert != p.Rate {
		o.Suspicion = byScores(terms, []float64{0, 1})
		o.Suspicion.After = func(_, score float64) float64 { return certainIf(math.Abs(score) > p.Trigger) }
	}
	return o
}

// suspicionTops are finest below a follow-up, where a firm would rather stay.
var suspicionTops = []float64{0, 0.09, 0.18, pacing.HighestCalm, 0.7, 1.3, 2, 3, 4.5, 6.5, 9, 13, math.Inf(1)}

func (p *paced) outline(terms env.Terms) *outline.Schedule {
	chance := func(at outline.Moment, suspicion float64) float64 {
		if pacing.FollowsUp(suspicion) {
			return 1
		}
		pace := p.pace
		if at.Last >= 0 {
			pace.Restart()
		}
		for range at.T - at.Last - 1 {
			pace.Due(1)
		}
		return min(pace.Chance(), 1)
	}
	suspicion := byScores(terms, suspicionTops)
	suspicion.After, suspicion.Calmest = p.pace.Suspect, pacing.Calmest
	return &outline.Schedule{Memory: outline.Memory{ByLast: true}, Chance: chance, Suspicion: suspicion}
}

// byScores is a suspicion whose findings are the audits' scores.
func byScores(terms env.Terms, tops []float64) *outline.Suspicion {
	audit := func(a outline.Audit) rule.Audit {
		return rule.Audit{
			Reported: a.Reported, N: a.N, Reference: a.Reference,
			Epsilon: terms.Epsilon, DesignEffect: terms.DesignEffect, ExtraSD: terms.ExtraSD,
		}
	}
	return &outline.Suspicion{
		Tops:    tops,
		Finding: func(a outline.Audit) float64 { return audit(a).Score() },
		Gap: func(score float64, n int, truth float64) float64 {
			tolerated := math.Copysign(terms.Epsilon, score)
			honest := outline.Audit{N: n, Reference: min(max(truth+tolerated, 0), 1)}
			return tolerated + float64(score*audit(honest).StandardError())
		},
	}
}

// The audit that a shrunken report brings is left out: it is sure to flag, which a
// report of 1 never does worse than.
func (w *watcher) outline(terms env.Terms) *outline.Schedule {
	o := outline.OfPolicy(w.Policy, terms)
	if o == nil {
		return nil
	}
	o.Floor = max(o.Floor, w.floor())
	if !w.fixed {
		o.Share = max(o.Share, w.share)
	}
	return o
}
