package records

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
)

const notIntent = "A flag is evidence of a discrepancy, not of intent."

// Table has a row for each round, with the conclusions and warnings as notes.
func (f *Findings) Table() *frames.Frame {
	shares := func(name string, decimals int, get func(Finding) float64) frames.Column {
		return frames.Floats(name, lists.Map(f.Rounds, get)).WithDecimals(decimals)
	}
	sizes := func(name string, get func(Finding) int) frames.Column {
		return frames.Ints(name, lists.Map(f.Rounds, get)).WithMissing(func(i int) bool { return get(f.Rounds[i]) == 0 })
	}
	decimals := 4
	if f.count(func(r Finding) bool { return r.Band > 0 && r.Band < negligibleBand }) > 0 {
		decimals = 6
	}
	columns := []frames.Column{
		frames.Strings("period", lists.Map(f.Rounds, func(r Finding) string { return r.Period })),
		shares("reported", 4, func(r Finding) float64 { return r.Reported }),
		shares("reference", 4, Finding.referenceOrNaN),
		sizes("n", func(r Finding) int { return r.N }),
	}
	if f.count(func(r Finding) bool { return r.ReferenceN > 0 }) > 0 {
		columns = append(columns, sizes("reference_n", func(r Finding) int { return r.ReferenceN }))
	}
	columns = append(columns,
		shares("gap", 4, func(r Finding) float64 { return r.Gap }),
		shares("band", decimals, func(r Finding) float64 { return r.Band }),
		frames.Strings("verdict", lists.Map(f.Rounds, Finding.verdict)),
		shares("unseen", decimals, func(r Finding) float64 { return r.Unseen }))
	return table(columns...).
		WithTitle(fmt.Sprintf("Reports against references under the %s rule, tolerance %v", f.Rule, f.Epsilon)).
		WithNotes(slices.Concat(f.conclusions(), f.Warnings)...)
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
	case r.Audited:
		return "passed"
	}
	return "not audited"
}

// largestUnseen returns the round, among the audited or the others, in which
// most could have passed. Its Unseen is NaN if there is none.
func (f *Findings) largestUnseen(wasAudited bool) Finding {
	largest := Finding{Unseen: math.NaN()}
	for _, r := range f.Rounds {
		if r.Audited == wasAudited && (r.Unseen > largest.Unseen || math.IsNaN(largest.Unseen)) {
			largest = r
		}
	}
	return largest
}

func (f *Findings) conclusions() []string {
	audits := f.count(audited)
	if audits == 0 {
		return []string{"No round has a reference value, so nothing was tested and any misreport could have passed unseen."}
	}
	detection := fmt.Sprintf("First detection: none; 0 of %d audits flagged. That does not show that the reports are right.", audits)
	if i := slices.IndexFunc(f.Rounds, flagged); i >= 0 {
		detection = fmt.Sprintf("First detection: %s (round %d); %d of %d audits flagged. %s", f.Rounds[i].Period, i, f.count(flagged), audits, notIntent)
	}
	unseen := "No report would have passed these audits"
	if r := f.largestUnseen(true); !math.IsNaN(r.Unseen) {
		unseen = fmt.Sprintf("Largest misreport that could have passed an audit unseen: %s, in %s", threeDigits(r.Unseen), r.Period)
	}
	if r := f.largestUnseen(false); !math.IsNaN(r.Unseen) {
		unseen += fmt.Sprintf(". Any misreport, up to %.3g, could have passed in the %d of %d rounds without an audit", r.Unseen, len(f.Rounds)-audits, len(f.Rounds))
	}
	return []string{detection, unseen + "."}
}

// MarshalJSON gives the conclusions, the warnings, and the rows of
// [Findings.Table] as rounds. What does not apply is null.
func (f *Findings) MarshalJSON() ([]byte, error) {
	out := struct {
		Rule                   string        `json:"rule"`
		Epsilon                float64       `json:"epsilon"`
		Audits                 int           `json:"audits"`
		Flags                  int           `json:"flags"`
		FirstDetection         *string       `json:"first_detection"`
		FirstDetectionRound    *int          `json:"first_detection_round"`
		LargestUnseenAudited   *float64      `json:"largest_unseen_audited"`
		LargestUnseenUnaudited *float64      `json:"largest_unseen_unaudited"`
		Note                   string        `json:"note"`
		Warnings               []string      `json:"warnings"`
		Rounds                 *frames.Frame `json:"rounds"`
	}{
		Rule: f.Rule, Epsilon: f.Epsilon, Audits: f.count(audited), Flags: f.count(flagged),
		LargestUnseenAudited: orNull(f.largestUnseen(true).Unseen), LargestUnseenUnaudited: orNull(f.largestUnseen(false).Unseen),
		Note: notIntent, Warnings: append([]string{}, f.Warnings...), Rounds: f.Table(),
	}
	if i := slices.IndexFunc(f.Rounds, flagged); i >= 0 {
		out.FirstDetection, out.FirstDetectionRound = &f.Rounds[i].Period, &i
	}
	return json.Marshal(out)
}

func threeDigits(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return plain(rounded)
}

func orNull(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}
