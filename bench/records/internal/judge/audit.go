// Package judge turns observations into verdicts and notes: flags for one firm, and a list for many.
// It makes no sentences.
package judge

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
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// Options is records.AuditOptions.
type Options struct {
	Rule                             rule.Rule
	Epsilon                          float64
	Horizon                          int
	DesignEffect, ExtraSD, LastingSD float64
	Better                           env.Better
}

// Plan is what a config enforces beyond its rule.
type Plan struct {
	Terms env.Terms
	// Floors returns for each round the size below which an audit is flagged.
	Floors func([]record.Observation) ([]int, error)
}

// Findings is what a rule makes of one firm's record.
type Findings struct {
	Rule                                      string
	Epsilon, DesignEffect, ExtraSD, LastingSD float64
	Better                                    env.Better
	Rounds                                    []Finding
	Notes                                     note.List
}

// Finding is the verdict on one round, as records.Finding explains it.
type Finding struct {
	record.Observation
	Flagged                              bool
	Reason                               string
	Gap, Band, PassLow, PassHigh, Unseen float64
}

// IsFlagged counts reports above 1 too.
func (r Finding) IsFlagged() bool { return r.Flagged }

// FlaggedAudit leaves out reports above 1, which are counted apart.
func (r Finding) FlaggedAudit() bool { return r.Flagged && r.Audited && !r.Impossible() }

// Audit judges every audited round of an observed firm, in order. The plan may be nil.
func Audit(ctx context.Context, firm record.Firm, o Options, plan *Plan) (*Findings, error) {
	if err := cmp.Or(firm.Err, o.Check()); err != nil {
		return nil, err
	}
	f, audits, err := o.flag(firm.Seen, plan)
	if err != nil {
		return nil, err
	}
	ready, err := rule.Prepare(o.rule(), termsOf(cmp.Or(o.Horizon, len(firm.Seen)), audits))
	if err != nil {
		return nil, err
	}
	if err := f.measureBands(ctx, ready, audits); err != nil {
		return nil, err
	}
	f.Notes = slices.Concat(firm.Notes, f.oddReports(), f.otherWay(), f.vanishingBands(), f.emptyTests(),
		f.excessScatter(), f.rareEvents(ready), f.repeatedTests(o.rule()))
	return f, nil
}

// flag returns the verdicts, without bands or notes, and the audits that the rule saw.
func (o Options) flag(seen []record.Observation, plan *Plan) (*Findings, []rule.Audit, error) {
	horizon := cmp.Or(o.Horizon, len(seen))
	if horizon < len(seen) {
		return nil, nil, option.Horizon.Errorf("must be at least the record's %d periods, not %d", len(seen), o.Horizon)
	}
	audits := o.audits(seen, plan)
	flags, err := rule.Judge(o.rule(), horizon, audits)
	if err != nil {
		return nil, nil, err
	}
	f := &Findings{
		Rule: o.rule().Name(), Epsilon: o.Epsilon, Better: o.Better, Rounds: lists.Map(seen, Unjudged),
		DesignEffect: max(o.DesignEffect, 1), ExtraSD: o.ExtraSD, LastingSD: o.LastingSD,
	}
	for i, a := range audits {
		r := &f.Rounds[a.T]
		r.Flagged = r.Flagged || flags[i]
		r.Gap = r.Reported - r.Reference
	}
	if plan != nil {
		err = plan.enforce(seen, f.Rounds)
	}
	return f, audits, err
}

// Unjudged is what is known of a round before any rule has seen it.
func Unjudged(r record.Observation) Finding {
	nan := math.NaN()
	return Finding{
		Observation: r, Flagged: r.Impossible() || r.Spoilt(), Unseen: max(r.Reported, 1-r.Reported),
		Gap: nan, Band: nan, PassLow: nan, PassHigh: nan,
	}
}

// audits returns what the rule sees.
func (o Options) audits(seen []record.Observation, plan *Plan) (audits []rule.Audit) {
	epsilon := o.Epsilon
	if epsilon > 0 { // In floating point, 1 - 0.999 is a hair above 0.001.
		epsilon = min(epsilon+1e-15, 1)
	}
	for t, r := range seen {
		if !r.Compared() {
			continue
		}
		if plan != nil {
			r = r.Allowed(plan.Terms)
		}
		a := r.Mirrored.Clipped()
		audits = append(audits, rule.Audit{
			T: t, Reported: a.Reported, N: a.N, Reference: a.Reference, ReferenceN: a.ReferenceN,
			Epsilon: epsilon, DesignEffect: o.DesignEffect, ExtraSD: honest.InOneAudit(o.ExtraSD, o.LastingSD),
		})
	}
	return audits
}

// enforce adds the flags that a bound assumes beside the rule's, and gives each flag its reason.
func (p *Plan) enforce(seen []record.Observation, findings []Finding) error {
	floors, err := p.Floors(seen)
	if err != nil {
		return err
	}
	for t := range findings {
		f := &findings[t]
		switch {
		case f.Impossible():
			f.Reason = "a report above 100%"
		case !f.Audited:
		case f.Spoilt():
			f.Reason = "a row that cannot be read"
		case f.Unreported():
			f.Reason = "no report"
		case f.N < p.Terms.NMin:
			f.Reason = fmt.Sprintf("n below n_min, %d", p.Terms.NMin)
		case f.N < floors[t]:
			f.Reason = fmt.Sprintf("n below the floor, %d", floors[t])
		case f.Flagged:
			f.Reason = "the rule"
		}
		f.Flagged = f.Reason != ""
	}
	return nil
}

func (o Options) rule() rule.Rule {
	if o.Rule == nil {
		return rule.Wald{}
	}
	return o.Rule
}

// honestOptions are the options that set each key of the honest error.
var honestOptions = map[any]option.Option{"design_effect": option.DesignEffect, "extra_sd": option.ExtraSD}

// Check refuses options that are out of range.
func (o Options) Check() error {
	fault, found := errors.AsType[*param.Error](honest.Error{DesignEffect: o.DesignEffect, ExtraSD: o.ExtraSD}.Check())
	switch {
	case found:
		return honestOptions[fault.Path[0]].Errorf("%w", fault.Err)
	case !(o.LastingSD >= 0 && o.LastingSD <= honest.LargestExtra):
		return option.LastingSD.Errorf("must be from 0 to %v, not %v", honest.LargestExtra, o.LastingSD)
	case o.Better.Check() != nil:
		return option.Better.Errorf("%w", o.Better.Check())
	case !record.IsShare(o.Epsilon):
		return option.Epsilon.Errorf("must be a share from 0 to 1, not %v", o.Epsilon)
	case o.Horizon < 0 || o.Horizon > tabular.MaxPeriods:
		return option.Horizon.Errorf("must be from 1 to %d periods, not %d", tabular.MaxPeriods, o.Horizon)
	}
	return nil
}

// Count counts the rounds that pass the test.
func (f *Findings) Count(test func(Finding) bool) int {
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

// Reasons returns each flagged period with its reason, if it was judged under a plan.
func (f *Findings) Reasons() (reasons []string) {
	for _, r := range f.Rounds {
		if r.Reason != "" {
			reasons = append(reasons, fmt.Sprintf("%s (%s)", r.Period, r.Reason))
		}
	}
	return reasons
}
