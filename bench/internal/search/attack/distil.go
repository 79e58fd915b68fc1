package attack

import (
	"math"
	"slices"
	"sort"

	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/search/solver"
	"github.com/auditgame/auditgame/internal/rounding"
)

// A solution has a best move for each of millions of states. A small decision tree,
// grown on the rounds that a firm meets, makes nearly the same moves and can be read.

// choices picks a move by what the firm knows.
type choices = tree[choice]

// choice is the best single move for some examples, and what it loses on them.
type choice struct {
	move int
	loss float64
}

// listChoices returns a tree as moves whose conditions exclude each other, and then the
// most usual one without a condition.
func listChoices(t *choices, moves []plan.Move) (list []move) {
	uses := make([]int, len(moves))
	for _, leaf := range t.leaves() {
		uses[leaf.verdict.move]++
	}
	// Rounds that no example stands for are safer with a move that passes.
	usual := 0
	for i, count := range uses {
		if count > uses[usual] && !moves[i].Dare {
			usual = i
		}
	}
	for _, leaf := range t.leaves() {
		if leaf.verdict.move != usual {
			list = append(list, move{leaf.when.Tidy(), moves[leaf.verdict.move]})
		}
	}
	return append(list, move{nil, moves[usual]})
}

// choiceFacts are those that a tree may go by, the plainest first.
var choiceFacts = []plan.Fact{
	plan.Expected, plan.Audits, plan.Round, plan.Headroom, plan.Since,
	plan.Latest, plan.Truth, plan.Total, plan.Largest,
}

// regret is what each move in use loses in one round, and which of them is best.
type regret struct {
	losses []float32
	best   int
}

type distiller struct {
	grower[regret, choice]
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
func distil(examples []solver.Example, tolerance, leafCost float64) *choices {
	d, bests := &distiller{leafCost: leafCost}, make([]int, len(examples))
	d.facts, d.learn = choiceFacts, d.choiceFor
	for i := range examples {
		bests[i] = plainestBest(&examples[i], tolerance)
	}
	d.inUse = slices.Compact(slices.Sorted(slices.Values(bests)))
	for f, fact := range choiceFacts {
		d.cuts = append(d.cuts, cutsAmong(examples, fact))
		for len(d.bins) <= len(d.cuts[f]) {
			d.bins = append(d.bins, d.newLosses())
		}
	}
	all, room := make([]example[regret], len(examples)), make([]float32, len(examples)*len(d.inUse))
	for i := range all {
		l, e := &all[i].label, &examples[i]
		l.losses = room[i*len(d.inUse):][:len(d.inUse)]
		l.best, _ = slices.BinarySearch(d.inUse, bests[i])
		for k, move := range d.inUse {
			l.losses[k] = e.Losses[move]
		}
		for f, fact := range choiceFacts {
			all[i].bins[f] = uint16(sort.SearchFloat64s(d.cuts[f], e.Now[fact]))
		}
	}
	t := d.grow(all, nil, 0)
	d.prune(t)
	return t
}

// prune undoes the splits that do not pay for their leaves. It returns the loss that
// is left, with the cost of the leaves.
func (d *distiller) prune(t *choices) float64 {
	asLeaf := t.verdict.loss + d.leafCost
	if t.left == nil {
		return asLeaf
	}
	asSplit := d.prune(t.left) + d.prune(t.right)
	if asSplit >= asLeaf {
		t.left, t.right = nil, nil
	}
	return min(asLeaf, asSplit)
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
		round := rounding.Near(middle, digits)
		if math.Abs(round-middle) < max((high-low)/3, math.Abs(middle)/1000) {
			return round
		}
	}
	return rounding.Near(middle, mostDigits)
}

func (d *distiller) newLosses() losses {
	return losses{sums: make([]float64, len(d.inUse)), bests: make([]float64, len(d.inUse))}
}

func (l *losses) add(e *regret) {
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

// choiceFor offers a split while the loss is large enough to pay for one.
func (d *distiller) choiceFor(examples []example[regret]) (choice, *split) {
	all := d.newLosses()
	for i := range examples {
		all.add(&examples[i].label)
	}
	least := slices.Min(all.sums)
	best := choice{d.inUse[slices.Index(all.sums, least)], least}
	if least <= d.leafCost {
		return best, nil
	}
	return best, d.bestSplit(examples, &all)
}

func (d *distiller) bestSplit(examples []example[regret], all *losses) (best *split) {
	whole, bestGain := all.impurity(), 0.0
	for f, cuts := range d.cuts {
		if len(cuts) == 0 {
			continue
		}
		for i := range examples {
			d.bins[examples[i].bins[f]].add(&examples[i].label)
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
			gain := whole - left.impurity() - right.impurity()
			const clearly = 1.02
			if best.beatenBy(f, gain > bestGain, gain > clearly*bestGain) {
				bestGain, best = gain, &split{f, b}
			}
		}
	}
	return best
}
