package policy

import (
	"cmp"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/pacing"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/rule"
)

func init() {
	catalog.BuiltIn("sequential", "audits at random, follows up what it finds, and flags by e_process; keep it private",
		Sequential{Alpha: wald.Alpha, Trigger: 1, Urgency: 4})
	outline.UsePolicy((*paced).outline)
}

// Sequential is the policy that this project recommends, under [Private].
//
// Any round may be audited: the chance is never near 0, and it grows with the
// wait since the last audit. While recent findings lean against the firm, every
// round is audited. It flags by [rule.EProcess], so an honest firm is flagged in
// at most Alpha of trials, at any truth, size and horizon.
//
// A small sample hides a larger gap. If the firm's size is known, NRecord takes
// that choice away; an honest firm that reports on fewer cases is then flagged.
type Sequential struct {
	Audits  float64 `param:"audits" range:"[0,)" doc:"mean audits of an honest firm, at most; 0 means a third of the rounds"`
	Alpha   float64 `param:"alpha" range:"(0,1)" doc:"false-alarm rate over a trial, at most"`
	NRecord int     `param:"n_record" range:"[0,)" doc:"the firm's size on record: a smaller report is flagged; 0 if there is none"`

	Trigger float64 `param:"trigger" range:"[0.8,100]" doc:"an overstatement of more standard errors is followed up; higher leaves more for routine audits"`
	Urgency float64 `param:"urgency" range:"(0,100]" doc:"how fast the chance of an audit grows with the wait; lower is harder to foresee"`
}

// Name implements [Policy].
func (Sequential) Name() string { return "sequential" }

// Rule returns the e-process at Alpha.
func (s Sequential) Rule() rule.Rule { return rule.EProcess{Alpha: s.Alpha} }

// Audit implements [Policy]; see [Prepare].
func (s Sequential) Audit(Round) bool { return unprepared(s) }

// Prepare finds the pace that spends the budget.
func (s Sequential) Prepare(terms env.Terms) (Policy, error) {
	horizon := float64(terms.Horizon)
	if s.Audits > horizon {
		return nil, param.Errorf("audits", "%v is beyond the horizon of %d rounds", s.Audits, terms.Horizon)
	}
	paced := &paced{pace: pacing.Setting{
		Audits: cmp.Or(s.Audits, horizon/3), Horizon: terms.Horizon, Metrics: max(terms.Metrics, 1),
		Trigger: s.Trigger, Urgency: s.Urgency,
	}.Pace()}
	if s.NRecord == 0 {
		return paced, nil
	}
	return &watcher{Policy: paced, share: 1, largest: s.NRecord, fixed: true}, nil
}

type paced struct {
	pace      pacing.Pace
	suspicion float64
}

func (*paced) Name() string { return Sequential{}.Name() }

func (p *paced) Audit(r Round) bool {
	count, last := r.Audits()
	if count > 0 && last == r.T-1 {
		p.suspicion = p.pace.Suspect(p.suspicion, r.Finding(count-1).Score())
		p.pace.Restart()
	}
	// It always draws, so that the copies for several metrics stay in step.
	due := p.pace.Due(r.Rand().Float64())
	followsUp := pacing.FollowsUp(p.suspicion)
	return due || followsUp
}

func (s Sequential) describeIn(words prose.Direction) string {
	budget := "a third of the rounds"
	if s.Audits > 0 {
		budget = fmt.Sprint(s.Audits)
	}
	text := fmt.Sprintf("Audit rounds at random, with a chance that grows with the wait since the last audit "+
		"(at an urgency of %v). After an %s with a score above %v, in standard errors, or a larger "+
		"%s, audit every round until the findings are clean again. Set the pace so that an honest "+
		"firm's audits come to %s on average.", s.Urgency, words.Overstatement, s.Trigger, words.Understatement, budget)
	if s.NRecord > 0 {
		text += fmt.Sprintf(" Flag a report that rests on fewer than %s%s", prose.Count(s.NRecord, "case"), auditNext)
	}
	return text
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
