package records

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// NextOptions places a policy in the calendar. The zero value starts it in each
// firm's first period, and asks about the period after each firm's last.
type NextOptions struct {
	// Start is the period of the policy's round 0, such as "2025Q1". Earlier rows are passed over.
	Start string
	// Period is the coming period. Rows from it on are passed over, and a firm
	// whose record ends earlier has not reported since.
	Period string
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
}

// Next plays cfg's one policy over each firm's record, with the audits as they
// really were, and says whom to audit in the coming period. A firm's answer depends
// on its own name and record, the config, the options and the key, and on nothing else.
//
// With a campaign in cfg, its roster and calendar hold, and firms may be nil before the first
// period. With audits_per_period, its allocator chooses among all firms in place of the policy.
//
// A firm with bad rows gets no decision, and does not stop the rest. It is an error
// if a record has reached the policy's horizon.
func Next(ctx context.Context, firms *Groups[History], cfg bench.Config, key Key,
	options NextOptions,
) (*Selection, error) {
	plan, err := newAuditPlan(cfg, key, options)
	if err != nil {
		return nil, err
	}
	if plan.campaign != nil {
		return plan.nextInCampaign(ctx, firms)
	}
	plays, err := plan.playAll(ctx, firms)
	if err != nil {
		return nil, err
	}
	if err := plan.checkHorizon(plays); err != nil {
		return nil, err
	}
	return &Selection{
		Policy: plan.Name,
		Digest: plan.digest,
		Firms:  lists.Map(plays, (*play).choice),
		Warnings: slices.Concat(firms.Notes, unreadRows(firms), plan.caveats(plays), outOfStep(plays), strayed(plays),
			plan.withoutCampaign(plays)),
	}, nil
}

func (p *play) choice() Choice {
	if p.fault != nil {
		return Choice{Firm: p.firm, Fault: p.fault.Error()}
	}
	return Choice{Firm: p.firm, Period: p.coming, Round: len(p.past), Audit: p.asked[len(p.past)], Chance: p.chance}
}

func (p *auditPlan) checkHorizon(plays []*play) error {
	for _, played := range plays {
		if stray := played.strayRow(p.terms.Horizon); stray != nil {
			played.fault, played.past = stray, nil
		}
	}
	if err := anyPlayed(plays); err != nil {
		return err
	}
	longest := slices.MaxFunc(plays, func(a, b *play) int { return len(a.past) - len(b.past) })
	if len(longest.past) < p.terms.Horizon {
		return nil
	}
	remedy := option.Start.Is(longest.coming)
	if longest.uneven && p.options.Period == "" {
		remedy = fmt.Sprintf("%s and the coming period", option.Start)
	}
	return fmt.Errorf("%s has %d periods from %s, and so has reached the policy's horizon of %d. Begin a new plan, "+
		"with a new key and %s; or, if no digest is published yet, raise env.horizon in the config",
		longest.subject(), len(longest.past), longest.past[0].Period, p.terms.Horizon, remedy)
}

// strayRow finds a first or last row that lies a whole horizon away from the others.
func (p *play) strayRow(horizon int) error {
	var filed []int
	for t, r := range p.past {
		if r.Audited || !r.unreported() {
			filed = append(filed, t)
		}
	}
	if len(p.past) < horizon || len(filed) < 3 {
		return nil
	}
	for _, ends := range [][2]int{{filed[0], filed[1]}, {filed[len(filed)-1], filed[len(filed)-2]}} {
		if max(ends[0]-ends[1], ends[1]-ends[0]) >= horizon {
			return fmt.Errorf("its row of %s lies far from the next, of %s; correct that period", p.past[ends[0]].Period,
				p.past[ends[1]].Period)
		}
	}
	return nil
}

// withoutCampaign says what only a campaign can put right, since released keys keep their draws.
func (p *auditPlan) withoutCampaign(plays []*play) []string {
	unsized := func(played *play) bool {
		return p.terms.ReferenceN > 0 &&
			slices.ContainsFunc(played.past, func(r Round) bool { return r.Audited && r.ReferenceN == 0 })
	}
	return slices.Concat(
		listed("Each period between the rows counts as a round; for a longer step, set campaign.every",
			firmsThat(plays, (*play).skipsEvenly)),
		listed("A reference without reference_n is taken as exact; in a campaign it has the config's size",
			firmsThat(plays, unsized)),
		[]string{
			"Without a campaign in the config, the digest covers no list of firms and no calendar: a firm left out of the file goes unnoticed.",
		},
	)
}

// skipsEvenly reports whether the record has a report only in every second period, or third, and so on.
func (p *play) skipsEvenly() bool {
	reports, previous := 0, -2
	for t, r := range p.past {
		if r.unreported() {
			continue
		}
		if t == previous+1 {
			return false
		}
		reports, previous = reports+1, t
	}
	return reports >= 3
}

// outOfStep warns if the firms' coming periods differ, or the periods before them.
func outOfStep(plays []*play) []string {
	usual := commonest(plays, func(p *play) string { return p.coming })
	latest := func(p *play) string {
		if p.coming != usual || len(p.past) == 0 {
			return ""
		}
		return p.past[len(p.past)-1].Period
	}
	usualLatest := commonest(plays, latest)
	lead := fmt.Sprintf("Most decisions are for %s. Give %s to name the coming period for every firm, since "+
		"these records end in another", usual, option.Period)
	otherStep := fmt.Sprintf("In most records the round before %s is %s. These seem to keep another calendar, and so "+
		"count other rounds; if they have only skipped periods, add a row with no values for each", usual, usualLatest)
	return slices.Concat(
		listed(lead, firmsThat(plays, func(p *play) bool { return p.coming != usual })),
		listed(otherStep, firmsThat(plays, func(p *play) bool { return latest(p) != "" && latest(p) != usualLatest })))
}

// commonest returns the label that most plays have, other than "".
func commonest(plays []*play, labelOf func(*play) string) (usual string) {
	counts := map[string]int{}
	for _, p := range plays {
		label := labelOf(p)
		if p.fault != nil || label == "" {
			continue
		}
		counts[label]++
		if counts[label] > counts[usual] {
			usual = label
		}
	}
	return usual
}

func strayed(plays []*play) []string {
	count := len(firmsThat(plays, func(p *play) bool { return len(p.departures()) > 0 }))
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("In %d of %d records the past audits are not those that the policy would have chosen "+
		"with this key. It goes on from the audits as they were; %s lists the departures. If the plan is "+
		"new, give its first period with %s.", count, len(plays), option.Verify, option.Start)}
}

const noSuspicion = "Being chosen for an audit is no evidence against a firm. " + neverIntent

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
	if s.AuditsPerPeriod > 0 {
		columns = append(columns,
			frames.Floats("chance", lists.Map(firms, func(c Choice) float64 { return c.Chance })).WithDecimals(3))
	}
	return table(columns...).
		WithTitle(fmt.Sprintf("Whom to audit under the policy %q", s.Policy)).
		WithNotes(
			fmt.Sprintf("To audit: %d of %d. Keep this secret until the reports are in. %s",
				s.chosen(), len(s.Firms), noSuspicion),
			"Digest of key and policy, to publish beforehand: "+s.Digest).
		WithNotes(s.Warnings...)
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
	}{s.Policy, s.Digest, s.chosen(), noSuspicion, append([]string{}, s.Warnings...), s.Table()})
}
