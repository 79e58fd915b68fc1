package oversight

import (
	"cmp"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// forecast is where a firm's truth stands beside the sector's path, by a Kalman filter on its audits.
type forecast struct {
	known           bool
	level, variance float64
	at              int     // the period that those are for
	latest          float64 // its report in the period before, or NaN
}

// sector is what all firms' reports have in common.
type sector struct {
	// path adds up the median change of the reports, by period.
	path []float64
	// middle and variance are those of the firms' levels in the latest period.
	middle, variance float64
}

func (b *Books) newForecast(firm Entrant, t int) forecast {
	f := forecast{latest: math.NaN()}
	if firm.LevelSD > 0 {
		f.known, f.level, f.variance, f.at = true, firm.Level, firm.LevelSD*firm.LevelSD, t-1
	}
	return f
}

func (s *sector) at(t int) float64 {
	if t >= len(s.path) {
		t = len(s.path) - 1
	}
	if t < 0 {
		return 0
	}
	return s.path[t]
}

func (f *forecast) learn(found Finding, b *Books) {
	if f.known && found.T < f.at {
		return
	}
	level, variance := found.Reference-b.sector.at(found.T), 0.0
	if found.ReferenceN > 0 {
		variance = honest.PerCase(found.Reference) / float64(found.ReferenceN)
	}
	if before := f.varianceIn(found.T, b.Sigma); f.known && variance > 0 {
		gain := before / (before + variance)
		level, variance = f.level+float64(gain*(level-f.level)), gain*variance
	}
	f.known, f.level, f.variance, f.at = true, level, variance, found.T
}

func (f *forecast) varianceIn(t int, sigma float64) float64 {
	return f.variance + float64(float64(t-f.at)*float64(sigma*sigma))
}

// Expect returns what a firm's audits and the sector predict of its truth in period t, with the deviation of
// that, and of an honest report around it.
func (b *Books) Expect(d *Dossier, t int) (expected, ofTruth, ofReport float64) {
	expected, variance := b.sector.middle, b.sector.variance
	if f := &d.forecast; f.known {
		expected, variance = f.level+b.sector.at(t), f.varianceIn(t, b.Sigma)
	}
	// A firm that shrinks its sample must not seem less surprising for it.
	size := cmp.Or(d.size, b.Terms.NMax)
	half := 0.5 / float64(size+1)
	own := honest.Error{DesignEffect: b.Terms.DesignEffect, ExtraSD: b.Terms.ExtraSD}.Variance(min(max(expected, half), 1-half), size)
	return expected, math.Sqrt(variance), math.Sqrt(variance + float64(float64(d.scale*d.scale)*own))
}

// read takes in a period's reports, and gives each its surprise.
func (b *Books) read(p Period, reports []view.Filed) {
	changes := b.sorted[:0]
	for i, report := range reports {
		f := &b.dossiers[p.place(i)].forecast
		if change := report.Value - f.latest; !math.IsNaN(change) {
			changes = append(changes, change)
		}
		f.latest = report.Value
	}
	const fewestForASector = 8
	s, step := &b.sector, 0.0
	if len(changes) >= fewestForASector {
		step = middleOf(changes)
	}
	for before := s.at(p.T - 1); len(s.path) <= p.T; {
		s.path = append(s.path, before)
	}
	s.path[p.T] += step
	values := changes[:0]
	for _, report := range reports {
		if !math.IsNaN(report.Value) {
			values = append(values, report.Value)
		}
	}
	if b.sorted = values; len(values) == 0 {
		return
	}
	// Cheats crowd the upper side, so the spread is that of the lower.
	const quartile = 0.6745
	s.middle = middleOf(values)
	spread := (s.middle - values[len(values)/4]) / quartile
	s.variance = spread * spread
	for i := range reports {
		d := &b.dossiers[p.place(i)]
		d.size = cmp.Or(d.size, reports[i].N)
		expected, _, deviation := b.Expect(d, p.T)
		surprise := (reports[i].Value-expected)/deviation + Shrinkage(reports[i].N, d.size)
		reports[i].Expected, reports[i].Surprise = expected, math.Round(surprise*1e3)/1e3
	}
}

// Shrinkage is what a sample of under half the usual size adds to a report's surprise, as it lets a bias pass for error.
func Shrinkage(n, usual int) float64 {
	if n == 0 || 2*n >= usual {
		return 0
	}
	return min(math.Sqrt(float64(usual)/float64(2*n))-1, 2)
}

// middleOf sorts the values.
func middleOf(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
