package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// AuditUnder judges a record under exactly the config that chose its audits: by the rule and the
// floors of its one policy, and its sizes, tolerance, honest error, direction and horizon.
func AuditUnder(ctx context.Context, h *History, cfg bench.Config) (*Findings, error) {
	plan, firms, _, err := readUnder(h.AsFirm(""), cfg)
	if err != nil {
		return nil, err
	}
	if len(firms.List) != 1 {
		return nil, fmt.Errorf("the campaign has a roster of %d firms; name their column with %s", len(firms.List),
			option.By)
	}
	if err := faultOf(firms.List[0]); err != nil {
		return nil, err
	}
	findings, err := Audit(ctx, firms.List[0].Data, plan.auditOptions())
	if err != nil {
		return nil, err
	}
	findings.Warnings = slices.Concat(firms.Notes, findings.Warnings, plan.beyondEnforcing(firms))
	return findings, nil
}

// AuditPanelUnder is [AuditUnder] for many firms, and lists them with the config's honest error.
// In a campaign the list is valid at every look, however the audits were chosen.
func AuditPanelUnder(ctx context.Context, firms *Groups[History], cfg bench.Config) (*Panel, error) {
	if err := checkNames(firms); err != nil {
		return nil, err
	}
	plan, firms, l, err := readUnder(firms, cfg)
	if err != nil {
		return nil, err
	}
	single := plan.auditOptions()
	options := PanelOptions{
		Rule: single.Rule, Epsilon: single.Epsilon, Horizon: single.Horizon, Better: single.Better,
		DesignEffect: single.DesignEffect, ExtraSD: &single.ExtraSD, LastingSD: &single.LastingSD, plan: plan,
	}
	if l != nil {
		replayed, err := plan.replay(l, l.done(), nil)
		if err != nil {
			return nil, err
		}
		options.FDR, options.books = l.FDR, &books{}
		for place, firm := range replayed.Firms {
			(*options.books)[l.entries[place].name] = verdict{firm.Listed, replayed.EValues[place]}
		}
	}
	panel, err := AuditPanel(ctx, firms, options)
	if err != nil {
		return nil, err
	}
	panel.Warnings = append(panel.Warnings, plan.beyondEnforcing(firms)...)
	return panel, nil
}

// books hold each firm's place on the list of a campaign.
type books map[string]verdict
type verdict struct {
	listed bool
	eValue float64
}

// listAtEveryLook replaces the list by that of a campaign.
func (p *Panel) listAtEveryLook(judged []*member, verdicts books) {
	p.EveryLook = true
	for _, m := range judged {
		v := verdicts[m.Firm]
		m.Listed, m.EValue, m.P, m.Q = v.listed, v.eValue, min(1/v.eValue, 1), math.NaN()
	}
}

// readUnder returns the records as [Next] reads them. The ledger is nil without a campaign.
func readUnder(firms *Groups[History], cfg bench.Config) (*auditPlan, *Groups[History], *ledger, error) {
	// Floors and verdicts draw on no secret, so any key will do.
	plan, err := newAuditPlan(cfg, keyOf(make([]byte, keyBytes)), NextOptions{})
	if err != nil {
		return nil, nil, nil, err
	}
	if plan.campaign == nil {
		return plan, &Groups[History]{Notes: firms.Notes, List: lists.Map(firms.List, plan.onOwnCalendar)}, nil, nil
	}
	l, err := plan.ledger(firms)
	if err != nil {
		return nil, nil, nil, err
	}
	done := l.done()
	if done == 0 {
		return nil, nil, nil, fmt.Errorf("the file has no audit of the campaign's firms from %s on. %s",
			l.periods[0].Label, strings.Join(l.warnings, " "))
	}
	read := &Groups[History]{Notes: slices.Concat(l.warnings, listed("Judged without some rows", l.doubts()))}
	for _, e := range l.entries {
		if e.source == nil && e.doubt != "" {
			read.List = append(read.List, Group[History]{Name: e.name, Err: errors.New(e.doubt)})
			continue
		}
		history := *cmp.Or(e.source, &History{})
		history.Rounds = e.rounds[:done]
		read.List = append(read.List, Group[History]{Name: e.name, Data: &history})
	}
	return plan, read, l, nil
}

func (p *auditPlan) onOwnCalendar(firm Group[History]) Group[History] {
	if firm.Err = faultOf(firm); firm.Err != nil {
		return firm
	}
	laidOut, err := p.timeline(firm.Data.Rounds, nil)
	if err == nil && len(laidOut.past) > p.terms.Horizon {
		err = fmt.Errorf("it has %d periods, and the config's horizon is %d; say where the plan begins with "+
			"campaign.start, or choose periods with %s", len(laidOut.past), p.terms.Horizon, option.From)
	}
	if err != nil {
		return Group[History]{Name: firm.Name, Err: err}
	}
	firm.Data = new(*firm.Data)
	firm.Data.Rounds = lists.Map(laidOut.past, func(r Round) Round { return filledIn(r, p.terms) })
	return firm
}

// filledIn gives an audit the sizes that its row leaves out. A firm that gives no size gets the
// smallest, and none counts for more than the largest.
func filledIn(r Round, terms env.Terms) Round {
	if r.Audited {
		r.N, r.ReferenceN = min(cmp.Or(r.N, terms.NMin), terms.NMax), cmp.Or(r.ReferenceN, terms.ReferenceN)
	}
	return r
}

// allowedSize is the size that a rule goes by, as a bound covers no other.
func allowedSize(n int, terms env.Terms) int { return min(max(n, terms.NMin), terms.NMax) }

func (p *auditPlan) allowed(r Round) Round {
	if r.N > 0 {
		r.N = allowedSize(r.N, p.terms)
	}
	return r
}

func (p *auditPlan) auditOptions() AuditOptions {
	return AuditOptions{
		Rule: p.Rule, Epsilon: p.terms.Epsilon, Horizon: p.terms.Horizon, Better: p.world.Better,
		DesignEffect: p.world.DesignEffect, ExtraSD: p.world.ExtraSD, LastingSD: p.world.LastingSD, plan: p,
	}
}

// enforce adds the flags that a bound assumes beside the rule's, and gives each flag its reason.
func (p *auditPlan) enforce(findings []Finding) error {
	record := observe(lists.Map(findings, func(f Finding) Round { return p.allowed(f.Round) }), p.world)
	_, floors, err := engine.Advise(p.ready, p.terms, record, p.signer.Lottery(""))
	if err != nil {
		return err
	}
	for t := range findings {
		f := &findings[t]
		switch {
		case impossible(*f):
			f.Reason = "a report above 100%"
		case !f.Audited:
		case f.spoilt():
			f.Reason = "a row that cannot be read"
		case f.unreported():
			f.Reason = "no report"
		case f.N < p.terms.NMin:
			f.Reason = fmt.Sprintf("n below n_min, %d", p.terms.NMin)
		case f.N < floors[t]:
			f.Reason = fmt.Sprintf("n below the floor, %d", floors[t])
		case f.Flagged:
			f.Reason = "the rule"
		}
		f.Flagged = f.Reason != ""
	}
	return nil
}

// beyondEnforcing says which of the config's assumptions a verdict cannot make true.
func (p *auditPlan) beyondEnforcing(firms *Groups[History]) []string {
	var undersampled []string
	smaller := func(r Round) bool {
		return r.Audited && r.ReferenceN > 0 && (p.terms.ReferenceN == 0 || r.ReferenceN < p.terms.ReferenceN)
	}
	for _, firm := range firms.List {
		if firm.Err == nil && slices.ContainsFunc(firm.Data.Rounds, smaller) {
			undersampled = append(undersampled, cmp.Or(firm.Name, "this record"))
		}
	}
	return append(listed("Audited on fewer cases than env.reference_n says, so a bound does not hold for", undersampled),
		fmt.Sprintf("Not checked here: that audits followed the plan (%s does that), and that truth and honest error "+
			"are as the config says.", option.Verify))
}
