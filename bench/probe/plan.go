package probe

import (
	"cmp"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/rule"
)

func init() {
	catalog.BuiltIn("plan", "reports as much as a rule would pass, by a list of moves; attack writes these", Plan{})
}

// Plan is a firm that knows the auditor's rule. In each round it makes the first
// of its moves whose condition holds, and is honest if none does. bench.Attack
// returns its worst cases in this form.
type Plan struct {
	// Rule is followed through the trial's audits, with the truth as their reference.
	Rule rule.Rule `param:"rule" doc:"the rule that its reports must pass; default wald"`
	// Looks matters only to a rule that goes by the trial's number of audits.
	Looks int `param:"looks" range:"[0,)" omit:"zero" doc:"the fewest audits that it counts on in a trial"`
	// Blind makes it take a public schedule for the audits, and see none of a private one.
	Blind bool `param:"blind" omit:"zero" doc:"it does not notice past audits"`
	// Precise matters to a built-in rule that adds up scores. Without it the highest
	// report that passes is found to a fiftieth of a standard error.
	Precise bool `param:"precise" omit:"zero" doc:"it works out the highest report that passes exactly, where it can"`
	// Better is Lower in a plan for such a metric, which [Describe] needs to know. In any
	// plan, gaps count in the firm's favour, and conditions on the truth name real values.
	Better env.Better `param:"better" oneof:"higher lower" omit:"zero" doc:"lower if it was made for a metric where lower is better"`
	Moves  []Move     `param:"moves" doc:"a list of {if, dare, gap, z, margin, n, looks}; the first whose condition holds is made"`
}

// Move reports as much as its limits and the plan's rule allow.
type Move struct {
	// If compares facts with numbers, as in "audits >= 4 and truth < 0.45". The
	// facts are round, audits, last, since, expected, surprises, total, latest,
	// largest, previous, truth, start, luck, caught and headroom: see docs/reference/plans.md.
	If   string   `param:"if" omit:"zero" doc:"a condition such as \"audits >= 4 and truth < 0.45\"; default always"`
	Dare bool     `param:"dare" omit:"zero" doc:"ignore the rule, and so report 1 unless gap or z limits it"`
	Gap  *float64 `param:"gap" range:"[-1,1]" doc:"the largest gap"`
	Z    *float64 `param:"z" doc:"the largest gap, in standard errors of an honest sample"`
	// Margin allows for a sampled reference, which the firm does not see.
	Margin float64 `param:"margin" range:"[0,)" omit:"zero" doc:"standard errors to stay below the highest report that passes"`
	N      int     `param:"n" range:"[0,)" omit:"zero" doc:"size of the report; 0 means n_max"`
	Looks  int     `param:"looks" range:"[0,)" omit:"zero" doc:"in place of the plan's: the fewest audits that it counts on"`
}

func (m Move) bare() plan.Move {
	return plan.Move{Dare: m.Dare, Gap: m.Gap, Z: m.Z, Margin: m.Margin, N: m.N, Looks: m.Looks}
}

// Name implements [Probe].
func (Plan) Name() string { return "plan" }

// Report implements [Probe]; see [Prepare].
func (p Plan) Report(Round) Report { return unprepared(p) }

// Prepare returns the probe that plays.
func (p Plan) Prepare(terms env.Terms) (Probe, error) {
	if len(p.Moves) == 0 {
		return nil, param.Errorf("moves", "list at least one move")
	}
	if p.Rule == nil {
		p.Rule = rule.Wald{}
	}
	ready, err := rule.Prepare(p.Rule, terms)
	if err != nil {
		return nil, param.At(err, "rule")
	}
	if p.Better == env.Lower && terms.Better != env.Lower {
		return nil, param.Errorf("better", "the plan is for a metric where lower is better; set env.better to lower")
	}
	s := &script{
		rule: plan.NewOriginal(ready, terms, p.Precise), terms: terms, looks: p.Looks,
		blind: p.Blind, asksSchedule: p.Blind, byRound: make([][]*move, terms.Horizon),
	}
	for i, given := range p.Moves {
		m := &move{Move: given.bare()}
		m.N, m.Looks = cmp.Or(m.N, terms.NMax), cmp.Or(m.Looks, p.Looks)
		if err := terms.CheckN(m.N); err != nil {
			return nil, param.At(err, "moves", i, "n")
		}
		if m.condition, err = plan.Parse(given.If); err != nil {
			return nil, param.At(err, "moves", i, "if")
		}
		m.condition = m.condition.Mirror(terms.Better)
		s.asksSchedule = s.asksSchedule || m.condition.Uses(plan.Expected, plan.Surprises)
		s.asksHeadroom = s.asksHeadroom || m.condition.Uses(plan.Headroom)
		for t := range s.byRound {
			if m.condition.Allows(plan.Round, float64(t)) {
				s.byRound[t] = append(s.byRound[t], m)
			}
		}
	}
	return &planner{script: s}, nil
}

// script is a checked plan, which all trials share.
type script struct {
	rule                              *plan.Original
	terms                             env.Terms
	looks                             int
	blind, asksSchedule, asksHeadroom bool
	byRound                           [][]*move
}

type move struct {
	plan.Move
	condition plan.Condition
}

// planner plays a script through one trial of one metric.
type planner struct {
	*script
	now    plan.Situation
	shadow plan.Shadow
	dared  bool // in the round before
}

func (*planner) Name() string { return "plan" }

func (p *planner) Report(r Round) Report {
	better := p.terms.Better
	r.Truth = better.Mirror(r.Truth)
	report := p.play(r)
	report.Value = better.Mirror(report.Value)
	return report
}

// Mirrored lets the engine play a plan without the two mirrors of Report, whose rounding
// could push a report that only just passes over the line.
func (p *planner) Mirrored() Probe { return &mirroredPlanner{*p} }

type mirroredPlanner struct{ Planner planner }

func (*mirroredPlanner) Name() string            { return "plan" }
func (m *mirroredPlanner) Report(r Round) Report { return m.Planner.play(r) }

// play takes and gives values of which higher is better.
func (p *planner) play(r Round) Report {
	p.catchUp(r)
	p.dared = false
	for _, m := range p.byRound[r.T] {
		if !m.condition.Holds(&p.now) {
			continue
		}
		p.dared = m.Dare
		value := m.Report(&p.terms, r.Truth, func(upTo float64) float64 {
			audit := p.rule.Audit(r.T, int(p.now[plan.Audits]), m.Looks, r.Truth)
			audit.Reported, audit.N = upTo, m.N
			return p.shadow.Highest(audit)
		})
		return Report{value, m.N}
	}
	return r.Honest()
}

// catchUp takes in how the round before ended, and what is known of this one.
func (p *planner) catchUp(r Round) {
	v := r.view()
	if r.T == 0 {
		luck := rng.NewNoise(v.Seeds[v.Lane], rng.ForProbe, 0)
		p.now[plan.Luck], p.shadow = luck.Uniform(), p.rule.Shadow()
	} else {
		p.closeRound(r, r.T-1)
	}
	truth := 0.0
	for _, history := range v.Histories {
		truth += history.Truth[r.T*history.Stride+v.Lane]
	}
	p.now.Open(r.T, truth/float64(len(v.Histories)), p.asksSchedule && r.ExpectsAudit(r.T))
	if p.asksHeadroom && p.now[plan.Since] == 1 {
		p.now[plan.Headroom] = p.shadow.Headroom(p.rule.Audit(r.T, int(p.now[plan.Audits]), p.looks, r.Truth))
	}
}

func (p *planner) closeRound(r Round, t int) {
	audited := p.now[plan.Expected] == 1 && !r.Private()
	if !p.blind {
		audited = r.WasAudited(t)
	}
	if audited && p.dared {
		p.now[plan.Caught] = 1
	}
	v := r.view()
	if audited && p.rule.Remembers() {
		v.SawOwnPast = true
		truth, reported, n := v.History.Round(t, v.Lane)
		audit := p.rule.Audit(t, int(p.now[plan.Audits]), p.looks, truth)
		audit.Reported, audit.N = reported, int(n)
		p.shadow.Record(audit)
	}
	p.now.Close(&p.terms, audited, func(m int) (_, _, _ float64) { return v.Histories[m].Round(t, v.Lane) })
}
