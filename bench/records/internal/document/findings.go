package document

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/stored"
)

// NotIntent goes with every flag.
const NotIntent = "A flag is evidence of a discrepancy, not of intent."

// Findings shows one firm's verdicts. Its notes are worded.
type Findings struct{ *judge.Findings }

// Table is that of records.Findings.
func (f Findings) Table() *frames.Frame {
	shares := func(name string, decimals int, get func(judge.Finding) float64) frames.Column {
		return frames.Floats(name, lists.Map(f.Rounds, get)).WithDecimals(decimals)
	}
	sizes := func(name string, get func(judge.Finding) int) frames.Column {
		values := lists.Map(f.Rounds, get)
		return frames.Ints(name, values).WithMissing(func(i int) bool { return values[i] == 0 })
	}
	decimals := decimalsFor(f.Level())
	bandDecimals := decimals
	if f.Count(func(r judge.Finding) bool { return r.Band > 0 && r.Band < math.Pow10(1-decimals) }) > 0 {
		bandDecimals += 2
	}
	columns := []frames.Column{
		frames.Strings("period", lists.Map(f.Rounds, func(r judge.Finding) string { return r.Period })),
		shares("reported", decimals, func(r judge.Finding) float64 { return r.Reported }),
		shares("reference", decimals, judge.Finding.Found),
		sizes("n", func(r judge.Finding) int { return r.N }),
	}
	if f.Count(func(r judge.Finding) bool { return r.ReferenceN > 0 }) > 0 {
		columns = append(columns, sizes("reference_n", func(r judge.Finding) int { return r.ReferenceN }))
	}
	columns = append(columns,
		shares("gap", decimals, func(r judge.Finding) float64 { return r.Gap }),
		shares("band", bandDecimals, func(r judge.Finding) float64 { return r.Band }),
		frames.Strings("verdict", lists.Map(f.Rounds, verdictOn)),
		shares("unseen", bandDecimals, func(r judge.Finding) float64 { return r.Unseen }))
	if f.Reasons() != nil {
		columns = append(columns, frames.Strings("reason", lists.Map(f.Rounds, func(r judge.Finding) string { return r.Reason })))
	}
	conclusions := f.conclusions()
	return tables.Of(columns...).WithTitle(conclusions[0]).WithNotes(conclusions[1:]...).
		WithNotes(f.terms()).WithNotes(f.Notes.Texts()...)
}

func (f Findings) terms() string {
	terms := fmt.Sprintf("Reports against references under the %s rule, tolerance %s", f.Rule, rounding.Exact(f.Epsilon))
	if f.DesignEffect > 1 {
		terms += ", design effect " + rounding.Digits(f.DesignEffect, 4)
	}
	if f.ExtraSD > 0 {
		terms += ", extra deviation " + rounding.Digits(f.ExtraSD, 4)
	}
	if f.LastingSD > 0 {
		terms += ", lasting deviation " + rounding.Digits(f.LastingSD, 4)
	}
	if f.Better == env.Lower {
		terms += "; lower is better"
	}
	return terms + "."
}

func verdictOn(r judge.Finding) string {
	switch {
	case r.Flagged:
		return "flagged"
	case r.Unreported() && !r.Absent():
		return "set aside"
	case r.Unreported():
		return "not reported"
	case r.Audited:
		return "passed"
	}
	return "not audited"
}

func judgedAudit(r judge.Finding) bool { return r.Compared() || r.FlaggedAudit() || r.Spoilt() }

// unchecked reports whether a report stands that nothing was compared with.
func unchecked(r judge.Finding) bool { return !r.Audited && !r.Unreported() }

// largestUnseen returns the round, among those that pass the test, in which most
// could have passed. Its Unseen is NaN if there is none.
func (f Findings) largestUnseen(among func(judge.Finding) bool) judge.Finding {
	largest := judge.Finding{Unseen: math.NaN()}
	for _, r := range f.Rounds {
		if among(r) && (r.Unseen > largest.Unseen || math.IsNaN(largest.Unseen)) {
			largest = r
		}
	}
	return largest
}

func (f Findings) conclusions() []string {
	audits, first := f.Count(judgedAudit), slices.IndexFunc(f.Rounds, judge.Finding.IsFlagged)
	detection := fmt.Sprintf("First detection: none; 0 of %d audits flagged. "+
		"That does not show that the reports are right.", audits)
	if first >= 0 {
		detection = fmt.Sprintf("First detection: %s (round %d); %d of %d audits flagged. %s",
			f.Rounds[first].Period, first, f.Count(judge.Finding.FlaggedAudit), audits, NotIntent)
	}
	if above := f.Count(judge.Finding.Impossible); above > 0 {
		detection += fmt.Sprintf(" Reports above 100%%, counted apart: %d.", above)
	}
	const untested = "No report has a reference value, so nothing was tested " +
		"and any misreport could have passed unseen."
	switch {
	case f.Count(judge.Finding.Compared) > 0:
		return []string{detection + " " + f.pooledSentence(), f.unseen()}
	case first >= 0:
		return []string{detection, untested}
	}
	return []string{untested}
}

func (f Findings) unseen() string {
	text := "No report would have passed these audits."
	inAudit, outside := f.largestUnseen(judge.Finding.Compared), f.largestUnseen(unchecked)
	if !math.IsNaN(inAudit.Unseen) {
		text = fmt.Sprintf("Largest misreport that could have passed an audit unseen: %s, in %s.",
			rounding.Digits(inAudit.Unseen, 3), inAudit.Period)
	}
	if !math.IsNaN(outside.Unseen) {
		text += fmt.Sprintf(" Any misreport, up to %.3g, could have passed in the %d of %d periods without an audit.",
			outside.Unseen, f.Count(unchecked), len(f.Rounds))
	}
	return text
}

// MarshalJSON is that of records.Findings.
func (f Findings) MarshalJSON() ([]byte, error) {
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
		Audits: f.Count(judgedAudit), Flags: f.Count(judge.Finding.FlaggedAudit), Above100: f.Count(judge.Finding.Impossible),
		LargestUnseenAudited:   stored.Number(f.largestUnseen(judge.Finding.Compared).Unseen),
		LargestUnseenUnaudited: stored.Number(f.largestUnseen(unchecked).Unseen),
		Note:                   NotIntent, Warnings: append([]string{}, f.Notes.Texts()...), Rounds: f.Table(),
	}
	first := slices.IndexFunc(f.Rounds, judge.Finding.IsFlagged)
	if first >= 0 {
		out.FirstDetection, out.FirstDetectionRound = &f.Rounds[first].Period, &first
	}
	return json.Marshal(out)
}

func (f Findings) pooledSentence() string {
	gap, low, high := f.Pooled()
	decimals := decimalsFor(f.Level())
	text := fmt.Sprintf("Pooled gap, report minus reference: %.*f (95%% interval %.*f to %.*f).",
		decimals, gap, decimals, low, decimals, high)
	if min(f.Better.Signed(low), f.Better.Signed(high)) > f.Epsilon {
		text += " Taken together, the audits show " + prose.For(f.Better).Overstating + "."
	}
	return text
}

// decimalsFor returns how many decimals show shares of about this size.
func decimalsFor(level float64) int {
	if level >= record.Rare {
		return 4
	}
	const most = 15 // A band takes two more, and a frame shows up to 17.
	return min(rounding.FirstPlace(level)+3, most)
}
