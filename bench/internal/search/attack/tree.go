package attack

import "github.com/auditgame/auditgame/bench/internal/plan"

// tree is a decision tree over what the firm knows. One kind predicts audits
// (hazard.go), and another picks moves (distil.go).
type tree[Verdict any] struct {
	when    plan.Condition // leads here
	verdict Verdict        // on all examples that come here

	fact        plan.Fact
	cut         float64
	left, right *tree[Verdict] // at most and above the cut; nil at a leaf
}

func (t *tree[Verdict]) leafOf(now *plan.Situation) *tree[Verdict] {
	for t.left != nil {
		if now[t.fact] <= t.cut {
			t = t.left
		} else {
			t = t.right
		}
	}
	return t
}

func (t *tree[Verdict]) leaves() []*tree[Verdict] {
	if t.left == nil {
		return []*tree[Verdict]{t}
	}
	return append(t.left.leaves(), t.right.leaves()...)
}

const mostFacts, mostDepth = 10, 64

// example is a round to learn from. Each fact is replaced by its bin: the number of cuts below it.
type example[Label any] struct {
	bins  [mostFacts]uint16
	label Label
}

// split parts the examples whose fact at an index is in a bin or lower from the rest.
type split struct{ index, bin int }

type grower[Label, Verdict any] struct {
	facts []plan.Fact // the plainest first
	cuts  [][]float64 // by fact
	// learn returns the verdict on some examples, and their best split, or nil if none helps.
	learn func([]example[Label]) (Verdict, *split)
}

// grow splits for as long as that helps. It reorders the examples.
func (g *grower[Label, Verdict]) grow(examples []example[Label], when plan.Condition, depth int) *tree[Verdict] {
	verdict, best := g.learn(examples)
	t := &tree[Verdict]{when: when, verdict: verdict}
	if best == nil || depth == mostDepth {
		return t
	}
	t.fact, t.cut = g.facts[best.index], g.cuts[best.index][best.bin]
	left, right := partition(examples, *best)
	t.left = g.grow(left, when.And(t.fact, plan.AtMost, t.cut), depth+1)
	t.right = g.grow(right, when.And(t.fact, plan.Above, t.cut), depth+1)
	return t
}

func partition[Label any](examples []example[Label], by split) (left, right []example[Label]) {
	count := 0
	for i := range examples {
		if int(examples[i].bins[by.index]) <= by.bin {
			examples[i], examples[count] = examples[count], examples[i]
			count++
		}
	}
	return examples[:count], examples[count:]
}

// beatenBy reports whether the best split so far gives way to one on the fact at an index.
// An earlier fact makes a plainer plan, so a later one must be clearly better.
func (s *split) beatenBy(index int, better, clearlyBetter bool) bool {
	laterFact := s != nil && index > s.index
	return clearlyBetter || better && !laterFact
}
