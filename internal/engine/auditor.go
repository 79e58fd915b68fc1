package engine

import (
	"math"
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/fresh"
	"github.com/auditgame/auditgame/internal/rng"
	"github.com/auditgame/auditgame/internal/view"
)

// guessOffset is added to a policy's seed for the firm's guess at a private schedule.
const guessOffset = 100

// auditor is one policy of a game, as one worker plays it.
type auditor struct {
	name    string
	private bool

	// live faces the probe. base faces a quiet firm, one that is honest about a
	// truth that never moves, and so gives the cadence that public disclosure
	// reveals. guess does the same with independent randomness.
	live, base, guess *seat
	disclose          func() []bool
	// adapts is set for good once the policy has looked at the firm. Until then
	// the base schedule is the real one under every probe.
	adapts bool

	rules      []rule.Rule // by metric
	resetRules fresh.Resets
	waldLimit  float64 // z*z if the rule is Wald, whose score each round already holds; else 0
}

func (p *Player) newAuditor(j int) *auditor {
	given, ready := p.game.Policies[j], p.policies[j]
	a := &auditor{name: given.Name(), private: policy.IsPrivate(given)}
	a.live = p.newSeat(a.name, ready, p.rounds, rng.ForPolicy, 0)
	a.base = p.newSeat(a.name, ready, p.quiet, rng.ForPolicy, 0)
	told := a.base
	if a.private {
		a.guess = p.newSeat(a.name, ready, p.quiet, rng.ForGuess, guessOffset)
		told = a.guess
	}
	a.disclose = func() []bool {
		asking := p.at
		told.rehearse(p)
		p.at = asking
		return told.Audited
	}
	for range p.rounds {
		a.rules = append(a.rules, fresh.Copy(p.rules[j], &a.resetRules))
	}
	if w, ok := p.rules[j].(rule.Wald); ok {
		a.waldLimit = w.Z * w.Z
	}
	return a
}

// seat is a policy facing one firm, with the schedule that comes of it.
type seat struct {
	view.Schedule
	floors []int // by audit, then metric; empty if the policy has no size floor

	place   place
	copies  []policyCopy // by metric
	resets  fresh.Resets
	purpose rng.Purpose

	// A rehearsal holds for the play it was made in, or for all if it drew nothing.
	rehearsedIn uint64
	constant    bool
}

type policyCopy struct {
	policy policy.Policy
	floor  sizeFloor
	round  policy.Round
	view   view.Auditor
}

type sizeFloor interface{ SizeFloor(policy.Round) int }

func (p *Player) newSeat(name string, ready policy.Policy, rounds [][]view.Round, purpose rng.Purpose, offset uint64) *seat {
	s := &seat{copies: make([]policyCopy, len(rounds)), purpose: purpose}
	s.Audited = make([]bool, p.terms.Horizon)
	draws := &view.Draws{Queue: &p.queue, Horizon: p.terms.Horizon, Offset: offset}
	for m := range s.copies {
		c := &s.copies[m]
		c.policy = fresh.Copy(ready, &s.resets)
		c.floor, _ = c.policy.(sizeFloor)
		c.view.Side = view.Side{Terms: p.terms, Metric: m, Rounds: rounds[m], Schedule: &s.Schedule}
		c.view.Rand, c.view.Draws = rand.New(&c.view.Noise), draws
		c.round = view.PolicyRound(&c.view).(policy.Round)
	}
	s.place = place{"policy", name, &s.copies[0].view.Now}
	return s
}

func (s *seat) begin(seed uint64) {
	s.resets.Reset()
	s.Rounds, s.floors = s.Rounds[:0], s.floors[:0]
	noise := rng.NewNoise(seed, s.purpose, 0)
	for m := range s.copies {
		v := &s.copies[m].view
		v.Noise, v.LargestGap = noise, 0
	}
}

// decide plays rounds from up to to. Their reports must be in.
func (s *seat) decide(from, to int) {
	for t := from; t < to; t++ {
		audit := false
		for m := range s.copies {
			c := &s.copies[m]
			round := c.round
			round.T, c.view.Now = t, t
			if c.policy.Audit(round) {
				audit = true
			}
		}
		if s.Audited[t] = audit; audit {
			s.audit(t)
		}
	}
}

func (s *seat) audit(t int) {
	for m := range s.copies {
		c := &s.copies[m]
		if c.floor != nil {
			round := c.round
			round.T = t
			s.floors = append(s.floors, c.floor.SizeFloor(round))
		}
		r := &c.view.Rounds[t]
		c.view.LargestGap = max(c.view.LargestGap, math.Abs(r.Reported-r.Reference))
	}
	s.Rounds = append(s.Rounds, t)
}

// rehearse plays a seat that faces the quiet firm, unless that is done already.
func (s *seat) rehearse(p *Player) {
	if s.constant || s.rehearsedIn == p.plays {
		return
	}
	p.at = &s.place
	s.begin(p.seed)
	s.decide(0, len(s.Audited))
	s.rehearsedIn, s.constant = p.plays, true
	for m := range s.copies {
		s.constant = s.constant && !s.copies[m].view.Drew
	}
}

func (s *seat) sawFirm() bool {
	for m := range s.copies {
		if s.copies[m].view.SawOpponent {
			return true
		}
	}
	return false
}
