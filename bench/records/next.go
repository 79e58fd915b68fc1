package records

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/campaign"
	"github.com/auditgame/auditgame/bench/records/internal/document"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
)

// NextOptions places a policy in the calendar. The zero value starts it in each
// firm's first period, and asks about the period after each firm's last.
type NextOptions struct {
	// Start is the period of the policy's round 0, such as "2025Q1". Earlier rows are passed over.
	Start string
	// Period is the coming period. Rows from it on are passed over, and a firm
	// whose record ends earlier has not reported since.
	Period string
	// PublicValue is that of the period which waits for one, in a campaign with PublicEachPeriod.
	PublicValue string
	// SealOnly adds the findings so far to a campaign's log, and draws nothing.
	SealOnly bool
}

// Selection says whom to audit in the coming period. Being chosen is no evidence
// against a firm.
type Selection struct {
	// Policy is the policy's name, and Digest is as [Digest] returns it.
	Policy, Digest string
	// Firms are in order of name.
	Firms    []Choice
	Warnings []string
	// AuditsPerPeriod is a campaign's budget, or 0 if a policy decides on each firm alone.
	AuditsPerPeriod int
	// Seal is for publishing, in a campaign of version 2. It covers all that the draw went by.
	Seal string
}

// Choice is the policy's decision on one firm.
type Choice struct {
	Firm, Period string
	// Round is the policy's count of Period, from 0.
	Round int
	Audit bool
	// Fault, unless it is empty, says why there is no decision.
	Fault string
	// Chance is what an allocator gave the firm. It is 0 without a budget.
	Chance float64
	// ForCause says that it is audited for its report, and was not drawn by that chance.
	ForCause bool
}

// Next plays cfg's one policy over each firm's record, with the audits as they
// really were, and says whom to audit in the coming period. A firm's answer depends
// on its own name and record, the config, the options and the key, and on nothing else.
//
// With a campaign in cfg, its roster and calendar hold, and firms may be nil before the first
// period. With audits_per_period, its allocator chooses among all firms in place of the policy.
// In version 2 it adds the draw to the campaign's log, and gives the same one until the next is due.
//
// A firm with bad rows gets no decision, and does not stop the rest. It is an error
// if a record has reached the policy's horizon.
func Next(ctx context.Context, firms *Groups[History], cfg bench.Config, key Key,
	options NextOptions,
) (*Selection, error) {
	plan, err := key.plan(cfg, options)
	if err != nil {
		return nil, err
	}
	file := fileOf(firms)
	chosen, err := plan.Next(ctx, file)
	if err != nil {
		return nil, err
	}
	return &Selection{
		Policy: plan.Name, Digest: plan.Digest, AuditsPerPeriod: chosen.Budget, Seal: chosen.Seal,
		Firms:    lists.Map(chosen.Firms, func(c campaign.Choice) Choice { return Choice(c) }),
		Warnings: chosen.Notes.Worded(note.Voice{Reader: file.Reader}).Texts(),
	}, nil
}

const noSuspicion = "Being chosen for an audit is no evidence against a firm. " + document.NeverIntent

// Table has a row for each firm, with the digest and the warnings as notes. Where
// there is no decision, period and audit are missing.
func (s *Selection) Table() *frames.Frame { return s.tableOf(s.Firms) }

// Summary is [Selection.Table] for the firms that are to be audited.
func (s *Selection) Summary() *frames.Frame {
	return s.tableOf(lists.Filter(s.Firms, func(c Choice) bool { return c.Audit }))
}

func (s *Selection) tableOf(firms []Choice) *frames.Frame {
	undecided := func(i int) bool { return firms[i].Fault != "" }
	columns := []frames.Column{
		frames.Strings("firm", lists.Map(firms, func(c Choice) string { return c.Firm })),
		frames.Strings("period", lists.Map(firms, func(c Choice) string { return c.Period })).WithMissing(undecided),
		frames.Bools("audit", lists.Map(firms, func(c Choice) bool { return c.Audit })).WithMissing(undecided),
	}
	if s.AuditsPerPeriod > 0 || s.Seal != "" {
		columns = append(columns,
			frames.Floats("chance", lists.Map(firms, func(c Choice) float64 { return c.Chance })).WithDecimals(3))
	}
	notes := []string{
		fmt.Sprintf("To audit: %d of %d. Keep this secret until the reports are in. %s", s.chosen(), len(s.Firms), noSuspicion),
		"Digest of key and policy, to publish beforehand: " + s.Digest,
	}
	if s.Seal != "" {
		columns = append(columns, frames.Bools("for_cause", lists.Map(firms, func(c Choice) bool { return c.ForCause })))
		notes = append(notes, "Seal, to publish now: "+s.Seal)
	}
	if s.Seal != "" && len(s.Firms) == 0 {
		notes = notes[1:]
	}
	return tables.Of(columns...).WithTitle(fmt.Sprintf("Whom to audit under the policy %q", s.Policy)).
		WithNotes(notes...).WithNotes(s.Warnings...)
}

func (s *Selection) chosen() (count int) {
	for _, c := range s.Firms {
		if c.Audit {
			count++
		}
	}
	return count
}

// MarshalJSON gives the digest, the warnings, and the rows of [Selection.Table] as firms.
func (s *Selection) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Policy   string        `json:"policy"`
		Digest   string        `json:"digest"`
		Audits   int           `json:"audits"`
		Note     string        `json:"note"`
		Warnings []string      `json:"warnings"`
		Firms    *frames.Frame `json:"firms"`
		Seal     string        `json:"seal,omitempty"`
	}{s.Policy, s.Digest, s.chosen(), noSuspicion, append([]string{}, s.Warnings...), s.Table(), s.Seal})
}
