package rule

import (
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
)

func init() {
	catalog.BuiltIn("positive_sum", "adds up overstatements, and gives no credit for understating",
		PositiveSum{Limit: 2.22, Allowance: 0.45})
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
