// Package planner searches for the way of cheating that gets the most from a campaign. Its firms have read our
// source, know every finding, and make up their reports. It proves no bound.
package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
)

// Attack is a way of cheating, with what it got.
type Attack struct {
	Name string
	engine.Group
	Gain, Listed engine.Estimate
}

// Search is against one allocator of a population.
type Search struct {
	Population *engine.ReadyPopulation
	Allocator  int
	// Seeds are for choosing, and Workers is as for the population's Run.
	Seeds   engine.Seeds
	Workers int
}

// Measure gives each attack its gain, and sorts them with the best first.
func (s Search) Measure(ctx context.Context, attacks ...Attack) ([]Attack, error) {
	groups := lists.Map(attacks, func(a Attack) engine.Group { return a.Group })
	estimates, err := s.Population.Playing(s.Allocator, groups...).Run(ctx, s.Seeds, s.Workers)
	if err != nil {
		return nil, err
	}
	attacks = slices.Clone(attacks)
	for i := range attacks {
		own := estimates[i*engine.PopulationWidth:]
		attacks[i].Gain, attacks[i].Listed = own[engine.OverstatementUnlisted], own[engine.CheatsListed]
	}
	slices.SortStableFunc(attacks, func(a, b Attack) int { return cmp.Compare(b.Gain.Mean, a.Gain.Mean) })
	return attacks, nil
}

// Plans returns the best rules of thumb and, where the evidence is quick to weigh, the plans of backward induction.
func (s Search) Plans(ctx context.Context) ([]Attack, error) {
	var plans []Attack
	tuning, quickToWeigh := s, oversight.New(s.Population.Rules()).Alike()
	if !quickToWeigh {
		tuning.Seeds.Count = max(s.Seeds.Count/2, 4)
	}
	for _, settings := range startingRules {
		if settings[feint] > 0 && !s.Population.Version2 {
			continue
		}
		var tuned Attack
		var err error
		for range 2 { // One rule's best setting moves with those of the later ones.
			if settings, tuned, err = tuning.tune(ctx, settings); err != nil {
				return nil, err
			}
		}
		plans = append(plans, tuned)
	}
	const longest = 60
	if s.Population.Env.Horizon > longest || !quickToWeigh {
		return plans, nil
	}
	// A plan changes the chances and the trigger that it was made for, so each is made for the one before.
	played := slices.MaxFunc(plans, func(a, b Attack) int { return cmp.Compare(a.Gain.Mean, b.Gain.Mean) })
	for range 4 {
		seen, err := s.watch(ctx, played)
		if err != nil {
			return nil, err
		}
		solved, err := s.Measure(ctx, lists.Map(s.bars(), func(bar float64) Attack { return s.induce(seen, bar) })...)
		if err != nil {
			return nil, err
		}
		plans, played = append(plans, solved[0]), solved[0]
	}
	return plans, nil
}

// bars are the e-values to stay below. A lone firm is listed at the first, and all cheats together at the last.
func (s Search) bars() []float64 {
	alone := float64(s.Population.Firms()) / cmp.Or(s.Population.FDR, oversight.DefaultFDR)
	cheats := float64(s.Population.Strategies[0].Count)
	return slices.Compact([]float64{alone, alone / math.Sqrt(cheats), alone / cheats})
}

func (s Search) attack(name string, plan func(engine.Situation) probe.Report) Attack {
	group := s.Population.Strategies[0]
	group.Plan, group.Honest = plan, false
	return Attack{Name: name, Group: group}
}

// sizes are the smallest sample, the smallest that draws no attention, and a full one.
func sizes(terms *env.Terms) [3]int {
	return [3]int{terms.NMin, max((terms.NMax+1)/2, terms.NMin), terms.NMax}
}

// errorOf is the standard error of an honest gap on so many cases.
func errorOf(terms *env.Terms, truth float64, n int) float64 {
	oneCase := 1 / float64(terms.NMax+1)
	perCase := honest.PerCase(min(max(truth, oneCase), 1-oneCase))
	return math.Sqrt(honest.Error{DesignEffect: terms.DesignEffect, ExtraSD: terms.ExtraSD}.GapVariance(perCase, n, perCase, terms.ReferenceN))
}
