package records

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
)

const neverIntent = "A listing is evidence of a discrepancy, never of intent."

// Table has a row for each firm, with the conclusions and warnings as notes.
func (p *Panel) Table() *frames.Frame {
	details := []frames.Column{
		p.gapColumn("shrunken_gap", p.Firms, func(s Standing) float64 { return s.ShrunkenGap }),
		frames.Floats("p_value", lists.Map(p.Firms, func(s Standing) float64 { return s.P })),
		frames.Floats("q_value", lists.Map(p.Firms, func(s Standing) float64 { return s.Q })),
		frames.Strings("note", lists.Map(p.Firms, func(s Standing) string { return s.Note })),
	}
	return p.described(table(append(p.mainColumns(p.Firms), details...)...))
}

// Summary is [Panel.Table] for reading: its main columns, for the listed firms and
// the ten that rank highest, or for all of up to 30 firms.
func (p *Panel) Summary() *frames.Frame {
	const top, allUpTo = 10, 30
	if len(p.Firms) <= allUpTo {
		return p.described(table(p.mainColumns(p.Firms)...))
	}
	shown := p.firmsWith(func(s Standing) bool { return s.Listed || s.judged() && s.Rank <= top })
	rest := fmt.Sprintf("Shown: %d of %d firms. The full table has the rest, and a note on each.",
		len(shown), len(p.Firms))
	return p.described(table(p.mainColumns(shown)...)).WithNotes(rest)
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

func (p *Panel) gapColumn(name string, firms []Standing, get func(Standing) float64) frames.Column {
	return frames.Floats(name, lists.Map(firms, get)).WithDecimals(decimalsFor(typicalShare([]float64{p.Level})))
}

func (p *Panel) described(f *frames.Frame) *frames.Frame {
	title := "Firms by their gap, report minus reference, with its 95% interval"
	return f.WithTitle(title).WithNotes(slices.Concat(p.conclusions(), p.Warnings)...)
}

func (p *Panel) conclusions() []string {
	overstating := "overstating"
	if p.Epsilon > 0 {
		overstating += " by more than " + rounding.Exact(p.Epsilon)
	}
	onList := len(p.firmsWith(isListed))
	list := fmt.Sprintf("Listed as %s: %d of the %d firms judged, at a false-discovery rate of %s. %s",
		overstating, onList, len(p.firmsWith(Standing.judged)), rounding.Exact(p.FDR), neverIntent)
	if onList == 0 {
		list += " An empty list does not show that the reports are right."
	}
	source := map[string]string{
		given:       "as given",
		withinFirms: "estimated from the scatter of each firm's gaps",
		acrossFirms: "estimated from the differences between firms",
	}
	return []string{
		list,
		fmt.Sprintf("Honest error: a design effect of %s and an extra deviation of %s, %s. "+
			"An error that a firm repeats in every audit counts as its gap.",
			toDigits(p.DesignEffect, 4), threeDigits(p.ExtraSD), source[p.ExtraSDFrom]),
		fmt.Sprintf("The firms' own gaps average %s, with a deviation of %s. The rank goes by the gap shrunk towards "+
			"that average; flags are the %s rule's.", toDigits(p.MeanGap, 2), toDigits(p.GapSD, 2), p.Rule),
	}
}

// MarshalJSON gives the conclusions, the warnings, and the rows of [Panel.Table]
// as firms. What does not apply is null.
func (p *Panel) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Rule         string        `json:"rule"`
		Epsilon      float64       `json:"epsilon"`
		DesignEffect float64       `json:"design_effect"`
		ExtraSD      float64       `json:"extra_sd"`
		ExtraSDFrom  string        `json:"extra_sd_from"`
		FDR          float64       `json:"fdr"`
		Judged       int           `json:"firms_judged"`
		Listed       int           `json:"firms_listed"`
		MeanGap      float64       `json:"mean_gap"`
		GapSD        float64       `json:"gap_sd"`
		Note         string        `json:"note"`
		Warnings     []string      `json:"warnings"`
		Firms        *frames.Frame `json:"firms"`
	}{
		Rule: p.Rule, Epsilon: p.Epsilon, DesignEffect: p.DesignEffect, ExtraSD: p.ExtraSD, ExtraSDFrom: p.ExtraSDFrom,
		FDR: p.FDR, Judged: len(p.firmsWith(Standing.judged)), Listed: len(p.firmsWith(isListed)),
		MeanGap: p.MeanGap, GapSD: p.GapSD,
		Note: neverIntent, Warnings: append([]string{}, p.Warnings...), Firms: p.Table(),
	})
}
