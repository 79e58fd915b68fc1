package solver

import (
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

func watchedSizes() *Game {
	e := env.Env{Horizon: 6, M0: 0.5, NMin: 100, NMax: 1000}
	terms := env.Terms{Horizon: e.Horizon, NMin: e.NMin, NMax: e.NMax, Metrics: 1, Tests: 1}
	watch := policy.SampleWatch{Share: 0.5, Policy: policy.SpotCheck{Rate: 0.5}}
	return need(New(Problem{
		Env: e, Terms: terms, Policy: need(policy.Prepare(watch, terms)),
		Rule: need(rule.Prepare(rule.OBrienFleming{OneSided: true}, terms)),
	}, Coarse))
}

// A firm may move on to larger sizes at any time, so it is never worse off for not having done so.
func TestAFirmThatCanStillGrowIsWorthAtLeastOneThatHas(t *testing.T) {
	g := watchedSizes()
	_, after, err := g.induce(t.Context(), 3, true)
	if err != nil {
		t.Fatal(err)
	}
	compared := 0
	for round := 1; round < g.terms.Horizon; round++ {
		row := after[round-1].row(0)
		for _, s := range g.rounds[round] {
			if s.grown == nil {
				continue
			}
			for cell, grown := range s.grown.in(row) {
				compared++
				if value := s.in(row)[cell]; value < grown {
					t.Fatalf("round %d, %+v: %v, but %v once it has grown", round, s.key, value, grown)
				}
			}
		}
	}
	if compared == 0 {
		t.Error("no state can grow")
	}
}

func TestSomeRangeHoldsEverySizeThatTheFloorAllows(t *testing.T) {
	g := watchedSizes()
	open := 0
	for largest := 100; largest <= 1000; largest++ {
		for g.sizes[open].high < largest {
			open++
		}
		if smallest := max((largest+1)/2, 100); g.sizes[open].low > smallest {
			t.Fatalf("after %d cases a firm may report on %d, but its range is %+v", largest, smallest, g.sizes[open])
		}
	}
}
