package policy

import (
	"cmp"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/pacing"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/rule"
)

func init() {
	catalog.BuiltIn("sequential", "audits at random, follows up what it finds, and flags by e_process; keep it private",
		Sequential{Alpha: wald.Alpha, Trigger: 1, Urgency: 4})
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
