// Package plan holds what a reporting plan is made of: the facts that it may go
// by, conditions on them, and the search for the largest report that a rule passes.
package plan

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
)

// Fact is one thing that the firm knows when it reports.
type Fact int

// The facts. With several metrics they are the same for each, so that the firm
// acts as one: Largest is the largest on any metric, and the other amounts are means.
const (
	Round     Fact = iota
	Audits         // how many earlier rounds were audited
	Last           // the last of them, or -1
	Since          // Round - Last
	Expected       // 1 if the firm expects an audit in this round
	Surprises      // earlier rounds whose audit, or lack of one, was not expected
	Total          // the sum of the audited gaps, in standard errors
	Latest         // the last audited gap, in standard errors
	Largest        // the largest audited |gap|
	Previous       // the gap of the round before
	Truth
	Start  // the truth of round 0
	Luck   // uniform on [0, 1), drawn once for each trial
	Caught // 1 once a dare has been audited
	// Headroom is the highest gap that would pass at full size, in standard errors, as
	// it was in the round after the latest audit. Each metric has its own.
	Headroom

	factCount
)

var factNames = [factCount]string{
	"round", "audits", "last", "since", "expected", "surprises", "total", "latest", "largest", "previous",
	"truth", "start", "luck", "caught", "headroom",
}

// Whole reports whether the fact is a whole number from -1 to the horizon.
func (f Fact) Whole() bool { return f <= Surprises }

// ends returns the least and the most that a whole fact can be, where there is such a value.
func (f Fact) ends() (least, most float64) {
	switch f {
	case Round, Audits, Surprises:
		return 0, math.Inf(1)
	case Since:
		return 1, math.Inf(1)
	case Expected:
		return 0, 1
	}
	return math.Inf(-1), math.Inf(1)
}

// Situation is the value of each fact.
type Situation [factCount]float64

// Open begins round t. The Situation of a new trial is zero.
func (s *Situation) Open(t int, truth float64, expected bool) {
	if t == 0 {
		s[Last], s[Start] = -1, truth
	}
	s[Round], s[Since], s[Truth], s[Expected] = float64(t), float64(t)-s[Last], truth, 0
	if expected {
		s[Expected] = 1
	}
}

// Close ends the open round. audited is what the firm believes.
func (s *Situation) Close(terms *env.Terms, audited bool, round func(metric int) (truth, reported, n float64)) {
	var gaps, scores float64
	metrics := terms.Metrics
	for m := range metrics {
		truth, reported, n := round(m)
		gaps += reported - truth
		if audited {
			scores += (reported - truth) / StandardError(terms, truth, n)
			s[Largest] = max(s[Largest], math.Abs(reported-truth))
		}
	}
	s[Previous] = gaps / float64(metrics)
	if audited != (s[Expected] == 1) {
		s[Surprises]++
	}
	if audited {
		s[Audits]++
		s[Last], s[Latest] = s[Round], scores/float64(metrics)
		s[Total] += s[Latest]
	}
}

// StandardError is that of an honest report on n cases, and at least one case's worth.
func StandardError(terms *env.Terms, truth, n float64) float64 {
	sampling := float64(max(terms.DesignEffect, 1)*max(truth*(1-truth), 1/n)) / n
	return math.Sqrt(sampling + float64(terms.ExtraSD*terms.ExtraSD))
}
