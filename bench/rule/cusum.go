package rule

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
)

func init() {
	catalog.BuiltIn("cusum", "adds up scores, and forgets a clean past", CUSUM{K: 0.5, H: 4})
	outline.UseRule((*chart).outline)
}

// CUSUM is Page's two-sided chart on the audits' scores. Each side adds the score
// less K, never falls below 0, and flags and starts again when it passes H. So a
// clean past earns no credit, which suits a firm that starts to misreport late.
//
// It guarantees a mean number of audits between false alarms, not a rate over a
// trial: 168 at the defaults, as far as scores are normal. With several metrics H
// rises so that this holds for all of them together.
type CUSUM struct {
	K float64 `param:"k" range:"(0,)" doc:"allowance: half the shift to look for, in standard errors"`
	H float64 `param:"h" range:"(0,)" doc:"a larger sum is flagged"`
}

// Name implements [Rule].
func (CUSUM) Name() string { return "cusum" }

// Prepare returns the rule that plays.
func (c CUSUM) Prepare(terms env.Terms) (Rule, error) {
	// The run length grows at least as fast as exp(2 K H).
	return &chart{allowance: c.K, limit: c.H + math.Log(tests(terms))/(2*c.K)}, nil
}

// Flag implements [Rule]; see [Judge].
func (c CUSUM) Flag(Audit) bool { return unprepared(c) }

type chart struct{ allowance, limit, over, under float64 }

func (*chart) Name() string { return CUSUM{}.Name() }

// Warnings goes by the alarm that takes the fewest standard errors.
func (c *chart) Warnings(e env.Env) []string {
	audits := max(c.limit/c.allowance, 1)
	z := (c.limit + c.allowance*audits) / math.Sqrt(audits)
	return warnOfSkew(c, e, false, tail{z: z, chance: 1, skew: 1 / math.Sqrt(audits)})
}

func (c *chart) Flag(a Audit) bool {
	var over, under evidence.Count
	a.weighOver(&over)
	a.weighUnder(&under)
	c.over, c.under = max(c.over+over.Score()-c.allowance, 0), max(c.under+under.Score()-c.allowance, 0)
	flag := c.over > c.limit || c.under > c.limit
	if flag {
		c.over, c.under = 0, 0
	}
	return flag
}

func (c CUSUM) describeIn(words prose.Direction) string {
	return fmt.Sprintf("Keep a running sum of the audits' scores, less %v for each audit and never below 0, "+
		"and a like sum for %s. Flag when either passes %v, and start both again (CUSUM). %s",
		c.K, words.Understatement, c.H, scoreIs(words))
}

// The chart for understating is left out.
func (c *chart) outline(terms env.Terms) *outline.Rule {
	step := outline.Step{Carry: func(sum float64) float64 { return sum - c.allowance }, Weight: 1, Limit: c.limit}
	return sumOfScores(terms, func(outline.Moment) outline.Step { return step })
}
