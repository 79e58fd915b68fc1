package document

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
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
		c.Verdict = fmt.Sprintf("%s is listed: it reported figures %s. Its mean gap is %s percentage points.", s.Firm,
			d.offence(), d.Points(s.Gap))
	default:
		c.Verdict = fmt.Sprintf("%s is not listed: its audits do not show a flattering gap beyond %s. "+
			"That does not show that its reports are right.", s.Firm, d.allowance())
	}
	figure, err := recordFigure(s.Firm, firm.Seen)
	if err != nil {
		return nil, err
	}
	weights := d.weights(firm.Seen, s)
	c.Sections = []section{
		{Heading: "The record", Figure: figure, Caption: "The gap of an audit is the report minus what the audit found."},
		{Table: d.recordTable(firm.Rounds, weights)},
		{Heading: "The test", Paragraphs: d.testInWords(s)},
		{Heading: "What it assumes", Items: d.assumptions(c.notes)},
		{Heading: "To compute it again", Paragraphs: d.howToCompute(weights != nil)},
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

func recordFigure(name string, rounds []record.Observation) (*plotting.Figure, error) {
	all := lists.Map(rounds, judge.Unjudged)
	drawn := Thinned(all, mostSuspect)
	p, xs := TimePlot("Reports and audits of "+name, "", lists.Map(drawn, func(r judge.Finding) string { return r.Period }),
		len(all))
	inPercentagePoints(&p.Y, "Per cent")
	err := errors.Join(
		plotting.Line(p, "reported", SeriesStyle(0, len(xs)), xs,
			lists.Map(drawn, func(r judge.Finding) float64 { return r.Reported })),
		plotting.Points(p, "found by the audit", plotting.Series(1), xs, lists.Map(drawn, judge.Finding.Found)),
	)
	return &plotting.Figure{Panels: []*plot.Plot{p}, Width: 6.5 * vg.Inch, Height: 3 * vg.Inch}, err
}

// weights returns each round's share in the mean gap, or nil if the panel's model alone does not give that gap.
func (d *Pages) weights(seen []record.Observation, s judge.Standing) []float64 {
	model := pooling.Model{DesignEffect: d.panel.DesignEffect, Epsilon: d.panel.Epsilon, ExtraSD: d.panel.ExtraSD}
	shares := model.Weights(record.Audits(seen))
	weights, mean := slices.Repeat([]float64{math.NaN()}, len(seen)), 0.0
	for t, r := range seen {
		if r.Compared() {
			weights[t], shares = shares[0], shares[1:]
			mean += weights[t] * (r.Reported - r.Reference)
		}
	}
	if math.Abs(mean-s.Gap) > 1e-9 {
		return nil
	}
	return weights
}

func (d *Pages) recordTable(rounds []record.Round, weights []float64) *frames.Frame {
	sizes := func(name string, of func(record.Round) int) frames.Column {
		return frames.Ints(name, lists.Map(rounds, of)).WithMissing(func(t int) bool { return of(rounds[t]) == 0 })
	}
	columns := []frames.Column{
		frames.Strings("Period", lists.Map(rounds, func(r record.Round) string { return r.Period })),
		d.inPerCent("Reported, %", lists.Map(rounds, func(r record.Round) float64 { return r.Reported })),
		sizes("Cases", func(r record.Round) int { return r.N }),
		d.inPerCent("Audit found, %", lists.Map(rounds, record.Round.Found)),
	}
	if slices.ContainsFunc(rounds, func(r record.Round) bool { return r.ReferenceN > 0 }) {
		columns = append(columns, sizes("Cases audited", func(r record.Round) int { return r.ReferenceN }))
	}
	columns = append(columns,
		d.inPerCent("Gap, points", lists.Map(rounds, func(r record.Round) float64 { return r.Reported - r.Found() })))
	if weights != nil {
		columns = append(columns, frames.Floats("Weight", weights).WithDecimals(3))
	}
	return tables.Of(columns...)
}

func (d *Pages) testInWords(s judge.Standing) []string {
	p := d.panel
	said := []string{
		fmt.Sprintf(
			"Over %s, the mean gap is %s percentage points, with more weight on the more precise audits. Its 95%% interval "+
				"runs from %s to %s. The last audit was in %s, and the recent gap is %s points.",
			prose.Count(s.Audits, "audit"),
			d.Points(s.Gap),
			d.Points(s.GapLow),
			d.Points(s.GapHigh),
			s.LastAudit,
			d.Points(s.RecentGap),
		),
		d.Say(
			"The mean gap of an honest $firm with such audits has a standard error of %s points. Its chance of so flattering a gap is %s.",
			d.Points(s.SE), chanceInWords(s.P)),
		d.Say(
			"Many $firms were tested at once, and the bar is set so that on average no more than %s of those listed are honest.",
			prose.Percent(p.FDR)),
	}
	if p.EveryLook {
		said[1] = d.Say(
			"The audits are weighed as evidence of a steady bias, up to the period of a listing. An honest $firm's chance of ever "+
				"showing so much is no more than %s.",
			chanceInWords(s.P),
		)
	}
	if p.Epsilon > 0 {
		said[1] += " That chance is for one whose true gap is the whole of the tolerance."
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

func (d *Pages) howToCompute(weighted bool) (said []string) {
	if weighted {
		said = append(said, "For the mean gap, multiply each gap in the table by its weight, and add up.")
	}
	return append(
		said,
		d.Say("The chance and the listing also rest on the records of the other $firms. Whoever holds the same file gets "+
			"every figure here from the open program auditgame, whose manual gives the formulas."),
	)
}
