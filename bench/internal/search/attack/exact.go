package attack

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine"
)

// Tolerance is how near to an upper bound a plan must come, as a share of it, to be exact.
const Tolerance = 0.0025

// meetsBound reports whether an overstatement is within Tolerance of the bound, but
// for a sampling error that is itself no larger.
func meetsBound(found engine.Estimate, bound float64) bool {
	allowed := Tolerance * math.Abs(bound)
	return !math.IsInf(bound, 1) && found.SE <= allowed && bound-found.Mean <= allowed+2*found.SE
}

// certify reports whether the result comes within Tolerance of what a firm could
// get that foresaw the truth and the audits of each of the same trials.
//
// It serves users' own policies and several metrics too. It needs a schedule that
// ignores the firm, and a rule that judges each audit alone, against the truth, by a
// band that narrows as n grows. An unflagged trial then gains at most the band's edge
// in audited rounds and a report of 1 in the others, and the risk is best spent on
// the trials that gain most from a flag.
func (s *attacker) certify(r Result) bool {
	if !s.surveyed() || s.adapts || s.terms.ReferenceN > 0 || !s.original.Banded() {
		return false
	}
	safe, extra := make([]point, r.Seeds.Count), make([]float64, r.Seeds.Count)
	s.record(honestAt(s.terms.NMax), r.Seeds, func(i int, trial *engine.Recording) {
		safe[i].value, extra[i] = s.foresee(trial)
	})
	slices.Sort(extra)
	// The plan's own rate, where that is the risk but for chance, keeps the two paired.
	share := s.Risk
	if math.Abs(r.Detection.Mean-s.Risk) <= s.slack(r.Seeds.Count) {
		share = r.Detection.Mean
	}
	bound, count := mean(safe).value, float64(len(extra))
	for _, gain := range extra[len(extra)-int(math.Round(share*count)):] {
		bound += gain / count
	}
	return bound-r.Overstatement.Mean <= Tolerance*bound
}

// foresee returns the most that a trial gains unflagged, and how much more it could flagged.
func (s *attacker) foresee(trial *engine.Recording) (safe, extra float64) {
	shadow, audits := s.original.Shadow(), int(trial.Outcome[engine.Audits])
	flagged := 0.0
	for t := range s.terms.Horizon {
		var room, passing float64
		for m := range s.terms.Metrics {
			truth, _, _ := trial.Round(t, m)
			highest := 1.0
			if trial.Audited(t) || s.mustFear(t) {
				n := s.terms.NMin
				if trial.Audited(t) {
					n = max(n, trial.Floor(t, m))
				}
				audit := shadow.Audit(t, 0, audits, truth)
				audit.Reported, audit.N = 1, n
				highest = shadow.Highest(audit)
			}
			room, passing = room+1-truth, passing+highest-truth
		}
		if !s.remediation {
			flagged += room
		} else if trial.Audited(t) {
			flagged = max(flagged, safe+room)
		}
		safe += passing
	}
	return safe, max(flagged-safe, 0)
}

// mustFear reports whether the firm must report in round t as if it were audited: a
// blind firm that takes no risk must, in any round that a private schedule may audit.
func (s *attacker) mustFear(t int) bool {
	return s.private && s.Blind && s.Risk == 0 && s.everAudited[t]
}
