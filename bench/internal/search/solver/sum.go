package solver

import (
	"math"
	"slices"
	"sort"

	"github.com/auditgame/auditgame/bench/internal/outline"
)

// sumJudge is a rule that adds up scores, against the truth. A firm's sum counts as
// the bottom of its cell, and an audit may take it to the top of another.
type sumJudge struct {
	*Game
	audits map[*state]*sumAudit
	prices [][]scorePrices // by round and range of sizes
}

// endless stands for infinity where differences must stay numbers.
const endless = 1e12

// ruler is the cells of a sum. Cell i runs from lows[i] to tops[i]. The first holds
// the floor alone, or else every sum so low that it never runs out.
type ruler struct{ lows, tops []float64 }

// sumAudit is what an audit in a state can do.
type sumAudit struct {
	step    outline.Step
	carried []float64 // the bottom of each cell, before the score is added
	tops    []float64 // of the cells after it
	offers  []offer   // by finding
	// final is all there is to an audit that has a final test: by cell, the gaps that pass.
	final []envelope
}

// offer is the reports that may lead to one finding. By node: the largest gap, the
// score from which that gap is granted, and the least score there is.
type offer struct {
	gaps            envelope
	enough, atLeast []float64
}

// rulerKey returns what the rule remembers of the audits before a state.
func (j *sumJudge) rulerKey(s *state) outline.Moment {
	k := outline.Moment{Audits: min(s.audits, 1)}
	if j.rule.ByAudits {
		k.Audits = s.audits
	}
	if j.rule.ByLast {
		k.Last = s.last
	}
	return k
}

func (j *sumJudge) cells(s *state) int { return len(s.ruler.tops) }

func (j *sumJudge) effort() int { return 1 }

func (j *sumJudge) settle(*state, float64, []float64) {}

func (j *sumJudge) cut(width float64) {
	rulers := map[outline.Moment]*ruler{}
	for _, states := range j.rounds {
		for _, s := range states {
			k := j.rulerKey(s)
			if rulers[k] == nil {
				rulers[k] = j.newRuler(k, width)
			}
			s.ruler = rulers[k]
		}
	}
}

func (j *sumJudge) newRuler(k outline.Moment, width float64) *ruler {
	sum := j.rule.Sum
	if k.Audits == 0 {
		return &ruler{[]float64{sum.Start}, []float64{sum.Start}}
	}
	step := sum.Step(outline.Moment{T: k.Last, Audits: k.Audits - 1, Last: -1})
	top, depth := j.reach(k, step)
	r := &ruler{}
	if step.Limit > top {
		r.tops = append(r.tops, min(step.Limit, endless))
	}
	// A sum far below the limit is spent in large scores, so its cells may be wider.
	const doubling = 4 // scores
	bottom := max(step.Floor, top-depth)
	for at := top; at > bottom; at -= width * (step.Weight + (top-at)/doubling) {
		r.tops = append(r.tops, at)
	}
	r.tops = append(r.tops, min(bottom, step.Limit))
	slices.Reverse(r.tops)
	r.lows = append([]float64{-endless}, r.tops[:len(r.tops)-1]...)
	if step.Floor >= bottom {
		r.lows[0] = step.Floor
	}
	return r
}

// reach returns the highest sum that matters after a step, and how far below it
// a sum is enough to report 1 in every audit that may follow. Any answer is valid.
func (j *sumJudge) reach(k outline.Moment, last outline.Step) (top, depth float64) {
	lowTruth := j.nodes[len(j.nodes)-1][len(j.nodes[len(j.nodes)-1])/4]
	lowTruth = min(max(min(lowTruth, j.law.start), 0.01), 0.99)
	widest := j.rule.Sum.Score(outline.Audit{Reported: 1, N: j.sizes[0].low, Reference: lowTruth})
	if !j.rule.ByAudits {
		return last.Limit, float64(j.terms.Horizon) * last.Weight * max(widest, 1)
	}
	top = math.Inf(-1)
	for audits := k.Audits; audits < max(j.mostLooks, k.Audits+1); audits++ {
		step := j.rule.Sum.Step(outline.Moment{T: k.Last, Audits: audits, Last: -1})
		if !math.IsInf(step.Limit, 1) {
			top, depth = max(top, step.Limit), depth+step.Weight*max(widest, 1)
		}
	}
	switch {
	case !math.IsInf(last.Limit, 1):
		top = last.Limit
	case depth == 0:
		top = j.rule.Sum.Start // Nothing is flagged any more.
	default:
		top += last.Weight * max(widest, 1)
	}
	return top, depth
}

func (j *sumJudge) prepare() {
	j.prices = make([][]scorePrices, len(j.nodes))
	for t, nodes := range j.nodes {
		for _, sizes := range j.sizes {
			j.prices[t] = append(j.prices[t], j.scorePrices(nodes, sizes))
		}
	}
	// States that differ only in what the rule does not read share their audit.
	type kind struct {
		ruler          outline.Moment
		t, level, size int
	}
	shared, ceilings := map[kind]*sumAudit{}, j.newCeilings()
	j.audits = map[*state]*sumAudit{}
	j.eachAudited(func(s *state) {
		k := kind{j.rulerKey(s), s.at.T, s.level, s.size}
		final := j.rule.Sum.Final != nil && k.t == j.terms.Horizon-1
		if final {
			k.level = 0
		}
		switch {
		case shared[k] != nil:
		case final:
			shared[k] = j.newFinalAudit(s, ceilings)
		default:
			shared[k] = j.newAudit(s, ceilings)
		}
		j.audits[s] = shared[k]
	})
}

func (j *sumJudge) newAudit(s *state, ceilings *ceilings) *sumAudit {
	a, prices := &sumAudit{step: j.rule.Sum.Step(s.at)}, &j.prices[s.at.T][s.size]
	for _, low := range s.ruler.lows {
		a.carried = append(a.carried, a.step.Carry(low))
	}
	for _, f := range j.findings[s.level] {
		a.tops = s.audited[f.level].ruler.tops
		o := offer{gaps: ceilings.leadingTo(s, 0, f), atLeast: prices.leastScores(j.Game, f)}
		for node, gap := range o.gaps {
			o.enough = append(o.enough, prices.scoreOf(node, gap))
		}
		// The score at which the gap stops growing differs between nodes. Granting the
		// largest gap from the least of them keeps straight lines upper bounds.
		o.enough = leastNearby(o.enough)
		a.offers = append(a.offers, o)
	}
	return a
}

// newFinalAudit gives each run of cells the test of its lowest sum.
func (j *sumJudge) newFinalAudit(s *state, ceilings *ceilings) *sumAudit {
	const span = 0.4 // of a run, in scores
	a, from := &sumAudit{}, math.Inf(-1)
	var gaps envelope
	for _, low := range s.ruler.lows {
		if low > from+span {
			from, gaps = low, ceilings.cover(ceilings.newTest(j.rule.Sum.Final(s.at, low), s.size), j.nodes[s.at.T])
		}
		a.final = append(a.final, gaps)
	}
	return a
}

func (j *sumJudge) improve(c choice, values []float64) {
	a, prices := j.audits[c.state], &j.prices[c.at.T][c.size]
	for cell, gaps := range a.final {
		values[cell] = max(values[cell], gaps[c.node])
	}
	truth, base := j.nodes[c.at.T][c.node], prices.base[c.node]
	for i, o := range a.offers {
		after := c.audited[j.findings[c.level][i].level].in(c.ahead)
		s := sweep{sumAudit: a, values: values, after: after, chance: c.chance, scratch: c.scratch}
		least, enough := o.atLeast[c.node], o.enough[c.node]
		s.findBestAbove()
		s.level(max(least, enough), o.gaps[c.node])
		s.slope(max(least, 0), enough, base, prices.steepest[c.node])
		s.slope(least, min(enough, 0), base, prices.flattest[c.node])
		if j.terms.ExtraSD > 0 {
			s.level(least, -truth) // A report of 0 then scores below the line.
		}
	}
}

// A cell's value is that of its bottom, so the values between lie on lines from one cell to the next.
func (j *sumJudge) locate(s *state, at standing) (cell int, along float64) {
	r := s.ruler
	cell = min(sort.SearchFloat64s(r.tops, at.sum), len(r.tops)-1)
	if cell == 0 || cell == len(r.tops)-1 {
		return cell, 0
	}
	return cell, (at.sum - r.lows[cell]) / (r.tops[cell] - r.lows[cell])
}
