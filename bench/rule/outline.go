package rule

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
)

func auditIn(terms *env.Terms, a outline.Audit) Audit {
	return Audit{
		Reported: a.Reported, N: a.N, Reference: a.Reference, ReferenceN: terms.ReferenceN,
		Epsilon: terms.Epsilon, DesignEffect: terms.DesignEffect, ExtraSD: terms.ExtraSD,
	}
}

// memoryless outlines a rule without memory, by its own Flag.
func memoryless(terms env.Terms, in func(looks int) Rule) *outline.Rule {
	return &outline.Rule{Test: func(_ outline.Moment, looks int) func(outline.Audit) bool {
		r := in(looks)
		return func(a outline.Audit) bool { return !r.Flag(auditIn(&terms, a)) }
	}}
}

// sumOfScores outlines a rule by its sum of the scores for overstating.
func sumOfScores(terms env.Terms, step func(outline.Moment) outline.Step) *outline.Rule {
	score := func(a outline.Audit) float64 {
		var over evidence.Count
		new(auditIn(&terms, a)).weighOver(&over)
		return over.Score()
	}
	return &outline.Rule{Sum: &outline.Sum{Score: score, LeastScore: math.Inf(-1), Step: step, Whole: true}}
}
