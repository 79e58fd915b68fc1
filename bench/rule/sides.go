package rule

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/quick"
)

// weighOver sets c to the evidence of overstating. These helpers take pointers
// because copying an Audit or a Count costs as much as a simple rule.
func (a *Audit) weighOver(c *evidence.Count) {
	c.Set(a.Reported, a.N, a.Reference, a.ReferenceN, a.Epsilon, a.honestError())
}

// weighUnder sets c to the evidence of understating.
func (a *Audit) weighUnder(c *evidence.Count) {
	c.Set(1-a.Reported, a.N, 1-a.Reference, a.ReferenceN, a.Epsilon, a.honestError())
}

// weighBoth sets s to the evidence on both sides, with the odds of the standing bets.
func (a *Audit) weighBoth(s *evidence.Standing) {
	s.Set(a.Reported, a.N, a.Reference, a.ReferenceN, a.Epsilon, a.honestError())
}

func (a *Audit) honestError() honest.Error {
	return honest.Error{DesignEffect: a.DesignEffect, ExtraSD: a.ExtraSD}
}

// StandardError returns the standard deviation of an honest gap, were the truth
// the reference. It allows for the design effect, the extra deviation and a sampled reference.
func (a Audit) StandardError() float64 { return a.errorAt(a.Reference) }

// errorAt is the standard deviation of an honest gap, if the firm samples from this share.
func (a *Audit) errorAt(share float64) float64 {
	perCase, perReferenceCase := honest.PerCase(share), honest.PerCase(a.Reference)
	return math.Sqrt(a.honestError().GapVariance(perCase, max(a.N, 1), perReferenceCase, a.ReferenceN))
}

// Score returns the gap beyond Epsilon in standard deviations of an honest gap,
// with its sign. Unlike Wald's, that deviation does not vanish at a report of 0 or 1.
func (a Audit) Score() float64 { return a.score() }

func (a *Audit) score() float64 {
	// An understatement is an overstatement of one minus the share. The side is
	// chosen by arithmetic, as a branch would be a coin toss for an honest firm.
	understates := 0
	if a.Reported <= a.Reference {
		understates = 1
	}
	one, sign := float64(understates), float64(1-2*understates)
	score := evidence.Score(one+sign*a.Reported, a.N, one+sign*a.Reference, a.ReferenceN, a.Epsilon, a.honestError())
	return sign*quick.AtLeast(score, 0) + 0 // The sum turns -0 into 0.
}

// tests is the number of metrics that share an error rate.
func tests(terms env.Terms) float64 { return float64(max(terms.Tests, 1)) }

// unprepared is the Flag of a rule that plays through what its Prepare returns.
func unprepared(r Rule) bool {
	panic(fmt.Errorf("a rule that remembers earlier audits needs rule.Judge or rule.Prepare: %w", param.Unprepared(r)))
}
