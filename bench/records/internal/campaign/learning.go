package campaign

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/logbook"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// measureError fits honest error to the sealed findings and some more. It returns nil if they are too few.
func (h *history) measureError(more []logbook.Finding) *logbook.Error {
	firms, void, count := lists.Map(h.roster, func(e *enrolled) record.Firm { return record.Firm{Name: e.Name} }), h.reasons(logbook.Void), 0
	for _, found := range h.sealedAnd(more) {
		a := h.auditOf(found.Firm, found.Period)
		if a.t < h.Learning && found.Reported != nil && void[a] == "" {
			firms[a.place].Rounds = append(firms[a.place].Rounds, roundOfFinding(found))
			count++
		}
	}
	const fewest = 10
	if count < fewest {
		return nil
	}
	file := record.File{Firms: lists.Map(firms, func(firm record.Firm) record.Firm { return firm.ObservedUnder(h.terms) })}
	carried := judge.Carry(file, judge.PanelOptions{Epsilon: h.terms.Epsilon, DesignEffect: h.terms.DesignEffect, Better: h.terms.Better}, nil)
	return &logbook.Error{ExtraSD: carried.ExtraSD, LastingSD: carried.LastingSD, Tails: carried.Tails}
}

// measured returns the error that the log has for the rounds after those of learning, or nil.
func (h *history) measured() *logbook.Error {
	if r := h.roundAt(h.Learning); r != nil {
		return r.Error
	}
	return nil
}

func isPossible(e *logbook.Error) bool {
	return min(e.ExtraSD, e.LastingSD) >= 0 && max(e.ExtraSD, e.LastingSD) <= honest.LargestExtra && (e.Tails == 0 || e.Tails > 2)
}

// learningNotes say where the measuring stands.
func (h *history) learningNotes() note.List {
	periods, measured := note.Numbers{"learning": float64(h.Learning)}, h.measured()
	switch {
	case h.Learning == 0:
		return nil
	case len(h.planned) <= h.Learning:
		return note.Learning.Note().With(periods)
	case measured == nil:
		return note.NothingLearnt.Note().With(periods)
	}
	periods["extra"], periods["lasting"] = measured.ExtraSD, measured.LastingSD
	const farAbove = 1.5
	suspect := measured.LastingSD > farAbove*h.world.LastingSD || measured.ExtraSD > farAbove*math.Hypot(h.world.ExtraSD, h.world.LastingSD)
	leftOut, counted := h.voidInLearning()
	return slices.Concat(note.Learnt.Note().With(periods), note.LearntWithoutVoid.If(leftOut > 0),
		slices.Concat(note.LearntHigh.If(suspect), note.LearntFromVoid.If(counted > 0)).
			Remedy("That error stands to the end. For a sharper list, correct any slips and begin a new campaign from %s.", option.Panel))
}

// voidInLearning counts the void findings that the measured error leaves out, and those that were declared too late for that.
func (h *history) voidInLearning() (leftOut, counted int) {
	var inTime []audit
	for _, r := range h.planned[:h.Learning+1] {
		inTime = append(inTime, h.recordedWith(r, logbook.Void)...)
	}
	for a := range h.reasons(logbook.Void) {
		switch {
		case a.t >= h.Learning:
		case slices.Contains(inTime, a):
			leftOut++
		default:
			counted++
		}
	}
	return leftOut, counted
}
