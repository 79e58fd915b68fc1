package records

import (
	"cmp"
	"context"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/records/internal/campaign"
	"github.com/auditgame/auditgame/bench/records/internal/document"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/plotting"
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
}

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
	// Notes are the values behind both. Pages are worded from them.
	Notes []Note
	// EveryLook says that the list is a campaign's, which holds however often it is drawn up.
	EveryLook bool
	// Sector is nil without a campaign. It has the mean gap of each period, and last that of "all". That is an
	// estimate for every firm, audited or not, unless a note says that it is for the audited ones alone.
	Sector []PeriodGap
}

// PeriodGap is a mean of report minus reference, with its 95% interval. What the audits cannot show is NaN.
type PeriodGap struct {
	Period               string
	Gap, GapLow, GapHigh float64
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
	// it is. Rank 1 has the most flattering, and listed firms come first.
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
	// ListedIn is the period in which a campaign listed the firm.
	ListedIn string
	// Lapses, unless it is empty, says how the firm is not complying: with no report, one that
	// cannot be read, or too small a sample. That is a verdict apart from the list.
	Lapses string
}

// Note is one of a [Panel]'s doubts or warnings, as a value.
type Note struct {
	// Kind is a name that stays the same in every release, such as "shared_gap".
	Kind           string
	Firms, Periods []string
	Numbers        map[string]float64
	// Doubt says that it casts doubt on the verdict, and so stands beside it on every page.
	Doubt bool
	// Text is the note in words, which end with its Remedy if it has one.
	Text, Remedy string
}

// AuditPanel judges every firm, ranks them, and lists those that flatter themselves. A firm
// with no audit or with bad rows is reported as such, and does not stop the rest.
func AuditPanel(ctx context.Context, firms *Groups[History], options PanelOptions) (*Panel, error) {
	file := fileOf(firms).Observed(options.Better)
	panel, err := judge.AuditPanel(ctx, file, judge.PanelOptions(options), judge.OneLook{}, nil)
	return panelOf(panel, file.Reader), err
}

// AuditPanelUnder is [AuditUnder] for many firms, and lists them with the config's honest error.
// In a campaign the list is valid at every look, however the audits were chosen.
func AuditPanelUnder(ctx context.Context, firms *Groups[History], cfg bench.Config) (*Panel, error) {
	file := fileOf(firms)
	if err := file.CheckNames(); err != nil {
		return nil, err
	}
	docket, err := campaign.Read(file, cfg)
	if err != nil {
		return nil, err
	}
	panel, err := docket.AuditPanel(ctx)
	if err != nil {
		return nil, err
	}
	if len(panel.List()) == 0 {
		panel.Notes = append(panel.Notes, docket.Power(ctx)...)
	}
	return panelOf(panel, file.Reader), ctx.Err()
}

func panelOf(p *judge.Panel, reader option.Reader) *Panel {
	if p == nil {
		return nil
	}
	voice := note.Voice{Reader: reader, Better: p.Better}
	p.Notes = p.Notes.Worded(voice)
	doubts, warnings := document.Panel{Panel: p}.Doubts()
	firms := lists.Map(p.Firms, func(s judge.Standing) Standing {
		s.Note = document.Remark(s, p.OwnNotes[s.Firm].Worded(voice))
		return Standing(s)
	})
	panel := &Panel{
		Firms: firms, Rule: p.Rule, Epsilon: p.Epsilon, DesignEffect: p.DesignEffect, FDR: p.FDR,
		ExtraSD: p.ExtraSD, ExtraSDFrom: p.ExtraSDFrom, LastingSD: p.LastingSD, LastingSDFrom: p.LastingSDFrom,
		Tails: p.Tails, Better: p.Better, MeanGap: p.MeanGap, GapSD: p.GapSD, Level: p.Level, EveryLook: p.EveryLook,
		Doubts: doubts.Texts(), Warnings: warnings.Texts(), Notes: []Note{},
	}
	for _, g := range p.Sector {
		panel.Sector = append(panel.Sector, PeriodGap(g))
	}
	for _, n := range slices.Concat(doubts, warnings) {
		panel.Notes = append(panel.Notes, Note{n.Name, n.Firms, n.Periods, n.Numbers, n.Weight >= note.Doubt, n.Text, n.Remedy.For(reader)})
	}
	return panel
}

func (p *Panel) shown() document.Panel {
	notes := note.List(lists.Map(p.Notes, func(n Note) note.Note {
		kind := cmp.Or(note.Kinds[n.Kind], note.PlainWarning) // It may be a later release's.
		return note.Note{Kind: kind, Firms: n.Firms, Periods: n.Periods, Numbers: n.Numbers, Text: n.Text}
	}))
	return document.Panel{Panel: &judge.Panel{
		Firms: lists.Map(p.Firms, func(s Standing) judge.Standing { return judge.Standing(s) }),
		Rule:  p.Rule, Epsilon: p.Epsilon, DesignEffect: p.DesignEffect, FDR: p.FDR,
		ExtraSD: p.ExtraSD, ExtraSDFrom: p.ExtraSDFrom, LastingSD: p.LastingSD, LastingSDFrom: p.LastingSDFrom,
		Tails: p.Tails, Better: p.Better, MeanGap: p.MeanGap, GapSD: p.GapSD, Level: p.Level, EveryLook: p.EveryLook,
		Sector: lists.Map(p.Sector, func(g PeriodGap) judge.PeriodGap { return judge.PeriodGap(g) }),
		Notes:  slices.Concat(notes.Behind(p.Doubts, note.PlainDoubt), notes.Behind(p.Warnings, note.PlainWarning)),
	}}
}

// Table has a row for each firm, with the verdict as its title. Its notes name no firm, so that
// a row can be handed on: [Panel.Summary] has those warnings, and the column note each firm's own.
func (p *Panel) Table() *frames.Frame { return p.shown().Table() }

// Summary is [Panel.Table] for reading: its main columns, for the listed firms and
// the ten that rank highest, or for all of up to 30 firms. It has five notes at most.
func (p *Panel) Summary() *frames.Frame { return p.shown().Summary() }

// AllNotes returns every sentence that goes with the list, as notes.txt has them.
func (p *Panel) AllNotes() []string { return p.shown().AllNotes() }

// SectorTable returns Sector as sector.csv has it.
func (p *Panel) SectorTable() *frames.Frame { return p.shown().SectorTable() }

// Funnel draws each firm's gap against its standard error, in a funnel that holds
// 95% of honest firms. It names the listed firms that rank highest.
func (p *Panel) Funnel() (*plotting.Figure, error) { return p.shown().Funnel() }

// Ranking draws every firm's gap in order of rank, with its 95% interval among up to 150, and beside that the
// listed firms by name, up to 60 of them.
func (p *Panel) Ranking() (*plotting.Figure, error) { return p.shown().Ranking() }

// MarshalJSON gives the conclusions, the warnings, and the rows of [Panel.Table]
// as firms. What does not apply is null.
func (p *Panel) MarshalJSON() ([]byte, error) { return p.shown().MarshalJSON() }

// options returns those that the panel was judged with, but for the rule, which has no part in the list.
func (p *Panel) options() judge.PanelOptions {
	o := judge.PanelOptions{Epsilon: p.Epsilon, DesignEffect: p.DesignEffect, Better: p.Better, FDR: p.FDR}
	if p.ExtraSDFrom == judge.Given {
		o.ExtraSD = &p.ExtraSD
	}
	if p.LastingSDFrom == judge.Given {
		o.LastingSD = &p.LastingSD
	}
	return o
}
