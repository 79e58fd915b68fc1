package rule

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
)

func init() {
	catalog.BuiltIn("positive_sum", "adds up overstatements, and gives no credit for understating",
		PositiveSum{Limit: 2.22, Allowance: 0.45})
	outline.UseRule((*runningSum).outline)
}

// PositiveSum adds up the audits' positive scores, and flags when the sum after k
// audits is above Limit + k * Allowance. An understatement counts as an exact
// report, so a firm cannot understate on a large sample to pay for overstating on
// a small one. It never flags understatement.
//
// Where a floor leaves the firm no choice of size, a little Credit does no harm: it
// lets an honest firm's low reports offset its high ones, so Limit can be lower.
//
// It guarantees no rate by itself, and its limit holds for each metric as it is
// given: set Limit with bench.Calibrate or bench.Design. At the defaults it flags
// about 5% of honest firms, if scores are normal and each of 12 rounds is audited
// with chance one third.
type PositiveSum struct {
	Limit     float64 `param:"limit" range:"(0,)" doc:"a larger sum of positive scores, less the allowances, is flagged"`
	Allowance float64 `param:"allowance" range:"(0,)" doc:"what each audit adds to the limit; an honest firm's mean positive score is 0.4"`
	Credit    float64 `param:"credit" range:"[0,)" omit:"zero" doc:"the most that one understatement takes off the sum; keep it 0 if firms choose their size"`
}

// Name implements [Rule].
func (PositiveSum) Name() string { return "positive_sum" }

// Prepare returns the rule that plays.
func (p PositiveSum) Prepare(env.Terms) (Rule, error) {
	return &runningSum{limit: p.Limit, allowance: p.Allowance, credit: p.Credit}, nil
}

// Flag implements [Rule]; see [Judge].
func (p PositiveSum) Flag(Audit) bool { return unprepared(p) }

type runningSum struct{ limit, allowance, credit, sum float64 }

func (*runningSum) Name() string { return PositiveSum{}.Name() }

func (s *runningSum) Flag(a Audit) bool {
	var over evidence.Count
	a.weighOver(&over)
	s.sum += max(over.Score(), -s.credit) - s.allowance
	return s.sum > s.limit
}

func (p PositiveSum) describeIn(words prose.Direction) string {
	if p.Credit > 0 {
		return fmt.Sprintf("Flag when the scores of all audits so far add up to more than %v, plus %v for each audit. "+
			"%s A score below -%[4]v counts as -%[4]v, and %[5]s is not flagged.",
			p.Limit, p.Allowance, scoreIs(words), p.Credit, words.Understating)
	}
	return fmt.Sprintf("Flag when the positive scores of all audits so far add up to more than %v, plus %v for "+
		"each audit. %s %s earns no credit, and is not flagged.",
		p.Limit, p.Allowance, scoreIs(words), prose.Capital(words.Understating))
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

func (*runningSum) details(terms env.Terms) string {
	text := toleranceInWords(terms) + scoreErrorInWords(terms)
	if terms.Metrics > 1 {
		text += " Keep a sum for each metric."
	}
	return text
}

func scoreErrorInWords(terms env.Terms) string {
	cases, tolerated := casesInWords(terms), "the audited value"
	if terms.Epsilon > 0 {
		tolerated += " " + prose.For(terms.Better).Plus + " the tolerance"
	}
	if terms.ReferenceN == 0 {
		return errorInWords(terms, "p * (1 - p) / "+cases, "p is "+tolerated)
	}
	spread := fmt.Sprintf("p * (%.10g - p)", 1+terms.Epsilon)
	if terms.Better == env.Lower && terms.Epsilon > 0 { // The same, of 1 - p.
		spread = fmt.Sprintf("(p + %v) * (1 - p)", terms.Epsilon)
	}
	return errorInWords(terms,
		fmt.Sprintf("%s * (1 / %s + 1 / %d)", spread, cases, terms.ReferenceN),
		fmt.Sprintf("p is the mean of the report and of %s, weighted %s to %d,", tolerated, cases, terms.ReferenceN))
}
