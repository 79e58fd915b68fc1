package engine

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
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
	told       *scheduler      // base, or the firm's guess at it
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
	a.told = a.base
	if a.private {
		a.told = p.newScheduler(a.name, p.policies[j], p.quiet, &p.forGuesses)
	}
	a.disclose = func() []uint64 {
		asking := p.running
		a.told.rehearse(p)
		p.running = asking
		return a.told.Audited
	}
	z, isWald := outline.WaldZ(p.rules[j], p.terms)
	if isWald {
		a.waldLimit = z * z
		return a
	}
	a.rules = new(p.copyRule(p.rules[j]))
	a.waldLimit = math.Inf(1)
	return a
}

// copyRule lets a rule that can keep a memo share it with all pairs of a lane, where that pays.
func (p *Player) copyRule(ready rule.Rule) copies[rule.Rule] {
	horizon, metrics := p.terms.Horizon, p.terms.Metrics
	remembering, ok := ready.(evidence.Remembering[rule.Rule])
	// Against a sampled reference the honest law depends on the report, and so on the probe.
	pays := p.Pairs() > 1 && p.terms.ReferenceN == 0 && horizon*metrics*p.lanes <= roundsInPlay
	if !ok || !pays {
		return newCopies(ready, metrics, p.lanes)
	}
	for len(p.memos) < metrics*p.lanes {
		p.memos = append(p.memos, new(make(evidence.Memo, horizon)))
	}
	return copyEach(metrics, p.lanes, func(m, lane int) rule.Rule {
		return remembering.WithMemo(p.memos[m*p.lanes+lane])
	})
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
