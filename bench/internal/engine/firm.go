package engine

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/probe"
)

// firm is one probe of a game, as one worker plays it.
type firm struct {
	name   string
	copies [][]probe.Probe // by metric and lane
	resets []fresh.Resets
	// asks is set for good once a probe without state has asked if it expects an audit now.
	asks bool
}

// desk is where the firm in play reports one metric.
type desk struct {
	side    view.FirmSide
	views   []view.Firm
	rounds  []probe.Round
	noise   []rng.Noise // where each lane's stream starts
	answers answers
}

func (p *Player) newDesks() []desk {
	desks := make([]desk, len(p.sheets))
	for m := range desks {
		d := &desks[m]
		d.side.Side = view.Side{Terms: p.terms, Metric: m, Sheet: p.sheets[m]}
		d.views, d.noise = make([]view.Firm, p.lanes), make([]rng.Noise, p.lanes)
		d.answers = newAnswers(p.terms.Horizon, p.lanes)
		for lane := range d.views {
			v := &d.views[lane]
			v.FirmSide = &d.side
			v.Init(lane)
			d.rounds = append(d.rounds, view.ProbeRound(v).(probe.Round))
		}
	}
	return desks
}

// beginReports starts the trials of f against a, whose audits go into s.
func (p *Player) beginReports(f *firm, a *auditor, s *seat) {
	resetLanes(f.resets, len(p.seeds))
	p.totals = totals{}
	for m := range p.desks {
		d := &p.desks[m]
		d.side.SawOpponent, d.side.AskedAbout, d.side.Schedule = false, -1, &s.Schedule
		d.side.Sheets, d.side.Seeds = p.sheets, p.seeds
		d.side.Private, d.side.Expected, d.side.Disclose = a.private, nil, a.disclose
		for lane, start := range d.noise[:len(p.seeds)] {
			d.views[lane].Noise = start
		}
	}
}

// report plays round t. A lane is honest after its round in lastFree, if that is given.
func (p *Player) report(f *firm, t int, lastFree *perLane) {
	p.at = place{"probe", &f.name, t}
	for m := range p.desks {
		d := &p.desks[m]
		d.side.Now = t
		row := rowOf(d.side.Sheet, t, len(p.seeds))
		if f.asks {
			d.recall(f, m, t, &row)
		} else {
			collect(f.copies[m], d.rounds, t, &row)
			f.asks = f.resets == nil && d.side.AskedAbout >= 0
		}
		for lane := 0; lastFree != nil && lane < len(p.seeds); lane++ {
			if float64(t) > lastFree[lane] {
				row.reported[lane], row.n[lane] = row.truth[lane], p.limits.nMax
			}
		}
		if lane := settle(&row, &p.limits, &p.totals); lane < len(p.seeds) {
			if value := row.reported[lane]; math.IsNaN(value) || math.IsInf(value, 0) {
				panic(fmt.Errorf("it reported %v", value))
			}
			panic(p.terms.CheckN(int(row.n[lane])))
		}
	}
}

// collect asks each lane's probe for its report. It is the hottest loop there is.
func collect(probes []probe.Probe, rounds []probe.Round, t int, row *row) {
	truth := row.truth
	probes, rounds = probes[:len(truth)], rounds[:len(truth)]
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

// sawAuditor reports whether the reports at hand may depend on the policy.
func (p *Player) sawAuditor() bool {
	for m := range p.desks {
		if side := &p.desks[m].side; side.SawOpponent || side.AskedAbout >= 0 {
			return true
		}
	}
	return false
}
