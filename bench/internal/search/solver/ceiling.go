package solver

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
)

// test is a rule's test of one audit alone.
type test struct {
	passes func(outline.Audit) bool
	sizes  sizeRange
	// oneCase is what a case of a sample of one adds to a report, if the test moves
	// in whole cases; scan is how many sizes above the smallest are then tried.
	oneCase float64
	scan    int
	known   map[float64]float64
}

// highest returns a report that is at least as high as any that passes, at any size.
func (t *test) highest(reference float64) float64 {
	reference = min(reference, 1)
	report, known := t.known[reference]
	if known {
		return report
	}
	report = t.highestAt(t.sizes.low, reference, reference)
	for n := t.sizes.low + 1; t.oneCase > 0 && n <= t.sizes.high && report < 1; n++ {
		// No larger size passes more than this above what n passes.
		rebound := t.rebound(n)
		if !t.passes(outline.Audit{Reported: max(report-rebound, reference), N: n, Reference: reference}) {
			break
		}
		report = t.highestAt(n, reference, report)
		if n > t.sizes.low+t.scan {
			report = min(report+rebound, 1)
			break
		}
	}
	t.known[reference] = report
	return report
}

// rebound is one case for the rounding of the count, and one for that of the clusters.
func (t *test) rebound(n int) float64 {
	if t.oneCase > 1 {
		return 2 * t.oneCase / float64(n)
	}
	return 1 / float64(n)
}

// highestAt returns a report just above the highest that passes at size n, or from if that is higher.
func (t *test) highestAt(n int, reference, from float64) float64 {
	passes := func(report float64) bool {
		return t.passes(outline.Audit{Reported: report, N: n, Reference: reference})
	}
	if !passes(from) {
		return from
	}
	if passes(1) {
		return 1
	}
	tolerance := 1e-7 / math.Sqrt(float64(n))
	if t.oneCase > 0 {
		tolerance = max(1e-3/float64(n), 1e-14)
	}
	return bisect.Within(from, 1, tolerance, passes).Fails
}

// testKey tells tests apart.
type testKey struct {
	at          outline.Moment
	looks, size int
}

// ceilings works out the largest gaps that pass, and remembers them.
type ceilings struct {
	*Game
	tests     map[testKey]*test
	byTest    map[testKey]envelope // with the round always in the key
	byFinding map[findingKey]envelope
}

type findingKey struct {
	t, size int
	high    float64
}

func (g *Game) newCeilings() *ceilings {
	return &ceilings{g, map[testKey]*test{}, map[testKey]envelope{}, map[findingKey]envelope{}}
}

// keyOf leaves out what the rule does not read.
func (c *ceilings) keyOf(s *state, looks int) testKey {
	k := testKey{looks: looks, size: s.size}
	if c.rule.ByLast {
		k.at.T, k.at.Last = s.at.T, s.last
	}
	if c.rule.ByAudits {
		k.at.T, k.at.Audits = s.at.T, s.audits
	}
	return k
}

func (c *ceilings) testOf(k testKey) *test {
	if c.tests[k] == nil {
		c.tests[k] = c.newTest(c.rule.Test(k.at, k.looks), k.size)
	}
	return c.tests[k]
}

func (c *ceilings) newTest(passes func(outline.Audit) bool, size int) *test {
	t := &test{passes: passes, sizes: c.sizes[size], scan: 8 * c.grid.pieces, known: map[float64]float64{}}
	if c.rule.Stepped {
		t.oneCase = max(c.terms.DesignEffect, 1)
	}
	// A rule with a sum has a test for each moment, and is not solved closely anyway.
	if c.rule.Sum != nil {
		t.scan = 0
	}
	return t
}

// passing covers the gaps that the rule's test passes in a state, in a trial of so many audits.
func (c *ceilings) passing(s *state, looks int) envelope {
	k, nodes := c.keyOf(s, looks), c.nodes[s.at.T]
	if c.rule.Test == nil {
		return roomAt(nodes)
	}
	inRound := k
	inRound.at.T = s.at.T
	if c.byTest[inRound] == nil {
		c.byTest[inRound] = c.cover(c.testOf(k), nodes)
	}
	return c.byTest[inRound]
}

// roomAt is the gap of a report of 1.
func roomAt(nodes []float64) envelope {
	return smoothEnvelope(nodes, func(truth float64) float64 { return 1 - truth })
}

// cover returns the envelope of the gaps that pass a test.
func (c *ceilings) cover(t *test, nodes []float64) envelope {
	if !c.rule.Stepped {
		return smoothEnvelope(nodes, func(truth float64) float64 { return t.highest(truth) - truth })
	}
	pieces := c.grid.pieces
	if c.rule.Sum != nil {
		pieces = Coarse.pieces
	}
	lattice := newLattice(nodes, pieces)
	return lowerOf(roomAt(nodes), lattice.envelope(func(i int) float64 { return t.highest(lattice.truths[i]) }))
}

// leadingTo covers the gaps that pass the test and may lead to a finding's level of suspicion.
func (c *ceilings) leadingTo(s *state, looks int, f finding) envelope {
	passing := c.passing(s, looks)
	if math.IsInf(f.high, 1) {
		return passing
	}
	k := findingKey{s.at.T, s.size, f.high}
	if c.byFinding[k] == nil {
		high, n := f.high, c.sizes[s.size].low
		// Only in the plainest games is the gap of a negative finding convex in the truth.
		if c.terms.Epsilon > 0 || c.terms.DesignEffect > float64(n) {
			high = max(high, 0)
		}
		if high < 0 {
			n = c.sizes[s.size].high
		}
		c.byFinding[k] = smoothEnvelope(c.nodes[s.at.T], func(truth float64) float64 {
			return min(c.schedule.Suspicion.Gap(high, n, truth), 1-truth)
		})
	}
	return lowerOf(passing, c.byFinding[k])
}
