package engine

import (
	"math/bits"

	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/view"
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

// score judges the audits in s and measures the trials into p.outcomes.
func (p *Player) score(a *auditor, s *seat) {
	in, lanes := &p.tallying, len(p.seeds)
	in.rows, in.waldLimit = in.rows[:0], a.waldLimit
	for lane, audits := range s.Counts[:lanes] {
		in.audits[lane], in.bonferroniLimit[lane] = float64(audits), p.bonferroni[audits]
	}
	resetLanes(a.ruleResets, lanes)
	var looks [len(s.Counts)]int32
	for _, t := range s.active {
		for m, sheet := range p.sheets {
			from, to := t*sheet.Stride, t*sheet.Stride+lanes
			r := auditRow{
				gap: sheet.Gap[from:to], exposure: sheet.Exposure[from:to], score: sheet.Score[from:to],
				t: float64(t), audited: s.Audited[t],
			}
			if floors := s.watchers[m].floors; floors != nil {
				r.forcedBonferroni = below(sheet.N[from:to], floors[from:to]) & r.audited
			}
			if r.forced = r.forcedBonferroni; a.rules != nil {
				p.at = place{"the rule of policy", &s.name, t}
				r.forced |= p.judge(a.rules[m], s, sheet, t, looks[:])
			}
			in.rows = append(in.rows, r)
		}
		for rest := s.Audited[t]; a.rules != nil && rest != 0; rest &= rest - 1 {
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
