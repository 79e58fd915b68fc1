package document

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
)

// worksheet is a firm's record as its page prints it, with digits enough for the page's figures to follow from it.
type worksheet struct {
	*Pages
	standing judge.Standing
	rounds   []record.Round
	digits   int // after the point
	// By round, as printed. Errors are NaN for a round that has no part in the mean.
	reported, found, errors []float64
	// The factors turn the error of the table into the standard error, and that into the ends of the interval.
	lasting, factor, below, above float64
}

func (d *Pages) worksheetOf(firm record.Firm, s judge.Standing) *worksheet {
	errors := d.errorsOf(firm.Seen, s)
	const mostMore = 6
	for more := 0; ; more++ {
		w := &worksheet{Pages: d, standing: s, rounds: firm.Rounds, digits: d.Decimals + more}
		w.reported = lists.Map(firm.Rounds, func(r record.Round) float64 { return w.printed(d.Rate(r.Reported)) })
		w.found = lists.Map(firm.Rounds, func(r record.Round) float64 { return w.printed(d.Rate(r.Found())) })
		w.errors = lists.Map(errors, func(err float64) float64 { return w.printed(d.Rate(err)) })
		if w.fitFactors() || more == mostMore {
			return w
		}
	}
}

func (w *worksheet) write(x float64) string { return strconv.FormatFloat(x, 'f', w.digits, 64) }

func (w *worksheet) printed(x float64) float64 {
	read, _ := strconv.ParseFloat(w.write(x), 64) // It is a number, or NaN.
	return read
}

// errorsOf returns the standard errors by which the firm's audits were weighed. One that scatters wildly has an
// extra deviation of its own.
func (d *Pages) errorsOf(seen []record.Observation, s judge.Standing) []float64 {
	model := pooling.Model{DesignEffect: d.panel.DesignEffect, Epsilon: d.panel.Epsilon, ExtraSD: d.panel.ExtraSD}
	audits, withSlips := record.PlausibleAudits(seen), len(record.Audits(seen)) == s.Audits
	if withSlips {
		audits = record.Audits(seen)
	}
	for _, own := range []pooling.Model{model, model.FitWithin(audits)} {
		if model = own; math.Abs(d.panel.Better.Signed(own.Pool(audits).Mean)-s.Gap) < 1e-9 {
			break
		}
	}
	return lists.Map(seen, func(o record.Observation) float64 {
		if o.Compared() && (withSlips || o.Reported <= record.LargestPlausible) {
			return model.Error(o.Mirrored)
		}
		return math.NaN()
	})
}

// mean returns the weighted mean of the last so many gaps, and the sum of their weights.
func (w *worksheet) mean(last int) (mean, weights float64) {
	for t := len(w.rounds) - 1; t >= 0 && last > 0; t-- {
		if !math.IsNaN(w.errors[t]) {
			weight := 1 / (w.errors[t] * w.errors[t])
			mean, weights, last = mean+weight*(w.reported[t]-w.found[t]), weights+weight, last-1
		}
	}
	return mean / weights, weights
}

func (w *worksheet) gives(rate, share float64) bool {
	return w.Rounded(rate) == w.Rounded(w.Rate(share))
}

// fitFactors reports whether every figure then follows.
func (w *worksheet) fitFactors() bool {
	s := w.standing
	mean, weights := w.mean(s.Audits)
	w.lasting = w.printed(w.Rate(w.panel.LastingSD))
	plain := math.Sqrt(1/weights + w.lasting*w.lasting)
	w.factor = w.printed(w.Rate(s.SE) / plain)
	se := w.factor * plain
	w.below, w.above = w.printed((s.Gap-s.GapLow)/s.SE), w.printed((s.GapHigh-s.Gap)/s.SE)
	recent, _ := w.mean(judge.RecentAudits(s.Audits))
	return w.gives(mean, s.Gap) && w.gives(recent, s.RecentGap) && w.gives(se, s.SE) &&
		w.gives(mean-w.below*se, s.GapLow) && w.gives(mean+w.above*se, s.GapHigh)
}

func (w *worksheet) table() *frames.Frame {
	rates := func(name string, values []float64) frames.Column {
		return frames.Floats(name, values).WithDecimals(w.digits)
	}
	sizes := func(name string, of func(record.Round) int) frames.Column {
		return frames.Ints(name, lists.Map(w.rounds, of)).WithMissing(func(t int) bool { return of(w.rounds[t]) == 0 })
	}
	columns := []frames.Column{
		frames.Strings("Period", lists.Map(w.rounds, func(r record.Round) string { return r.Period })),
		rates("Reported, "+w.Unit(), w.reported),
		sizes("Cases", func(r record.Round) int { return r.N }),
		rates("Audit found, "+w.Unit(), w.found),
	}
	if slices.ContainsFunc(w.rounds, func(r record.Round) bool { return r.ReferenceN > 0 }) {
		columns = append(columns, sizes("Cases audited", func(r record.Round) int { return r.ReferenceN }))
	}
	gaps := make([]float64, len(w.rounds))
	for t := range gaps {
		gaps[t] = w.reported[t] - w.found[t]
	}
	return tables.Of(append(columns, rates("Gap", gaps), rates("Standard error", w.errors))...)
}

func (w *worksheet) recipe() (steps []string) {
	s := w.standing
	others := w.Say("The chance, the listing and these factors also rest on the records of the other $firms. Whoever holds the same file gets " +
		"them from the open program auditgame, whose manual gives the formulas.")
	mean, _ := w.mean(s.Audits)
	if !w.gives(mean, s.Gap) {
		return []string{others}
	}
	steps = append(steps, "Give each audit that has a standard error a weight: 1 divided by the square of that error.",
		"For the mean gap, multiply each gap by its weight, add up, and divide by the sum of the weights.")
	if recent, _ := w.mean(judge.RecentAudits(s.Audits)); w.gives(recent, s.RecentGap) {
		steps = append(steps, fmt.Sprintf("For the recent gap, do the same with the last %s.", prose.Count(judge.RecentAudits(s.Audits), "audit")))
	}
	return append(steps,
		fmt.Sprintf("For the standard error, divide 1 by the sum of the weights, add the square of the lasting error of %s, and take the square root. "+
			"Multiply by %s, which allows for this record's own scatter and for doubt about honest error.", w.write(w.lasting), w.write(w.factor)),
		fmt.Sprintf("The interval runs from %s standard errors below the mean gap to %s above it.", w.write(w.below), w.write(w.above)),
		others)
}
