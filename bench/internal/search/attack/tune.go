package attack

import (
	"cmp"
	"math"
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
	"github.com/auditgame/auditgame/internal/rounding"
)

// tuner improves a style one setting at a time, on the same seeds throughout. The
// highest report that passes is not always the best: it may bring more audits,
// use up evidence that a later round needs, or be flagged by a noisy reference.
type tuner struct {
	*attacker
	price   float64 // of detection
	gambles bool    // whether styles are scored with theirs
	best    scored
	// tried is how each style did with its gambles, and flagged says that some style
	// was detected now and then without them.
	tried   []point
	flagged bool
	// topZ and topGap are the mean gap that passes before any audit.
	topZ, topGap float64
	deepestZ     float64 // of a report of 0 at full size
	quiet        float64 // the share of topZ up to which audits do not grow; 0 if they never do
}

type scored struct {
	*base
	worth float64
}

func (t *tuner) score(st style) scored {
	b := t.fit(st, t.tuning)
	g := t.idleGambler(b)
	if t.gambles {
		g = t.newGambler(b)
	}
	_, at := g.solve(t.price)
	t.tried = append(t.tried, at)
	t.flagged = t.flagged || detectionRate(b.trials) > 0
	return scored{b, at.worth(t.price)}
}

// tune returns the styles that are worth a test on many seeds, starting from size n.
// It tunes first without gambles, whose luck would drown small gains, and then with
// them, since a style may be good for the gambles that it opens up.
func (s *attacker) tune(n int) []style {
	greedy := style{n: n, limits: []limit{{}}}
	if !s.adapts && !s.original.Remembers() && s.terms.ReferenceN == 0 && s.original.Banded() {
		return []style{greedy}
	}
	t := &tuner{attacker: s, price: s.firstPrice(n)}
	if !s.remediation {
		t.tried = []point{{s.room, 1}} // reporting 1 throughout
	}
	t.measureTop(greedy)
	t.findQuiet(n)
	t.best = t.score(greedy)
	t.tuneOverall(n)
	// The price matters only if some plain style is flagged now and then.
	risky := t.flagged
	t.tuneExceptions()
	if t.quiet > 0 {
		// Keeping quiet with bold exceptions is another hill than the reverse.
		t.tuneFrom(t.score(t.quietAt(t.best.n, t.quiet)))
	}
	if banking, promising := t.tuneBanking(greedy); promising {
		t.tuneFrom(banking)
	}
	steady := t.best.style
	if s.Risk == 0 || !risky {
		return []style{steady}
	}
	t.gambles = true
	t.best = t.score(steady)
	const mostPrices = 2
	for i := 0; i < mostPrices && t.reprice(); i++ {
		t.tuneOverall(n)
	}
	if reflect.DeepEqual(t.best.style, steady) {
		return []style{steady}
	}
	return []style{steady, t.best.style}
}

// tuneFrom climbs from another start, and keeps the better of the two tops.
func (t *tuner) tuneFrom(start scored) {
	first := t.best
	t.best = start
	t.tuneExceptions()
	if first.worth >= t.best.worth {
		t.best = first
	}
}

func (t *tuner) quietAt(n int, share float64) style {
	return style{n: n, limits: []limit{t.limitAt(nil, share, true)}}
}

// findQuiet looks for the largest gap that brings hardly more audits than honesty.
// That is often the best limit, and too sharp an edge for a grid to find.
func (t *tuner) findQuiet(n int) {
	// A blind firm could make no exceptions for what audits have found.
	if !t.adapts || t.Blind && t.private {
		return
	}
	audits := func(share float64) (count float64) {
		for _, played := range t.play((&base{style: t.quietAt(n, share)}).moves(nil), t.tuning) {
			for i := range played.rounds {
				if played.rounds[i].audited {
					count++
				}
			}
		}
		return count
	}
	const halvings, hardly = 8, 1.02
	usual := hardly * audits(0)
	if audits(noLimit) <= usual {
		return
	}
	shares := bisect.Bracket{Holds: 0, Fails: 1}
	for range halvings {
		shares.Halve(func(share float64) bool { return audits(share) <= usual })
	}
	t.quiet = shares.Holds
}

// firstPrice is the price at which an otherwise honest firm would gamble away just
// the risk. At a lower one it would gamble in most trials, and styles would look alike.
func (s *attacker) firstPrice(n int) float64 {
	if s.Risk == 0 {
		return s.dearest()
	}
	g := s.newGambler(s.fit(style{n: n, limits: []limit{{gap: new(0.0)}}}, s.tuning))
	_, _, price := g.spend(s.Risk, s.dearest())
	if g.afterCatch == nil {
		return max(price, s.room)
	}
	return price
}

func (t *tuner) measureTop(greedy style) {
	var gaps, scores []point
	for _, played := range t.play((&base{style: greedy}).moves(nil), t.tuning) {
		first := played.rounds[0]
		gap := first.gap / float64(t.terms.Metrics)
		truth := first.now[plan.Truth]
		t.deepestZ = max(t.deepestZ, truth/plan.StandardError(&t.terms, truth, float64(t.terms.NMax)))
		gaps = append(gaps, point{value: gap})
		scores = append(scores, point{value: gap / plan.StandardError(&t.terms, truth, float64(greedy.n))})
	}
	t.topGap, t.topZ = max(mean(gaps).value, 0), max(mean(scores).value, 0)
}

// reprice sets the price to what a little more risk would gain, and reports whether
// that is far from the old one.
func (t *tuner) reprice() bool {
	g := t.newGambler(t.best.base)
	_, _, price := g.spend(t.Risk, t.dearest())
	for _, near := range []float64{price * 1.01, price / 1.01} {
		_, at := g.solve(near)
		t.tried = append(t.tried, at)
	}
	const nudge = 0.2
	more, less := bestMixture(t.tried, t.Risk*(1+nudge)), bestMixture(t.tried, t.Risk*(1-nudge))
	slope := (more.value - less.value) / (2 * nudge * t.Risk)
	if !(slope > 0) || math.Abs(math.Log(slope/t.price)) < 0.3 {
		return false
	}
	t.price = slope
	t.best = t.score(t.best.style)
	return true
}

// A limit is tuned as a share of the top gap, and this share stands for none.
const noLimit = 1.2

func (t *tuner) limitAt(when plan.Condition, share float64, inZ bool) limit {
	switch {
	case share >= noLimit:
		return limit{when: when}
	case share < 0:
		// A score costs least on the largest sample.
		return limit{when: when, z: new(rounding.Near(share*t.topZ, 4)), n: t.terms.NMax}
	case inZ:
		return limit{when: when, z: new(rounding.Near(share*t.topZ, 4))}
	}
	return limit{when: when, gap: new(rounding.Near(share*t.topGap, 4))}
}

// tuneOverall tunes the settings that hold in every round.
func (t *tuner) tuneOverall(smallest int) {
	if t.terms.ReferenceN > 0 {
		t.search([]float64{0, 0.2, 0.4, 0.6, 0.8, 1}, 4, func(st style, share float64) style {
			st.margin = rounding.Near((1-share)*t.topZ, 4)
			return st
		})
	}
	for _, inZ := range []bool{true, false} {
		// Without a better limit in one unit, there is hardly one in the other.
		if overall := t.best.limits[len(t.best.limits)-1]; !inZ && overall.z == nil && overall.gap == nil {
			break
		}
		t.search([]float64{0, 0.15, 0.3, 0.5, 0.7, 0.9, noLimit}, 8, func(st style, share float64) style {
			st.limits = append(slices.Clone(st.limits[:len(st.limits)-1]), t.limitAt(nil, share, inZ))
			return st
		})
	}
	if ratio := float64(t.terms.NMax) / float64(smallest); ratio > 1 {
		t.search([]float64{0, 0.5, 0.9, 1}, 9, func(st style, smallness float64) style {
			st.n = int(math.Round(float64(t.terms.NMax) / math.Pow(ratio, smallness)))
			return st
		})
	}
	if t.watchesReports {
		t.search([]float64{0.05, 0.1, 0.2, 0.3, 0.5, 1}, 6, func(st style, gap float64) style {
			if st.freeGap = nil; gap < 1 {
				st.freeGap = new(rounding.Near(gap, 4))
			}
			return st
		})
	}
}

// tuneExceptions tries another limit in each of some kinds of situation.
func (t *tuner) tuneExceptions() {
	if !t.adapts && !t.original.Remembers() {
		return
	}
	shares := []float64{-0.2, 0.1, cmp.Or(t.quiet, 0.35), 0.7, noLimit}
	slices.Sort(shares)
	inZ := t.best.limits[len(t.best.limits)-1].gap == nil
	for _, when := range t.exceptions() {
		t.search(shares, roughly, func(st style, share float64) style {
			same := func(l limit) bool { return slices.Equal(l.when, when) }
			others := slices.DeleteFunc(slices.Clone(st.limits), same)
			st.limits = append([]limit{t.limitAt(when, share, inZ)}, others...)
			return st
		})
	}
}

// exceptions lists them from broad to narrow, since a later one overrides an earlier.
func (t *tuner) exceptions() (kinds []plan.Condition) {
	const mostLeaves = 4
	noException := func(leaf *hazards) bool { return leaf.verdict.free || len(leaf.when) == 0 }
	leaves := slices.DeleteFunc(t.best.hazards.leaves(), noException)
	slices.SortStableFunc(leaves, func(a, b *hazards) int { return cmp.Compare(b.verdict.rounds, a.verdict.rounds) })
	for _, l := range leaves[:min(len(leaves), mostLeaves)] {
		kinds = append(kinds, l.when)
	}
	if !t.Blind || !t.private {
		kinds = append(kinds, plan.If(plan.Audits, plan.Equal, 0), plan.If(plan.Audits, plan.Equal, 1))
	}
	if t.quiet > 0 {
		// The round after a finding that was not quiet may be the time to make amends.
		suspect := rounding.Near(1.2*t.quiet*t.topZ, 3)
		kinds = append(kinds, plan.If(plan.Since, plan.Equal, 1).And(plan.Latest, plan.Above, suspect))
	}
	horizon := t.terms.Horizon
	late := []int{horizon / 2, horizon * 3 / 4, horizon - 2, horizon - 1}
	slices.Sort(late)
	for _, from := range slices.Compact(late) {
		if from > 0 {
			kinds = append(kinds, plan.If(plan.Round, plan.AtLeast, float64(from)))
		}
	}
	return kinds
}

// roughly is the halvings of a search that is given up unless its grid shows promise.
const roughly = 3

// search tries one setting on an ascending grid whose last value is the greediest,
// and closes in on the best by halving, since that often lies at a cliff's edge.
func (t *tuner) search(grid []float64, halvings int, set func(style, float64) style) {
	if t.err != nil {
		return
	}
	from, best, at := t.best.style, scored{worth: math.Inf(-1)}, 0
	for i, x := range grid {
		if candidate := t.score(set(from, x)); candidate.worth >= best.worth {
			best, at = candidate, i
		}
	}
	if halvings == roughly && best.worth <= t.best.worth {
		return
	}
	low, x, high := grid[max(at-1, 0)], grid[at], grid[min(at+1, len(grid)-1)]
	for i := 0; i < halvings && x < high; i++ {
		above, below := (x+high)/2, (low+x)/2
		if candidate := t.score(set(from, above)); candidate.worth > best.worth {
			best, low, x = candidate, x, above
		} else if candidate := t.score(set(from, below)); candidate.worth > best.worth {
			best, high, x = candidate, x, below
		} else {
			low, high = below, above
		}
	}
	// A smaller gain is likely to be noise, and would only lengthen the plan.
	const leastShare = 1e-3
	if best.worth > t.best.worth+leastShare*min(math.Abs(t.best.worth), t.room) {
		t.best = best
	}
}
