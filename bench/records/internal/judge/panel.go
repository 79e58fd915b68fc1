package judge

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/progress"
	"github.com/auditgame/auditgame/internal/rounding"
)

// PanelOptions is records.PanelOptions.
type PanelOptions struct {
	Rule              rule.Rule
	Epsilon           float64
	Horizon           int
	DesignEffect      float64
	ExtraSD           *float64
	LastingSD         *float64
	Better            env.Better
	IndependentErrors bool
	FDR               float64
}

// Panel is what the audits show of many firms, as records.Panel explains it.
type Panel struct {
	Firms                      []Standing
	Rule                       string
	Epsilon, DesignEffect, FDR float64
	ExtraSD, LastingSD, Tails  float64
	ExtraSDFrom, LastingSDFrom string
	Better                     env.Better
	MeanGap, GapSD, Level      float64
	EveryLook                  bool
	Sector                     []PeriodGap
	Notes                      note.List
	// OwnNotes are by firm, for its row of the table.
	OwnNotes map[string]note.List
}

// PeriodGap is records.PeriodGap.
type PeriodGap struct {
	Period               string
	Gap, GapLow, GapHigh float64
}

// Standing is records.Standing.
type Standing struct {
	Firm                     string
	Audits, Flags, Above100  int
	Gap, GapLow, GapHigh, SE float64
	ShrunkenGap              float64
	Rank                     int
	LastAudit                string
	RecentGap                float64
	P, Q                     float64
	Listed                   bool
	Note                     string
	EValue                   float64
	ListedIn, Lapses         string
}

// Judged reports whether the firm had an audit that could be used.
func (s Standing) Judged() bool { return s.Rank > 0 }

// IsListed reports whether the firm is on the list.
func (s Standing) IsListed() bool { return s.Listed }

// FirmsWith returns the firms that pass the test, in order of rank.
func (p *Panel) FirmsWith(test func(Standing) bool) []Standing { return lists.Filter(p.Firms, test) }

// List returns the names of the listed firms, in order of name.
func (p *Panel) List() []string {
	return slices.Sorted(slices.Values(lists.Map(p.FirmsWith(Standing.IsListed), func(s Standing) string { return s.Firm })))
}

// AuditPanel estimates the gap of every observed firm, has the method list some, and ranks them.
// The plan may be nil.
func AuditPanel(ctx context.Context, file record.File, o PanelOptions, method Method, plan *Plan) (*Panel, error) {
	if err := cmp.Or(file.CheckNames(), o.Check(file.Firms)); err != nil {
		return nil, err
	}
	members := lists.Map(file.Firms, o.newMember)
	// The order of the rows then changes no digit.
	slices.SortFunc(members, func(a, b *member) int { return strings.Compare(a.Firm, b.Firm) })
	judged := lists.Filter(members, func(m *member) bool { return m.Audits > 0 })
	if len(judged) == 0 {
		return nil, option.Errorf("no firm has an audit that can be judged; for %s, %w", members[0].Firm,
			cmp.Or(members[0].fault, errors.New("no period has both a report and a reference")))
	}
	fit := method.error(o.fitError(judged))
	if fit.ExtraSD > honest.LargestExtra {
		return nil, option.Errorf("the gaps scatter by an extra %s, which honest shares cannot; check the units of the "+
			"reports, or give %s", rounding.Digits(fit.ExtraSD, 3), option.ExtraSD)
	}
	single, flaggable := o.single(fit.ExtraSD, fit.LastingSD), judged
	if plan != nil { // An audit that finds no report is a flag too.
		flaggable = lists.Filter(members, func(m *member) bool {
			return m.fault == nil && slices.ContainsFunc(m.record.Rounds, func(r record.Round) bool { return r.Audited || r.Impossible() })
		})
	}
	if err := countFlags(ctx, flaggable, single, plan); err != nil {
		return nil, err
	}
	p := &Panel{
		Rule: single.rule().Name(), Epsilon: o.Epsilon, DesignEffect: fit.DesignEffect,
		FDR: cmp.Or(o.FDR, oversight.DefaultFDR), ExtraSD: fit.ExtraSD, ExtraSDFrom: fit.from,
		LastingSD: fit.LastingSD, LastingSDFrom: fit.lastingFrom, Tails: fit.Tails,
		Better: o.Better, Level: o.Better.Mirror(referenceLevel(judged)),
	}
	scattered := p.estimate(judged, fit.Model)
	if err := p.checkFinite(judged); err != nil {
		return nil, err
	}
	onList := method.list(p, judged, fit)
	for i, m := range slices.SortedStableFunc(slices.Values(judged), p.byRank) {
		m.Rank = i + 1
	}
	p.Notes = slices.Concat(file.Notes, sharedGap(judged, fit.shared), p.otherWay(judged), onList, p.despiteInterval(judged), fit.notes, scattered,
		p.compareWithRecent(judged, fit.Model, onList.Only(note.LargerError) == nil), repeatedFlags(judged, single.rule()), leftOut(members))
	p.seat(members)
	return p, nil
}

// Check refuses options that are out of range, or that do not fit the firms.
func (o PanelOptions) Check(firms []record.Firm) error {
	if !(o.FDR >= 0 && o.FDR < 1) {
		return option.FDR.Errorf("must be above 0 and below 1, such as 0.05, not %v", o.FDR)
	}
	longest := 0
	for _, firm := range firms {
		longest = max(longest, len(firm.Rounds))
	}
	if o.Horizon > 0 && o.Horizon < longest {
		return option.Horizon.Errorf("must be at least the longest record's %d periods, not %d", longest, o.Horizon)
	}
	if o.IndependentErrors && o.LastingSD != nil {
		return option.IndependentErrors.Errorf("allows for no lasting error; leave it out, or %s", option.LastingSD)
	}
	return o.single(*cmp.Or(o.ExtraSD, new(0.0)), *cmp.Or(o.LastingSD, new(0.0))).Check()
}

// checkFinite refuses figures that arithmetic has broken: one NaN would empty the whole list.
func (p *Panel) checkFinite(judged []*member) error {
	broken := func(sum float64) bool { return math.IsNaN(sum) || math.IsInf(sum, 0) }
	for _, m := range judged {
		if broken(m.GapLow + m.GapHigh + m.SE + m.gap.P + m.gap.PUnder) {
			return option.Errorf("the gap of %s cannot be computed; check its reports and sample sizes", m.Firm)
		}
	}
	if broken(p.ExtraSD + p.MeanGap + p.GapSD) {
		return errors.New("the spread of the gaps cannot be computed; check the reports and sample sizes")
	}
	return nil
}

func referenceLevel(judged []*member) float64 {
	var references []float64
	for _, m := range judged {
		for _, a := range m.audits {
			references = append(references, a.Reference)
		}
	}
	return record.TypicalShare(references)
}

// single returns the options under which each firm's flags are counted.
func (o PanelOptions) single(extraSD, lastingSD float64) Options {
	return Options{
		Rule: o.Rule, Epsilon: o.Epsilon, Horizon: o.Horizon, Better: o.Better,
		DesignEffect: o.DesignEffect, ExtraSD: extraSD, LastingSD: lastingSD,
	}
}

// countFlags puts each firm to the rule. It fails only if the rule can judge none.
func countFlags(ctx context.Context, judged []*member, options Options, plan *Plan) error {
	ctx, task := progress.Start(ctx, "Judging firms", int64(len(judged)))
	defer task.Finish()
	var faults []error
	for _, m := range judged {
		if err := ctx.Err(); err != nil {
			return err
		}
		if findings, _, err := options.flag(m.record.Seen, plan); err != nil {
			faults, m.Flags = append(faults, err), -1
			m.note(note.OwnUncounted.Note().Because(option.Cause(err)))
		} else {
			m.Flags = findings.Count(Finding.FlaggedAudit) + m.record.Unplaced
			m.note(note.OwnFlagged.In(findings.Reasons()))
		}
		task.Add(1)
	}
	if len(faults) == len(judged) {
		return faults[0]
	}
	return nil
}

// estimate gives each firm its gap, and names those whose interval may be too narrow.
func (p *Panel) estimate(judged []*member, model pooling.Model) note.List {
	var scattered []string
	for _, m := range judged {
		own := model
		switch {
		case m.wild:
			own.Tails = 0
			own = own.FitWithin(m.audits)
			m.note(note.OwnWild.Note())
		case model.Tails == 0 && model.Scatter(m.audits).Excessive():
			scattered = append(scattered, m.Firm)
			m.note(note.OwnScatter.Note())
		}
		m.gap = own.Pool(m.audits).Possible(m.audits)
	}
	population := pooling.FitPopulation(lists.Map(judged, func(m *member) pooling.Gap { return m.gap }))
	p.MeanGap, p.GapSD = p.Better.Signed(population.Mean), population.SD
	for _, m := range judged {
		m.Gap, m.GapLow, m.GapHigh = realGap(m.gap, p.Better)
		m.SE, m.ShrunkenGap = m.gap.SE, p.Better.Signed(population.Shrink(m.gap))
	}
	return note.TooNarrow.On(scattered)
}

// byRank puts the listed firms first. It goes by the p-value where the firms do not differ beyond honest error, since all shrunken gaps are then equal.
func (p *Panel) byRank(a, b *member) int {
	switch {
	case a.Listed && !b.Listed:
		return -1
	case b.Listed && !a.Listed:
		return 1
	}
	return cmp.Or(cmp.Compare(p.Better.Signed(b.ShrunkenGap), p.Better.Signed(a.ShrunkenGap)), cmp.Compare(a.gap.P, b.gap.P))
}

// seat puts the firms in order of rank, with those that were not judged last.
func (p *Panel) seat(members []*member) {
	p.OwnNotes = map[string]note.List{}
	for _, m := range members {
		p.Firms, p.OwnNotes[m.Firm] = append(p.Firms, m.Standing), m.notes
	}
	slices.SortStableFunc(p.Firms, func(a, b Standing) int {
		return cmp.Compare(cmp.Or(a.Rank, math.MaxInt), cmp.Or(b.Rank, math.MaxInt))
	})
}
