package records

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/campaign"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
)

// ErrWrongDigest is what [Verify] returns if the digest is not that of its key, config and start.
var ErrWrongDigest = campaign.ErrWrongDigest

// Verification is a record checked against a policy whose digest matches.
type Verification struct {
	Policy, Digest string
	// Firms and Rounds count what was checked.
	Firms, Rounds int
	// Departures have no recorded reason, and fail. Explained are those that have one, and the values that changed
	// after they were sealed.
	Departures, Explained []Departure
	Warnings              []string
	// Through is the last period that was checked in a campaign, and empty without one.
	Through string
	// Unchecked are a campaign's firms that are missing or cannot be read, each with the reason.
	Unchecked []string
}

// Departure is a period in which the auditor did not do as the policy said.
type Departure struct {
	Firm, Period string
	// Audited is true for an audit that the policy did not ask for, and false for one left out.
	Audited bool
	// Kind is "not audited", "not drawn" or, for a whole period, "no draw". Among the explained it is "missed",
	// "extra", "void" or "changed", and Detail has the reason, or both values.
	Kind, Detail string
}

// Verify checks a digest that was published beforehand against the key, now
// revealed, and lists where the records depart from the policy. It plays each round
// as [Next] did, on the audits that really came before it.
func Verify(ctx context.Context, firms *Groups[History], cfg bench.Config, key Key, digest string,
	options NextOptions,
) (*Verification, error) {
	plan, err := key.plan(cfg, options)
	if err != nil {
		return nil, err
	}
	file := fileOf(firms)
	v, err := plan.Verify(ctx, file, digest)
	if err != nil {
		return nil, err
	}
	checked := &Verification{
		Policy: plan.Name, Digest: plan.Digest, Firms: v.Firms, Rounds: v.Rounds, Through: v.Through, Unchecked: v.Unchecked,
		Warnings: v.Notes.Worded(note.Voice{Reader: file.Reader}).Texts(),
	}
	for _, d := range v.Departures {
		checked.Departures = append(checked.Departures, Departure(d))
	}
	for _, d := range v.Explained {
		checked.Explained = append(checked.Explained, Departure(d))
	}
	return checked, nil
}

// Passed reports whether there is no departure, and no firm of a campaign that could not be checked.
func (v *Verification) Passed() bool { return len(v.Departures)+len(v.Unchecked) == 0 }

// verdict is the title of the table.
func (v *Verification) verdict() string {
	switch {
	case v.Through == "":
		return fmt.Sprintf("Where the record departs from the policy %q", v.Policy)
	case v.Passed() && v.Explained != nil:
		return fmt.Sprintf("Verified up to %s, with %s", v.Through, v.explanation())
	case v.Passed():
		return fmt.Sprintf("Verified: all %d firms were audited as %q said, up to %s", v.Firms, v.Policy, v.Through)
	}
	return fmt.Sprintf("Not verified: the record up to %s departs from %q, or cannot be checked", v.Through, v.Policy)
}

func (v *Verification) explanation() string {
	changed := len(lists.Filter(v.Explained, func(d Departure) bool { return d.Kind == campaign.Changed }))
	return fmt.Sprintf("%s with a recorded reason, and %s changed after sealing",
		prose.Count(len(v.Explained)-changed, "departure"), prose.Count(changed, "row"))
}

const departureNote = "A departure is the auditor's, and is evidence of a discrepancy, never of intent."

// Table has a row for each departure: audit is what the policy said, and audited what was done.
func (v *Verification) Table() *frames.Frame {
	rows := slices.Concat(v.Departures, v.Explained)
	text := func(name string, of func(Departure) string) frames.Column {
		return frames.Strings(name, lists.Map(rows, of))
	}
	ofNoDraw := func(i int) bool {
		return rows[i].Kind == campaign.Changed || rows[i].Kind == campaign.Void || rows[i].Kind == campaign.PeriodPassed
	}
	counted := "Departures"
	if v.Explained != nil {
		counted += " with no recorded reason"
	}
	return tables.Of(
		text("firm", func(d Departure) string { return d.Firm }),
		text("period", func(d Departure) string { return d.Period }),
		frames.Bools("audit", lists.Map(rows, func(d Departure) bool { return !d.Audited || d.Kind == campaign.Missed })).WithMissing(ofNoDraw),
		frames.Bools("audited", lists.Map(rows, func(d Departure) bool { return d.Audited })),
		text("kind", func(d Departure) string { return d.Kind }),
		text("detail", func(d Departure) string { return d.Detail })).
		WithTitle(v.verdict()).
		WithNotes(note.Unchecked.On(v.Unchecked).Worded(note.Voice{}).Texts()...).
		WithNotes(
			"The digest matches: "+v.Digest,
			fmt.Sprintf("%s: %d in %d decisions. %s", counted, len(v.Departures), v.Rounds, departureNote)).
		WithNotes(v.Warnings...)
}

// MarshalJSON gives the counts, the warnings, and the rows of [Verification.Table] as departures.
func (v *Verification) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Policy     string        `json:"policy"`
		Digest     string        `json:"digest"`
		Firms      int           `json:"firms"`
		Rounds     int           `json:"rounds"`
		Note       string        `json:"note"`
		Warnings   []string      `json:"warnings"`
		Departures *frames.Frame `json:"departures"`
		Passed     bool          `json:"passed"`
		Unchecked  []string      `json:"unchecked,omitempty"`
	}{v.Policy, v.Digest, v.Firms, v.Rounds, departureNote, append([]string{}, v.Warnings...), v.Table(), v.Passed(), v.Unchecked})
}
