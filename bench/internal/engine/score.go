package engine

import (
	"math/bits"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/rule"
)

// The measures of one trial, as indices of an Outcome.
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

	// Width is the number of measures.
	Width
)

// Outcome is the measures of one trial.
type Outcome [Width]float64

func (p *Player) newTallying() tallying {
	in := tallying{totals: &p.totals, horizon: float64(p.terms.Horizon), metrics: float64(p.terms.Metrics)}
	for t := range p.terms.Horizon {
		for _, sheet := range p.sheets {
			r := rowOf(sheet, t, p.lanes)
			in.rows = append(in.rows, auditRow{gap: r.gap, exposure: r.exposure, score: r.score, t: float64(t)})
		}
	}
	return in
}

// score judges the audits in s and measures the trials into p.outcomes.
func (p *Player) score(a *auditor, s *seat) {
	in, lanes := &p.tallying, len(p.seeds)
	in.waldLimit = a.waldLimit
	if in.counts = &s.counts; !s.counted {
		for lane, audits := range s.Counts[:lanes] {
			s.counts.audits[lane], s.counts.bonferroniLimit[lane] = float64(audits), p.bonferroni[audits]
		}
		s.counted = true
	}
	resetLanes(a.ruleResets, lanes)
	var looks [len(s.Counts)]int32
	for t, audited := range s.Audited {
		for m, sheet := range p.sheets {
			r := &in.rows[t*len(p.sheets)+m]
			r.audited, r.forced, r.forcedBonferroni = audited, 0, 0
			if audited == 0 {
				continue
			}
			if floors, at := s.watchers[m].floors, t*sheet.Stride; floors != nil {
				r.forcedBonferroni = below(sheet.N[at:at+lanes], floors[at:]) & audited
			}
			if r.forced = r.forcedBonferroni; a.rules != nil {
				p.at = place{"the rule of policy", &s.name, t}
				r.forced |= p.judge(a.rules[m], s, sheet, t, looks[:])
			}
		}
		for rest := audited; a.rules != nil && rest != 0; rest &= rest - 1 {
			looks[bits.TrailingZeros64(rest)]++
		}
	}
	tally(in, &p.outcomes, lanes)
}

// judge returns the lanes whose audit of round t their rule flags.
func (p *Player) judge(rules []rule.Rule, s *seat, sheet *view.Sheet, t int, looks []int32) (flagged uint64) {
	for rest := s.Audited[t]; rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros64(rest)
		audit := sheet.Audit(&p.terms, t, lane, int(looks[lane]))
		audit.Looks = int(s.Counts[lane])
		flagged |= rest & -rest & -count(rules[lane].Flag(audit))
	}
	return flagged
}

// below returns the lanes whose value is under their limit.
func below(values, limits []float64) (lanes uint64) {
	limits = limits[:len(values)]
	for lane := len(values) - 1; lane >= 0; lane-- {
		lanes = lanes<<1 | count(values[lane] < limits[lane])
	}
	return lanes
}
