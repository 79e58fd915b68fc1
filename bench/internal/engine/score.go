package engine

import "github.com/auditgame/auditgame/bench/rule"

// The measures that the loop tallies itself, as indices of an Outcome. Any further one is a [Formula].
const (
	GamingGap = iota
	TimeToDetection
	TimeToDetectionBonferroni
	Detected
	DetectedBonferroni
	CoveredExposure
	ExcludedExposure
	Audits
	Flags
	FlagsBonferroni
	Overstatement
	Shrinkage

	// Width is their number.
	Width
)

// Outcome is the tallied measures of one trial.
type Outcome [Width]float64

// Formula works out a further measure from a finished trial. Its value must be finite.
type Formula func(*Recording) float64

func (p *Player) newTallying() tallying {
	in := tallying{totals: &p.totals, horizon: float64(p.terms.Horizon), metrics: float64(p.terms.Metrics)}
	for t := range p.terms.Horizon {
		for _, h := range p.histories {
			at := t * h.Stride
			row := auditRow{gap: h.Gap[at:], exposure: h.Exposure[at:], score: h.Score[at:], t: float64(t)}
			in.rows = append(in.rows, row)
		}
	}
	return in
}

func (p *Player) auditRow(t, metric int) *auditRow {
	return &p.tallying.rows[t*len(p.histories)+metric]
}

// score judges a's audits, and measures the trials into p.outcomes.
func (p *Player) score(a *auditor) {
	s := a.scheduler()
	p.tallying.waldLimit = a.waldLimit
	p.tallying.counts = p.countAudits(s)
	p.applyFloors(s)
	if a.rules != nil {
		p.applyRule(a)
	}
	tally(&p.tallying, (*tallied)(p.outcomes), len(p.seeds))
	if len(p.formulas) > 0 {
		p.applyFormulas(a)
	}
}

func (p *Player) countAudits(s *scheduler) *auditCounts {
	if !s.counted {
		for lane, audits := range s.Counts[:len(p.seeds)] {
			s.counts.audits[lane] = float64(audits)
			s.counts.bonferroniLimit[lane] = p.bonferroni[audits]
		}
		s.counted = true
	}
	return &s.counts
}

// applyFloors starts each row afresh with its audits, and flags those of too small a report.
func (p *Player) applyFloors(s *scheduler) {
	for m, history := range p.histories {
		floors := s.metrics[m].floors
		for t, audited := range s.Audited {
			var tooSmall uint64
			if floors != nil && audited != 0 {
				at := t * history.Stride
				tooSmall = audited & lanesBelow(history.N[at:][:len(p.seeds)], floors[at:])
			}
			row := p.auditRow(t, m)
			row.audited = audited
			row.forced, row.forcedBonferroni = tooSmall, tooSmall
		}
	}
}

// applyRule shows each lane's copy of the rule its audits, in order, and notes the flags.
func (p *Player) applyRule(a *auditor) {
	a.rules.reset(len(p.seeds))
	p.running = part{kind: "the rule of policy", name: &a.name}
	schedule := &a.scheduler().Schedule
	var audit rule.Audit
	for m, history := range p.histories {
		for lane, judge := range a.rules.byMetric[m][:len(p.seeds)] {
			audit.Looks = int(schedule.Counts[lane])
			for look := range audit.Looks {
				t := schedule.Round(look, lane)
				p.running.round = t
				history.Find(&audit, &p.terms, t, lane)
				audit.Look = look
				flagged := judge.Flag(audit)
				p.auditRow(t, m).forced |= onlyIf(flagged, 1<<lane)
			}
		}
	}
}

func (p *Player) applyFormulas(a *auditor) {
	for lane := range p.seeds {
		trial := p.record(a, lane)
		for i, formula := range p.formulas {
			p.outcomes[Width+i][lane] = formula(trial)
		}
	}
}
