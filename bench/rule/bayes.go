package rule

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
)

func init() {
	catalog.BuiltIn("bayes", "flags when a steady bias is probable, given a prior",
		Bayes{Prior: 0.5, Scale: 0.05, Posterior: 0.95})
}

// Bayes flags when the probability that the firm has a steady bias passes
// Posterior. Beforehand that probability is Prior, and a bias is normal around 0
// with deviation Scale. Only the part of a gap beyond epsilon counts, and no audit
// counts as more precise than Scale / 100, so that one cannot outweigh all later ones.
//
// If the prior is right, at most 1 - Posterior of flagged firms are honest. Right
// or not, an honest firm is flagged in at most odds(Prior) / odds(Posterior) of
// trials, 1 in 19 at the defaults, at any number of audits: the Bayes factor is
// Robbins's normal mixture. Both hold as far as scores are normal, so not near 0
// or 1. Several metrics share the prior odds.
type Bayes struct {
	Prior     float64 `param:"prior" range:"(0,1)" doc:"probability of a bias before any audit"`
	Scale     float64 `param:"scale" range:"[1e-9,1]" doc:"standard deviation of a bias, if there is one"`
	Posterior float64 `param:"posterior" range:"(0,1)" doc:"a higher probability of a bias is flagged"`
}

// Name implements [Rule].
func (Bayes) Name() string { return "bayes" }

// Prepare returns the rule that plays.
func (b Bayes) Prepare(terms env.Terms) (Rule, error) {
	odds := func(p float64) float64 { return p / (1 - p) }
	return &belief{scale: b.Scale, limit: math.Log(odds(b.Posterior) / odds(b.Prior) * tests(terms))}, nil
}

// Flag implements [Rule]; see [Judge].
func (b Bayes) Flag(Audit) bool { return unprepared(b) }

type belief struct {
	scale, limit float64
	over, under  mixture
}

func (*belief) Name() string { return Bayes{}.Name() }

// Warnings goes by a single audit. The bound on false alarms has room to spare unless scores are far from normal.
func (b *belief) Warnings(e env.Env) []string {
	return warnOfSkew(b, e, false, tail{z: math.Sqrt(2 * max(b.limit, 0)), chance: 1, skew: 0.5})
}

func (b *belief) Flag(a Audit) bool {
	var over, under evidence.Count
	a.weighOver(&over)
	a.weighUnder(&under)
	b.over.add(&over, b.scale)
	b.under.add(&under, b.scale)
	if b.over.sum > b.under.sum {
		return b.over.logFactor() > b.limit
	}
	return b.under.logFactor() > b.limit
}

// mixture holds the gaps weighted by their precision, in units of the prior's deviation.
type mixture struct{ sum, precision float64 }

func (m *mixture) add(c *evidence.Count, scale float64) {
	if c.Spread() == 0 && c.Score() == 0 {
		return
	}
	const heaviest = 100
	weight := min(scale/c.Spread(), heaviest)
	m.sum += weight * c.Score()
	m.precision += weight * weight
}

func (m *mixture) logFactor() float64 {
	excess := max(m.sum, 0)
	return (excess*excess/(1+m.precision) - math.Log1p(m.precision)) / 2
}

func (b Bayes) describe() string {
	return fmt.Sprintf("Flag when the audits so far put the probability of a steady bias above %s. Start from a "+
		"probability of %s, and from a bias with a standard deviation of %v.",
		prose.Percent(b.Posterior), prose.Percent(b.Prior), b.Scale)
}
