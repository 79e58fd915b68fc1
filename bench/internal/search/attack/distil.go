package attack

import (
	"math"
	"slices"
	"sort"

	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/search/solver"
)

// A solution has a best move for each of millions of states. A small decision tree,
// grown on the rounds that a firm meets, makes nearly the same moves and can be read.

// choiceTree picks a move by what the firm knows.
type choiceTree struct {
	fact        plan.Fact
	cut         float64
	left, right *choiceTree // at most and above the cut; nil at a leaf
	move        int
	loss        float64 // over its examples, with the cost of its leaves
	examples    int
}

func (t *choiceTree) moveIn(now *plan.Situation) int {
	for t.left != nil {
		if now[t.fact] <= t.cut {
			t = t.left
		} else {
			t = t.right
		}
	}
	return t.move
}

// eachLeaf visits the leaves, each with the condition that leads to it.
func (t *choiceTree) eachLeaf(when plan.Condition, visit func(plan.Condition, *choiceTree)) {
	if t.left == nil {
		visit(when, t)
		return
	}
	t.left.eachLeaf(when.And(t.fact, plan.AtMost, t.cut), visit)
	t.right.eachLeaf(when.And(t.fact, plan.Above, t.cut), visit)
}

// list returns the tree as moves whose conditions exclude each other, and then the
// most usual one without a condition.
func (t *choiceTree) list(moves []plan.Move) (list []move) {
	uses := make([]int, len(moves))
	t.eachLeaf(nil, func(_ plan.Condition, leaf *choiceTree) { uses[leaf.move]++ })
	// Rounds that no example stands for are safer with a move that passes.
	usual := 0
	for i, count := range uses {
		if count > uses[usual] && !moves[i].Dare {
			usual = i
		}
	}
	t.eachLeaf(nil, func(when plan.Condition, leaf *choiceTree) {
		if leaf.move != usual {
			list = append(list, move{when.Tidy(), moves[leaf.move]})
		}
	})
	return append(list, move{nil, moves[usual]})
}

// choiceFacts are those that a tree may go by, the plainest first.
var choiceFacts = [...]plan.Fact{
	plan.Expected, plan.Audits, plan.Round, plan.Headroom, plan.Since,
	plan.Latest, plan.Truth, plan.Total, plan.Largest,
}

// labelled is an example with each fact replaced by the number of cuts below it.
type labelled struct {
	bins   [len(choiceFacts)]uint16
	losses []float32 // of the moves in use
	best   int       // among those
}

type distiller struct {
	cuts  [len(choiceFacts)][]float64
	inUse []int // the moves that are ever best
	// leafCost is the loss that one more move in the plan must save.
	leafCost float64
	bins     []losses
}

// losses sums, for each move, what it loses and how often it is best.
type losses struct {
	sums, bests []float64
	examples    float64
}

// plainestBest returns the first move that loses no more than the tolerance.
func plainestBest(e *solver.Example, tolerance float64) int {
	return max(slices.IndexFunc(e.Losses, func(loss float32) bool { return float64(loss) <= tolerance }), 0)
}

// distil grows a tree. A loss up to the tolerance counts as none in finding the best move.
func distil(examples []solver.Example, tolerance, leafCost float64) *choiceTree {
	d, bests := &distiller{leafCost: leafCost}, make([]int, len(examples))
	for i := range examples {
		bests[i] = plainestBest(&examples[i], tolerance)
	}
	d.inUse = slices.Compact(slices.Sorted(slices.Values(bests)))
	for f, fact := range choiceFacts {
		d.cuts[f] = cutsAmong(examples, fact)
		for len(d.bins) <= len(d.cuts[f]) {
			d.bins = append(d.bins, d.newLosses())
		}
	}
	all, room := make([]labelled, len(examples)), make([]float32, len(examples)*len(d.inUse))
	for i := range all {
		l, e := &all[i], &examples[i]
		l.losses = room[i*len(d.inUse):][:len(d.inUse)]
		l.best, _ = slices.BinarySearch(d.inUse, bests[i])
		for k, move := range d.inUse {
			l.losses[k] = e.Losses[move]
		}
		for f, fact := range choiceFacts {
			l.bins[f] = uint16(sort.SearchFloat64s(d.cuts[f], e.Now[fact]))
		}
	}
	return d.grow(all, 0)
}

// cutsAmong returns round numbers that part the values of a fact into about equal groups.
func cutsAmong(examples []solver.Example, fact plan.Fact) (cuts []float64) {
	const enough = 8192
	var values []float64
	// A prime stride meets every round of a trial.
	for i := range min(len(examples), enough) {
		values = append(values, examples[i*7919%len(examples)].Now[fact])
	}
	slices.Sort(values)
	groups := 96
	if fact.Whole() {
		groups = len(values)
	}
	for i := range groups {
		low := values[i*len(values)/groups]
		low += 1e-6 * math.Abs(low) // The same value, but for rounding, goes with it.
		above := sort.SearchFloat64s(values, math.Nextafter(low, math.Inf(1)))
		switch {
		case above == len(values):
		case fact.Whole():
			cuts = append(cuts, math.Round(low))
		default:
			cuts = append(cuts, roundBetween(low, values[above]))
		}
	}
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// roundBetween returns a number of few digits between two, or within a thousandth of them.
func roundBetween(low, high float64) float64 {
	const mostDigits = 4
	middle := (low + high) / 2
	for digits := 1; digits < mostDigits; digits++ {
		round := plan.Rounded(middle, digits)
		if math.Abs(round-middle) < max((high-low)/3, math.Abs(middle)/1000) {
			return round
		}
	}
	return plan.Rounded(middle, mostDigits)
}

func (d *distiller) newLosses() losses {
	return losses{sums: make([]float64, len(d.inUse)), bests: make([]float64, len(d.inUse))}
}

func (l *losses) add(e *labelled) {
	sums := l.sums[:len(e.losses)]
	for move, loss := range e.losses {
		sums[move] += float64(loss)
	}
	l.bests[e.best]++
	l.examples++
}

// take moves all that is in from to l, and out of rest.
func (l *losses) take(from, rest *losses) {
	for move := range l.sums {
		l.sums[move], rest.sums[move] = l.sums[move]+from.sums[move], rest.sums[move]-from.sums[move]
		l.bests[move], rest.bests[move] = l.bests[move]+from.bests[move], rest.bests[move]-from.bests[move]
	}
	l.examples, rest.examples = l.examples+from.examples, rest.examples-from.examples
	clear(from.sums)
	clear(from.bests)
	from.examples = 0
}

// impurity is the loss of the best single move, and that of drawing moves as often
// as they are best. The second falls even with a split that pays only after another.
func (l *losses) impurity() float64 {
	least, drawn := math.Inf(1), 0.0
	for move, sum := range l.sums {
		least, drawn = min(least, sum), drawn+float64(sum*l.bests[move])
	}
	return least + drawn/l.examples/2
}

// grow splits while anything is left to gain, and keeps the splits that paid for their leaves.
func (d *distiller) grow(examples []labelled, depth int) *choiceTree {
	all := d.newLosses()
	for i := range examples {
		all.add(&examples[i])
	}
	least := slices.Min(all.sums)
	leaf := &choiceTree{move: d.inUse[slices.Index(all.sums, least)], loss: least + d.leafCost, examples: len(examples)}
	if least <= d.leafCost || depth == mostDepth {
		return leaf
	}
	f, bin, found := d.bestSplit(examples, &all)
	if !found {
		return leaf
	}
	count := 0
	for i := range examples {
		if int(examples[i].bins[f]) <= bin {
			examples[i], examples[count] = examples[count], examples[i]
			count++
		}
	}
	left, right := d.grow(examples[:count], depth+1), d.grow(examples[count:], depth+1)
	if left.loss+right.loss >= leaf.loss {
		return leaf
	}
	return &choiceTree{
		fact: choiceFacts[f], cut: d.cuts[f][bin], left: left, right: right,
		loss: left.loss + right.loss, examples: len(examples),
	}
}

func (d *distiller) bestSplit(examples []labelled, all *losses) (fact, bin int, found bool) {
	whole, bestGain := all.impurity(), 0.0
	for f, cuts := range d.cuts {
		if len(cuts) == 0 {
			continue
		}
		for i := range examples {
			d.bins[examples[i].bins[f]].add(&examples[i])
		}
		left, right := d.newLosses(), losses{slices.Clone(all.sums), slices.Clone(all.bests), all.examples}
		for b := range len(cuts) + 1 {
			if d.bins[b].examples == 0 {
				continue
			}
			left.take(&d.bins[b], &right)
			if right.examples == 0 {
				break
			}
			// Of two splits that gain about as much, that on the earlier fact is plainer.
			const clearly = 1.02
			gain := whole - left.impurity() - right.impurity()
			if gain > clearly*bestGain || found && f == fact && gain > bestGain {
				bestGain, fact, bin, found = gain, f, b, true
			}
		}
	}
	return fact, bin, found
}
