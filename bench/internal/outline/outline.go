// Package outline is how a rule or policy describes itself to the solver:
// by the little that it remembers, and by how an audit changes that.
//
// An outline may leave out what can only work against the firm, and nothing else,
// since upper bounds rest on it.
package outline

// Audit is the part of an audit that the terms of the game leave open.
type Audit struct {
	Reported  float64
	N         int
	Reference float64
}

// Moment is a round, with the audits before it.
type Moment struct {
	T, Audits int
	Last      int // the round of the latest, or -1
}

// Memory says which fields of a [Moment] a part reads, beside T.
type Memory struct{ ByAudits, ByLast bool }

// Rule outlines a rule. An audit is flagged if it fails Test or takes Sum over its limit.
type Rule struct {
	Memory
	// Test returns the test of one audit alone, in a trial of so many audits; it is
	// nil if there is none. The reports that pass must form an interval, whose top
	// rises with the reference and falls with the size.
	Test func(at Moment, looks int) (passes func(Audit) bool)
	// Top, if not nil, returns a formula for a report just below that top.
	Top func(looks int) func(n int, reference float64) float64
	// ByLooks says that Test reads looks, and that more of them never make it stricter.
	ByLooks bool
	// Stepped says that the top moves in whole cases, so that a larger size may
	// raise it by a case or two. Otherwise it must be concave in the reference.
	Stepped bool
	Sum     *Sum
	// WaldZ, if above 0, says that the whole rule is Wald's test at this critical value,
	// so that a caller who has that test's formula need not ask the rule.
	WaldZ float64
	// Details, if any, are sentences with which the rule's own can be carried out in this game.
	Details string
}

// Sum is a statistic to which each audit adds its score.
type Sum struct {
	Start float64
	// Score must be linear in the report, but may be lower at a report of 0.
	Score func(Audit) float64
	// LeastScore is what any lower score counts as.
	LeastScore float64
	Step       func(at Moment) Step
	// Final, if not nil, is the test of an audit in the last round, in place of any
	// other. A higher sum never makes it milder.
	Final func(at Moment, sum float64) (passes func(Audit) bool)
	// Whole says that the rule flags overstatement by this sum alone.
	Whole bool
}

// Step is how one audit changes a [Sum].
type Step struct {
	// Carry is the sum before the score is added. It never falls as the sum rises.
	Carry  func(sum float64) float64
	Weight float64 // of the score
	// A sum above Limit is flagged. One below Floor counts as Floor, or is flagged.
	Floor, Limit float64
}

// After returns the sum after an audit.
func (s *Sum) After(step Step, sum float64, a Audit) float64 {
	return max(step.Carry(sum)+float64(step.Weight*max(s.Score(a), s.LeastScore)), step.Floor)
}

// Schedule outlines a policy.
type Schedule struct {
	Memory
	// Chance is that of an audit. A policy with a Suspicion must audit when one
	// uniform draw for the round is below it.
	Chance func(at Moment, suspicion float64) float64
	// Suspicion is nil if findings change nothing.
	Suspicion *Suspicion
	// A report on fewer cases than Floor is flagged if it is audited, if not sooner.
	// So is one on fewer than Share of the largest size so far.
	Floor int
	Share float64
}

// Suspicion is what a policy remembers of its findings. It starts at 0.
type Suspicion struct {
	// Tops cut it into levels, within each of which the chance of an audit is the
	// same. They rise from 0 to the highest suspicion there is.
	Tops []float64
	// After is the suspicion after a finding. It never falls as the suspicion rises within
	// a level, nor as the finding moves away from Calmest, which is at most 0.
	After   func(suspicion, finding float64) float64
	Calmest float64
	// Finding is what the policy reads off an audit, and Gap its inverse: the gap
	// furthest from 0 that has a finding, whose sign counts even at 0.
	Finding func(Audit) float64
	Gap     func(finding float64, n int, truth float64) float64
}
