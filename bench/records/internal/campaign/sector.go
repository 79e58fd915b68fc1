package campaign

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/stats/survey"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
)

// sector estimates the mean gap of each period and of all. Without known chances it is that of the audited firms.
func (d *Docket) sector() (gaps []judge.PeriodGap, _ note.List) {
	known := d.history != nil && d.history.planned != nil && !slices.ContainsFunc(d.history.planned, (*round).sparesSomeone)
	periods, lacking := make([]survey.Period, d.done), 0
	for t := range periods {
		if known {
			periods[t] = d.history.surveyOf(t, &lacking)
		} else {
			periods[t] = d.ledger.auditsOf(t)
		}
	}
	add := func(label string, mean survey.Mean) {
		gaps = append(gaps, judge.PeriodGap{Period: label, Gap: mean.Gap, GapLow: mean.Low, GapHigh: mean.High})
	}
	var unseen []string
	for t, p := range periods {
		add(d.ledger.periods[t].Label, survey.Estimate(p))
		if p.Unseen() {
			unseen = append(unseen, d.ledger.periods[t].Label)
		}
	}
	all := survey.Estimate(periods...)
	add("all", all)
	numbers := note.Numbers{"mean": all.Gap, "low": all.Low, "high": all.High}
	switch {
	case math.IsNaN(all.Low):
		return gaps, nil
	case !known:
		return gaps, note.AuditedOnly.Note().With(numbers)
	}
	return gaps, slices.Concat(note.Sector.Note().With(numbers), note.SectorOmits.In(unseen),
		note.SectorLacks.If(lacking > 0).With(note.Numbers{"lacking": float64(lacking)}))
}

// sparesSomeone reports whether some firm had no chance, though others had.
func (r *round) sparesSomeone() bool { return r.Random > 0 && slices.Min(r.Chances) == 0 }

// isCounted leaves out a report so far above 100% that it must be a slip.
func isCounted(r record.Round) bool { return !r.Unreported() && r.Reported <= record.LargestPlausible }

func surveyed(r record.Round, chance float64) survey.Audit {
	return survey.Audit{Gap: r.Reported - r.Reference, Chance: chance, Variance: referenceVariance(r)}
}

// auditsOf takes the audits of round t as a small sample of like firms.
func (l *ledger) auditsOf(t int) (p survey.Period) {
	const small = 1e-9
	for _, e := range l.entries {
		if r := e.record.Rounds[t]; isCounted(r) && r.Compared() {
			p.Reports, p.Drawn = p.Reports+1, append(p.Drawn, surveyed(r, small))
		}
	}
	return p
}

// surveyOf sorts round t's audits. The reports with the very highest priorities are audited whatever the draw. Any other
// audit for cause has no known chance, and is left out. It adds the chosen firms that have no result to lacking.
func (h *history) surveyOf(t int, lacking *int) (p survey.Period) {
	plan := h.roundAt(t)
	if plan == nil {
		return p
	}
	bar := int64(math.MaxInt64)
	if plan.ForCause > 0 {
		bar = slices.Sorted(slices.Values(plan.Priorities))[len(plan.Priorities)-1-plan.ForCause]
	}
	for i, place := range h.takingPart(t) {
		r := h.entries[place].record.Rounds[t]
		if !isCounted(r) {
			continue
		}
		p.Reports++
		if plan.chose(place) && !r.Compared() {
			*lacking++
		}
		certain := plan.Chances[i] == oversight.Certain || plan.ForCause > 0 && plan.Priorities[i] > bar
		if certain && r.Compared() {
			p.Certain = append(p.Certain, surveyed(r, 1))
			continue
		}
		guess := h.terms.Better.Signed(guessedGap(h.filed[t][i]))
		p.Guessed += guess
		if plan.random[place] && r.Compared() {
			drawn := surveyed(r, float64(plan.Chances[i])/oversight.Certain)
			drawn.Gap -= guess
			p.Drawn = append(p.Drawn, drawn)
		}
	}
	return p
}

// guessedGap takes a surprising report to be off by what was not expected, and an ordinary one to be right.
func guessedGap(report view.Filed) float64 {
	const ordinary, surprising = 1, 3
	return (report.Value - report.Expected) * min(max((math.Abs(report.Surprise)-ordinary)/(surprising-ordinary), 0), 1)
}
