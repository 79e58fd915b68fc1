package rule

import (
	"cmp"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

func init() {
	catalog.BuiltIn("wald", "the paper's band of z standard errors around the report", Wald{Z: wald.Z})
	catalog.BuiltIn("bonferroni", "the Wald band, widened for the number of audits", Bonferroni{Alpha: wald.Alpha})
	outline.UseRule(Wald.outline)
	outline.UseRule(Bonferroni.outline)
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
	return a.Epsilon + cmp.Or(w.Z, wald.Z)*a.errorAt(a.Reported)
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

func (w Wald) describe() string {
	return fmt.Sprintf("Flag a report that differs from the audited value by more than %v standard errors, "+
		"beyond any tolerance. Work the standard error out from the reported value.", w.Z)
}

func (b Bonferroni) describe() string {
	audits := "all the audits that take place"
	if b.Looks > 0 {
		audits = prose.Count(b.Looks, "audit")
	}
	return fmt.Sprintf("Flag a report that differs from the audited value by more than sampling error explains, "+
		"with a false-alarm rate of %s shared equally among %s (Bonferroni's correction).",
		prose.Percent(b.Alpha), audits)
}

func (w Wald) outline(terms env.Terms) *outline.Rule {
	o := banded(terms, func(int) Wald { return w })
	o.WaldZ, o.Details = w.Z, w.details(terms)
	return o
}

func (b Bonferroni) outline(terms env.Terms) *outline.Rule {
	o := banded(terms, b.band)
	o.ByLooks = b.Looks == 0
	return o
}

// banded outlines a rule that is a Wald band.
func banded(terms env.Terms, band func(looks int) Wald) *outline.Rule {
	o := memoryless(terms, func(looks int) Rule { return band(looks) })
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

// details adds what a prepared rule's sentences leave to the game, such as what a standard error is.
func (w Wald) details(terms env.Terms) string {
	text := toleranceInWords(terms) + waldErrorInWords(terms)
	if terms.Tests > 1 {
		text += fmt.Sprintf(" As there are %d metrics, make the limit %.3f standard errors for each.", terms.Tests, w.Z)
	}
	return text
}

func waldErrorInWords(terms env.Terms) string {
	variance, symbols := "p * (1 - p) / "+casesInWords(terms), "p is the report"
	if terms.ReferenceN > 0 {
		variance += fmt.Sprintf(" + a * (1 - a) / %d", terms.ReferenceN)
		symbols += ", a is the audited value,"
	}
	return errorInWords(terms, variance, symbols)
}

// waldSkew would be 2, as a deviation that is estimated from the report doubles the skew. But
// these rules promise only about their rate: 1.25 warns at an excess of a quarter, not a tenth.
const waldSkew = 1.25

// warnings tell where Wald's band, which goes by the report, is often far too narrow.
func (w Wald) warnings(e env.Env) []string {
	const enough = 10 // n * truth * (1 - truth), in a simple random sample
	honestError := honest.Error{DesignEffect: e.DesignEffect, ExtraSD: honest.InOneAudit(e.ExtraSD, e.LastingSD)}
	low, high := likelyTruths(e)
	for _, truth := range []float64{low, high} {
		cases := honestError.Cases(e.NMin)
		sampling := truth * (1 - truth) / cases
		diluted := honestError.Variance(truth, e.NMin) / sampling
		if cases*truth*(1-truth)*diluted*diluted < enough {
			return notNormal(w, truth, e)
		}
	}
	return warnOfSkew(w, e, false, tail{z: w.Z, chance: 1, skew: waldSkew})
}

func (b Bonferroni) warnings(e env.Env) []string {
	return warnOfSkew(b, e, false, tail{z: wald.Critical(b.level(e.Horizon)), chance: 1, skew: waldSkew})
}

func (w Wald) oneByOne(int) (float64, bool) { return wald.Level(cmp.Or(w.Z, wald.Z)), true }

func (b Bonferroni) oneByOne(audits int) (float64, bool) {
	return b.level(audits), b.Looks > 0 && audits > b.Looks
}
