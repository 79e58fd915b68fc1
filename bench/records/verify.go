package records

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// ErrWrongDigest is what [Verify] returns if the digest is not that of its key, config and start.
var ErrWrongDigest = errors.New("the digest does not match")

// Verification is a record checked against a policy whose digest matches.
type Verification struct {
	Policy, Digest string
	// Firms and Rounds count what was checked.
	Firms, Rounds int
	// Departures are in order of name and period.
	Departures []Departure
	Warnings   []string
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
}

// Verify checks a digest that was published beforehand against the key, now
// revealed, and lists where the records depart from the policy. It plays each round
// as [Next] did, on the audits that really came before it.
func Verify(ctx context.Context, firms *Groups[History], cfg bench.Config, key Key, digest string,
	options NextOptions,
) (*Verification, error) {
	plan, err := newAuditPlan(cfg, key, options)
	if err != nil {
		return nil, err
	}
	digest = strings.ToLower(strings.TrimSpace(digest))
	if _, err := hex.DecodeString(digest); err != nil || len(digest) != len(plan.digest) {
		return nil, option.Verify.Errorf("takes the published digest: %d hexadecimal digits", len(plan.digest))
	}
	if digest != plan.digest {
		return nil, plan.mismatch(digest)
	}
	if plan.campaign != nil {
		return plan.verifyCampaign(ctx, firms)
	}
	plays, err := plan.playAll(ctx, firms)
	if err != nil {
		return nil, err
	}
	v := plan.verification(plays)
	beyond := firmsThat(plays, func(p *play) bool { return len(p.past) > plan.terms.Horizon })
	v.Warnings = slices.Concat(
		firms.Notes,
		unreadRows(firms),
		plan.caveats(plays),
		outOfStep(plays),
		listed(fmt.Sprintf("Checked only up to the horizon of %d periods", plan.terms.Horizon), beyond),
		plan.withoutCampaign(plays),
	)
	return v, nil
}

func (p *auditPlan) mismatch(digest string) error {
	if p.campaign == nil {
		return fmt.Errorf("%w: the key, the policy, its terms or %s are not those that it was made from", ErrWrongDigest,
			option.Start)
	}
	for i, amendment := range p.campaign.Amendments {
		if before, _ := p.digestWith(i); before == digest {
			return fmt.Errorf(
				"%w: it is from before the amendment of %s; give the digest that was published with the latest one",
				ErrWrongDigest, amendment.Period)
		}
	}
	return fmt.Errorf("%w: the key, the config or the roster are not those that it was made from", ErrWrongDigest)
}

func (p *auditPlan) verification(plays []*play) *Verification {
	v := &Verification{Policy: p.Name, Digest: p.digest}
	for _, played := range plays {
		if played.fault == nil {
			v.Firms++
			v.Rounds += len(played.checked())
			v.Departures = append(v.Departures, played.departures()...)
		}
	}
	return v
}

// Passed reports whether there is no departure, and no firm of a campaign that could not be checked.
func (v *Verification) Passed() bool { return len(v.Departures)+len(v.Unchecked) == 0 }

// verdict is the title of the table.
func (v *Verification) verdict() string {
	switch {
	case v.Through == "":
		return fmt.Sprintf("Where the record departs from the policy %q", v.Policy)
	case v.Passed():
		return fmt.Sprintf("Verified: all %d firms were audited as %q said, up to %s", v.Firms, v.Policy, v.Through)
	}
	return fmt.Sprintf("Not verified: the record up to %s departs from %q, or cannot be checked", v.Through, v.Policy)
}

func (p *play) departures() (found []Departure) {
	for t, r := range p.checked() {
		if r.Audited != p.asked[t] {
			found = append(found, Departure{Firm: p.firm, Period: r.Period, Audited: r.Audited})
		}
	}
	return found
}

const departureNote = "A departure is the auditor's, and is evidence of a discrepancy, never of intent."

// Table has a row for each departure: audit is what the policy said, and audited what was done.
func (v *Verification) Table() *frames.Frame {
	return table(
		frames.Strings("firm", lists.Map(v.Departures, func(d Departure) string { return d.Firm })),
		frames.Strings("period", lists.Map(v.Departures, func(d Departure) string { return d.Period })),
		frames.Bools("audit", lists.Map(v.Departures, func(d Departure) bool { return !d.Audited })),
		frames.Bools("audited", lists.Map(v.Departures, func(d Departure) bool { return d.Audited }))).
		WithTitle(v.verdict()).
		WithNotes(listed("Cannot be checked", v.Unchecked)...).
		WithNotes(
			"The digest matches: "+v.Digest,
			fmt.Sprintf("Departures: %d in %d decisions. %s", len(v.Departures), v.Rounds, departureNote)).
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
