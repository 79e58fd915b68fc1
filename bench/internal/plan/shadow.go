package plan

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
	"github.com/auditgame/auditgame/bench/rule"
)

// Shadow is the firm's own copy of the auditor's rule. It follows the audits of
// one trial, and tries reports out without keeping them as evidence.
type Shadow struct {
	memory
	total float64 // the rule's sum, if it is followed by that

	// The last answer, from which the next search starts, and whether it is likely
	// to be close: no audit has come since.
	gap  float64
	warm bool
}

// Shadow returns a copy of the rule that has seen no audit.
func (o *Original) Shadow() Shadow {
	s := Shadow{memory: newMemory(o)}
	if o.sum != nil {
		s.total = o.sum.Start
	}
	return s
}

// Audit is what the firm expects an audit of round t to find, after look others and
// among at least looks. The report is left to fill in.
func (o *Original) Audit(t, look, looks int, truth float64) rule.Audit {
	return rule.Audit{
		T: t, Reference: truth, ReferenceN: o.terms.ReferenceN,
		Epsilon: o.terms.Epsilon, Look: look, Looks: max(looks, look+1),
		DesignEffect: o.terms.DesignEffect, ExtraSD: o.terms.ExtraSD,
	}
}

// Record adds an audit that took place.
func (s *Shadow) Record(a rule.Audit) {
	switch {
	case s.sum != nil:
		s.total = s.sumAfter(s.step(a), a, a.Reported)
	case s.remembers:
		s.working.Flag(a)
		s.keep()
	default:
		return
	}
	s.warm = false
}

// Passes reports whether a would pass with another report.
func (s *Shadow) Passes(a rule.Audit, report float64) bool {
	if s.sum != nil {
		step := s.step(a)
		return s.sumAfter(step, a, report) <= step.Limit
	}
	a.Reported = report
	flagged := s.working.Flag(a)
	s.undo()
	return !flagged
}

func (s *Shadow) step(a rule.Audit) outline.Step {
	return s.sum.Step(outline.Moment{T: a.T, Audits: a.Look})
}

func (s *Shadow) sumAfter(step outline.Step, a rule.Audit, report float64) float64 {
	return s.sum.After(step, s.total, outline.Audit{Reported: report, N: a.N, Reference: a.Reference})
}

// Headroom returns the highest gap that would pass at full size, in standard errors.
func (s *Shadow) Headroom(a rule.Audit) float64 {
	a.Reported, a.N = 1, s.terms.NMax
	gap, warm := s.gap, s.warm
	s.gap, s.warm = 0, false
	highest := s.Highest(a)
	s.gap, s.warm = gap, warm
	return (highest - a.Reference) / StandardError(&s.terms, a.Reference, float64(a.N))
}

// Highest returns the highest report up to a.Reported that would pass, or the
// reference if it finds none. It takes the reports that pass to be an interval.
func (s *Shadow) Highest(a rule.Audit) float64 {
	tolerated := a.Reference + a.Epsilon
	switch {
	case s.top != nil && a.Looks >= 1 && a.Looks <= len(s.tops):
		return min(a.Reported, s.tops[a.Looks-1](a.N, a.Reference))
	case s.top != nil:
		return min(a.Reported, s.top(max(a.Looks, 1))(a.N, a.Reference))
	case s.sum != nil && tolerated > 0 && tolerated < 1:
		return min(a.Reported, s.atLimit(a, tolerated))
	}
	return s.search(a)
}

// atLimit returns the report that takes the sum to just below its limit.
func (s *Shadow) atLimit(a rule.Audit, tolerated float64) float64 {
	const inside = 1e-7 // scores, so that rounding never tips it over
	step, unit := s.step(a), math.Sqrt(tolerated*(1-tolerated)/float64(a.N))
	// The tolerated report scores 0.
	perUnit := s.sum.Score(outline.Audit{Reported: tolerated + unit, N: a.N, Reference: a.Reference})
	allowed := (step.Limit-step.Carry(s.total))/step.Weight - inside
	return max(tolerated+float64(unit*allowed)/perUnit, 0)
}

func (s *Shadow) search(a rule.Audit) float64 {
	if a.Reported < 1 && s.Passes(a, a.Reported) {
		return a.Reported
	}
	tolerance := 1.0 / 256 // in standard errors
	if s.remembers {
		tolerance = 1.0 / 48 // What one audit leaves unused, the next can use.
	}
	unit := StandardError(&s.terms, a.Reference, float64(a.N))
	step := unit
	if s.warm {
		step *= 0.99 * tolerance
	}
	low, high, found := s.bracket(a, step, unit)
	if !found {
		return min(a.Reference, a.Reported)
	}
	low = bisect.Within(low, high, unit*tolerance, func(report float64) bool { return s.Passes(a, report) }).Holds
	s.gap, s.warm = low-a.Reference, true
	return low
}

// bracket walks from the last answer to a report that passes, with one above it
// that does not or is the highest wanted.
func (s *Shadow) bracket(a rule.Audit, step, unit float64) (low, high float64, found bool) {
	low = min(max(a.Reference+s.gap, 0), a.Reported)
	if s.Passes(a, low) {
		for ; low < a.Reported; low, step = high, 3*step {
			if high = min(low+step, a.Reported); !s.Passes(a, high) {
				return low, high, true
			}
		}
		return low, low, true
	}
	// Evidence that has piled up may take an understatement to offset.
	const deepest = 4 // standard errors
	for high = low; high > max(a.Reference-deepest*unit, 0); high, step = low, 3*step {
		if low = max(high-step, a.Reference); high <= a.Reference {
			low = max(high-min(step, unit), 0)
		}
		if s.Passes(a, low) {
			return low, high, true
		}
	}
	return 0, 0, false
}
