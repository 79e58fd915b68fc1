package campaign

import (
	"cmp"
	"context"
	"encoding/hex"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/records/internal/logbook"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// withLog lets add append to the log, while no other process can. It writes nothing if that fails.
func (p *Plan) withLog(ctx context.Context, file record.File, add func(*history) error) error {
	unlock, err := logbook.Lock(p.campaign.logPath())
	if err != nil {
		return err
	}
	defer unlock()
	h, err := p.history(file)
	if err != nil {
		return err
	}
	before := len(h.log.Entries)
	if before == 0 && slices.ContainsFunc(h.changes, func(ch change) bool { return ch.departs() && ch.Kind != logbook.Extra }) {
		return option.Errorf("the config has amendments to a draw, and there is no log %s. If it is lost, restore your copy; "+
			"if the campaign is new, add them after the first draw", h.log.Path)
	}
	if before == 0 {
		err = h.append(&logbook.Entry{Format: logbook.Format, Version: logbook.Version, Statement: p.stated, Digest: p.Digest})
	}
	if err = cmp.Or(err, h.checkKey()); err != nil {
		return err
	}
	if err := add(h); err != nil || len(h.log.Entries) == before {
		return err
	}
	return h.log.Save(ctx)
}

func (h *history) checkKey() error {
	if h.log.Entries[0].Digest != h.Digest {
		return option.Errorf("%w: this is not the key that %s began with", ErrWrongDigest, h.log.Path)
	}
	return nil
}

func (h *history) append(entry *logbook.Entry) error {
	salt := h.signer.Sign("auditgame salt 2", strconv.Itoa(len(h.log.Entries)))
	entry.Salt = hex.EncodeToString(salt[:16])
	return cmp.Or(h.log.Add(entry), h.takeIn(entry))
}

// nextLogged draws the coming period if it is due, and otherwise shows the latest draw again.
func (p *Plan) nextLogged(ctx context.Context, file record.File) (chosen *Selection, err error) {
	err = p.withLog(ctx, file, func(h *history) error {
		t, notes, err := len(h.periods), note.List(nil), error(nil)
		if !p.options.SealOnly {
			t, notes, err = h.due()
		}
		switch {
		case err != nil:
		case t == len(h.periods):
			err = h.sealFindings()
		case t >= len(h.planned):
			err = h.plan(ctx, t)
		}
		if err == nil && !p.options.SealOnly {
			err = h.drawIfReady(ctx)
		}
		if err == nil {
			chosen = h.selection(t, slices.Concat(h.notes, unreadRows(file), notes))
		}
		return err
	})
	return chosen, err
}

// due returns the round to show, or to draw if it has no plan yet.
func (h *history) due() (t int, notes note.List, err error) {
	coming, latest := len(h.planned), h.latest()
	if t, err = h.roundAsked(h.ledger, -1); err != nil {
		return 0, nil, err
	}
	switch {
	case t > coming:
		return 0, nil, cmp.Or(h.checkWhole(coming), option.Period.Errorf("would skip %s; draw that first. "+
			"For a period without audits, amend audits_per_period to 0", h.periods[coming].Label))
	case t >= 0 && t < coming:
		return t, nil, nil
	case latest != nil && latest.draw == nil:
		return coming - 1, nil, nil
	case t >= 0:
		return t, nil, h.checkWhole(t)
	case latest == nil && h.reportsComingIn(0):
		return 0, nil, cmp.Or(h.checkWhole(0), option.Errorf("under half of the reports of %s are in; add the rest or, to draw without them, give %s",
			h.periods[0].Label, option.Period.Is(h.periods[0].Label)))
	case latest == nil:
		return 0, nil, h.checkWhole(0)
	}
	settled, drawn := h.settled(coming-1), latest.Random+latest.ForCause
	switch {
	case settled == 0 && drawn > 0 && (coming == len(h.periods) || !h.reportsIn(coming)):
		return coming - 1, nil, nil
	case settled == 0 && drawn > 0:
		return coming - 1, note.NoResultYet.Note().In(latest.Period).
			Remedy("To draw %s without one, give %s.", h.periods[coming].Label, option.Period.Is(h.periods[coming].Label)), nil
	case coming == len(h.periods):
		return coming, note.Ended.Note().In(latest.Period), nil
	case h.reportsIn(coming) || latest.Reported == nil && !h.reportsComingIn(coming) && 2*settled >= max(drawn, 1):
		return coming, nil, h.checkWhole(coming)
	}
	return coming - 1, note.NotDue.Note().In(h.periods[coming].Label).
		Remedy("To draw it without them, give %s.", option.Period.Is(h.periods[coming].Label)), nil
}

// settled counts the audits of a round that have a result, or were missed.
func (h *history) settled(t int) (count int) {
	missed := h.reasons(logbook.Missed)
	for place := range h.entries {
		if a := (audit{place, t}); h.planned[t].chose(place) && (missed[a] != "" || h.hasResult(a)) {
			count++
		}
	}
	return count
}

// reportsComingIn reports whether round t has some reports, but too few to go by.
func (h *history) reportsComingIn(t int) bool {
	return !h.reportsIn(t) && slices.ContainsFunc(h.entries, func(e *entry) bool { return !e.record.Rounds[t].Unreported() })
}

// checkWhole refuses to go on if round t, which has no plan, has so many audits that it must have been drawn.
func (h *history) checkWhole(t int) error {
	extra, audits := h.reasons(logbook.Extra), 0
	for place := range h.entries {
		if a := (audit{place, t}); h.hasResult(a) && extra[a] == "" {
			audits++
		}
	}
	if audits < 2 || 2*audits < h.budgets[t] {
		return nil
	}
	return option.Errorf("the file has %d audits in %s, and the log %s has no draw for it, so the log is lost or cut short. "+
		"Restore your copy. If those audits were never drawn, record them as extra in an amendment",
		audits, h.periods[t].Label, h.log.Path)
}

// news returns an entry with what the log lacks: the findings of the planned rounds, and the amendments up to a round.
func (h *history) news(amendedUpTo int) *logbook.Entry {
	return &logbook.Entry{
		Findings:   h.unsealed(len(h.planned)),
		Amendments: lists.Map(h.newChanges(amendedUpTo), func(ch change) logbook.Amendment { return ch.Amendment }),
	}
}

func (h *history) sealFindings() error {
	if entry := h.news(len(h.planned) - 1); len(entry.Findings)+len(entry.Amendments) > 0 {
		return h.append(entry)
	}
	return nil
}

// plan seals all that the draw of round t goes by.
func (h *history) plan(ctx context.Context, t int) error {
	members, entry := h.takingPart(t), h.news(t)
	plan := &logbook.Plan{Period: h.periods[t].Label, Firms: h.namesOf(members), Chances: make([]int64, len(members))}
	reportsIn := h.reportsIn(t)
	for _, place := range members {
		today := h.entries[place].record.Rounds[t]
		if reportsIn {
			plan.Reported, plan.N = append(plan.Reported, share(today.Reported)), append(plan.N, today.N)
		}
		if today.Audited {
			plan.Known = append(plan.Known, h.roster[place].Name)
		}
	}
	if entry.Plan = plan; t == h.Learning && t > 0 {
		plan.Error = h.measureError(entry.Findings)
	}
	// The steps need the entry before its chances are known, so a copy of the history takes it first.
	trial := *h
	trial.planned, trial.sealed, trial.recorded = slices.Clone(h.planned), maps.Clone(h.sealed), maps.Clone(h.recorded)
	if err := trial.takeIn(entry); err != nil {
		return err
	}
	draw, err := trial.checkDraws(ctx, trial.latest())
	if err != nil {
		return err
	}
	plan.Random, plan.ForCause, plan.OnReports = len(draw.Chosen), len(draw.ForCause), draw.OnReports
	if plan.Random > 0 {
		plan.Chances, plan.Priorities = inUnits(draw.Chances), draw.Priorities
	}
	h.justPlanned = true
	return h.append(entry)
}

// drawIfReady draws the latest plan, unless it is drawn or waits for a public value.
func (h *history) drawIfReady(ctx context.Context) error {
	r := h.latest()
	given := h.options.PublicValue
	if err := draws.CheckValue(given); err != nil {
		return option.PublicValue.Errorf("is wrong: %w", err)
	}
	switch {
	case given != "" && !h.PublicEachPeriod:
		return option.PublicValue.Errorf("is for a campaign with public_each_period")
	case r == nil || r.draw != nil && (given == "" || draws.PlainValue(given) == r.draw.PeriodValue):
		return nil
	case r.draw != nil:
		return option.Errorf("%s was drawn with another public value", r.Period)
	case h.PublicEachPeriod && given == "":
		return nil
	case h.PublicEachPeriod && h.justPlanned:
		return option.Errorf("%s has no seal yet; leave out %s, publish the seal, and then give a value that comes out after that",
			r.Period, option.PublicValue)
	case !h.PublicEachPeriod && h.PublicSource != "" && h.PublicValue == "":
		return option.Errorf("the draws wait for the public value of %q; give it as campaign.public_value", h.PublicSource)
	}
	values := &logbook.Draw{PublicValue: draws.PlainValue(h.PublicValue), PeriodValue: draws.PlainValue(given)}
	r.draw = values
	draw, err := h.checkDraws(ctx, r)
	if r.draw = nil; err != nil {
		return err
	}
	values.Random, values.ForCause = h.namesOf(draw.Chosen), h.namesOf(draw.ForCause)
	return h.append(&logbook.Entry{Draw: values})
}

// selection shows round t, which has no firms if there is nothing to audit.
func (h *history) selection(t int, notes note.List) *Selection {
	s := &Selection{Seal: h.latestSeal(), Notes: slices.Concat(notes, note.Coded.If(h.coded), h.doubted(note.DrawnShort))}
	r := h.roundAt(t)
	switch {
	case r == nil:
		s.Notes = append(s.Notes, note.Sealed.Note().With(note.Numbers{"findings": float64(len(h.sealed))})...)
		return s
	case r.draw == nil:
		s.Notes = append(s.Notes, note.AwaitsValue.Note().In(r.Period).Because(option.Textf("%q", h.PublicSource)).
			Remedy("Then give it with %s.", option.PublicValue)...)
		return s
	}
	s.Budget, s.Seal = r.Random+r.ForCause, r.seal
	for i, place := range h.takingPart(t) {
		s.Firms = append(s.Firms, Choice{
			Firm: r.Firms[i], Period: r.Period, Round: t, Audit: r.chose(place),
			Chance: float64(r.Chances[i]) / oversight.Certain, ForCause: r.forCause[place],
		})
	}
	slices.SortFunc(s.Firms, func(a, b Choice) int { return strings.Compare(a.Firm, b.Firm) })
	var silent []string
	for i, reported := range r.Reported {
		if reported == nil {
			silent = append(silent, r.Firms[i])
		}
	}
	s.Notes = slices.Concat(s.Notes, h.withoutCause(r), note.NoReportYet.On(silent))
	return s
}

// withoutCause names the rounds that had no audit for cause, for want of reports.
func (h *history) withoutCause(rounds ...*round) note.List {
	blind := lists.Filter(rounds, func(r *round) bool {
		return r.Reported == nil && h.roundOf(r.Period) >= h.Learning && oversight.AuditsForCause(h.Allocator, r.Random) > 0
	})
	return note.NoReportsYet.In(lists.Map(blind, func(r *round) string { return r.Period }))
}
