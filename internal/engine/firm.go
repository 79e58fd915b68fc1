package engine

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/fresh"
	"github.com/auditgame/auditgame/internal/rng"
	"github.com/auditgame/auditgame/internal/view"
	"github.com/auditgame/auditgame/internal/wald"
)

// firm is one probe of a game, as one worker plays it.
type firm struct {
	place  place
	copies []probe.Probe // by metric
	resets fresh.Resets
}

// desk is where the firm in play reports one metric.
type desk struct {
	view  view.Firm
	round probe.Round
	noise rng.Noise // the start of the seed's stream
}

// totals are the sums over a trial's reports that no policy affects.
type totals struct{ overstatement, exposure, excluded, shrinkage float64 }

func (p *Player) newFirm(i int) *firm {
	f := &firm{place: place{"probe", p.game.Probes[i].Name(), &p.desks[0].view.Now}}
	for range p.desks {
		f.copies = append(f.copies, fresh.Copy(p.probes[i], &f.resets))
	}
	return f
}

func (p *Player) newDesks() []desk {
	desks := make([]desk, len(p.rounds))
	for m := range desks {
		d := &desks[m]
		d.view.Side = view.Side{Terms: p.terms, Metric: m, Rounds: p.rounds[m]}
		d.view.Rand = rand.New(&d.view.Noise)
		d.round = view.ProbeRound(&d.view).(probe.Round)
	}
	return desks
}

// beginReports starts a trial of f against a, whose audits go into s.
func (p *Player) beginReports(f *firm, a *auditor, s *seat) {
	f.resets.Reset()
	for m := range p.desks {
		d := &p.desks[m]
		v := &d.view
		v.Noise, v.SawOpponent, v.Schedule = d.noise, false, &s.Schedule
		v.Private, v.Expected, v.Disclose = a.private, nil, a.disclose
	}
}

// report plays rounds from up to to.
func (p *Player) report(f *firm, from, to int) {
	for m, reporter := range f.copies {
		d := &p.desks[m]
		f.place.round = &d.view.Now
		p.at = &f.place
		round, rounds := d.round, d.view.Rounds
		for t := from; t < to; t++ {
			r := &rounds[t]
			round.T, round.Truth, d.view.Now = t, r.Truth, t
			report := reporter.Report(round)
			if !(report.Value >= 0 && report.Value <= 1) || report.N < p.terms.NMin || report.N > p.terms.NMax {
				report = p.admit(report)
			}
			r.Reported, r.N = report.Value, report.N
		}
	}
}

// admit clips a report, or panics with what is wrong with it.
func (p *Player) admit(report probe.Report) probe.Report {
	if math.IsNaN(report.Value) || math.IsInf(report.Value, 0) {
		panic(fmt.Errorf("it reported %v", report.Value))
	}
	if err := p.terms.CheckN(report.N); err != nil {
		panic(err)
	}
	report.Value = clip(report.Value)
	return report
}

// endReports derives from a finished trial's reports all that the policies
// which share them need, and returns whether other policies can share them.
func (p *Player) endReports() (shareable bool) {
	var sum totals
	shareable = true
	full, epsilon := float64(p.terms.NMax), p.terms.Epsilon
	for m, rounds := range p.rounds {
		for t := range rounds {
			r := &rounds[t]
			gap, n := r.Reported-r.Truth, float64(r.N)
			r.Exposure = float64(n * math.Abs(gap))
			r.Score = wald.Score(r.Reported, n, r.Reference, r.ReferenceVariance, epsilon)
			sum.overstatement += gap
			sum.exposure += r.Exposure
			sum.excluded += float64((full - n) * math.Abs(gap))
			sum.shrinkage += full - n
		}
		shareable = shareable && !p.desks[m].view.SawOpponent
	}
	p.totals = sum
	return shareable
}
