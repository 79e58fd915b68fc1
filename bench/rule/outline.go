package rule

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// The prepared rules against which the worst case can be solved.
func init() {
	outline.UseRule(Wald.outline)
	outline.UseRule(Bonferroni.outline)
	outline.UseRule(Wilson.outline)
	outline.UseRule(Exact.outline)
	outline.UseRule((*chart).outline)
	outline.UseRule((*runningSum).outline)
	outline.UseRule((*pooled).outline)
	outline.UseRule((*bets).outline)
}

func auditIn(terms *env.Terms, a outline.Audit) Audit {
	return Audit{
		Reported: a.Reported, N: a.N, Reference: a.Reference, ReferenceN: terms.ReferenceN,
		Epsilon: terms.Epsilon, DesignEffect: terms.DesignEffect, ExtraSD: terms.ExtraSD,
	}
}

// oneByOne outlines a rule without memory, by its own Flag.
func oneByOne(terms env.Terms, in func(looks int) Rule) *outline.Rule {
	return &outline.Rule{Test: func(_ outline.Moment, looks int) func(outline.Audit) bool {
		r := in(looks)
		return func(a outline.Audit) bool { return !r.Flag(auditIn(&terms, a)) }
	}}
}

// banded outlines a rule that is a Wald band.
func banded(terms env.Terms, band func(looks int) Wald) *outline.Rule {
	o := oneByOne(terms, func(looks int) Rule { return band(looks) })
	o.Top = func(looks int) func(int, float64) float64 {
		w := band(looks)
		return func(n int, reference float64) float64 { return w.top(&terms, n, reference) }
	}
	return o
}

// top solves (r - reference - epsilon)^2 = z^2 (r (1 - r) / cases + v) for the report r.
func (w Wald) top(terms *env.Terms, n int, reference float64) float64 {
	c, squared := reference+terms.Epsilon, w.Z*w.Z
	if c >= 1 {
		return 1
	}
	k := squared / honest.Error{DesignEffect: terms.DesignEffect}.Cases(n)
	v := float64(squared * (wald.Variance(reference, terms.ReferenceN) + float64(terms.ExtraSD*terms.ExtraSD)))
	root := math.Sqrt(float64(k*k/4) + float64(k*c*(1-c)) + float64((1+k)*v))
	const inside = 1e-12 // so that rounding never tips it over
	return max(c+(float64(k*(0.5-c))+root)/(1+k)-inside, reference)
}

func (w Wald) outline(terms env.Terms) *outline.Rule {
	o := banded(terms, func(int) Wald { return w })
	o.WaldZ, o.Details = w.Z, w.details(terms)
	return o
}

func (w Wilson) outline(terms env.Terms) *outline.Rule {
	return oneByOne(terms, func(int) Rule { return w })
}

func (b Bonferroni) outline(terms env.Terms) *outline.Rule {
	o := banded(terms, b.band)
	o.ByLooks = b.Looks == 0
	return o
}

func (e Exact) outline(terms env.Terms) *outline.Rule {
	o := oneByOne(terms, func(int) Rule { return e })
	o.Stepped = true
	return o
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

// The chart for understating is left out.
func (c *chart) outline(terms env.Terms) *outline.Rule {
	step := outline.Step{Carry: func(sum float64) float64 { return sum - c.allowance }, Weight: 1, Limit: c.limit}
	return sumOfScores(terms, func(outline.Moment) outline.Step { return step })
}

func (s *runningSum) outline(terms env.Terms) *outline.Rule {
	step := outline.Step{
		Carry:  func(sum float64) float64 { return sum - s.allowance },
		Weight: 1, Floor: -(s.allowance + s.credit) * float64(terms.Horizon), Limit: s.limit,
	}
	o := sumOfScores(terms, func(outline.Moment) outline.Step { return step })
	o.Sum.LeastScore, o.Details = -s.credit, s.details(terms)
	return o
}

func (p *pooled) outline(terms env.Terms) *outline.Rule {
	// Otherwise the sum for understating is not the negative of this one, and is left out.
	mirrored := !p.oneSided && terms.Epsilon == 0
	o := sumOfScores(terms, func(at outline.Moment) outline.Step {
		step := outline.Step{
			Carry:  func(sum float64) float64 { return sum },
			Weight: 1, Floor: math.Inf(-1), Limit: math.Inf(1),
		}
		if at.Audits >= len(p.limits) {
			return step
		}
		step.Weight, step.Limit = p.weights[at.Audits], p.limits[at.Audits]
		if mirrored {
			step.Floor = -step.Limit - p.clippingCredit(terms, at.Audits)
		}
		return step
	})
	o.ByAudits = true
	return o
}

// clippingCredit is the most by which the two sums can fail to be each other's
// negative after a look. With an extra deviation, a report of 0 or 1 lowers one of
// them by less than a score of 1, and does not raise the other.
func (p *pooled) clippingCredit(terms env.Terms, look int) (credit float64) {
	if terms.ExtraSD == 0 {
		return 0
	}
	for _, weight := range p.weights[:look+1] {
		credit += weight
	}
	return credit
}

// The sum is the logarithm of the wealth on a steady overstatement, and the test is
// the exact one for overstating. All other wealth is left out.
func (b *bets) outline(terms env.Terms) *outline.Rule {
	const (
		// A wealth below this share of alpha counts as none.
		negligible = 0.002
		// drag is what a bet loses on a score of 0. Set apart, it leaves a score that is near 0 there.
		drag = smallShift * smallShift / 2
	)
	none := negligible * b.alpha
	stakeAt := func(at outline.Moment) (stake, reserve float64) {
		fresh := *b
		if at.Last >= 0 {
			fresh.withdraw(at.Last)
		}
		stake = fresh.withdraw(at.T)
		return stake, fresh.reserve
	}
	wealth := func(sum float64) float64 { return max(math.Exp(sum)-none, 0) }
	test := func(at outline.Moment, _ int) func(outline.Audit) bool {
		stake, _ := stakeAt(at)
		return exactTest(terms, stake*onAloneOver)
	}
	final := func(at outline.Moment, sum float64) func(outline.Audit) bool {
		stake, _ := stakeAt(at)
		return exactTest(terms, min(stake*(onAloneOver+onOver)+wealth(sum), highestLevel))
	}
	score := func(a outline.Audit) float64 {
		var over evidence.Count
		new(auditIn(&terms, a)).weighOver(&over)
		return math.Log(over.Bet(smallShift)) + drag
	}
	step := func(at outline.Moment) outline.Step {
		stake, reserve := stakeAt(at)
		return outline.Step{
			Carry:  func(sum float64) float64 { return math.Log(wealth(sum)+stake*onOver) - drag },
			Weight: 1, Floor: math.Log(none), Limit: math.Log1p(-reserve),
		}
	}
	sum := &outline.Sum{Start: math.Log(none), Score: score, LeastScore: math.Inf(-1), Step: step, Final: final}
	return &outline.Rule{Memory: outline.Memory{ByLast: true}, Test: test, Stepped: true, Sum: sum}
}

func exactTest(terms env.Terms, level float64) (passes func(outline.Audit) bool) {
	return func(a outline.Audit) bool {
		var over evidence.Count
		audit := auditIn(&terms, a)
		audit.weighOver(&over)
		return !over.Rarer(level)
	}
}
