package attack

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/plan"
)

// leaf is a kind of situation with one chance of being audited.
type leaf struct {
	when           plan.Condition
	rounds, audits int
	free           bool // it was never audited, and that is unlikely to be chance
}

func (l leaf) hazard() float64 { return (float64(l.audits) + 0.5) / (float64(l.rounds) + 0.5) }

// node is a decision tree that predicts audits from what the firm knows.
type node struct {
	fact        plan.Fact
	cut         float64
	left, right *node // at most and above the cut; nil at a leaf
	leaf        int
}

type hazards struct {
	root   *node
	leaves []leaf
}

func (h *hazards) leafOf(s *plan.Situation) int {
	n := h.root
	for n.left != nil {
		if s[n.fact] <= n.cut {
			n = n.left
		} else {
			n = n.right
		}
	}
	return n.leaf
}

const (
	// predictors are the facts before it: an auditor cannot go by this round's truth.
	predictors = plan.Truth
	// leastGain is the log likelihood ratio that a split needs. Chance gives it
	// about once in a million tries.
	leastGain = 12
	mostCuts  = 64
	mostDepth = 64
)

// example is a round with each predictor replaced by the number of cuts below it.
type example struct {
	bins    [predictors]uint16
	audited bool
}

type grower struct {
	hazards
	cuts [predictors][]float64
	// fewestFree is the rounds that a free leaf needs, beyond its split's significance.
	fewestFree int
}

// learnHazards grows two trees, and keeps the one that finds more free rounds. One
// pools all rounds, which suits rare situations; the other takes each round alone,
// which suits a calendar.
func learnHazards(trials []trial) *hazards {
	g := &grower{}
	for f := range predictors {
		g.cuts[f] = cutsOf(f, trials)
	}
	examples := make([]example, 0, len(trials)*len(trials[0].rounds))
	for _, t := range trials {
		for i := range t.untilFlag() {
			r := &t.rounds[i]
			e := example{audited: r.audited}
			for f := range predictors {
				bin := int(r.now[f]) + 1
				if !f.Whole() {
					bin, _ = slices.BinarySearch(g.cuts[f], r.now[f])
				}
				e.bins[f] = uint16(bin)
			}
			examples = append(examples, e)
		}
	}
	g.root = g.grow(examples, nil, 0)
	all := count(examples)
	calendar := &grower{cuts: g.cuts, fewestFree: leastGain * all.rounds / max(all.audits, 1)}
	calendar.root = calendar.growByRound(examples, 0, len(trials[0].rounds)-1)
	// The pooled tree is shorter and rests on more, so it gets the benefit of the doubt.
	if calendar.freeRounds() > g.freeRounds()+all.rounds/1000 {
		g = calendar
	}
	return &g.hazards
}

func (h *hazards) freeRounds() (rounds int) {
	for _, l := range h.leaves {
		if l.free {
			rounds += l.rounds
		}
	}
	return rounds
}

func (g *grower) growByRound(examples []example, first, last int) *node {
	if first == last {
		return g.grow(examples, plan.If(plan.Round, plan.Equal, float64(first)), 0)
	}
	middle := (first + last) / 2
	early, late := partition(examples, plan.Round, middle+1)
	left, right := g.growByRound(early, first, middle), g.growByRound(late, middle+1, last)
	return &node{fact: plan.Round, cut: float64(middle), left: left, right: right}
}

// partition parts the examples up to a bin from those above it, in place.
func partition(examples []example, fact plan.Fact, bin int) (left, right []example) {
	n := 0
	for i := range examples {
		if int(examples[i].bins[fact]) <= bin {
			examples[i], examples[n] = examples[n], examples[i]
			n++
		}
	}
	return examples[:n], examples[n:]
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
		cuts = append(cuts, plan.Rounded(value+math.Abs(value)/500, 4))
	}
	return slices.Compact(cuts)
}

type tally struct{ rounds, audits int }

func (t tally) logLikelihood() float64 {
	if t.audits == 0 || t.audits == t.rounds {
		return 0
	}
	p := float64(t.audits) / float64(t.rounds)
	return float64(float64(t.audits)*math.Log(p)) + float64(float64(t.rounds-t.audits)*math.Log1p(-p))
}

func count(examples []example) tally {
	all := tally{rounds: len(examples)}
	for i := range examples {
		if examples[i].audited {
			all.audits++
		}
	}
	return all
}

// grow splits, each time where that explains the audits best.
func (g *grower) grow(examples []example, when plan.Condition, depth int) *node {
	all := count(examples)
	if all.audits > 0 && all.audits < all.rounds && depth < mostDepth {
		if fact, bin, ok := g.bestSplit(examples, all); ok {
			left, right := partition(examples, fact, bin)
			cut := g.cuts[fact][bin]
			return &node{
				fact: fact, cut: cut,
				left:  g.grow(left, when.And(fact, plan.AtMost, cut), depth+1),
				right: g.grow(right, when.And(fact, plan.Above, cut), depth+1),
			}
		}
	}
	g.leaves = append(g.leaves, leaf{when, all.rounds, all.audits, all.audits == 0 && all.rounds >= g.fewestFree})
	return &node{leaf: len(g.leaves) - 1}
}

func (g *grower) bestSplit(examples []example, all tally) (fact plan.Fact, bin int, ok bool) {
	var tallies [predictors][]tally
	for f := range tallies {
		tallies[f] = make([]tally, len(g.cuts[f])+1)
	}
	for i := range examples {
		e, audits := &examples[i], 0
		if e.audited {
			audits = 1
		}
		for f, b := range e.bins {
			t := &tallies[f][b]
			t.rounds, t.audits = t.rounds+1, t.audits+audits
		}
	}
	best := all.logLikelihood() + leastGain
	for f := range predictors {
		var left tally
		for b, t := range tallies[f][:len(g.cuts[f])] {
			if t.rounds == 0 {
				continue
			}
			left.rounds, left.audits = left.rounds+t.rounds, left.audits+t.audits
			fit := left.logLikelihood() + tally{all.rounds - left.rounds, all.audits - left.audits}.logLikelihood()
			// Of two splits that fit about as well, that on the earlier fact is plainer and safer.
			if fit > best && (!ok || f == fact || fit > best+1) {
				best, fact, bin, ok = fit, f, b, true
			}
		}
	}
	return fact, bin, ok
}
