package attack

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/internal/rounding"
)

// bank is a way to earn credit with a rule that remembers: while the rule would pass
// little, and rounds are left to profit in, the firm understates on its largest sample.
type bank struct {
	headroom float64 // below which it banks, in standard errors
	until    int     // the first round in which it does not
	depth    float64 // of the understatement, in standard errors
}

// once is the headroom of a firm that banks until its first audit.
const once = 0

// before returns st with b ahead of its other limits.
func (b bank) before(st style, n int) style {
	when := plan.If(plan.Round, plan.Below, float64(b.until))
	if b.headroom == once {
		when = when.And(plan.Audits, plan.Equal, 0)
	} else {
		when = when.And(plan.Headroom, plan.Below, rounding.Near(b.headroom, 3))
	}
	st.limits = slices.Insert(slices.Clone(st.limits), 0, limit{when: when, z: new(rounding.Near(-b.depth, 3)), n: n})
	return st
}

// tuneBanking returns the best way to earn credit, and whether it is worth going on
// from. Credit is for spending in full, so it starts from the greedy style.
func (t *tuner) tuneBanking(greedy style) (best scored, promising bool) {
	if !t.original.Remembers() || t.Blind && t.private || t.terms.NMax == greedy.n {
		return best, false
	}
	var found bank
	best.worth = math.Inf(-1)
	try := func(b bank) {
		if b == found || b.until < 1 || t.err != nil {
			return
		}
		candidate := t.score(b.before(greedy, t.terms.NMax))
		if candidate.worth > best.worth {
			best, found = candidate, b
		}
	}
	const depths = 4
	horizon := t.terms.Horizon
	deepest := max(t.deepestZ, 1)
	for i := 1; i <= depths; i++ {
		// The first banks only after spending, and the others from the start.
		for _, share := range []float64{0.6, 1.1, once} {
			try(bank{share * t.topZ, horizon * 2 / 3, math.Pow(deepest, float64(i)/depths)})
		}
	}
	const hopeless, near = 0.7, 0.9
	if best.worth < hopeless*t.best.worth {
		return best, false
	}
	for _, factor := range []float64{1.5, 1.2, 1.08} {
		for _, by := range []float64{factor, 1 / factor} {
			try(bank{found.headroom, found.until, min(by*found.depth, deepest)})
			try(bank{by * by * found.headroom, found.until, found.depth})
			try(bank{found.headroom, min(int(math.Round(by*float64(found.until))), horizon), found.depth})
		}
	}
	return best, best.worth > near*t.best.worth
}
