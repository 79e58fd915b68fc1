package policy

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
)

// The paper's three policies that fix their rounds beforehand.
func init() {
	catalog.BuiltIn("one_shot", "audits one round", OneShot{TStar: 5}, "OneShotPolicy")
	catalog.BuiltIn("periodic", "audits at a fixed cadence", Periodic{Period: 3}, "PeriodicPolicy")
	catalog.BuiltIn("scheduled_random", "audits k rounds, drawn for each trial",
		ScheduledRandom{K: 4, Seed: 42}, "SurprisePolicy", "ScheduledRandomPolicy")
	outline.UsePolicy(OneShot.outline)
	outline.UsePolicy(Periodic.outline)
	outline.UsePolicy(ScheduledRandom.outline)
}

// OneShot audits round TStar.
type OneShot struct {
	TStar int `param:"t_star" range:"[0,)" doc:"the round that is audited"`
}

// Name implements [Policy].
func (OneShot) Name() string { return "one_shot" }

// Check refuses a round beyond the horizon.
func (o OneShot) Check(terms env.Terms) error { return param.At(terms.CheckRound(o.TStar), "t_star") }

// Audit implements [Policy].
func (o OneShot) Audit(r Round) bool { return r.T == o.TStar }

// Periodic audits the rounds with t % Period == Phase.
type Periodic struct {
	Period int `param:"period" range:"[1,)" doc:"rounds from one audit to the next"`
	// Phase is nil for Period - 1; write Phase: new(0) for another.
	Phase *int `param:"phase" range:"[0,)" doc:"the first audited round; default period - 1"`
}

// Name implements [Policy].
func (Periodic) Name() string { return "periodic" }

// Check refuses a cadence that would never audit.
func (p Periodic) Check(terms env.Terms) error {
	switch {
	case p.Phase == nil:
		return param.At(terms.CheckCount(p.Period), "period")
	case *p.Phase >= p.Period:
		return param.Errorf("phase", "must be below the period of %d, not %d", p.Period, *p.Phase)
	}
	return param.At(terms.CheckRound(*p.Phase), "phase")
}

// Audit implements [Policy].
func (p Periodic) Audit(r Round) bool {
	if p.Phase == nil {
		return r.T%p.Period == p.Period-1
	}
	return r.T%p.Period == *p.Phase
}

// ScheduledRandom audits K rounds that are drawn for each trial. The paper's
// schedules are those of Seed 42.
type ScheduledRandom struct {
	K    int    `param:"k" range:"[1,)" doc:"rounds that are audited"`
	Seed uint64 `param:"seed" range:"[0,)" doc:"picks the family of schedules"`
}

// Name implements [Policy].
func (ScheduledRandom) Name() string { return "scheduled_random" }

// Check refuses more audits than rounds.
func (s ScheduledRandom) Check(terms env.Terms) error { return param.At(terms.CheckCount(s.K), "k") }

// Audit implements [Policy].
func (s ScheduledRandom) Audit(r Round) bool { return r.Drawn(s.K, s.Seed) }

func (o OneShot) describe() string {
	return fmt.Sprintf("Audit round %d only, counting from 0.", o.TStar)
}

func (o OneShot) outline(env.Terms) *outline.Schedule { return calendar(o) }

func (p Periodic) describe() string {
	if p.Period == 1 {
		return "Audit every round."
	}
	first := p.Period - 1
	if p.Phase != nil {
		first = *p.Phase
	}
	return fmt.Sprintf("Audit one round in every %d: rounds %d, %d and so on, counting from 0.",
		p.Period, first, first+p.Period)
}

func (p Periodic) outline(env.Terms) *outline.Schedule { return calendar(p) }

func (s ScheduledRandom) describe() string {
	return fmt.Sprintf("Audit %s, drawn at random at the start.", prose.Count(s.K, "round"))
}

func (s ScheduledRandom) outline(terms env.Terms) *outline.Schedule {
	chance := func(at outline.Moment, _ float64) float64 {
		return float64(s.K-at.Audits) / float64(terms.Horizon-at.T)
	}
	return &outline.Schedule{Memory: outline.Memory{ByAudits: true}, Chance: chance}
}
