package engine

import (
	"math"

	"github.com/auditgame/auditgame/bench/rule"
)

// auditor is one policy of a game with its rule, as one worker plays it.
type auditor struct {
	name    string
	private bool

	// live faces the probe. base faces the quiet firm, which is honest about a
	// truth that never moves, and so gives the cadence that public disclosure
	// reveals. Private disclosure reveals the same under independent randomness.
	live, base *scheduler
	disclose   func() []uint64 // by round, the lanes in which the firm expects an audit
	// adapts is set for good once the policy has looked at the firm. Until then
	// the base schedule is the real one under every probe.
	adapts bool

	// Wald's rule is a limit on the score that each round holds already, and needs
	// no calls. Any other rule has its copies here, and a limit that no score exceeds.
	rules     *copies[rule.Rule]
	waldLimit float64
}

func (p *Player) newAuditor(j int) *auditor {
	a := &auditor{name: p.Policy(j).Name, private: p.Policy(j).Private}
	a.live = p.newScheduler(a.name, p.policies[j], p.histories, &p.forPolicies)
	a.base = p.newScheduler(a.name, p.policies[j], p.quiet, &p.forPolicies)
	told := a.base
	if a.private {
		told = p.newScheduler(a.name, p.policies[j], p.quiet, &p.forGuesses)
	}
	a.disclose = func() []uint64 {
		asking := p.running
		told.rehearse(p)
		p.running = asking
		return told.Audited
	}
	// Only the very type will do: one that embeds it may flag otherwise.
	if wald, ok := p.rules[j].(rule.Wald); ok {
		a.waldLimit = wald.Z * wald.Z
		return a
	}
	a.rules = new(newCopies(p.rules[j], p.terms.Metrics, p.lanes))
	a.waldLimit = math.Inf(1)
	return a
}

// beginBatch draws up the schedule of a policy that has not yet looked at the firm.
func (a *auditor) beginBatch(p *Player) {
	if !a.adapts {
		a.base.rehearse(p)
		a.adapts = a.base.marks().SawFirm
	}
}

// scheduler returns the one whose audits take place.
func (a *auditor) scheduler() *scheduler {
	if a.adapts {
		return a.live
	}
	return a.base
}
