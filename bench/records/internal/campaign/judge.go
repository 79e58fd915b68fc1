package campaign

import (
	"context"
	"crypto/sha256"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// Docket is the records as a config reads them, ready to be judged under it.
type Docket struct {
	record.File // observed
	plan        *Plan
	ledger      *ledger // nil without a campaign
}

// Read lays the records out as [Plan.Next] does.
func Read(file record.File, cfg bench.Config) (*Docket, error) {
	// Floors and verdicts draw on no secret, so any key will do.
	plan, err := NewPlan(cfg, draws.NewSigner(make([]byte, sha256.Size)), Options{})
	if err != nil {
		return nil, err
	}
	d := &Docket{File: file, plan: plan}
	if plan.campaign == nil {
		d.Firms = lists.Map(file.Firms, plan.onOwnCalendar)
		return d, nil
	}
	if d.ledger, err = plan.ledger(file); err != nil {
		return nil, err
	}
	l, done := d.ledger, d.ledger.done()
	if done == 0 {
		return nil, option.Errorf("the file has no audit of the campaign's firms from %s on. %s",
			l.periods[0].Label, strings.Join(l.notes.Worded(note.Voice{Reader: file.Reader}).Texts(), " "))
	}
	d.Notes = slices.Concat(l.notes, l.doubted(note.JudgedShort))
	d.Firms = lists.Map(l.entries, func(e *entry) record.Firm {
		if !e.readable && e.doubt != nil {
			return record.Firm{Name: e.Name, Err: e.doubt}
		}
		firm := e.record
		firm.Rounds, firm.Seen = firm.Rounds[:done], firm.Seen[:done]
		return firm
	})
	return d, nil
}

func (p *Plan) onOwnCalendar(firm record.Firm) record.Firm {
	if firm.Err = firm.Fault(); firm.Err != nil {
		return firm
	}
	laidOut, err := p.timeline(firm.Rounds, nil)
	if err == nil && len(laidOut.past) > p.terms.Horizon {
		err = option.Errorf("it has %d periods, and the config's horizon is %d; say where the plan begins with "+
			"campaign.start, or choose periods with %s", len(laidOut.past), p.terms.Horizon, option.From)
	}
	if err != nil {
		return record.Firm{Name: firm.Name, Err: err}
	}
	firm.Rounds = laidOut.past
	return firm.ObservedUnder(p.terms)
}

// Audit judges the docket's one firm.
func (d *Docket) Audit(ctx context.Context) (*judge.Findings, error) {
	if len(d.Firms) != 1 {
		return nil, option.Errorf("the campaign has a roster of %d firms; name their column with %s", len(d.Firms), option.By)
	}
	p := d.plan
	findings, err := judge.Audit(ctx, d.Firms[0], judge.Options{
		Rule: p.Rule, Epsilon: p.terms.Epsilon, Horizon: p.terms.Horizon, Better: p.world.Better,
		DesignEffect: p.world.DesignEffect, ExtraSD: p.world.ExtraSD, LastingSD: p.world.LastingSD,
	}, p.enforced())
	if err != nil {
		return nil, err
	}
	findings.Notes = slices.Concat(d.Notes, findings.Notes, d.beyondEnforcing())
	return findings, nil
}

// AuditPanel judges all firms with the config's honest error. In a campaign the list is that of its steps.
func (d *Docket) AuditPanel(ctx context.Context) (*judge.Panel, error) {
	p := d.plan
	options := judge.PanelOptions{
		Rule: p.Rule, Epsilon: p.terms.Epsilon, Horizon: p.terms.Horizon, Better: p.world.Better,
		DesignEffect: p.world.DesignEffect, ExtraSD: &p.world.ExtraSD, LastingSD: &p.world.LastingSD,
	}
	var method judge.Method = judge.OneLook{}
	if l := d.ledger; l != nil {
		books, err := p.replay(ctx, l, l.done(), nil)
		if err != nil {
			return nil, err
		}
		evidence := judge.EveryLook{}
		for place, firm := range books.Firms {
			evidence[l.entries[place].Name] = judge.Evidence{EValue: books.EValues[place], Listed: firm.Listed}
		}
		options.FDR, method = l.FDR, evidence
	}
	panel, err := judge.AuditPanel(ctx, d.File, options, method, p.enforced())
	if err != nil {
		return nil, err
	}
	panel.Notes = append(panel.Notes, d.beyondEnforcing()...)
	return panel, nil
}

func (p *Plan) enforced() *judge.Plan {
	return &judge.Plan{Terms: p.terms, Floors: func(seen []record.Observation) ([]int, error) {
		_, floors, err := engine.Advise(p.ready, p.terms, p.filledIn(p.allowed(seen)), p.signer.Lottery(""))
		return floors, err
	}}
}

// beyondEnforcing says which of the config's assumptions a verdict cannot make true.
func (d *Docket) beyondEnforcing() note.List {
	planned := d.plan.terms.ReferenceN
	smaller := func(r record.Round) bool {
		return r.Audited && r.ReferenceN > 0 && (planned == 0 || r.ReferenceN < planned)
	}
	undersampled := d.Names(func(firm record.Firm) bool { return firm.Err == nil && firm.Periods(smaller) != nil })
	return slices.Concat(
		note.Undersampled.On(undersampled).Remedy("The plan's size is env.reference_n."),
		note.NotChecked.Note().Remedy("%s checks the first.", option.Verify))
}

// Progress is how far a campaign has come.
type Progress struct {
	Periods      []string
	Done, Audits int
	// Method names the allocator that shares out Budget in each period or, if that is 0, the Policy.
	Method string
	Budget int
	Policy policy.Policy
}

// Progress returns nil without a campaign.
func (d *Docket) Progress() *Progress {
	l := d.ledger
	if l == nil {
		return nil
	}
	progress := &Progress{Periods: l.labels(), Done: l.done(), Method: d.plan.Name, Budget: l.Audits, Policy: d.plan.Policy}
	for _, e := range l.entries {
		progress.Audits += len(e.record.Periods(func(r record.Round) bool { return r.Audited }))
	}
	return progress
}
