package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/progress"
)

// PanelOptions says how to judge many firms. The zero value estimates honest error
// from the panel, and lists firms at a false-discovery rate of 5%.
type PanelOptions struct {
	// Rule, Epsilon, Horizon and DesignEffect are as in [AuditOptions]. The rule
	// gives each firm's Flags, and has no part in the list.
	Rule         rule.Rule
	Epsilon      float64
	Horizon      int
	DesignEffect float64
	// ExtraSD is nil to estimate it from the panel; write ExtraSD: new(0.03) to give it.
	ExtraSD *float64
	// LastingSD is the deviation of the honest error that a firm repeats in every audit, or
	// nil to estimate it.
	LastingSD *float64
	// Better is [env.Lower] to list the firms that understate.
	Better env.Better
	// IndependentErrors takes honest errors as normal, alike in all firms and new in every audit.
	// It lists too many firms if they are not.
	IndependentErrors bool
	// FDR is the share of the listed firms that may be honest, on average.
	FDR float64

	plan  *auditPlan // what a config enforces, or nil
	books *books     // nil outside a campaign
}

const defaultFDR = 0.05

// Panel is what the audits show of many firms. A listing is evidence of a
// discrepancy, never of intent.
type Panel struct {
	// Firms are in order of rank, followed by those that could not be judged.
	Firms []Standing

	Rule                       string
	Epsilon, DesignEffect, FDR float64
	// ExtraSD is the extra deviation that was allowed for. ExtraSDFrom is "given",
	// "within firms" if it comes from the scatter of each firm's gaps, or "across
	// firms" if too few firms have two audits for that.
	ExtraSD     float64
	ExtraSDFrom string
	// LastingSD is the deviation of the honest error that a firm repeats in every audit.
	// LastingSDFrom is "given", "other side" if it comes from the firms whose gap does not flatter
	// them, or empty if none was allowed for.
	LastingSD     float64
	LastingSDFrom string
	// Tails are the degrees of freedom of the Student's t that honest errors follow, or 0
	// if they are normal and alike in all firms.
	Tails  float64
	Better env.Better
	// MeanGap and GapSD are the mean and the standard deviation of the firms' own
	// gaps, with honest error taken out.
	MeanGap, GapSD float64
	// Level is the median reference.
	Level float64
	// Doubts say why these data cannot tell honest error from misreporting. Read them first.
	Doubts []string
	// Warnings are other reasons to doubt the list, and what was left out of it.
	Warnings []string
	// EveryLook says that the list is a campaign's, which holds however often it is drawn up.
	EveryLook bool
}

// Standing is one firm's place in a [Panel]. If the firm could not be judged, Rank
// is 0, the gaps and chances are NaN, and Note says why.
type Standing struct {
	Firm string
	// Audits counts those that have a report. Flags counts those that the rule flags, and audited
	// rows that cannot be read; it is -1 if the rule could not judge them. Above100 counts the
	// reports above 1, which are not among the Flags.
	Audits, Flags, Above100 int
	// Gap is the mean of report minus reference, with each audit weighted by its
	// precision. GapLow to GapHigh is its 95% interval, and SE the standard error
	// that it would have if the firm were honest.
	Gap, GapLow, GapHigh, SE float64
	// ShrunkenGap is Gap moved towards the panel's MeanGap, the more the less sure
	// it is. Rank 1 has the most flattering.
	ShrunkenGap float64
	Rank        int
	// LastAudit is the period of the latest audit. RecentGap is Gap over the later half of the
	// audits, and over three at most.
	LastAudit string
	RecentGap float64
	// P is the chance of so flattering a Gap if the firm's own is Epsilon at most.
	// Q is the least FDR at which the firm is Listed.
	P, Q   float64
	Listed bool
	Note   string
	// EValue is the evidence behind a campaign's list. P is then its inverse, and Q is NaN.
	EValue float64
}

// AuditPanel judges every firm, ranks them, and lists those that flatter themselves. A firm
// with no audit or with bad rows is reported as such, and does not stop the rest.
func AuditPanel(ctx context.Context, firms *Groups[History], options PanelOptions) (*Panel, error) {
	if err := checkNames(firms); err != nil {
		return nil, err
	}
	if err := options.check(firms.List); err != nil {
		return nil, err
	}
	members := lists.Map(firms.List, options.newMember)
	// The order of the rows then changes no digit.
	slices.SortFunc(members, func(a, b *member) int { return strings.Compare(a.Firm, b.Firm) })
	judged := slices.DeleteFunc(slices.Clone(members), func(m *member) bool { return m.Audits == 0 })
	if len(judged) == 0 {
		return nil, fmt.Errorf("no firm has an audit that can be judged; for %s, %w", members[0].Firm,
			cmp.Or(members[0].fault, errors.New("no period has both a report and a reference")))
	}
	fit := options.fitError(judged)
	if fit.ExtraSD > largestExtraSD {
		return nil, fmt.Errorf("the gaps scatter by an extra %s, which honest shares cannot; check the units of the "+
			"reports, or give %s", threeDigits(fit.ExtraSD), option.ExtraSD)
	}
	single := options.single(fit.ExtraSD, fit.LastingSD)
	flaggable := judged
	if options.plan != nil { // An audit that finds no report is a flag too.
		flaggable = lists.Filter(members, func(m *member) bool { return m.history != nil })
	}
	if err := countFlags(ctx, flaggable, single); err != nil {
		return nil, err
	}
	p := &Panel{
		Rule: single.rule().Name(), Epsilon: options.Epsilon, DesignEffect: fit.DesignEffect,
		FDR: cmp.Or(options.FDR, defaultFDR), ExtraSD: fit.ExtraSD, ExtraSDFrom: fit.from,
		LastingSD: fit.LastingSD, LastingSDFrom: fit.lastingFrom, Tails: fit.Tails,
		Better: options.Better, Level: options.Better.Mirror(referenceLevel(judged)), Doubts: fit.doubts,
	}
	p.weigh(judged, fit.Model, options.IndependentErrors)
	if err := p.checkFinite(judged); err != nil {
		return nil, err
	}
	if options.books != nil {
		p.listAtEveryLook(judged, *options.books)
	}
	timeWarnings := p.compareWithRecent(judged, fit.Model)
	p.Firms = lists.Map(members, (*member).standing)
	slices.SortStableFunc(p.Firms, func(a, b Standing) int {
		return cmp.Compare(cmp.Or(a.Rank, math.MaxInt), cmp.Or(b.Rank, math.MaxInt))
	})
	p.Warnings = slices.Concat(firms.Notes, p.otherWay(judged), p.sparedByLasting(judged, fit.Model), fit.warnings,
		p.sharedCause(judged), timeWarnings, repeatedFlags(judged, single.rule()), leftOut(members))
	return p, nil
}

func (o PanelOptions) check(firms []Group[History]) error {
	if !(o.FDR >= 0 && o.FDR < 1) {
		return option.FDR.Errorf("must be above 0 and below 1, such as 0.05, not %v", o.FDR)
	}
	longest := 0
	for _, firm := range firms {
		if firm.Data != nil {
			longest = max(longest, len(firm.Data.Rounds))
		}
	}
	if o.Horizon > 0 && o.Horizon < longest {
		return option.Horizon.Errorf("must be at least the longest record's %d periods, not %d", longest, o.Horizon)
	}
	if o.IndependentErrors && o.LastingSD != nil {
		return option.IndependentErrors.Errorf("allows for no lasting error; leave it out, or %s", option.LastingSD)
	}
	return o.single(*cmp.Or(o.ExtraSD, new(0.0)), *cmp.Or(o.LastingSD, new(0.0))).check()
}

// checkFinite refuses figures that arithmetic has broken: one NaN would empty the whole list.
func (p *Panel) checkFinite(judged []*member) error {
	broken := func(sum float64) bool { return math.IsNaN(sum) || math.IsInf(sum, 0) }
	for _, m := range judged {
		if broken(m.GapLow + m.GapHigh + m.SE + m.P + m.gap.PUnder) {
			return fmt.Errorf("the gap of %s cannot be computed; check its reports and sample sizes", m.Firm)
		}
	}
	if broken(p.ExtraSD + p.MeanGap + p.GapSD) {
		return errors.New("the spread of the gaps cannot be computed; check the reports and sample sizes")
	}
	return nil
}

// single returns the options under which each firm's flags are counted.
func (o PanelOptions) single(extraSD, lastingSD float64) AuditOptions {
	return AuditOptions{
		Rule: o.Rule, Epsilon: o.Epsilon, Horizon: o.Horizon, Better: o.Better,
		DesignEffect: o.DesignEffect, ExtraSD: extraSD, LastingSD: lastingSD, plan: o.plan,
	}
}

func referenceLevel(judged []*member) float64 {
	var references []float64
	for _, m := range judged {
		for _, a := range m.audits {
			references = append(references, a.Reference)
		}
	}
	return typicalShare(references)
}

// countFlags puts each firm to the rule. It fails only if the rule can judge none.
func countFlags(ctx context.Context, judged []*member, options AuditOptions) error {
	ctx, task := progress.Start(ctx, "Judging firms", int64(len(judged)))
	defer task.Finish()
	var faults []error
	for _, m := range judged {
		if err := ctx.Err(); err != nil {
			return err
		}
		findings, _, err := options.judge(m.history)
		if err != nil {
			faults = append(faults, err)
			m.Flags, m.notes = -1, append(m.notes, "Flags were not counted: "+err.Error()+".")
		} else {
			m.Flags = findings.count(flaggedAudit) + m.history.Unplaced
			m.notes = append(m.notes, listed("Flagged", findings.reasons())...)
		}
		task.Add(1)
	}
	if len(faults) == len(judged) {
		return faults[0]
	}
	return nil
}

// weigh gives each firm its gap, its place on the list and its rank.
func (p *Panel) weigh(judged []*member, model pooling.Model, independent bool) {
	for _, m := range judged {
		own := model
		switch {
		case m.wild:
			own.Tails = 0
			own = own.FitWithin(m.audits)
			m.notes = append(m.notes, "Its gaps scatter wildly, so its interval rests on them alone; check its rows.")
		case model.Tails == 0 && model.Scatter(m.audits).Excessive():
			m.notes = append(m.notes, "Its gaps scatter more than is assumed, so its interval may be too narrow.")
		}
		m.gap = own.Pool(m.audits).Possible(m.audits)
		if rest := model.WithoutPeak(m.audits); rest != nil && !independent { // To overstate more must not clear a firm.
			m.gap.P = min(m.gap.P, model.Pool(rest).P)
			m.notes = append(m.notes, "One audit lies far beyond its others; it is listed if those alone would list it.")
		}
	}
	gaps := lists.Map(judged, func(m *member) pooling.Gap { return m.gap })
	population := pooling.FitPopulation(gaps)
	p.MeanGap, p.GapSD = p.Better.Signed(population.Mean), population.SD
	for i, q := range pooling.QValues(lists.Map(gaps, func(g pooling.Gap) float64 { return g.P })) {
		m, gap := judged[i], gaps[i]
		m.Gap, m.GapLow, m.GapHigh = realGap(gap, p.Better)
		m.SE, m.ShrunkenGap = gap.SE, p.Better.Signed(population.Shrink(gap))
		m.P, m.Q, m.Listed = gap.P, q, q <= p.FDR
	}
	// If the firms do not differ beyond honest error, all shrunken gaps are equal.
	ranked := slices.SortedStableFunc(slices.Values(judged), func(a, b *member) int {
		return cmp.Or(cmp.Compare(p.Better.Signed(b.ShrunkenGap), p.Better.Signed(a.ShrunkenGap)), cmp.Compare(a.P, b.P))
	})
	for i, m := range ranked {
		m.Rank = i + 1
	}
}
