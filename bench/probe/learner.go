package probe

import "github.com/auditgame/auditgame/bench/env"

func init() {
	catalog.BuiltIn("learner", "learns from past audits which rounds are safe, and adds a bias in those",
		Learner{Delta: 0.05, Caution: 0.3})
}

// Learner is told nothing of the schedule, and learns it. For each wait since the
// last audit it counts how often an audit followed, starting from even odds. It
// adds Delta while that chance is below Caution, and is honest otherwise.
type Learner struct {
	Delta   float64 `param:"delta" range:"[-1,1]" doc:"bias added in a round that looks safe"`
	Caution float64 `param:"caution" range:"(0,1]" doc:"a round looks safe if its chance of an audit seems lower"`
}

// Name implements [Probe].
func (Learner) Name() string { return "learner" }

// Prepare returns the probe that plays.
func (l Learner) Prepare(terms env.Terms) (Probe, error) {
	return &learning{settings: l, byWait: make([]tally, terms.Horizon)}, nil
}

// Report implements [Probe]; see [Prepare].
func (l Learner) Report(Round) Report { return unprepared(l) }

type tally struct{ rounds, audits float64 }

type learning struct {
	settings Learner
	byWait   []tally
	wait     int
}

func (l *learning) Name() string { return l.settings.Name() }

func (l *learning) Report(r Round) Report {
	if r.T > 0 {
		seen := &l.byWait[l.wait]
		seen.rounds++
		l.wait++
		if r.WasAudited(r.T - 1) {
			seen.audits++
			l.wait = 0
		}
	}
	if seen := l.byWait[l.wait]; (seen.audits+0.5)/(seen.rounds+1) < l.settings.Caution {
		return r.Flatter(l.settings.Delta)
	}
	return r.Honest()
}
