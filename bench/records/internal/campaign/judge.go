package campaign

import (
	"context"
	"crypto/sha256"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/logbook"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// Docket is the records as a config reads them, ready to be judged under it.
type Docket struct {
	record.File              // observed
	cfg         bench.Config // with the honest error that the campaign has measured, if it has
	plan        *Plan
	ledger      *ledger  // nil without a campaign
	history     *history // nil but in version 2
	// done counts the rounds that are judged, and unsealed are the findings that the log still lacks.
	done     int
	unsealed []logbook.Finding
}

// Read lays the records out as [Plan.Next] does.
func Read(file record.File, cfg bench.Config) (*Docket, error) {
	// Floors and verdicts draw on no secret, so any key will do.
	plan, err := NewPlan(cfg, draws.NewSigner(make([]byte, sha256.Size)), Options{})
	if err != nil {
		return nil, err
	}
	d := &Docket{File: file, cfg: cfg, plan: plan}
	if plan.campaign == nil {
		d.Firms = lists.Map(file.Firms, plan.onOwnCalendar)
		return d, nil
	}
	if plan.campaign.logged() {
		err = d.readLog(file)
	} else if d.ledger, err = plan.ledger(file); err == nil {
		d.done, d.Notes = d.ledger.done(), note.Version1.Note()
	}
	if err != nil {
		return nil, err
	}
	l, done := d.ledger, d.done
	if done == 0 {
		return nil, option.Errorf("the file has no audit of the campaign's firms from %s on. %s",
			l.periods[0].Label, strings.Join(l.notes.Worded(note.Voice{Reader: file.Reader}).Texts(), " "))
	}
	d.Notes = slices.Concat(l.notes, l.doubted(note.JudgedShort), d.Notes)
	labels := l.labels()
	d.Firms = lists.Map(l.entries, func(e *entry) record.Firm {
		if !e.readable && e.doubt != nil {
			return record.Firm{Name: e.Name, Err: e.doubt}
		}
		firm := e.record
		firm.Rounds, firm.Seen, firm.Smallest = firm.Rounds[:done], firm.Seen[:done], e.SmallestSample(plan.terms)
		firm.Excused = slices.Concat(labels[:e.from], labels[e.until:])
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
	firm.Rounds, firm.Smallest = laidOut.past, p.terms.NMin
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
		DesignEffect: p.world.DesignEffect, ExtraSD: d.cfg.Env.ExtraSD, LastingSD: d.cfg.Env.LastingSD,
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
		DesignEffect: p.world.DesignEffect, ExtraSD: &d.cfg.Env.ExtraSD, LastingSD: &d.cfg.Env.LastingSD,
	}
	var method judge.Method = judge.OneLook{}
	if d.ledger != nil {
		books, err := d.books(ctx)
		if err != nil {
			return nil, err
		}
		everyLook := d.everyLook(books)
		if err := d.listNobodyByVoiding(ctx, &everyLook); err != nil {
			return nil, err
		}
		everyLook.Heirs = d.heirs(everyLook.Firms)
		options.FDR, method = d.ledger.FDR, everyLook
	}
	panel, err := judge.AuditPanel(ctx, d.File, options, method, p.enforced())
	if err != nil {
		return nil, err
	}
	var onSector note.List
	if d.ledger != nil {
		panel.Sector, onSector = d.sector()
	}
	panel.Notes = slices.Concat(panel.Notes, onSector, d.beyondEnforcing())
	return panel, nil
}

func (d *Docket) books(ctx context.Context) (*oversight.Books, error) {
	if d.history != nil {
		return d.history.playForJudge(ctx, d.done, d.unsealed)
	}
	return d.plan.replay(ctx, d.ledger, d.done, nil)
}

func (d *Docket) everyLook(books *oversight.Books) judge.EveryLook {
	l := d.ledger
	method := judge.EveryLook{Firms: map[string]judge.Evidence{}, Tails: d.cfg.Campaign.Tails, LargerError: books.LargerError()}
	if d.history != nil {
		method.ForCause = slices.ContainsFunc(d.history.planned, func(r *round) bool { return r.ForCause > 0 || r.OnReports })
		method.OnReports = slices.ContainsFunc(d.history.planned, func(r *round) bool { return r.OnReports })
	}
	for place, firm := range books.Firms {
		evidence := judge.Evidence{EValue: books.EValue(place)}
		if firm.Listed {
			evidence.ListedIn = l.periods[books.ListedIn(place)].Label
		}
		method.Firms[l.entries[place].Name] = evidence
	}
	return method
}

// heirs names the successors of listed firms.
func (d *Docket) heirs(firms map[string]judge.Evidence) (names []string) {
	for _, ch := range d.ledger.changes {
		if ch.Kind == logbook.Succeeded && ch.t < d.done && firms[ch.Firm].ListedIn != "" {
			names = append(names, ch.Successor)
		}
	}
	return names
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
	larger := func(r record.Round) bool { return r.Audited && r.N > d.plan.terms.NMax }
	capped := d.Names(func(firm record.Firm) bool { return firm.Err == nil && firm.Periods(larger) != nil })
	var scaled []string
	if d.ledger != nil {
		scaled = lists.Map(lists.Filter(d.ledger.entries, func(e *entry) bool { return e.Scale > 1 }), func(e *entry) string { return e.Name })
	}
	return slices.Concat(
		note.Scaled.On(scaled).Remedy("That is the roster's error_scale."),
		note.SizeCapped.On(capped).With(note.Numbers{"most": float64(d.plan.terms.NMax)}).Remedy("That is env.n_max."),
		note.Undersampled.On(undersampled).Remedy("The plan's size is env.reference_n."),
		note.NotChecked.Note().Remedy("%s checks the first.", option.Verify))
}
