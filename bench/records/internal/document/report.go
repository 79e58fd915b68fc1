package document

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

// Report returns the page for a board: who is listed and by how much, on what assumptions, and who
// could not be judged.
func (d *Pages) Report() (*Page, error) {
	p := d.panel
	figures, err := d.figures()
	if err != nil {
		return nil, err
	}
	notes := p.Notes.Worded(d.Voice)
	sections := slices.Concat([]section{d.whoIsListed(), d.whoIsNotComplying(), d.whomToExamine(), d.sector(notes), d.campaign(option.Board)},
		figures, []section{
			{Heading: "What this assumes", Items: d.assumptions(notes)},
			{Heading: "What would change the list", Items: d.whatWouldChange()},
			d.notJudged(), d.terms(),
			{Heading: "Approval", Blanks: []string{"Name and position", "Signature", "Date"}},
		})
	return d.page("report.html", content{
		Title:   "Reports of " + d.count(len(p.Firms)) + " against their audits" + d.periodsCovered(),
		Verdict: d.verdict(), Footer: d.footer(option.Board), Sections: sections, notes: notes,
	})
}

func (d *Pages) verdict() string {
	p := d.panel
	onList, judged := len(p.List()), d.count(len(p.FirmsWith(judge.Standing.Judged)))
	verdict := fmt.Sprintf("%d of the %s judged reported figures %s, beyond what honest error explains.", onList, judged, d.offence())
	switch {
	case onList == 0:
		verdict = fmt.Sprintf("None of the %s judged is listed for a gap beyond %s. That does not show that their reports are right.", judged, d.allowance())
	case p.isInGraveDoubt():
		verdict = fmt.Sprintf("%d of the %s judged reported figures %s, and are listed. These data cannot tell whether that is honest error.", onList, judged, d.offence())
	}
	if lapsed := p.FirmsWith(judge.Standing.NotComplying); lapsed != nil {
		verdict += fmt.Sprintf(" Not complying: %s.", d.count(len(lapsed)))
	}
	return verdict
}

func (p Panel) isInGraveDoubt() bool {
	return slices.ContainsFunc(p.Notes, func(n note.Note) bool { return n.Weight == note.Grave })
}

// periodsCovered ends the title with the first and the last period that have an audit.
func (d *Pages) periodsCovered() string {
	labels := map[string]bool{}
	for _, firm := range d.records {
		for _, label := range firm.Periods(record.Round.Compared) {
			labels[label] = true
		}
	}
	periods, fault := period.Parse(slices.Sorted(maps.Keys(labels)), "")
	if fault != nil || len(periods) == 0 {
		return ""
	}
	return ", " + span(slices.MinFunc(periods, period.Compare).Label, slices.MaxFunc(periods, period.Compare).Label)
}

func span(first, last string) string {
	if first == last {
		return first
	}
	return first + " to " + last
}

func (d *Pages) whoIsNotComplying() section {
	lapsed := d.panel.FirmsWith(judge.Standing.NotComplying)
	if lapsed == nil {
		return section{}
	}
	return section{Heading: "Who is not complying", Items: lists.Map(lapsed, func(s judge.Standing) string { return s.Firm + ": " + s.Lapses + "." })}
}

func (d *Pages) whomToExamine() section {
	first := d.panel.toExamine()
	if len(first) == 0 {
		return section{}
	}
	return section{Heading: "Whom to examine first", Paragraphs: []string{
		"These have the most flattering gaps, once the precision of their audits is allowed for: " + strings.Join(first, ", ") + ".",
	}}
}

func (d *Pages) sector(notes note.List) section {
	said, gaps := onSector(notes), d.panel.Sector
	if said == nil || gaps == nil {
		return section{}
	}
	return section{Heading: "The sector", Paragraphs: said, Table: tables.Of(
		frames.Strings("Period", lists.Map(gaps, func(g judge.PeriodGap) string { return g.Period })),
		d.asRates("Mean gap", lists.Map(gaps, func(g judge.PeriodGap) float64 { return g.Gap })),
		frames.Strings("95% interval", lists.Map(gaps, func(g judge.PeriodGap) string { return d.interval(g.GapLow, g.GapHigh) })),
	)}
}

func (d *Pages) interval(low, high float64) string {
	if math.IsNaN(low) {
		return "not known"
	}
	return d.Points(low) + " to " + d.Points(high)
}

func (d *Pages) whoIsListed() section {
	onList := d.panel.FirmsWith(judge.Standing.IsListed)
	if onList == nil {
		return section{}
	}
	gaps := func(name string, of func(judge.Standing) float64) frames.Column {
		return d.asRates(name, lists.Map(onList, of))
	}
	first, size := utf8.DecodeRuneInString(d.One)
	listed := section{
		Heading:    "Who is listed",
		Paragraphs: []string{"A gap is the report minus what the audit found, in " + d.inUnit() + "."},
		Table: tables.Of(
			frames.Ints("Rank", lists.Map(onList, func(s judge.Standing) int { return s.Rank })),
			frames.Strings(string(unicode.ToUpper(first))+d.One[size:], lists.Map(onList, func(s judge.Standing) string { return s.Firm })),
			gaps("Mean gap", func(s judge.Standing) float64 { return s.Gap }),
			frames.Strings("95% interval", lists.Map(onList, func(s judge.Standing) string { return d.interval(s.GapLow, s.GapHigh) })),
			frames.Ints("Audits", lists.Map(onList, func(s judge.Standing) int { return s.Audits })),
			frames.Strings("Last audit", lists.Map(onList, func(s judge.Standing) string { return s.LastAudit })),
			gaps("Recent gap", func(s judge.Standing) float64 { return s.RecentGap }),
		),
	}
	if d.panel.EveryLook {
		listed.Items = lists.Map(onList, d.sinceListing)
	}
	return listed
}

// inUnit follows the word "in".
func (d *Pages) inUnit() string {
	if d.Places > 2 {
		return "cases " + d.GapUnit()
	}
	return d.GapUnit()
}

func (d *Pages) figures() ([]section, error) {
	funnel, funnelErr := d.panel.funnel(d.Many, fitsPage)
	ranking, rankingErr := d.panel.ranking(d.Many, fitsPage)
	if err := errors.Join(funnelErr, rankingErr); err != nil {
		return nil, err
	}
	gapInPoints := "Report minus audit, in " + d.inUnit()
	d.inRates(&funnel.Panels[0].X, "Standard error of the gap, in "+d.inUnit()+d.panel.undrawn())
	d.inRates(&funnel.Panels[0].Y, gapInPoints)
	for _, panel := range ranking.Panels {
		d.inRates(&panel.X, gapInPoints)
	}
	return []section{
		{
			Heading: "The figures",
			Figure:  ranking,
			Caption: d.Say("Each $firm's mean gap, with its 95%% interval."),
		},
		{
			Figure: funnel,
			Caption: d.Say(
				"The less precise its audits, the further an honest $firm can stray. One in twenty lies outside the funnel."),
		},
	}, nil
}

func (d *Pages) whatWouldChange() (items []string) {
	p := d.panel
	if !p.EveryLook {
		looser := max(min(2*p.FDR, 1), loose)
		items = append(items, d.Say("If only %s of the listed $firms might be honest, the list would have %d. At %s it would have %d.",
			prose.Percent(p.FDR/5), p.listedAt(p.FDR/5), prose.Percent(looser), p.listedAt(looser)))
	}
	otherWay := p.FirmsWith(
		func(s judge.Standing) bool {
			return max(p.Better.Signed(s.GapLow), p.Better.Signed(s.GapHigh)) < -p.Epsilon
		})
	if len(otherWay) > 0 {
		items = append(
			items,
			fmt.Sprintf("The list looks only for figures %s. The gap lies clearly the other way for %s.", d.offence(),
				d.count(len(otherWay))),
		)
	}
	return append(items, d.Say("More audits could list $a_firm whose gap is now within honest error. "+
		"No number of them shows one that misreports only when it is not audited."))
}

func (d *Pages) notJudged() section {
	var unaudited, unreadable []string
	for _, s := range d.panel.Firms {
		if s.Judged() {
			continue
		}
		if d.records[s.Firm].Seen != nil {
			unaudited = append(unaudited, s.Firm)
		} else {
			unreadable = append(unreadable, s.Firm)
		}
	}
	found := section{Heading: "Who could not be judged"}
	if unaudited != nil {
		found.Items = append(found.Items, "No report was compared with an audit: "+strings.Join(unaudited, ", ")+".")
	}
	if unreadable != nil {
		found.Items = append(found.Items, "The rows could not be used: "+strings.Join(unreadable, ", ")+".")
	}
	if found.Items == nil {
		return section{}
	}
	return found
}
