package records

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/stored"
)

const notIntent = "A flag is evidence of a discrepancy, not of intent."

// Table has a row for each round, with the verdict as its title and the warnings as notes.
func (f *Findings) Table() *frames.Frame {
	shares := func(name string, decimals int, get func(Finding) float64) frames.Column {
		return frames.Floats(name, lists.Map(f.Rounds, get)).WithDecimals(decimals)
	}
	sizes := func(name string, get func(Finding) int) frames.Column {
		values := lists.Map(f.Rounds, get)
		return frames.Ints(name, values).WithMissing(func(i int) bool { return values[i] == 0 })
	}
	decimals := decimalsFor(f.level())
	bandDecimals := decimals
	if f.count(func(r Finding) bool { return r.Band > 0 && r.Band < math.Pow10(1-decimals) }) > 0 {
		bandDecimals += 2
	}
	columns := []frames.Column{
		frames.Strings("period", lists.Map(f.Rounds, func(r Finding) string { return r.Period })),
		shares("reported", decimals, func(r Finding) float64 { return r.Reported }),
		shares("reference", decimals, Finding.referenceOrNaN),
		sizes("n", func(r Finding) int { return r.N }),
	}
	if f.count(func(r Finding) bool { return r.ReferenceN > 0 }) > 0 {
		columns = append(columns, sizes("reference_n", func(r Finding) int { return r.ReferenceN }))
	}
	columns = append(columns,
		shares("gap", decimals, func(r Finding) float64 { return r.Gap }),
		shares("band", bandDecimals, func(r Finding) float64 { return r.Band }),
		frames.Strings("verdict", lists.Map(f.Rounds, Finding.verdict)),
		shares("unseen", bandDecimals, func(r Finding) float64 { return r.Unseen }))
	if f.reasons() != nil {
		columns = append(columns, frames.Strings("reason", lists.Map(f.Rounds, func(r Finding) string { return r.Reason })))
	}
	conclusions := f.conclusions()
	return table(columns...).WithTitle(conclusions[0]).WithNotes(conclusions[1:]...).
		WithNotes(f.terms()).WithNotes(f.Warnings...)
}

func (f *Findings) terms() string {
	terms := fmt.Sprintf("Reports against references under the %s rule, tolerance %s", f.Rule, rounding.Exact(f.Epsilon))
	if f.DesignEffect > 1 {
		terms += ", design effect " + toDigits(f.DesignEffect, 4)
	}
	if f.ExtraSD > 0 {
		terms += ", extra deviation " + toDigits(f.ExtraSD, 4)
	}
	if f.LastingSD > 0 {
		terms += ", lasting deviation " + toDigits(f.LastingSD, 4)
	}
	if f.Better == env.Lower {
		terms += "; lower is better"
	}
	return terms + "."
}

func (r Finding) referenceOrNaN() float64 {
	if !r.Audited {
		return math.NaN()
	}
	return r.Reference
}

func (r Finding) verdict() string {
	switch {
	case r.Flagged:
		return "flagged"
	case r.unreported() && r.Fault != "":
		return "set aside"
	case r.unreported():
		return "not reported"
	case r.Audited:
		return "passed"
	}
	return "not audited"
}

func judgedAudit(r Finding) bool { return r.compared() || flaggedAudit(r) || r.spoilt() }

// unchecked reports whether a report stands that nothing was compared with.
func unchecked(r Finding) bool { return !r.Audited && !r.unreported() }

// largestUnseen returns the round, among those that pass the test, in which most
// could have passed. Its Unseen is NaN if there is none.
func (f *Findings) largestUnseen(among func(Finding) bool) Finding {
	largest := Finding{Unseen: math.NaN()}
	for _, r := range f.Rounds {
		if among(r) && (r.Unseen > largest.Unseen || math.IsNaN(largest.Unseen)) {
			largest = r
		}
	}
	return largest
}

func (f *Findings) conclusions() []string {
	audits, first := f.count(judgedAudit), slices.IndexFunc(f.Rounds, flagged)
	detection := fmt.Sprintf("First detection: none; 0 of %d audits flagged. "+
		"That does not show that the reports are right.", audits)
	if first >= 0 {
		detection = fmt.Sprintf("First detection: %s (round %d); %d of %d audits flagged. %s",
			f.Rounds[first].Period, first, f.count(flaggedAudit), audits, notIntent)
	}
	if above := f.count(impossible); above > 0 {
		detection += fmt.Sprintf(" Reports above 100%%, counted apart: %d.", above)
	}
	const untested = "No report has a reference value, so nothing was tested " +
		"and any misreport could have passed unseen."
	switch {
	case f.count(Finding.compared) > 0:
		return []string{detection + " " + f.pooledSentence(), f.unseen()}
	case first >= 0:
		return []string{detection, untested}
	}
	return []string{untested}
}

func (f *Findings) unseen() string {
	text := "No report would have passed these audits."
	inAudit, outside := f.largestUnseen(Finding.compared), f.largestUnseen(unchecked)
	if !math.IsNaN(inAudit.Unseen) {
		text = fmt.Sprintf("Largest misreport that could have passed an audit unseen: %s, in %s.",
			threeDigits(inAudit.Unseen), inAudit.Period)
	}
	if !math.IsNaN(outside.Unseen) {
		text += fmt.Sprintf(" Any misreport, up to %.3g, could have passed in the %d of %d periods without an audit.",
			outside.Unseen, f.count(unchecked), len(f.Rounds))
	}
	return text
}

// MarshalJSON gives the conclusions, the warnings, and the rows of
// [Findings.Table] as rounds. What does not apply is null.
func (f *Findings) MarshalJSON() ([]byte, error) {
	gap, low, high := f.Pooled()
	out := struct {
		Rule                   string        `json:"rule"`
		Epsilon                float64       `json:"epsilon"`
		DesignEffect           float64       `json:"design_effect"`
		ExtraSD                float64       `json:"extra_sd"`
		LastingSD              float64       `json:"lasting_sd"`
		Better                 env.Better    `json:"better"`
		Gap                    stored.Number `json:"gap"`
		GapLow                 stored.Number `json:"gap_low"`
		GapHigh                stored.Number `json:"gap_high"`
		Above100               int           `json:"above_100"`
		Audits                 int           `json:"audits"`
		Flags                  int           `json:"flags"`
		FirstDetection         *string       `json:"first_detection"`
		FirstDetectionRound    *int          `json:"first_detection_round"`
		LargestUnseenAudited   stored.Number `json:"largest_unseen_audited"`
		LargestUnseenUnaudited stored.Number `json:"largest_unseen_unaudited"`
		Note                   string        `json:"note"`
		Warnings               []string      `json:"warnings"`
		Rounds                 *frames.Frame `json:"rounds"`
	}{
		Rule: f.Rule, Epsilon: f.Epsilon, DesignEffect: max(f.DesignEffect, 1), ExtraSD: f.ExtraSD,
		LastingSD: f.LastingSD, Better: cmp.Or(f.Better, env.Higher),
		Gap: stored.Number(gap), GapLow: stored.Number(low), GapHigh: stored.Number(high),
		Audits: f.count(judgedAudit), Flags: f.count(flaggedAudit), Above100: f.count(impossible),
		LargestUnseenAudited:   stored.Number(f.largestUnseen(Finding.compared).Unseen),
		LargestUnseenUnaudited: stored.Number(f.largestUnseen(unchecked).Unseen),
		Note:                   notIntent, Warnings: append([]string{}, f.Warnings...), Rounds: f.Table(),
	}
	first := slices.IndexFunc(f.Rounds, flagged)
	if first >= 0 {
		out.FirstDetection, out.FirstDetectionRound = &f.Rounds[first].Period, &first
	}
	return json.Marshal(out)
}

func (f *Findings) reasons() (reasons []string) {
	for _, r := range f.Rounds {
		if r.Reason != "" {
			reasons = append(reasons, fmt.Sprintf("%s (%s)", r.Period, r.Reason))
		}
	}
	return reasons
}
