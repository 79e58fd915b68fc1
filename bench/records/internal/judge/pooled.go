package judge

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
)

func (f *Findings) seen() []record.Observation {
	return lists.Map(f.Rounds, func(r Finding) record.Observation { return r.Observation })
}

func (f *Findings) model() pooling.Model {
	return pooling.Model{DesignEffect: max(f.DesignEffect, 1), ExtraSD: f.ExtraSD, LastingSD: f.LastingSD, Epsilon: f.Epsilon}
}

// Pooled returns the mean of report minus reference and its 95% interval, or NaNs.
func (f *Findings) Pooled() (gap, low, high float64) {
	audits := record.PlausibleAudits(f.seen())
	if len(audits) == 0 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	return realGap(f.model().Pool(audits).Possible(audits), f.Better)
}

// realGap turns a gap in the firm's favour into report minus reference.
func realGap(g pooling.Gap, better env.Better) (gap, low, high float64) {
	low, high = inOrder(better.Signed(g.Low), better.Signed(g.High))
	return better.Signed(g.Mean), low, high
}

// Level is the typical share among the reports and references.
func (f *Findings) Level() float64 {
	var shares []float64
	for _, r := range f.Rounds {
		shares = append(shares, r.Reported, r.Found())
	}
	return record.TypicalShare(shares)
}

// roundingUnit is the last digit that the reports show, but no finer than their third.
func (f *Findings) roundingUnit() float64 {
	level := f.Level()
	place := 2
	if level < record.Rare {
		place = rounding.FirstPlace(level) + 1
	}
	goesOn := func(r Finding) bool {
		shifted := r.Reported * math.Pow10(place)
		return math.Abs(shifted-math.Round(shifted)) > 1e-9
	}
	for place < rounding.FirstPlace(level)+2 && f.Count(goesOn) > 0 {
		place++
	}
	return math.Pow10(-place)
}
