package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

const gapInPoints = "Report minus audit, in percentage points"

// Report returns the page for a board: who is listed and by how much, on what assumptions, and who
// could not be judged.
func (d *Pages) Report() (*Page, error) {
	p := d.panel
	onList, judged := p.FirmsWith(judge.Standing.IsListed), len(p.FirmsWith(judge.Standing.Judged))
	verdict := fmt.Sprintf("None of the %s judged is listed for a gap beyond %s. "+
		"That does not show that their reports are right.", d.count(judged), d.allowance())
	var sections []section
	if len(onList) > 0 {
		verdict = fmt.Sprintf("%d of the %s judged reported figures %s, beyond what honest error explains.", len(onList),
			d.count(judged), d.offence())
		sections = append(sections, d.whoIsListed(onList))
	}
	if lapsed := p.FirmsWith(judge.Standing.NotComplying); lapsed != nil {
		verdict += fmt.Sprintf(" Not complying: %s.", d.count(len(lapsed)))
		sections = append(sections, section{
			Heading: "Who is not complying", Items: lists.Map(lapsed, func(s judge.Standing) string { return s.Firm + ": " + s.Lapses + "." }),
		})
	}
	if first := p.toExamine(); len(first) > 0 {
		sections = append(sections, section{Heading: "Whom to examine first", Paragraphs: []string{
			"These have the most flattering gaps, once the precision of their audits is allowed for: " + strings.Join(first, ", ") + ".",
		}})
	}
	if d.Campaign != nil {
		sections = append(sections, section{Heading: "The campaign", Paragraphs: []string{d.progress()}})
	}
	figures, err := d.figures()
	if err != nil {
		return nil, err
	}
	notes := p.Notes.Worded(d.Voice)
	sections = slices.Concat(sections, figures, []section{
		{Heading: "What this assumes", Items: d.assumptions(notes)},
		{Heading: "What would change the list", Items: d.whatWouldChange()},
		d.notJudged(),
	})
	return d.page("report.html", content{
		Title:   "Reports of " + d.count(len(p.Firms)) + " against their audits",
		Verdict: verdict, Footer: d.footer(option.Board), Sections: sections, notes: notes,
	})
}

func (d *Pages) whoIsListed(onList []judge.Standing) section {
	gaps := func(name string, of func(judge.Standing) float64) frames.Column {
		return d.inPerCent(name, lists.Map(onList, of))
	}
	first, size := utf8.DecodeRuneInString(d.One)
	return section{
		Heading: "Who is listed",
		Paragraphs: []string{
			d.Say("A gap is the report minus what the audit found, in percentage points. On average, no more "+
				"than %s of the $firms on such a list are honest.", prose.Percent(d.panel.FDR)),
		},
		Table: tables.Of(
			frames.Strings(string(unicode.ToUpper(first))+d.One[size:]+" name",
				lists.Map(onList, func(s judge.Standing) string { return s.Firm })),
			gaps("Mean gap", func(s judge.Standing) float64 { return s.Gap }),
			frames.Strings("95% interval",
				lists.Map(onList, func(s judge.Standing) string { return d.Points(s.GapLow) + " to " + d.Points(s.GapHigh) })),
			frames.Ints("Audits", lists.Map(onList, func(s judge.Standing) int { return s.Audits })),
			frames.Strings("Last audit", lists.Map(onList, func(s judge.Standing) string { return s.LastAudit })),
			gaps("Recent gap", func(s judge.Standing) float64 { return s.RecentGap }),
		),
	}
}

func (d *Pages) figures() ([]section, error) {
	funnel, funnelErr := d.panel.funnel(d.Many)
	ranking, rankingErr := d.panel.ranking(d.Many)
	if err := errors.Join(funnelErr, rankingErr); err != nil {
		return nil, err
	}
	inPercentagePoints(&funnel.Panels[0].X, "Standard error of the gap, in percentage points"+d.panel.undrawn())
	inPercentagePoints(&funnel.Panels[0].Y, gapInPoints)
	for _, panel := range ranking.Panels {
		inPercentagePoints(&panel.X, gapInPoints)
	}
	return []section{
		{
			Heading: "The figures",
			Figure:  ranking,
			Caption: d.Say("Each $firm's mean gap, with the range in which its true gap is likely to lie."),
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
			fmt.Sprintf("The list looks only for figures %s. The gap lies the other way for %s.", d.offence(),
				d.count(len(otherWay))),
		)
	}
	return append(items, d.Say("More audits could list $a_firm whose gap is now within honest error. "+
		"No number of them shows one that misreports only when it is not audited."))
}

func (d *Pages) notJudged() section {
	var unaudited, unreadable []string
	for _, s := range d.panel.Firms {
		if s.Judged() || s.NotComplying() {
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

func (d *Pages) progress() string {
	c := d.Campaign
	how := fmt.Sprintf("Audits follow the policy %q. %s", c.Method, policy.DescribeFor(c.Policy, d.Better))
	if c.Budget > 0 {
		how = fmt.Sprintf("In each period, %s are drawn for audit by the method %q.", d.count(c.Budget), c.Method)
	}
	digest := "The digest of its secret key is not recorded here."
	if known := cmp.Or(c.Digest, d.Digest); known != "" {
		digest = "The digest of its secret key and settings is " + known + "."
	}
	return fmt.Sprintf("The campaign runs from %s to %s. Up to %s, %d of its %d periods are over, with %s. %s %s",
		c.Periods[0], c.Periods[len(c.Periods)-1], c.Periods[c.Done-1], c.Done, len(c.Periods),
		prose.Count(c.Audits, "audit"), how, digest)
}
