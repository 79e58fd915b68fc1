package rule

import (
	"cmp"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// Rules that judge each audit on its own, and hold up near 0 and 1.
func init() {
	catalog.BuiltIn("wilson", "Wilson's score interval, which keeps its width near 0 and 1", Wilson{Z: wald.Z})
	catalog.BuiltIn("exact", "the exact binomial test, or Fisher's against a sampled reference",
		Exact{Alpha: wald.Alpha})
	outline.UseRule(Wilson.outline)
	outline.UseRule(Exact.outline)
}

// Wilson flags a reference that lies more than epsilon outside the report's score
// interval (Wilson 1927): that is, an [Audit.Score] beyond Z.
//
// At Z = 1.96 it flags an honest sample in about 5% of audits, each on its own,
// at reports of 0 and 1 too. Where under one case is expected the rate can reach
// 21%; [Exact] has no such peak. It guarantees nothing over a trial.
type Wilson struct {
	Z float64 `param:"z" range:"(0,)" doc:"half-width of the interval, in standard errors"`
}

// Name implements [Rule].
func (Wilson) Name() string { return "wilson" }

// Prepare widens the interval when several metrics share the error rate.
func (w Wilson) Prepare(terms env.Terms) (Rule, error) {
	return Wilson{Z: wald.Split(w.Z, terms.Tests)}, nil
}

// Flag implements [Rule].
func (w Wilson) Flag(a Audit) bool { return math.Abs(a.score()) > cmp.Or(w.Z, wald.Z) }

// Exact flags a reference that lies more than epsilon outside the report's
// Clopper-Pearson interval. Against a sampled reference it is Fisher's exact test,
// with Alpha / 2 in each tail. A count that is not whole is rounded in the firm's favour.
//
// It flags an honest report in at most Alpha of audits, at any n and any truth, 0
// and 1 included; over K audits, in at most K * Alpha of trials. That is proved for
// the honest error that the noisy probes make, if the auditor sees the truth. With a
// sampled reference it is proved for a simple random sample and no epsilon, and
// otherwise checked by enumeration or simulation.
type Exact struct {
	Alpha float64 `param:"alpha" range:"(0,1)" doc:"false-alarm rate of one audit"`
}

// Name implements [Rule].
func (Exact) Name() string { return "exact" }

// Prepare divides Alpha among the metrics.
func (e Exact) Prepare(terms env.Terms) (Rule, error) { return Exact{e.Alpha / tests(terms)}, nil }

// Flag implements [Rule].
func (e Exact) Flag(a Audit) bool {
	var over, under evidence.Count
	a.weighOver(&over)
	a.weighUnder(&under)
	level := cmp.Or(e.Alpha, wald.Alpha) / 2
	return over.Rarer(level) || under.Rarer(level)
}

func (w Wilson) describe() string {
	return fmt.Sprintf("Flag a report that differs from the audited value by more than %v standard errors, "+
		"beyond any tolerance. Work the standard error out from the audited value (Wilson's test).", w.Z)
}

func (e Exact) describe() string {
	return fmt.Sprintf("Flag a report so far above, or so far below, the audited value that an honest one "+
		"would be that far with a chance of at most %s (an exact test).", prose.Percent(e.Alpha/2))
}

func (w Wilson) outline(terms env.Terms) *outline.Rule {
	return memoryless(terms, func(int) Rule { return w })
}

func (e Exact) outline(terms env.Terms) *outline.Rule {
	o := memoryless(terms, func(int) Rule { return e })
	o.Stepped = true
	return o
}

func (w Wilson) oneByOne(audits int) (float64, bool) { return Wald(w).oneByOne(audits) }

func (e Exact) oneByOne(int) (float64, bool) { return cmp.Or(e.Alpha, wald.Alpha), true }
