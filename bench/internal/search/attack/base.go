package attack

import (
	"cmp"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// move is one whose condition can still be added to.
type move struct {
	when plan.Condition
	plan.Move
}

// limit holds the gap below what the rule would pass, while its condition holds.
type limit struct {
	when   plan.Condition
	gap, z *float64
	n      int // if not the style's
}

// style is how the firm reports in rounds that may be audited.
type style struct {
	n      int
	limits []limit // the first that applies counts; the last always applies
	margin float64 // see probe.Move
	// freeGap, if set, limits the gap in free rounds, for a policy that watches reports.
	freeGap *float64
}

// base is a plan that takes no risk on purpose: a style, and the free rounds that
// the policy leaves to a firm of that style.
type base struct {
	style
	hazards *hazards
	free    []plan.Condition
	trials  []trial // as it played them
}

func (b *base) use(h *hazards) {
	b.hazards, b.free = h, nil
	for _, leaf := range h.leaves() {
		if leaf.verdict.free {
			b.free = append(b.free, leaf.when)
		}
	}
}

// moves returns b, with reports of 1 in the situations that it gambles on.
func (b *base) moves(gambles []plan.Condition) []move {
	var moves []move
	for _, when := range gambles {
		moves = append(moves, move{when, plan.Move{Dare: true, N: b.n}})
	}
	if len(gambles)+len(b.free) > 0 {
		moves = append(moves, move{plan.If(plan.Caught, plan.Equal, 1), plan.Move{Dare: true, N: b.n}})
	}
	for _, when := range b.free {
		moves = append(moves, move{when, plan.Move{Dare: true, Gap: b.freeGap, N: b.n}})
	}
	for _, l := range b.limits {
		moves = append(moves, move{l.when, plan.Move{Gap: l.gap, Z: l.z, Margin: b.margin, N: cmp.Or(l.n, b.n)}})
	}
	return moves
}

// fit finds the free rounds of a style. A policy may react to what is reported in
// them, so it plays and learns in turn until no audit comes as a surprise.
func (s *attacker) fit(st style, seeds engine.Seeds) *base {
	b := &base{style: st}
	if s.fixedHazards != nil {
		b.use(s.fixedHazards)
		b.trials = s.play(b.moves(nil), seeds)
		return b
	}
	b.trials = s.play(b.moves(nil), seeds)
	seen := b.trials
	const mostLessons = 4
	for range mostLessons {
		hadFree := len(b.free) > 0
		b.use(learnHazards(seen))
		if !hadFree && len(b.free) == 0 {
			break
		}
		b.trials = s.play(b.moves(nil), seeds)
		if !slices.ContainsFunc(b.trials, func(t trial) bool { return t.surprises(b.free) }) {
			break
		}
		seen, s.watchesReports = slices.Concat(seen, b.trials), true
	}
	return b
}

// polish fits a style on many seeds, and mends its free rounds until they hold on
// the seeds that choose among plans. It returns how it does on those.
func (s *attacker) polish(st style) (*base, point) {
	b := s.fit(st, s.learning)
	seen := b.trials
	const mostMends, weight = 6, 8
	for mends := 0; ; mends++ {
		at, surprising := s.check(b)
		if len(surprising) == 0 || mends == mostMends {
			return b, at
		}
		// Repeated, a rare surprise is worth a split of its own.
		seen = slices.Concat(seen, slices.Repeat(surprising, weight))
		b.use(learnHazards(seen))
		b.trials = s.play(b.moves(nil), s.learning)
	}
}

func (s *attacker) plan(moves []move, judge rule.Rule) probe.Plan {
	p := probe.Plan{Rule: judge, Blind: s.Blind, Looks: s.fewestAudits, Precise: s.original.Summed()}
	if s.terms.Better == env.Lower {
		p.Better = env.Lower
	}
	for _, m := range moves {
		when := m.when.Tidy().Mirror(p.Better)
		p.Moves = append(p.Moves, probe.Move{
			If: when.String(), Dare: m.Dare, Gap: m.Gap, Z: m.Z, Margin: m.Margin, N: m.N, Looks: m.Looks,
		})
	}
	return p
}

// rehearsal is the plan with its rule prepared already, which for some rules is slow.
func (s *attacker) rehearsal(moves []move) probe.Plan {
	return s.plan(moves, plan.Prepared{Rule: s.game.Rule(0)})
}
