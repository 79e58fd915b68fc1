package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// AuditOptions says how to judge a history. The zero value is the paper's test.
type AuditOptions struct {
	// Rule defaults to [rule.Wald].
	Rule rule.Rule
	// Epsilon is a gap that is tolerated whatever the sample size.
	Epsilon float64
	// Horizon is the number of rounds planned, over which some rules spread their
	// error rate. It defaults to the number in the history.
	Horizon int
	// An honest report of size n has the variance
	// DesignEffect * share * (1 - share) / n + ExtraSD² + LastingSD². A DesignEffect of 0
	// stands for 1. The lasting error is the same in all of a firm's reports.
	DesignEffect, ExtraSD, LastingSD float64
	// Better is [env.Lower] for a metric that a firm would sooner understate, such as an error rate.
	Better env.Better

	plan *auditPlan // what a config enforces, or nil
}

// Findings is what a rule makes of a history. A flag is evidence of a
// discrepancy, not of intent.
type Findings struct {
	Rule    string
	Epsilon float64
	Rounds  []Finding
	// FirstDetection is the index in Rounds of the first flag, or -1.
	FirstDetection int
	// Warnings are the history's notes and warnings, and reasons to doubt the verdicts.
	Warnings []string
	// DesignEffect, ExtraSD and LastingSD are the honest error that was allowed for.
	DesignEffect, ExtraSD, LastingSD float64
	Better                           env.Better
}

// Finding is the verdict on one round. Its numbers take the earlier audits as
// they were, and are NaN where they do not apply.
type Finding struct {
	Round
	// Flagged is true under any rule for a report above 1, even without an audit, and for
	// an audited round with a Fault.
	Flagged bool
	// Reason says why it was flagged, if it was judged under a config.
	Reason string
	// Gap is the report minus the reference.
	Gap float64
	// Band is the largest gap, of Gap's sign, that passes at this report.
	Band float64
	// PassLow and PassHigh bound the reports that pass at this reference. They are
	// NaN if earlier evidence is so strong that none does.
	PassLow, PassHigh float64
	// Unseen is the largest misreport, up or down, that could have passed: the
	// further of those bounds from the reference. In a round without an audit
	// the truth could be anything, and it is the report's distance from 0 or 1.
	Unseen float64
}

// Audit judges every audited round of h, in order. A report above 1 is flagged, and
// a rule that pools audits takes it as 1. A missing report, NaN, is passed over, and
// an audit without N takes the smallest in h.
func Audit(ctx context.Context, h *History, options AuditOptions) (*Findings, error) {
	if err := cmp.Or(h.check(), options.check()); err != nil {
		return nil, err
	}
	h, unsized, err := h.withSizes()
	if err != nil {
		return nil, err
	}
	f, audits, err := options.judge(h)
	if err != nil {
		return nil, err
	}
	ready, err := rule.Prepare(options.rule(), termsOf(options.horizon(h), audits))
	if err != nil {
		return nil, err
	}
	if err := f.measureBands(ctx, ready, audits); err != nil {
		return nil, err
	}
	f.Warnings = slices.Concat(h.Notes, h.Warnings, f.oddReports(), listed(smallestStandsIn, unsized), f.otherWay(),
		f.vanishingBands(), f.emptyTests(), f.excessScatter(), f.rareEvents(ready), f.repeatedTests(options.rule()))
	return f, nil
}

// judge returns the verdicts, without bands or warnings, and the audits that the rule saw.
func (o AuditOptions) judge(h *History) (*Findings, []rule.Audit, error) {
	if o.horizon(h) < len(h.Rounds) {
		return nil, nil, option.Horizon.Errorf("must be at least the record's %d periods, not %d",
			len(h.Rounds), o.Horizon)
	}
	audits := o.audits(h)
	flags, err := rule.Judge(o.rule(), o.horizon(h), audits)
	if err != nil {
		return nil, nil, err
	}
	f := &Findings{
		Rule: o.rule().Name(), Epsilon: o.Epsilon, Better: o.Better,
		DesignEffect: max(o.DesignEffect, 1), ExtraSD: o.ExtraSD, LastingSD: o.LastingSD,
	}
	f.Rounds = lists.Map(h.Rounds, unjudged)
	for i, a := range audits {
		r := &f.Rounds[a.T]
		r.Flagged = r.Flagged || flags[i]
		r.Gap = r.Reported - r.Reference
	}
	if o.plan != nil {
		if err := o.plan.enforce(f.Rounds); err != nil {
			return nil, nil, err
		}
	}
	f.FirstDetection = slices.IndexFunc(f.Rounds, flagged)
	return f, audits, nil
}

// unjudged is what is known of a round before any rule has seen it.
func unjudged(r Round) Finding {
	nan := math.NaN()
	return Finding{
		Round: r, Flagged: r.Reported > 1 || r.spoilt(), Unseen: max(r.Reported, 1-r.Reported),
		Gap: nan, Band: nan, PassLow: nan, PassHigh: nan,
	}
}

func (o AuditOptions) rule() rule.Rule {
	if o.Rule == nil {
		return rule.Wald{}
	}
	return o.Rule
}

func (o AuditOptions) horizon(h *History) int { return cmp.Or(o.Horizon, len(h.Rounds)) }

// honestOptions are the options that set each key of the honest error.
var honestOptions = map[any]option.Option{"design_effect": option.DesignEffect, "extra_sd": option.ExtraSD}

func (o AuditOptions) check() error {
	fault, found := errors.AsType[*param.Error](honest.Error{DesignEffect: o.DesignEffect, ExtraSD: o.ExtraSD}.Check())
	switch {
	case found:
		return honestOptions[fault.Path[0]].Errorf("%w", fault.Err)
	case !(o.LastingSD >= 0 && o.LastingSD <= largestExtraSD):
		return option.LastingSD.Errorf("must be from 0 to %v, not %v", largestExtraSD, o.LastingSD)
	case o.Better.Check() != nil:
		return option.Better.Errorf("%w", o.Better.Check())
	case !isShare(o.Epsilon):
		return option.Epsilon.Errorf("must be a share from 0 to 1, not %v", o.Epsilon)
	case o.Horizon < 0 || o.Horizon > tabular.MaxPeriods:
		return option.Horizon.Errorf("must be from 1 to %d periods, not %d", tabular.MaxPeriods, o.Horizon)
	}
	return nil
}

// check refuses numbers that no record can hold. A history from a file has none.
func (h *History) check() error {
	if h == nil || len(h.Rounds) == 0 {
		return errors.New("the record has no periods")
	}
	for t, r := range h.Rounds {
		switch {
		case r.Reported < 0 || math.IsInf(r.Reported, 0):
			return fmt.Errorf("round %d (%s): a report cannot be %v", t, r.Period, r.Reported)
		case r.Audited && !isShare(r.Reference) && !(r.Fault != "" && math.IsNaN(r.Reference)):
			return fmt.Errorf("round %d (%s): the reference must be from 0 to 1, not %v", t, r.Period, r.Reference)
		case r.Audited && min(r.N, r.ReferenceN) < 0:
			return fmt.Errorf("round %d (%s): a sample size cannot be %d", t, r.Period, min(r.N, r.ReferenceN))
		}
	}
	return nil
}

const smallestStandsIn = "The firm's smallest n stands in for a missing one"

// withSizes returns h with an N for every audit, and the periods that had none.
func (h *History) withSizes() (sized *History, unsized []string, err error) {
	const none = math.MaxInt
	smallest := none
	for _, r := range h.Rounds {
		if r.N > 0 {
			smallest = min(smallest, r.N)
		}
	}
	sized = new(*h)
	sized.Rounds = slices.Clone(h.Rounds)
	for t, r := range h.Rounds {
		if !r.compared() || r.N > 0 {
			continue
		}
		if smallest == none {
			return nil, nil, fmt.Errorf("round %d (%s) was audited, but no period has an n; "+
				"fill it in, or give a number, as in %s", t, r.Period, option.N.Is("1000"))
		}
		sized.Rounds[t].N, unsized = smallest, append(unsized, r.Period)
	}
	return sized, unsized, nil
}

// audits returns what the rule sees, in which more is better.
func (o AuditOptions) audits(h *History) []rule.Audit {
	epsilon := o.Epsilon
	if epsilon > 0 { // In floating point, 1 - 0.999 is a hair above 0.001.
		epsilon = min(epsilon+1e-15, 1)
	}
	var audits []rule.Audit
	for t, r := range h.Rounds {
		if !r.compared() {
			continue
		}
		if o.plan != nil {
			r = o.plan.allowed(r)
		}
		audits = append(audits, rule.Audit{
			T: t, Reported: o.Better.Mirror(min(r.Reported, 1)), N: r.N,
			Reference: o.Better.Mirror(r.Reference), ReferenceN: r.ReferenceN,
			Epsilon: epsilon, DesignEffect: o.DesignEffect, ExtraSD: honest.InOneAudit(o.ExtraSD, o.LastingSD),
		})
	}
	return audits
}

// compared reports whether the round has both a report and a reference.
func (r Round) compared() bool { return r.Audited && !r.unreported() && !math.IsNaN(r.Reference) }

// spoilt reports whether the round was audited, and some cell of it cannot be read.
func (r Round) spoilt() bool { return r.Audited && r.Fault != "" }

func (r Round) unreported() bool { return math.IsNaN(r.Reported) }

func isShare(x float64) bool { return x >= 0 && x <= 1 }

func (f *Findings) count(test func(Finding) bool) int {
	n := 0
	for _, r := range f.Rounds {
		if test(r) {
			n++
		}
	}
	return n
}

// periods returns those of the rounds that pass the test, or nil.
func (f *Findings) periods(test func(Finding) bool) (periods []string) {
	for _, r := range f.Rounds {
		if test(r) {
			periods = append(periods, r.Period)
		}
	}
	return periods
}

func flagged(r Finding) bool { return r.Flagged }

func impossible(r Finding) bool { return r.Reported > 1 }

// flaggedAudit leaves out reports above 1, which are counted apart.
func flaggedAudit(r Finding) bool { return r.Flagged && r.Audited && !impossible(r) }
