package records

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
)

const neverIntent = "A listing is evidence of a discrepancy, never of intent."

// Table has a row for each firm, with the verdict as its title. Its notes name no firm, so that
// a row can be handed on: [Panel.Summary] has those warnings, and the column note each firm's own.
func (p *Panel) Table() *frames.Frame {
	details := []frames.Column{
		p.gapColumn("shrunken_gap", p.Firms, func(s Standing) float64 { return s.ShrunkenGap }),
		frames.Floats("p_value", lists.Map(p.Firms, func(s Standing) float64 { return s.P })),
		frames.Floats("q_value", lists.Map(p.Firms, func(s Standing) float64 { return s.Q })),
		frames.Strings("note", lists.Map(p.Firms, func(s Standing) string { return s.Note })),
	}
	if p.EveryLook {
		eValues := frames.Floats("e_value", lists.Map(p.Firms, func(s Standing) float64 { return s.EValue }))
		details = append(details, eValues.WithMissing(func(i int) bool { return !p.Firms[i].judged() }))
	}
	columns := slices.Concat(p.mainColumns(p.Firms), details, p.laterColumns(p.Firms))
	return p.described(table(columns...), slices.DeleteFunc(slices.Clone(p.Warnings), p.namesAFirm))
}

// Summary is [Panel.Table] for reading: its main columns, for the listed firms and
// the ten that rank highest, or for all of up to 30 firms.
func (p *Panel) Summary() *frames.Frame {
	const top, allUpTo = 10, 30
	shown := p.firmsWith(func(s Standing) bool { return len(p.Firms) <= allUpTo || s.Listed || s.judged() && s.Rank <= top })
	summary := p.described(table(slices.Concat(p.mainColumns(shown), p.laterColumns(shown))...), p.Warnings)
	if len(shown) == len(p.Firms) {
		return summary
	}
	rest := fmt.Sprintf("Shown: %d of %d firms. The full table has the rest, and a note on each.",
		len(shown), len(p.Firms))
	return summary.WithNotes(rest)
}

func (s Standing) judged() bool { return s.Rank > 0 }
func isListed(s Standing) bool  { return s.Listed }

func (p *Panel) firmsWith(test func(Standing) bool) []Standing {
	return slices.DeleteFunc(slices.Clone(p.Firms), func(s Standing) bool { return !test(s) })
}

func (p *Panel) mainColumns(firms []Standing) []frames.Column {
	return []frames.Column{
		frames.Strings("firm", lists.Map(firms, func(s Standing) string { return s.Firm })),
		frames.Ints("audits", lists.Map(firms, func(s Standing) int { return s.Audits })),
		frames.Ints("flags", lists.Map(firms, func(s Standing) int { return s.Flags })).
			WithMissing(func(i int) bool { return firms[i].Flags < 0 }),
		p.gapColumn("gap", firms, func(s Standing) float64 { return s.Gap }),
		p.gapColumn("gap_low", firms, func(s Standing) float64 { return s.GapLow }),
		p.gapColumn("gap_high", firms, func(s Standing) float64 { return s.GapHigh }),
		frames.Ints("rank", lists.Map(firms, func(s Standing) int { return s.Rank })).
			WithMissing(func(i int) bool { return !firms[i].judged() }),
		frames.Bools("listed", lists.Map(firms, isListed)),
	}
}

// laterColumns come last, so that a program which reads the others by place finds them there.
func (p *Panel) laterColumns(firms []Standing) []frames.Column {
	undated := func(i int) bool { return firms[i].LastAudit == "" }
	columns := []frames.Column{
		frames.Strings("last_audit", lists.Map(firms, func(s Standing) string { return s.LastAudit })).WithMissing(undated),
		p.gapColumn("recent_gap", firms, func(s Standing) float64 { return s.RecentGap }).WithMissing(undated),
	}
	if slices.ContainsFunc(p.Firms, func(s Standing) bool { return s.Above100 > 0 }) {
		columns = append(columns, frames.Ints("above_100", lists.Map(firms, func(s Standing) int { return s.Above100 })))
	}
	return columns
}

// namesAFirm reports whether a firm's name stands in text as words of its own.
func (p *Panel) namesAFirm(text string) bool {
	words := func(s string) string {
		isGap := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
		return " " + strings.Join(strings.FieldsFunc(s, isGap), " ") + " "
	}
	inText := words(text)
	return slices.ContainsFunc(p.Firms, func(s Standing) bool { return strings.Contains(inText, words(s.Firm)) })
}

func (p *Panel) gapColumn(name string, firms []Standing, get func(Standing) float64) frames.Column {
	return frames.Floats(name, lists.Map(firms, get)).WithDecimals(decimalsFor(typicalShare([]float64{p.Level})))
}

func (p *Panel) described(f *frames.Frame, warnings []string) *frames.Frame {
	sentences := append(slices.Clone(p.Doubts), p.verdict())
	return f.WithTitle(strings.Join(sentences, " ")).
		WithNotes(neverIntent).
		WithNotes(p.assumptions()...).
		WithNotes(warnings...)
}

func (p *Panel) verdict() string {
	offence := flattering(p.Better)
	if p.Epsilon > 0 {
		offence += " by more than " + rounding.Exact(p.Epsilon)
	}
	onList := len(p.firmsWith(isListed))
	verdict := fmt.Sprintf("Listed as %s: %d of the %d firms judged, at a false-discovery rate of %s.",
		offence, onList, len(p.firmsWith(Standing.judged)), rounding.Exact(p.FDR))
	if p.EveryLook {
		verdict += " That rate holds however often you look."
	}
	if onList == 0 {
		verdict += " An empty list does not show that the reports are right."
	}
	return verdict
}

var errorSources = map[string]string{
	given:       "as given",
	withinFirms: "estimated from the scatter of each firm's gaps",
	acrossFirms: "estimated from the differences between firms",
	otherSide:   "estimated from the firms whose gap does not flatter them",
}

func (p *Panel) assumptions() []string {
	notes := []string{
		fmt.Sprintf("A gap is report minus reference, with its 95%% interval. Flags are the %s rule's.", p.Rule),
		fmt.Sprintf("Honest error: a design effect of %s and an extra deviation of %s, %s.",
			toDigits(p.DesignEffect, 4), threeDigits(p.ExtraSD), errorSources[p.ExtraSDFrom]),
		p.lastingError(),
	}
	if p.Tails > 0 {
		notes = append(notes, fmt.Sprintf("Heavy tails, or errors that differ between firms: allowed for as "+
			"Student's t with %v degrees.", p.Tails))
	}
	return append(notes, fmt.Sprintf("The firms' own gaps average %s, with a deviation of %s. The rank shrinks "+
		"each towards that average.", toDigits(p.MeanGap, 2), toDigits(p.GapSD, 2)))
}

func (p *Panel) lastingError() string {
	if p.LastingSDFrom == "" {
		return "Lasting error: not allowed for, so an error that a firm repeats in every audit counts as its gap."
	}
	return fmt.Sprintf("Lasting error: a deviation of %s, %s.", threeDigits(p.LastingSD), errorSources[p.LastingSDFrom])
}

// MarshalJSON gives the conclusions, the warnings, and the rows of [Panel.Table]
// as firms. What does not apply is null.
func (p *Panel) MarshalJSON() ([]byte, error) {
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
		FDR: p.FDR, Judged: len(p.firmsWith(Standing.judged)), Listed: len(p.firmsWith(isListed)),
		MeanGap: p.MeanGap, GapSD: p.GapSD,
		LastingSD: p.LastingSD, LastingSDFrom: p.LastingSDFrom, Tails: p.Tails, Better: cmp.Or(p.Better, env.Higher),
		Note: neverIntent, Warnings: append(append([]string{}, p.Doubts...), p.Warnings...), Firms: p.Table(),
	})
}
