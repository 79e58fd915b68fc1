package records

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/suggest"
	"github.com/auditgame/auditgame/internal/tabular"
	"github.com/auditgame/auditgame/plotting"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// Evidence returns the page for one firm, listed or not: its record, its figure, the test in words, and
// how to compute that again. It names no other firm. It may be called for several firms at once.
func (d *Documents) Evidence(firm string) (*Document, error) {
	s, known := d.standings[tabular.NameKey(firm)]
	if !known {
		return nil, suggest.Unknown(d.one, firm, lists.Map(d.panel.Firms, func(s Standing) string { return s.Firm }))
	}
	title, record := s.Firm+": reports against audits", d.records[tabular.NameKey(firm)]
	if !s.judged() || record == nil {
		return d.document(title, s.Firm+" could not be judged, as no report of it was compared with an audit.", nil)
	}
	verdict := fmt.Sprintf("%s is not listed: its audits do not show a flattering gap beyond %s. "+
		"That does not show that its reports are right.", s.Firm, d.allowance())
	if s.Listed {
		verdict = fmt.Sprintf("%s is listed: it reported figures %s. Its mean gap is %s percentage points.", s.Firm,
			d.offence(), d.points(s.Gap))
	}
	figure, err := recordFigure(s.Firm, record.Rounds)
	if err != nil {
		return nil, err
	}
	weights := d.weights(record, s)
	return d.document(title, verdict, []section{
		{Heading: "The record", Figure: figure, Caption: "The gap of an audit is the report minus what the audit found."},
		{Table: d.recordTable(record.Rounds, weights)},
		{Heading: "The test", Paragraphs: d.testInWords(s, record)},
		{Heading: "What it assumes", Items: d.assumptions()},
		{Heading: "To compute it again", Paragraphs: d.howToCompute(weights != nil)},
	})
}

func recordFigure(name string, rounds []Round) (*plotting.Figure, error) {
	all := lists.Map(rounds, unjudged)
	drawn := thinned(all, mostSuspect)
	p, xs := timePlot("Reports and audits of "+name, "", lists.Map(drawn, func(r Finding) string { return r.Period }),
		len(all))
	inPercentagePoints(&p.Y, "Per cent")
	err := errors.Join(
		plotting.Line(p, "reported", seriesStyle(0, len(xs)), xs,
			lists.Map(drawn, func(r Finding) float64 { return r.Reported })),
		plotting.Points(p, "found by the audit", plotting.Series(1), xs, lists.Map(drawn, Finding.referenceOrNaN)),
	)
	return &plotting.Figure{Panels: []*plot.Plot{p}, Width: 6.5 * vg.Inch, Height: 3 * vg.Inch}, err
}

// weights returns each round's share in the mean gap, or nil if the panel's model alone does not give that gap.
func (d *Documents) weights(record *History, s Standing) []float64 {
	sized, _, err := record.withSizes()
	if err != nil {
		return nil
	}
	model := pooling.Model{DesignEffect: d.panel.DesignEffect, Epsilon: d.panel.Epsilon, ExtraSD: d.panel.ExtraSD}
	shares := model.Weights(comparisons(sized.Rounds, d.panel.Better))
	weights, mean := slices.Repeat([]float64{math.NaN()}, len(record.Rounds)), 0.0
	for t, r := range record.Rounds {
		if r.compared() {
			weights[t], shares = shares[0], shares[1:]
			mean += weights[t] * (r.Reported - r.Reference)
		}
	}
	if math.Abs(mean-s.Gap) > 1e-9 {
		return nil
	}
	return weights
}

func (d *Documents) recordTable(rounds []Round, weights []float64) *frames.Frame {
	all := lists.Map(rounds, unjudged)
	sizes := func(name string, of func(Round) int) frames.Column {
		return frames.Ints(name, lists.Map(rounds, of)).WithMissing(func(t int) bool { return of(rounds[t]) == 0 })
	}
	columns := []frames.Column{
		frames.Strings("Period", lists.Map(rounds, func(r Round) string { return r.Period })),
		d.inPerCent("Reported, %", lists.Map(rounds, func(r Round) float64 { return r.Reported })),
		sizes("Cases", func(r Round) int { return r.N }),
		d.inPerCent("Audit found, %", lists.Map(all, Finding.referenceOrNaN)),
	}
	if slices.ContainsFunc(rounds, func(r Round) bool { return r.ReferenceN > 0 }) {
		columns = append(columns, sizes("Cases audited", func(r Round) int { return r.ReferenceN }))
	}
	columns = append(columns,
		d.inPerCent("Gap, points", lists.Map(all, func(r Finding) float64 { return r.Reported - r.referenceOrNaN() })))
	if weights != nil {
		columns = append(columns, frames.Floats("Weight", weights).WithDecimals(3))
	}
	return table(columns...)
}

func (d *Documents) testInWords(s Standing, record *History) []string {
	p := d.panel
	said := []string{
		fmt.Sprintf(
			"Over %s, the mean gap is %s percentage points, with more weight on the more precise audits. Its 95%% interval "+
				"runs from %s to %s. The last audit was in %s, and the recent gap is %s points.",
			prose.Count(s.Audits, "audit"),
			d.points(s.Gap),
			d.points(s.GapLow),
			d.points(s.GapHigh),
			s.LastAudit,
			d.points(s.RecentGap),
		),
		d.say(
			"The mean gap of an honest firm with such audits has a standard error of %s points. Its chance of so flattering a gap is %s.",
			d.points(s.SE), chanceInWords(s.P)),
		d.say(
			"Many firms were tested at once, and the bar is set so that on average no more than %s of those listed are honest.",
			prose.Percent(p.FDR)),
	}
	if p.EveryLook {
		said[1] = d.say(
			"The audits are weighed as evidence of a steady bias, up to the period of a listing. An honest firm's chance of ever "+
				"showing so much is at most %s.",
			chanceInWords(s.P),
		)
	}
	if p.Epsilon > 0 {
		said[1] += " That chance is for one whose true gap is the whole of the tolerance."
	}
	if record.setAside() != nil {
		said = append(said, "Some rows of the record could not be read, and had no part in the test.")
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

func (d *Documents) howToCompute(weighted bool) (said []string) {
	if weighted {
		said = append(said, "For the mean gap, multiply each gap in the table by its weight, and add up.")
	}
	return append(
		said,
		d.say("The chance and the listing also rest on the records of the other firms. Whoever holds the same file gets "+
			"every figure here from the open program auditgame, whose manual gives the formulas."),
	)
}
