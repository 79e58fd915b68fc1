package document

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/suggest"
	"github.com/auditgame/auditgame/internal/tabular"
	"github.com/auditgame/auditgame/plotting"
)

// Evidence returns the page for one firm, listed or not. It names no other firm.
func (d *Pages) Evidence(name string) (*Page, error) {
	s, known := d.standings.Find(name)
	if !known {
		return nil, suggest.Unknown(d.One, name, lists.Map(d.panel.Firms, func(s judge.Standing) string { return s.Firm }))
	}
	voice := d.Voice
	voice.Reader = option.Firm
	path, firm := "evidence/"+fileNameOf(s.Firm, len(d.standings.Alike(s.Firm)) > 1), d.records[s.Firm]
	c := content{
		Title: s.Firm + ": reports against audits", Footer: d.footer(option.Firm),
		notes: d.panel.Notes.Concerning(s.Firm).Worded(voice),
	}
	if s.NotComplying() {
		c.Lapses = s.Firm + " is not complying: " + s.Lapses + "."
	}
	switch {
	case firm.Seen == nil:
		c.Verdict = s.Firm + " could not be judged, as its rows could not be used."
		return d.page(path, c)
	case !s.Judged():
		c.Verdict = s.Firm + " could not be judged, as no report of it was compared with an audit."
		return d.page(path, c)
	case s.Listed:
		c.Verdict = fmt.Sprintf("%s is listed: it reported figures %s. Its mean gap is %s.", s.Firm, d.offence(), d.Gap(s.Gap))
		if d.panel.isInGraveDoubt() {
			c.Verdict += " These data cannot tell whether that is honest error."
		}
	default:
		c.Verdict = fmt.Sprintf("%s is not listed: its audits do not show a flattering gap beyond %s. "+
			"That does not show that its reports are right.", s.Firm, d.allowance())
	}
	figure, err := d.recordFigure(firm.Seen)
	if err != nil {
		return nil, err
	}
	sums := d.worksheetOf(firm, s)
	c.Sections = []section{
		{Heading: "The record", Figure: figure, Caption: "The gap of an audit is the report minus what the audit found."},
		{Table: sums.table()},
		{Heading: "The test", Paragraphs: d.testInWords(s)},
		d.campaign(option.Firm),
		{Heading: "What it assumes", Items: d.assumptions(c.notes)},
		{Heading: "To compute it again", Items: sums.recipe()},
	}
	return d.page(path, c)
}

var (
	unsafeInName = regexp.MustCompile(`[^\p{L}\p{M}\p{N}_-]+`)
	plainName    = regexp.MustCompile(`^[A-Za-z0-9_]([A-Za-z0-9_-]{0,38}[A-Za-z0-9_])?$`)
	deviceName   = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// fileNameOf is safe on any system, and differs for each firm. A twin's differs in more than letter case.
func fileNameOf(firm string, hasTwin bool) string {
	if plainName.MatchString(firm) && !deviceName.MatchString(firm) && !hasTwin {
		return firm + ".html"
	}
	identity := tabular.NameKey(firm)
	if hasTwin {
		identity = tabular.Spelling(firm)
	}
	sum := sha256.Sum256([]byte(identity))
	readable := strings.Trim(unsafeInName.ReplaceAllString(tabular.Spelling(firm), "-"), "-")
	return fmt.Sprintf("%.40s_.%x.html", cmp.Or(readable, "firm"), sum[:6])
}

func (d *Pages) recordFigure(rounds []record.Observation) (*plotting.Figure, error) {
	all := lists.Map(rounds, judge.Unjudged)
	drawn := Thinned(all, mostSuspect)
	p, xs := TimePlot("Reports and audits", "", lists.Map(drawn, func(r judge.Finding) string { return r.Period }),
		len(all))
	d.inRates(&p.Y, "Rate, "+d.Unit())
	err := errors.Join(
		plotting.Line(p, "reported", SeriesStyle(0, len(xs)), xs,
			lists.Map(drawn, func(r judge.Finding) float64 { return r.Reported })),
		plotting.Points(p, "found by the audit", plotting.Series(1), xs, lists.Map(drawn, judge.Finding.Found)),
	)
	return &plotting.Figure{Panels: []*plot.Plot{p}, Width: 6.5 * vg.Inch, Height: 3 * vg.Inch}, err
}

func (d *Pages) testInWords(s judge.Standing) []string {
	p := d.panel
	gap := fmt.Sprintf("Over %s, the mean gap is %s, with more weight on the more precise audits. Its standard error is %s, "+
		"and its 95%% interval runs from %s. The last audit was in %s, and the recent gap is %s.",
		prose.Count(s.Audits, "audit"), d.Gap(s.Gap), d.Points(s.SE), d.interval(s.GapLow, s.GapHigh), s.LastAudit, d.Points(s.RecentGap))
	chance := d.Say("An honest $firm's chance of so flattering a gap is %s.", chanceInWords(s.P))
	if p.EveryLook {
		chance = d.Say("The audits are weighed as evidence of a bias, up to the period of a listing. An honest $firm's chance of ever "+
			"showing so much is no more than %s.", chanceInWords(s.P))
	}
	switch {
	case p.EveryLook && s.P == 1:
		chance = "The audits are weighed as evidence of a bias, and show none."
	case p.Epsilon > 0:
		chance += " That chance is for one whose true gap is the whole of the tolerance."
	}
	said := []string{gap, chance, d.Say(
		"Many $firms were tested at once, and the bar is set so that on average no more than %s of those listed are honest.", prose.Percent(p.FDR))}
	if p.isInGraveDoubt() {
		said[2] += " That share and that chance hold only if honest error is as assumed below, which these data cannot show."
	}
	if s.ListedIn != "" {
		said = append(said, d.sinceListing(s))
	}
	if s.Above100 > 0 {
		said = append(said, fmt.Sprintf("The record has %s above 100%%.", prose.Count(s.Above100, "report")))
	}
	return said
}

func chanceInWords(chance float64) string {
	switch {
	case chance < 1e-6:
		return "1 in a million or less"
	case chance > 0.1:
		return fmt.Sprintf("%.0f%%", 100*chance)
	}
	return fmt.Sprintf("1 in %.0f", rounding.Near(1/chance, 2))
}
