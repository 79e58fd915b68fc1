package rule

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// sides returns the evidence of overstating and of understating.
func (a Audit) sides() (over, under evidence.Count) {
	return evidence.Sides(a.Reported, a.N, a.Reference, a.ReferenceN, a.Epsilon, a.honestError())
}

func (a Audit) honestError() honest.Error {
	return honest.Error{DesignEffect: a.DesignEffect, ExtraSD: a.ExtraSD}
}

// StandardError returns the standard deviation of an honest gap, were the truth
// the reference. It allows for the design effect, the extra deviation and a sampled reference.
func (a Audit) StandardError() float64 {
	return math.Sqrt(a.honestError().Variance(a.Reference, max(a.N, 1)) + wald.Variance(a.Reference, a.ReferenceN))
}

// Score returns the gap beyond Epsilon in standard deviations of an honest gap,
// with its sign. Unlike Wald's, that deviation does not vanish at a report of 0 or 1.
func (a Audit) Score() float64 {
	over, under := a.sides()
	if a.Gap() > 0 {
		return max(over.Score(), 0)
	}
	return min(-under.Score(), 0)
}

// tests is the number of metrics that share an error rate.
func tests(terms env.Terms) float64 { return float64(max(terms.Tests, 1)) }

// unprepared is the Flag of a rule that plays through what its Prepare returns.
func unprepared(r Rule) bool {
	panic(fmt.Errorf("rule %q remembers earlier audits: use it through rule.Judge or rule.Prepare", r.Name()))
}
