package campaign

import (
	"context"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/logbook"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// readLog puts what was sealed in the place of what today's file says.
func (d *Docket) readLog(file record.File) (err error) {
	if d.history, err = d.plan.history(file); err != nil {
		return err
	}
	h := d.history
	d.ledger, d.done, h.void = h.ledger, len(h.planned), h.reasons(logbook.Void)
	switch {
	case h.planned == nil:
		d.done = h.done()
	case d.done < len(h.periods) && h.over(d.done): // A tip-off may come before the draw.
		d.done++
	case h.awaited(d.done-1) && !h.hasAnyResult(d.done-1):
		d.done--
	}
	var changed, changedIn, later, laterIn []string
	for _, c := range lists.Filter(h.changedValues(), func(c Departure) bool { return c.Audited && !h.isVoid(c) }) {
		changed, changedIn = append(changed, c.Firm), append(changedIn, c.Period)
	}
	for _, found := range h.unsealed(len(h.periods)) {
		if h.roundOf(found.Period) < d.done {
			d.unsealed = append(d.unsealed, found)
		} else {
			later, laterIn = append(later, found.Firm), append(laterIn, found.Period)
		}
	}
	d.Notes = slices.Concat(note.NoLog.If(h.planned == nil).Remedy("It belongs at %s.", h.log.Path),
		note.Restated.On(changed).In(changedIn...).
			Remedy("%s shows both values. If a sealed finding was mistyped, make it void in an amendment.", option.Verify),
		h.voided(), h.knownBeforeDraw(), h.learningNotes(),
		note.Strays.On(later).In(laterIn...))
	for _, found := range h.sealedAnd(d.unsealed) {
		a := h.auditOf(found.Firm, found.Period)
		e, asSealed := h.entries[a.place], roundOfFinding(found)
		if asSealed.Unreported() {
			asSealed.Fault = e.record.Rounds[a.t].Fault
		}
		if h.void[a] != "" {
			asSealed.Audited, asSealed.Reference, asSealed.ReferenceN = false, 0, 0
			e.record.Notes = append(e.record.Notes, note.OwnVoid.Note().In(found.Period)...)
		}
		e.record.Rounds[a.t], e.record.Seen[a.t], e.readable = asSealed, record.ObserveUnder(asSealed, h.terms), true
	}
	h.markLate()
	if measured := h.measured(); measured != nil {
		d.cfg.Campaign = new(*d.cfg.Campaign)
		d.cfg.Env.ExtraSD, d.cfg.Env.LastingSD, d.cfg.Campaign.Tails = measured.ExtraSD, measured.LastingSD, measured.Tails
	}
	return nil
}

func (h *history) hasAnyResult(t int) bool {
	return slices.ContainsFunc(h.takingPart(t), func(place int) bool { return h.hasResult(audit{place, t}) })
}

// playForJudge also plays a planned round that has no result yet, so that the list is the one which its draw went by.
func (h *history) playForJudge(ctx context.Context, rounds int, unsealed []logbook.Finding) (*oversight.Books, error) {
	return h.play(ctx, max(rounds, len(h.planned)), unsealed, nil)
}

// markLate notes for each firm the draws that went by the reports, and lacked its own.
func (h *history) markLate() {
	for t, r := range h.planned {
		if r.Reported == nil {
			continue
		}
		for i, place := range h.takingPart(t) {
			if firm := &h.entries[place].record; r.Reported[i] == nil {
				firm.Late = append(firm.Late, r.Period)
			}
		}
	}
}

func (h *history) isVoid(d Departure) bool { return h.void[h.auditOf(d.Firm, d.Period)] != "" }

func (h *history) voided() note.List {
	void := lists.Filter(h.changes, func(ch change) bool { return ch.Kind == logbook.Void })
	firms := lists.Map(void, func(ch change) string { return ch.Firm })
	return note.Voided.On(firms).In(lists.Map(void, func(ch change) string { return ch.Period })...)
}

// knownBeforeDraw names the random audits that count as audits for cause, as the file had a result before the draw.
func (h *history) knownBeforeDraw() note.List {
	var firms, periods []string
	for _, r := range h.planned {
		for _, name := range r.Known {
			if place, found := h.byName.Find(name); found && r.random[place] {
				firms, periods = append(firms, name), append(periods, r.Period)
			}
		}
	}
	return note.KnownBefore.On(firms).In(periods...)
}

// listNobodyByVoiding takes off the list whoever would not be on it if the void findings counted too.
func (d *Docket) listNobodyByVoiding(ctx context.Context, method *judge.EveryLook) error {
	if d.history == nil || len(d.history.void) == 0 {
		return nil
	}
	whole := *d.history
	whole.void = nil
	books, err := whole.playForJudge(ctx, d.done, d.unsealed)
	if err != nil {
		return err
	}
	for place, firm := range books.Firms {
		if name := d.ledger.entries[place].Name; !firm.Listed && method.Firms[name].ListedIn != "" {
			method.Firms[name], method.ByVoiding = judge.Evidence{EValue: books.EValue(place)}, append(method.ByVoiding, name)
		}
	}
	return nil
}
