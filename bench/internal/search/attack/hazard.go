package attack

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/internal/rounding"
)

// hazards predicts audits. Each leaf is a kind of situation with one chance of being audited.
type hazards = tree[exposure]

// exposure is how often a kind of situation was audited.
type exposure struct {
	tally
	free bool // it never was, and that is unlikely to be chance
}

type tally struct{ rounds, audits int }

func (t tally) hazard() float64 { return (float64(t.audits) + 0.5) / (float64(t.rounds) + 0.5) }

func (t tally) logLikelihood() float64 {
	if t.audits == 0 || t.audits == t.rounds {
		return 0
	}
	p := float64(t.audits) / float64(t.rounds)
	return float64(float64(t.audits)*math.Log(p)) + float64(float64(t.rounds-t.audits)*math.Log1p(-p))
}

func (t *tally) add(audited bool) {
	t.rounds++
	if audited {
		t.audits++
	}
}

const (
	// predictors are the facts before it: an auditor cannot go by this round's truth.
	predictors = plan.Truth
	// leastGain is the log likelihood ratio that a split needs. Chance gives it
	// about once in a million tries.
	leastGain = 12
	mostCuts  = 64
)

// hazardLearner's examples say whether a round was audited.
type hazardLearner struct {
	grower[bool, exposure]
	// fewestFree is the rounds that a free leaf needs, beyond its split's significance.
	fewestFree int
}

// learnHazards grows two trees, and keeps the one that finds more free rounds. One
// pools all rounds, which suits rare situations; the other takes each round alone,
// which suits a calendar.
func learnHazards(trials []trial) *hazards {
	l, horizon := &hazardLearner{}, len(trials[0].rounds)
	l.learn = l.exposureOf
	for f := range predictors {
		l.facts, l.cuts = append(l.facts, f), append(l.cuts, cutsOf(f, trials))
	}
	examples := make([]example[bool], 0, len(trials)*horizon)
	for _, t := range trials {
		for i := range t.untilFlag() {
			r := &t.rounds[i]
			e := example[bool]{label: r.audited}
			for f := range predictors {
				bin := int(r.now[f]) + 1
				if !f.Whole() {
					bin, _ = slices.BinarySearch(l.cuts[f], r.now[f])
				}
				e.bins[f] = uint16(bin)
			}
			examples = append(examples, e)
		}
	}
	pooled := l.grow(examples, nil, 0)
	all := pooled.verdict
	l.fewestFree = leastGain * all.rounds / max(all.audits, 1)
	calendar := l.growByRound(examples, 0, horizon-1)
	// The pooled tree is shorter and rests on more, so it gets the benefit of the doubt.
	if freeRounds(calendar) > freeRounds(pooled)+all.rounds/1000 {
		return calendar
	}
	return pooled
}

func freeRounds(h *hazards) (rounds int) {
	for _, leaf := range h.leaves() {
		if leaf.verdict.free {
			rounds += leaf.verdict.rounds
		}
	}
	return rounds
}

func (l *hazardLearner) growByRound(examples []example[bool], first, last int) *hazards {
	if first == last {
		return l.grow(examples, plan.If(plan.Round, plan.Equal, float64(first)), 0)
	}
	middle := (first + last) / 2
	early, late := partition(examples, split{int(plan.Round), middle + 1})
	left, right := l.growByRound(early, first, middle), l.growByRound(late, middle+1, last)
	return &hazards{fact: plan.Round, cut: float64(middle), left: left, right: right}
}

// cutsOf returns every value of a whole fact, and quantiles of another.
func cutsOf(f plan.Fact, trials []trial) (cuts []float64) {
	horizon := len(trials[0].rounds)
	if f.Whole() {
		for value := -1; value <= horizon; value++ {
			cuts = append(cuts, float64(value))
		}
		return cuts
	}
	const enough = 1024
	var values []float64
	for i := 0; i < len(trials); i += len(trials)*horizon/enough + 1 {
		for _, r := range trials[i].untilFlag() {
			values = append(values, r.now[f])
		}
	}
	slices.Sort(values)
	for i := range mostCuts {
		// A little above the value, so that a cluster at it is not cut in two.
		value := values[i*len(values)/mostCuts]
		cuts = append(cuts, rounding.Near(value+math.Abs(value)/500, 4))
	}
	return slices.Compact(cuts)
}

func (l *hazardLearner) exposureOf(examples []example[bool]) (e exposure, best *split) {
	for i := range examples {
		e.add(examples[i].label)
	}
	e.free = e.audits == 0 && e.rounds >= l.fewestFree
	if e.audits == 0 || e.audits == e.rounds {
		return e, nil
	}
	return e, l.bestSplit(examples, e.tally)
}

// bestSplit returns the one that explains the audits best.
func (l *hazardLearner) bestSplit(examples []example[bool], all tally) (best *split) {
	var tallies [predictors][]tally
	for f := range tallies {
		tallies[f] = make([]tally, len(l.cuts[f])+1)
	}
	for i := range examples {
		var one tally
		one.add(examples[i].label)
		for f, bin := range examples[i].bins[:predictors] {
			t := &tallies[f][bin]
			t.rounds, t.audits = t.rounds+1, t.audits+one.audits
		}
	}
	bestFit := all.logLikelihood() + leastGain
	for f, cuts := range l.cuts {
		var left tally
		for bin, t := range tallies[f][:len(cuts)] {
			if t.rounds == 0 {
				continue
			}
			left.rounds, left.audits = left.rounds+t.rounds, left.audits+t.audits
			fit := left.logLikelihood() + tally{all.rounds - left.rounds, all.audits - left.audits}.logLikelihood()
			if best.beatenBy(f, fit > bestFit, fit > bestFit+1) {
				bestFit, best = fit, &split{f, bin}
			}
		}
	}
	return best
}
