package plan

import (
	"cmp"
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/rule"
)

// Shadow is the firm's own copy of the auditor's rule. It follows the audits of
// one trial, and tries reports out without keeping them as evidence.
type Shadow struct {
	memory

	// The last answer, from which the next search starts, and whether it is likely
	// to be close: no audit has come since.
	gap  float64
	warm bool

	// Bonferroni's critical value for so many looks.
	looks    int
	critical float64
}

// Shadow returns a copy of the rule that has seen no audit.
func (o Original) Shadow() Shadow { return Shadow{memory: newMemory(o)} }

// IsWald reports whether r is a Wald band, whose edge [Shadow.Highest] need not search for.
func IsWald(r rule.Rule) bool {
	switch r.(type) {
	case rule.Wald, rule.Bonferroni:
		return true
	}
	return false
}

// Record adds an audit that took place.
func (s *Shadow) Record(a rule.Audit) {
	if s.remembers {
		s.rule.Flag(a)
		s.keep()
		s.warm = false
	}
}

func (s *Shadow) passes(a rule.Audit, report float64) bool {
	a.Reported = report
	flagged := s.rule.Flag(a)
	s.undo()
	return !flagged
}

// Highest returns the highest report up to a.Reported that would pass, or the
// reference if it finds none. It takes the reports that pass to be an interval.
func (s *Shadow) Highest(a rule.Audit) float64 {
	switch r := s.rule.(type) {
	case rule.Wald:
		return min(a.Reported, waldEdge(a, r.Z))
	case rule.Bonferroni:
		if looks := cmp.Or(r.Looks, a.Looks, 1); looks != s.looks {
			s.looks, s.critical = looks, wald.Critical(r.Alpha/float64(looks))
		}
		return min(a.Reported, waldEdge(a, s.critical))
	}
	if a.Reported < 1 && s.passes(a, a.Reported) {
		return a.Reported
	}
	tolerance := 1.0 / 256 // in standard errors
	if s.remembers {
		tolerance = 1.0 / 48 // What one audit leaves unused, the next can use.
	}
	unit := StandardError(a.Reference, float64(a.N))
	step := unit
	if s.warm {
		step *= 0.99 * tolerance
	}
	low, high, found := s.bracket(a, step, unit)
	if !found {
		return min(a.Reference, a.Reported)
	}
	for high-low > unit*tolerance {
		if middle := (low + high) / 2; s.passes(a, middle) {
			low = middle
		} else {
			high = middle
		}
	}
	s.gap, s.warm = low-a.Reference, true
	return low
}

// bracket walks from the last answer to a report that passes, with one above it
// that does not or is the highest wanted.
func (s *Shadow) bracket(a rule.Audit, step, unit float64) (low, high float64, found bool) {
	low = min(max(a.Reference+s.gap, 0), a.Reported)
	if s.passes(a, low) {
		for ; low < a.Reported; low, step = high, 3*step {
			if high = min(low+step, a.Reported); !s.passes(a, high) {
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
		if s.passes(a, low) {
			return low, high, true
		}
	}
	return 0, 0, false
}

// waldEdge solves (r - reference - epsilon)^2 = z^2 (r (1 - r) / n + v) for the report r.
func waldEdge(a rule.Audit, z float64) float64 {
	c := a.Reference + a.Epsilon
	if c >= 1 {
		return 1
	}
	k, v := z*z/float64(a.N), float64(z*z*wald.Variance(a.Reference, a.ReferenceN))
	root := math.Sqrt(float64(k*k/4) + float64(k*c*(1-c)) + float64((1+k)*v))
	const inside = 1e-12 // so that rounding never tips it over
	return max(c+(float64(k*(0.5-c))+root)/(1+k)-inside, a.Reference)
}
