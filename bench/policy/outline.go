package policy

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/rule"
)

func certainIf(audited bool) float64 {
	if audited {
		return 1
	}
	return 0
}

// calendar outlines a policy that reads nothing but the round, by its own Audit.
func calendar(p Policy) *outline.Schedule {
	return &outline.Schedule{Chance: func(at outline.Moment, _ float64) float64 {
		return certainIf(p.Audit(Round{T: at.T}))
	}}
}

// byScores is a suspicion whose findings are the audits' scores.
func byScores(terms env.Terms, tops []float64) *outline.Suspicion {
	audit := func(a outline.Audit) rule.Audit {
		return rule.Audit{
			Reported: a.Reported, N: a.N, Reference: a.Reference,
			Epsilon: terms.Epsilon, DesignEffect: terms.DesignEffect, ExtraSD: terms.ExtraSD,
		}
	}
	return &outline.Suspicion{
		Tops:    tops,
		Finding: func(a outline.Audit) float64 { return audit(a).Score() },
		Gap: func(score float64, n int, truth float64) float64 {
			tolerated := math.Copysign(terms.Epsilon, score)
			honest := outline.Audit{N: n, Reference: min(max(truth+tolerated, 0), 1)}
			return tolerated + float64(score*audit(honest).StandardError())
		},
	}
}
