package engine

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

// guessOffset is added to a policy's seed for the firm's guess at a private schedule.
const guessOffset = 100

// auditor is one policy of a game, as one worker plays it.
type auditor struct {
	private bool

	// live faces the probe. base faces a quiet firm, one that is honest about a
	// truth that never moves, and so gives the cadence that public disclosure
	// reveals. Private disclosure reveals the same under independent randomness.
	live, base *seat
	disclose   func() []uint64
	// adapts is set for good once the policy has looked at the firm. Until then
	// the base schedule is the real one under every probe.
	adapts bool

	// A Wald rule is a limit on the score that each round holds already. Any other
	// has its copies here, by metric and lane, and a limit that no score exceeds.
	rules      [][]rule.Rule
	ruleResets []fresh.Resets
	waldLimit  float64
}

func (p *Player) newAuditor(j int) *auditor {
	a := &auditor{private: policy.IsPrivate(p.game.Policies[j]), waldLimit: math.Inf(1)}
	a.live = p.newSeat(j, p.sheets, rng.ForPolicy, &p.draws)
	a.base = p.newSeat(j, p.quiet, rng.ForPolicy, &p.draws)
	told := a.base
	if a.private {
		told = p.newSeat(j, p.quiet, rng.ForGuess, &p.guesses)
	}
	a.disclose = func() []uint64 {
		asking := p.at
		told.rehearse(p)
		p.at = asking
		return told.Audited
	}
	if w, ok := p.rules[j].(rule.Wald); ok {
		a.waldLimit = w.Z * w.Z
	} else {
		a.rules, a.ruleResets = copyToLanes(p.rules[j], len(p.sheets), p.lanes)
	}
	return a
}

// plan draws up the schedule of a policy that has not yet looked at the firm.
func (a *auditor) plan(p *Player) {
	if !a.adapts {
		a.base.rehearse(p)
		a.adapts = a.base.marked(func(side *view.AuditorSide) bool { return side.SawOpponent })
	}
}
