package campaign

import (
	"cmp"
	"context"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/records/internal/logbook"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// play takes the campaign's steps for so many rounds, as the log has them. Each entry's findings come
// in before the next plan, and those that are given here come in last. With check, each plan is made again
// and handed to it; that needs the key.
func (h *history) play(ctx context.Context, rounds int, last []logbook.Finding, check func(*round, oversight.Draw),
) (*oversight.Books, error) {
	books, owed := oversight.New(h.rules(oversight.Version2)), map[int]bool{}
	h.filed = make([][]view.Filed, rounds)
	for t := range rounds {
		r, step := h.roundAt(t), h.stepAt(t)
		if measured := h.measured(); measured != nil && t == h.Learning {
			books.Measured(measured.ExtraSD, measured.LastingSD, measured.Tails)
		}
		switch {
		case r == nil:
		case check != nil:
			h.prepareDraw(&step, r, owed)
		default:
			step.Reports = func([]float64) []view.Filed { return h.filedIn(t) }
		}
		step.Audit = func(draw oversight.Draw) (found []oversight.Finding) {
			if r != nil && check != nil {
				check(r, draw)
			} else if r != nil {
				h.filed[t] = draw.Reports
			}
			return h.weighed(h.arriving(t, rounds, last))
		}
		if err := cmp.Or(ctx.Err(), h.step(books, step)); err != nil {
			return nil, err
		}
	}
	return books, nil
}

func (h *history) stepAt(t int) oversight.Period {
	step := oversight.Period{T: t, Budget: h.budgets[t], Joining: h.joining(t), Members: h.takingPart(t)}
	for _, ch := range h.changes {
		if ch.t == t && ch.Kind == logbook.Succeeded {
			step.Successions = append(step.Successions, oversight.Succession{From: ch.place, To: ch.heir})
		}
	}
	return step
}

// owe adds the firms that are owed an audit in round t, as the log then has a missed or void one of theirs. A successor takes over the debt.
func (h *history) owe(owed map[int]bool, t int) {
	missed := lists.Filter(h.recordedWith(h.planned[t], logbook.Missed), func(a audit) bool { return a.t < t })
	if t > 0 { // An audit may be declared missed before it is drawn.
		missed = append(missed, lists.Filter(h.recordedWith(h.planned[t-1], logbook.Missed), func(a audit) bool { return a.t == t-1 })...)
	}
	for _, a := range missed {
		if h.planned[a.t].chose(a.place) {
			owed[a.place] = true
		}
	}
	for _, a := range h.recordedWith(h.planned[t], logbook.Void) {
		owed[a.place] = true
	}
	for _, ch := range h.changes {
		if ch.Kind == logbook.Succeeded && ch.t <= t && owed[ch.place] {
			owed[ch.heir] = true
			delete(owed, ch.place)
		}
	}
}

// prepareDraw gives a step its randomness and its reports. A firm is owed an audit until it is chosen again.
func (h *history) prepareDraw(step *oversight.Period, r *round, owed map[int]bool) {
	h.owe(owed, step.T)
	if step.Budget == 0 {
		return
	}
	for i, place := range step.Members {
		if owed[place] {
			step.Owed = append(step.Owed, i)
		}
	}
	maps.DeleteFunc(owed, func(place int, _ bool) bool { return r.chose(place) })
	step.Random = h.streamOf(r.Period, cmp.Or(r.draw, &logbook.Draw{}))
	if r.Reported == nil {
		return
	}
	step.Reports = func([]float64) []view.Filed {
		filed := make([]view.Filed, len(r.Reported))
		for i, reported := range r.Reported {
			filed[i] = view.Filed{Value: h.terms.Better.Mirror(valueOf(reported)), N: min(r.N[i], h.terms.NMax)}
		}
		return filed
	}
}

// recordedWith returns the audits of the amendments of one kind that came after the plan before r, and by r's own.
func (h *history) recordedWith(r *round, kind string) (audits []audit) {
	for _, entry := range r.entries {
		for _, a := range entry.Amendments {
			if a.Kind == kind {
				audits = append(audits, h.auditOf(a.Firm, a.Period))
			}
		}
	}
	return audits
}

// filedIn returns the reports of round t as a judge has them, whether or not they were in at the draw.
func (h *history) filedIn(t int) []view.Filed {
	return lists.Map(h.takingPart(t), func(place int) view.Filed {
		seen := h.entries[place].record.Seen[t].Mirrored
		return view.Filed{Value: seen.Reported, N: seen.N}
	})
}

func (h *history) streamOf(period string, values *logbook.Draw) rand.Source {
	return h.signer.Stream("auditgame draw 2", period, values.PublicValue, values.PeriodValue)
}

// arriving returns the findings that come in after round t, and before the next. It leaves out those of rounds that are not played.
func (h *history) arriving(t, rounds int, last []logbook.Finding) (found []logbook.Finding) {
	var entries []*logbook.Entry
	if next := h.roundAt(t + 1); next != nil {
		entries = next.entries
	}
	if t == min(len(h.planned), rounds)-1 {
		entries = slices.Concat(entries, h.since)
	}
	for _, entry := range entries {
		found = append(found, lists.Filter(entry.Findings, func(f logbook.Finding) bool { return h.roundOf(f.Period) < rounds })...)
	}
	// Those of a round without a draw can come in at once.
	return append(found, lists.Filter(last, func(f logbook.Finding) bool {
		return min(max(h.roundOf(f.Period), len(h.planned)-1), rounds-1) == t
	})...)
}

// weighed returns the findings that have a report, as the books take them.
func (h *history) weighed(findings []logbook.Finding) (found []oversight.Finding) {
	for _, f := range findings {
		a := h.auditOf(f.Firm, f.Period)
		if f.Reported == nil || h.void[a] != "" {
			continue
		}
		found = append(found, oversight.Finding{
			Place: a.place, T: a.t, Chosen: h.groundsOf(a), Foreseen: h.roundAt(a.t).foreseen(a.place),
			Audit: record.ObserveUnder(roundOfFinding(f), h.terms).Mirrored.Clipped(),
		})
	}
	return found
}

func (h *history) groundsOf(a audit) oversight.Grounds {
	r := h.roundAt(a.t)
	switch {
	case h.planned == nil:
		return oversight.Unclear
	case r == nil || !r.random[a.place] || slices.Contains(r.Known, h.roster[a.place].Name):
		return oversight.ForCause
	}
	return oversight.GroundsOfDraw(r.OnReports)
}

// inUnits returns chances as the log has them.
func inUnits(chances []float64) []int64 {
	return lists.Map(chances, func(chance float64) int64 { return int64(chance * oversight.Certain) })
}

// agrees reports whether the log's round is the one that was made again.
func (h *history) agrees(r *round, again oversight.Draw) bool {
	if r.Random+r.ForCause != h.budgets[h.roundOf(r.Period)] || r.ForCause != len(again.ForCause) {
		return false
	}
	samePlan := r.Random == 0 || slices.Equal(r.Chances, inUnits(again.Chances)) &&
		slices.Equal(r.Priorities, again.Priorities) && r.OnReports == again.OnReports
	return samePlan && (r.draw == nil ||
		slices.Equal(r.draw.Random, h.namesOf(again.Chosen)) && slices.Equal(r.draw.ForCause, h.namesOf(again.ForCause)))
}

// checkDraws makes every draw of the log again, but for the latest if that is open, which it returns.
// A draw leaves out the findings that were void by its time, so each new one takes a play from the start.
func (h *history) checkDraws(ctx context.Context, open *round) (draw oversight.Draw, err error) {
	var wrong []string
	then, from := *h, 0
	then.void = map[audit]string{}
	check := func(r *round, again oversight.Draw) {
		if r == open {
			draw = again
		} else if h.roundOf(r.Period) >= from && !h.agrees(r, again) {
			wrong = append(wrong, r.Period)
		}
	}
	for t, r := range h.planned {
		for _, a := range h.recordedWith(r, logbook.Void) {
			then.void[a], from = logbook.Void, t
		}
		if next := h.roundAt(t + 1); next != nil && h.recordedWith(next, logbook.Void) == nil {
			continue
		}
		if _, err := then.play(ctx, t+1, nil, check); err != nil {
			return draw, err
		}
	}
	if wrong != nil {
		err = option.Errorf("%w: the log's draw of %s is not the one that the key and the config give", ErrWrongDigest, wrong[0])
	}
	return draw, err
}
