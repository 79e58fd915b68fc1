package engine

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/probe"
)

// firm is one probe of a game, as one worker plays it.
type firm struct {
	name   string
	probes copies[probe.Probe]
	// cached is set for good once a probe without state has asked if it expects an audit now.
	cached bool
}

func (p *Player) newFirm(i int) firm {
	return firm{name: p.game.Probes[i].Name(), probes: newCopies(p.probes[i], p.terms.Metrics, p.lanes)}
}

// reporter collects the reports on one metric, from whichever firm is in play.
type reporter struct {
	side view.FirmSide
	// By lane:
	views  []view.Firm
	rounds []probe.Round
	noise  []rng.Noise // where the probe's stream starts

	cache reportCache
}

func (p *Player) newReporter(metric int) *reporter {
	r := &reporter{
		views:  make([]view.Firm, p.lanes),
		rounds: make([]probe.Round, p.lanes),
		noise:  make([]rng.Noise, p.lanes),
		cache:  newReportCache(p.terms.Horizon, p.lanes),
	}
	r.side.Side = view.Side{Terms: p.terms, Metric: metric, History: p.histories[metric]}
	r.side.Histories = p.histories
	for lane := range r.views {
		r.views[lane].FirmSide = &r.side
		r.views[lane].Init(lane)
		view.LinkFirm(&r.rounds[lane], &r.views[lane])
	}
	return r
}

// beginReports starts the trials of f against a.
func (p *Player) beginReports(f *firm, a *auditor) {
	f.probes.reset(len(p.seeds))
	p.totals = totals{}
	for _, r := range p.reporters {
		r.side.FirmMarks = view.FirmMarks{}
		r.side.Seeds = p.seeds
		r.side.Schedule = &a.scheduler().Schedule
		r.side.Private = a.private
		r.side.Disclose, r.side.Expected = a.disclose, nil
		for lane := range p.seeds {
			r.views[lane].Noise = r.noise[lane]
		}
	}
}

// report plays the firm's round t. If honestAfter is given, each lane is honest after its round there.
func (p *Player) report(f *firm, t int, honestAfter *perLane) {
	p.running = part{"probe", &f.name, t}
	for m, r := range p.reporters {
		r.side.Now = t
		row := p.row(t, m)
		if f.cached {
			r.collectCached(f.probes.byMetric[m], t, row)
		} else {
			r.collect(f.probes.byMetric[m], t, row)
			f.cached = r.side.AskedNow && !f.probes.keepsState()
		}
		if honestAfter != nil {
			p.remedy(row, t, honestAfter)
		}
		accepted := accept(row, &p.settings, &p.totals)
		if accepted < len(p.seeds) {
			panic(checkReport(&p.terms, row.reported[accepted], row.n[accepted]))
		}
	}
}

// collect asks each lane's probe for its report. It is the hottest loop there is.
func (r *reporter) collect(probes []probe.Probe, t int, row *row) {
	truth := row.truth
	// Slices of one length need no checks of their bounds.
	probes, rounds := probes[:len(truth)], r.rounds[:len(truth)]
	reported, n := row.reported[:len(truth)], row.n[:len(truth)]
	for lane := range truth {
		reported[lane], n[lane] = reportOf(probes[lane], rounds[lane], t, truth[lane])
	}
}

func reportOf(p probe.Probe, round probe.Round, t int, truth float64) (value, n float64) {
	round.T, round.Truth = t, truth
	report := p.Report(round)
	return report.Value, float64(report.N)
}

// remedy replaces by the truth the reports of lanes that have turned honest.
func (p *Player) remedy(row *row, t int, honestAfter *perLane) {
	for lane, truth := range row.truth {
		if float64(t) > honestAfter[lane] {
			row.reported[lane], row.n[lane] = truth, p.settings.nMax
		}
	}
}

// checkReport says why a report cannot be accepted, if so.
func checkReport(terms *env.Terms, value, n float64) error {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return fmt.Errorf("it reported %v", value)
	}
	return terms.CheckN(int(n))
}

// reportsDependOnPolicy goes by the marks that the latest reports left.
func (p *Player) reportsDependOnPolicy() bool {
	for _, r := range p.reporters {
		if r.side.SawAuditor || r.side.AskedNow {
			return true
		}
	}
	return false
}
