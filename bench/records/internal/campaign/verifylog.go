package campaign

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/records/internal/logbook"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// The kinds of departure. The first four pass.
const (
	Missed       = "missed"
	Extra        = "extra"
	Void         = "void"
	Changed      = "changed"
	NotAudited   = "not audited"
	NotDrawn     = "not drawn"
	PeriodPassed = "no draw"
)

// verifyLogged makes every draw again from the log, and holds today's file against both.
func (p *Plan) verifyLogged(ctx context.Context, file record.File) (*Verification, error) {
	h, err := p.history(file)
	if err != nil {
		return nil, err
	}
	if len(h.planned) == 0 {
		return nil, option.Errorf("the log %s is lost or has no draw, so there is nothing to verify", h.log.Path)
	}
	if err := h.checkKey(); err != nil {
		return nil, err
	}
	if _, err := h.checkDraws(ctx, nil); err != nil {
		return nil, err
	}
	until, err := p.roundAsked(h.ledger, len(h.periods))
	if err != nil {
		return nil, err
	}
	if until == 0 {
		return nil, option.Period.Errorf("is the campaign's first, so there is nothing before it to verify")
	}
	v := &Verification{Firms: len(h.entries), Through: h.periods[0].Label, Notes: slices.Concat(h.notes, unreadRows(file), note.Coded.If(p.coded))}
	missed, extra, void := h.reasons(logbook.Missed), h.reasons(logbook.Extra), h.reasons(logbook.Void)
	for t := range until {
		label := h.periods[t].Label
		v.Notes = append(v.Notes, note.Awaited.If(h.awaited(t) && t > 0).In(label).
			Remedy("To check only the periods before it, give %s.", option.Period.Is(label))...)
		if h.verifyRound(v, t, missed, extra, void) {
			v.Through = label
		}
	}
	changed := slices.Concat(h.changedValues(), h.lateAndAudited())
	v.Explained = append(v.Explained, lists.Filter(changed, func(d Departure) bool { return h.roundOf(d.Period) < until })...)
	v.Notes = append(v.Notes, note.Unfinished.In(h.labels()[len(h.drawn()):])...)
	for _, e := range h.entries {
		if e.doubt != nil {
			v.Unchecked = append(v.Unchecked, fmt.Sprintf("%s (%s)", e.Name, option.Words(e.doubt, file.Reader)))
		}
	}
	v.Notes = append(v.Notes, h.toCompare()...)
	return v, nil
}

// awaited reports whether round t is the latest, and nothing has come of it yet.
func (h *history) awaited(t int) bool {
	r := h.roundAt(t)
	if r == nil || r != h.latest() || t+1 < len(h.periods) && h.reportsIn(t+1) {
		return false
	}
	return r.draw == nil || r.Random > 0 && h.settled(t) == 0
}

// verifyRound reports whether there was anything to check.
func (h *history) verifyRound(v *Verification, t int, missed, extra, void map[audit]string) bool {
	r, period := h.roundAt(t), h.periods[t].Label
	before := len(v.Departures) + len(v.Explained)
	if r == nil && h.reportsIn(t) || r != nil && r.draw == nil {
		v.Departures = append(v.Departures, Departure{Period: period, Kind: PeriodPassed})
	}
	for place, e := range h.entries {
		a := audit{place, t}
		d := Departure{Firm: e.Name, Period: period, Audited: h.hasResult(a)}
		switch {
		case d.Audited && void[a] != "":
			d.Kind, d.Detail = Void, void[a]
			v.Explained = append(v.Explained, d)
		case r.chose(place) && missed[a] != "": // It steers later draws, even if the audit was made after all.
			d.Kind, d.Detail = Missed, missed[a]
			v.Explained = append(v.Explained, d)
		case r.chose(place) == d.Audited:
		case d.Audited && extra[a] != "":
			d.Kind, d.Detail = Extra, extra[a]
			v.Explained = append(v.Explained, d)
		default:
			v.Departures = append(v.Departures, d.withKind())
		}
	}
	if r != nil {
		v.Rounds += len(r.Firms)
		return true
	}
	return len(v.Departures)+len(v.Explained) > before
}

func (d Departure) withKind() Departure {
	if d.Kind = NotAudited; d.Audited {
		d.Kind = NotDrawn
	}
	return d
}

// changedValues holds today's file against the sealed findings, and the reports that the draws went by.
func (h *history) changedValues() (changed []Departure) {
	for t, r := range h.planned {
		for place, e := range h.entries {
			today := e.record.Rounds[t]
			var details []string
			compare := func(what string, sealed, now float64) {
				if sealed != now && !(math.IsNaN(sealed) && math.IsNaN(now)) {
					details = append(details, fmt.Sprintf("%s was sealed as %s, and is now %s", what, inWords(sealed), inWords(now)))
				}
			}
			found, audited := h.sealed[audit{place, t}]
			if !audited {
				found.Reported, found.N = h.reportAtDraw(audit{place, t})
			}
			if audited || e.filed[t] && r.Reported != nil {
				compare("the report", valueOf(found.Reported), today.Reported)
				compare("n", float64(found.N), float64(today.N))
			}
			if audited {
				compare("the finding", found.Reference, today.Found())
				compare("reference_n", float64(found.ReferenceN), float64(today.ReferenceN))
			}
			if details != nil {
				changed = append(changed, Departure{e.Name, today.Period, audited, Changed, strings.Join(details, "; ")})
			}
		}
	}
	return changed
}

// lateAndAudited are the reports that a draw lacked, and that were then sealed with their findings.
func (h *history) lateAndAudited() (late []Departure) {
	for t, r := range h.planned {
		for i, place := range h.takingPart(t) {
			if r.Reported != nil && r.Reported[i] == nil && h.sealed[audit{place, t}].Reported != nil {
				late = append(late, Departure{r.Firms[i], r.Period, true, Changed, "the report came after the draw"})
			}
		}
	}
	return late
}

func inWords(value float64) string {
	if math.IsNaN(value) {
		return "missing"
	}
	return rounding.Exact(value)
}

// toCompare is what only a reader can check, against what was published.
func (h *history) toCompare() note.List {
	var seals, values, amendments []option.Text
	for _, r := range h.drawn() {
		seals = append(seals, option.Textf("%s %s", r.Period, r.seal))
		if r.draw.PeriodValue != "" {
			values = append(values, option.Textf("%s %s", r.Period, r.draw.PeriodValue))
		}
	}
	if last := h.log.Entries[len(h.log.Entries)-1]; last.Draw == nil {
		seals = append(seals, option.Textf("last %s", last.Seal))
	}
	for _, ch := range h.changes {
		if !ch.departs() {
			amendments = append(amendments, option.Textf("from %s, %s", ch.Period, ch.inWords()))
		}
	}
	open := h.news(len(h.planned) - 1)
	return slices.Concat(
		note.Unsealed.If(len(open.Findings)+len(open.Amendments) > 0).Remedy("%s seals them.", option.SealOnly).
			With(note.Numbers{"findings": float64(len(open.Findings)), "amendments": float64(len(open.Amendments))}),
		h.withoutCause(h.planned...), h.knownBeforeDraw(), h.learningNotes(),
		note.Amendments.If(amendments != nil).Because(option.Join(amendments, "; ")),
		note.Seals.Note().Because(option.Join(seals, ", ")),
		note.PublicValue.If(values != nil).
			Because(option.Textf("each of these is the first value of %q after its period's seal (%s)", h.PublicSource, option.Join(values, ", "))),
		note.PublicValue.If(h.PublicValue != "").Because(option.Textf("%q is the public value of %q", h.PublicValue, h.PublicSource)))
}
