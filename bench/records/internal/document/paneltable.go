package document

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/tabular"
)

// NeverIntent goes with every list.
const NeverIntent = "A listing is evidence of a discrepancy, never of intent."

// Panel shows many firms' verdicts. Its notes are worded.
type Panel struct{ *judge.Panel }

// Doubts are the notes that come before the verdict, and warnings those that follow it.
func (p Panel) Doubts() (doubts, warnings note.List) {
	for _, n := range p.Notes {
		if n.Weight == note.Grave {
			doubts = append(doubts, n)
		} else {
			warnings = append(warnings, n)
		}
	}
	return doubts, warnings
}

// Remark is a firm's cell in the column note.
func Remark(s judge.Standing, notes note.List) string {
	var disclaimer []string
	switch { // A CSV file has no other place for it.
	case s.Listed:
		disclaimer = []string{NeverIntent}
	case s.Rank == 1:
		disclaimer = []string{"Not listed.", NeverIntent}
	}
	if s.NotComplying() {
		disclaimer = append(disclaimer, "Not complying: "+s.Lapses+".")
	}
	return strings.Join(append(disclaimer, notes.Texts()...), " ")
}

// Table is that of records.Panel.
func (p Panel) Table() *frames.Frame {
	details := []frames.Column{
		p.gapColumn("shrunken_gap", p.Firms, func(s judge.Standing) float64 { return s.ShrunkenGap }),
		frames.Floats("p_value", lists.Map(p.Firms, func(s judge.Standing) float64 { return s.P })),
		frames.Floats("q_value", lists.Map(p.Firms, func(s judge.Standing) float64 { return s.Q })),
		frames.Strings("note", lists.Map(p.Firms, func(s judge.Standing) string { return s.Note })),
	}
	if p.EveryLook {
		eValues := frames.Floats("e_value", lists.Map(p.Firms, func(s judge.Standing) float64 { return s.EValue }))
		details = append(details, eValues.WithMissing(func(i int) bool { return !p.Firms[i].Judged() }))
	}
	columns := slices.Concat(p.mainColumns(p.Firms), details, p.laterColumns(p.Firms))
	_, warnings := p.Doubts()
	onAll := lists.Filter(warnings, func(n note.Note) bool { return n.Firms == nil && n.Kind != note.Reading && n.Kind != note.Power })
	return tables.Of(columns...).WithTitle(p.title()).WithNotes(NeverIntent).WithNotes(p.assumptions()...).WithNotes(note.List(onAll).Texts()...)
}

// Summary is that of records.Panel.
func (p Panel) Summary() *frames.Frame {
	const top, allUpTo, mostNotes = 10, 30, 4
	shown := p.FirmsWith(func(s judge.Standing) bool { return len(p.Firms) <= allUpTo || s.Listed || s.Judged() && s.Rank <= top })
	notes, doubts := p.byImportance()
	closing := NeverIntent
	if len(shown) < len(p.Firms) {
		closing += fmt.Sprintf(" Shown: %d of %d firms.", len(shown), len(p.Firms))
	}
	if more := len(notes) - mostNotes; more > 0 {
		closing += fmt.Sprintf(" notes.txt, or AllNotes in Go, has %s.", prose.Count(more, "more note"))
	}
	if hidden := doubts - mostNotes; hidden > 0 {
		closing += fmt.Sprintf(" Among them: %s for doubt.", prose.Count(hidden, "reason"))
	}
	return tables.Of(slices.Concat(p.mainColumns(shown), p.laterColumns(shown))...).WithTitle(p.title()).
		WithNotes(notes[:min(len(notes), mostNotes)]...).WithNotes(closing)
}

// AllNotes is that of records.Panel.
func (p Panel) AllNotes() []string {
	notes, _ := p.byImportance()
	return slices.Concat([]string{p.title(), NeverIntent}, notes)
}

// byImportance returns the notes that follow the verdict, and how many of them come up to the last doubt.
func (p Panel) byImportance() (notes []string, doubts int) {
	if lapsed := p.FirmsWith(judge.Standing.NotComplying); lapsed != nil {
		notes = append(notes, "Not complying: "+tabular.List(lists.Map(lapsed, func(s judge.Standing) string { return s.Firm }))+".")
	}
	if first := p.toExamine(); len(first) > 0 {
		notes = append(notes, "Examine first: "+strings.Join(first, ", ")+".")
	}
	notes = slices.Concat(p.Notes.Only(note.Version1).Texts(), notes, weighing(p.Notes, note.Doubt))
	others := lists.Filter(p.Notes, func(n note.Note) bool { return n.Kind != note.Version1 && n.Kind != note.Unjudged })
	rest := slices.Concat(p.Notes.Only(note.Unjudged).Texts(), onSector(p.Notes), p.assumptions(), weighing(others, note.Limit), weighing(others, note.Remark))
	return slices.Concat(notes, rest), len(notes)
}

func onSector(notes note.List) []string {
	return slices.Concat(notes.Only(note.Sector), notes.Only(note.SectorOmits), notes.Only(note.SectorLacks), notes.Only(note.AuditedOnly)).Texts()
}

func onPower(notes note.List) []string {
	return slices.Concat(notes.Only(note.Power), notes.Only(note.PowerUnknown)).Texts()
}

// SectorTable is that of records.Panel.
func (p Panel) SectorTable() *frames.Frame {
	column := func(name string, of func(judge.PeriodGap) float64) frames.Column {
		return frames.Floats(name, lists.Map(p.Sector, of)).WithDecimals(decimalsFor(p.Level))
	}
	return tables.Of(
		frames.Strings("period", lists.Map(p.Sector, func(g judge.PeriodGap) string { return g.Period })),
		column("gap", func(g judge.PeriodGap) float64 { return g.Gap }),
		column("gap_low", func(g judge.PeriodGap) float64 { return g.GapLow }),
		column("gap_high", func(g judge.PeriodGap) float64 { return g.GapHigh }),
		frames.Bools("audited_only", slices.Repeat([]bool{p.Notes.Only(note.Sector) == nil}, len(p.Sector))),
	).WithTitle("The mean gap, by period").WithNotes(onSector(p.Notes)...)
}

func (p Panel) mainColumns(firms []judge.Standing) []frames.Column {
	return []frames.Column{
		frames.Strings("firm", lists.Map(firms, func(s judge.Standing) string { return s.Firm })),
		frames.Ints("audits", lists.Map(firms, func(s judge.Standing) int { return s.Audits })),
		frames.Ints("flags", lists.Map(firms, func(s judge.Standing) int { return s.Flags })).
			WithMissing(func(i int) bool { return firms[i].Flags < 0 }),
		p.gapColumn("gap", firms, func(s judge.Standing) float64 { return s.Gap }),
		p.gapColumn("gap_low", firms, func(s judge.Standing) float64 { return s.GapLow }),
		p.gapColumn("gap_high", firms, func(s judge.Standing) float64 { return s.GapHigh }),
		frames.Ints("rank", lists.Map(firms, func(s judge.Standing) int { return s.Rank })).
			WithMissing(func(i int) bool { return !firms[i].Judged() }),
		frames.Bools("listed", lists.Map(firms, judge.Standing.IsListed)),
	}
}

// laterColumns come last, so that a program which reads the others by place finds them there.
func (p Panel) laterColumns(firms []judge.Standing) []frames.Column {
	undated := func(i int) bool { return firms[i].LastAudit == "" }
	columns := []frames.Column{
		frames.Strings("last_audit", lists.Map(firms, func(s judge.Standing) string { return s.LastAudit })).WithMissing(undated),
		p.gapColumn("recent_gap", firms, func(s judge.Standing) float64 { return s.RecentGap }).WithMissing(undated),
	}
	if slices.ContainsFunc(p.Firms, func(s judge.Standing) bool { return s.Above100 > 0 }) {
		columns = append(columns, frames.Ints("above_100", lists.Map(firms, func(s judge.Standing) int { return s.Above100 })))
	}
	if slices.ContainsFunc(p.Firms, judge.Standing.NotComplying) {
		columns = append(columns, frames.Bools("not_complying", lists.Map(firms, judge.Standing.NotComplying)))
	}
	return columns
}

func (p Panel) gapColumn(name string, firms []judge.Standing, get func(judge.Standing) float64) frames.Column {
	return frames.Floats(name, lists.Map(firms, get)).WithDecimals(decimalsFor(record.TypicalShare([]float64{p.Level})))
}

// title is the verdict, after any grave doubts.
func (p Panel) title() string {
	return strings.Join(slices.Concat(weighing(p.Notes, note.Grave), []string{p.verdict()}, onPower(p.Notes)), " ")
}

func (p Panel) verdict() string {
	offence := prose.For(p.Better).Overstating
	if p.Epsilon > 0 {
		offence += " by more than " + rounding.Exact(p.Epsilon)
	}
	onList := len(p.FirmsWith(judge.Standing.IsListed))
	verdict := fmt.Sprintf("Listed as %s: %d of the %d firms judged, at a false-discovery rate of %s.",
		offence, onList, len(p.FirmsWith(judge.Standing.Judged)), rounding.Exact(p.FDR))
	if onList > 0 && p.isInGraveDoubt() {
		verdict += " These data cannot show that this rate holds."
	} else if p.EveryLook {
		verdict += " That rate holds however often you look."
	}
	if onList == 0 {
		verdict += " An empty list does not show that the reports are right." + p.looserRate()
	}
	if lapsed := p.FirmsWith(judge.Standing.NotComplying); lapsed != nil {
		verdict += fmt.Sprintf(" Not complying: %s.", prose.Count(len(lapsed), "firm"))
	}
	return verdict
}

// loose is the false-discovery rate that is tried when nobody is listed.
const loose = 0.15

func (p Panel) listedAt(rate float64) int {
	return len(p.FirmsWith(func(s judge.Standing) bool { return s.Q <= rate }))
}

func (p Panel) looserRate() string {
	if p.listedAt(loose) == 0 {
		return ""
	}
	return fmt.Sprintf(" At a rate of %v it would have %d.", loose, p.listedAt(loose))
}

// toExamine names the firms to look at first when nobody is listed: the highest in rank whose gap flatters them.
func (p Panel) toExamine() []string {
	if len(p.List()) > 0 {
		return nil
	}
	const most = 5
	firms := p.FirmsWith(func(s judge.Standing) bool { return s.Judged() && s.Rank <= most && p.Better.Signed(s.Gap) > p.Epsilon })
	return lists.Map(firms, func(s judge.Standing) string { return s.Firm })
}

var errorSources = map[string]string{
	judge.Given:       "as given",
	judge.WithinFirms: "estimated from the scatter of each firm's gaps",
	judge.AcrossFirms: "estimated from the differences between firms",
	judge.OtherSide:   "estimated from the firms whose gap does not flatter them",
}

func (p Panel) errorSource(from string) string {
	if p.Notes.Only(note.Learnt) != nil {
		return "measured in the campaign"
	}
	return errorSources[from]
}

func (p Panel) assumptions() []string {
	notes := []string{
		fmt.Sprintf("A gap is report minus reference, with its 95%% interval. Flags are the %s rule's.", p.Rule),
		fmt.Sprintf("Honest error: a design effect of %s and an extra deviation of %s, %s.",
			rounding.Digits(p.DesignEffect, 4), rounding.Digits(p.ExtraSD, 3), p.errorSource(p.ExtraSDFrom)),
		p.lastingError(),
	}
	if p.Tails > 0 {
		notes = append(notes, fmt.Sprintf("Heavy tails, or errors that differ between firms: allowed for as "+
			"Student's t with %v degrees.", p.Tails))
	}
	if p.EveryLook { // It audits suspects more often, so that this average would mislead.
		return notes
	}
	return append(notes, fmt.Sprintf("The judged firms' own gaps average %s, with a deviation of %s. The rank shrinks "+
		"each towards that average.", rounding.Digits(p.MeanGap, 2), rounding.Digits(p.GapSD, 2)))
}

func (p Panel) lastingError() string {
	if p.LastingSDFrom == "" {
		return "Lasting error: not allowed for, so an error that a firm repeats in every audit counts as its gap."
	}
	return fmt.Sprintf("Lasting error: taken as normal, with a deviation of %s, %s.", rounding.Digits(p.LastingSD, 3), p.errorSource(p.LastingSDFrom))
}

// MarshalJSON is that of records.Panel.
func (p Panel) MarshalJSON() ([]byte, error) {
	doubts, warnings := p.Doubts()
	return json.Marshal(struct {
		Rule          string        `json:"rule"`
		Epsilon       float64       `json:"epsilon"`
		DesignEffect  float64       `json:"design_effect"`
		ExtraSD       float64       `json:"extra_sd"`
		ExtraSDFrom   string        `json:"extra_sd_from"`
		LastingSD     float64       `json:"lasting_sd"`
		LastingSDFrom string        `json:"lasting_sd_from"`
		Tails         float64       `json:"tails"`
		Better        env.Better    `json:"better"`
		FDR           float64       `json:"fdr"`
		Judged        int           `json:"firms_judged"`
		Listed        int           `json:"firms_listed"`
		MeanGap       float64       `json:"mean_gap"`
		GapSD         float64       `json:"gap_sd"`
		Note          string        `json:"note"`
		Warnings      []string      `json:"warnings"`
		Firms         *frames.Frame `json:"firms"`
	}{
		Rule: p.Rule, Epsilon: p.Epsilon, DesignEffect: p.DesignEffect, ExtraSD: p.ExtraSD, ExtraSDFrom: p.ExtraSDFrom,
		FDR: p.FDR, Judged: len(p.FirmsWith(judge.Standing.Judged)), Listed: len(p.FirmsWith(judge.Standing.IsListed)),
		MeanGap: p.MeanGap, GapSD: p.GapSD,
		LastingSD: p.LastingSD, LastingSDFrom: p.LastingSDFrom, Tails: p.Tails, Better: cmp.Or(p.Better, env.Higher),
		Note: NeverIntent, Warnings: append([]string{}, slices.Concat(doubts, warnings).Texts()...), Firms: p.Table(),
	})
}
