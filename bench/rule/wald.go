package rule

import (
	"cmp"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

func init() {
	catalog.BuiltIn("wald", "the paper's band of z standard errors around the report", Wald{Z: wald.Z})
	catalog.BuiltIn("bonferroni", "the Wald band, widened for the number of audits", Bonferroni{Alpha: wald.Alpha})
}

// Wald is the paper's rule and every policy's default. It flags a gap above
//
//	epsilon + Z * sqrt(report * (1 - report) / n)
//
// With honest error the variance under the root is multiplied by the design effect,
// and gains the square of the extra deviation. A sampled reference adds its own.
//
// At Z = 1.96 it flags an honest sample in about 5% of audits, each on its own,
// if n * report * (1 - report) is large beside the design effect.
// It guarantees nothing over a trial, and near 0 or 1, where the band shrinks, it
// flags far more.
type Wald struct {
	Z float64 `param:"z" range:"(0,)" doc:"half-width of the band, in standard errors"`
}

// Name implements [Rule].
func (Wald) Name() string { return "wald" }

// Prepare widens the band when several metrics share the error rate.
func (w Wald) Prepare(terms env.Terms) (Rule, error) {
	return Wald{Z: wald.Split(w.Z, terms.Tests)}, nil
}

// Flag implements [Rule].
func (w Wald) Flag(a Audit) bool {
	z := cmp.Or(w.Z, wald.Z)
	otherVariance := wald.Variance(a.Reference, a.ReferenceN) + float64(a.ExtraSD*a.ExtraSD)
	return wald.Score(a.Reported, a.honestError().Cases(a.N), a.Reference, otherVariance, a.Epsilon) > z*z
}

// Band returns the largest gap that passes in a, given its report, sizes, honest error and epsilon.
func (w Wald) Band(a Audit) float64 {
	variance := a.honestError().Variance(a.Reported, max(a.N, 1)) + wald.Variance(a.Reference, a.ReferenceN)
	return a.Epsilon + cmp.Or(w.Z, wald.Z)*math.Sqrt(variance)
}

// Bonferroni is [Wald] at the normal quantile of 1 - Alpha / (2K), for K audits.
//
// It flags an honest firm in at most about Alpha of trials, if Wald's
// approximation holds and K is fixed beforehand. With Looks = 0 it follows the
// paper and takes the realised K, which an auditor that adapts cannot know in time.
type Bonferroni struct {
	Alpha float64 `param:"alpha" range:"(0,1)" doc:"false-alarm rate over a trial"`
	Looks int     `param:"looks" range:"[0,)" doc:"audits to allow for; 0 means the realised number"`
}

// Name implements [Rule].
func (Bonferroni) Name() string { return "bonferroni" }

// Prepare divides Alpha among the metrics.
func (b Bonferroni) Prepare(terms env.Terms) (Rule, error) {
	b.Alpha /= tests(terms)
	return b, nil
}

// Flag implements [Rule].
func (b Bonferroni) Flag(a Audit) bool { return b.band(a.Looks).Flag(a) }

// band is the test of each of so many audits.
func (b Bonferroni) band(audits int) Wald { return Wald{Z: wald.Critical(b.level(audits))} }

// level is the false-alarm rate of each of so many audits.
func (b Bonferroni) level(audits int) float64 {
	return cmp.Or(b.Alpha, wald.Alpha) / float64(cmp.Or(b.Looks, audits, 1))
}
