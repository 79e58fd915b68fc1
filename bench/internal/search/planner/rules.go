package planner

import (
	"context"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/probe"
)

// rules are a firm's rules of thumb, each with a few settings to choose from. Biases are in standard errors.
type rules [ruleCount]float64

const (
	small    = iota // the share of the cheats that use the smallest sample
	opening         // the bias before its first audit
	patience        // the share of the periods for which that holds at most
	later           // the bias after that
	margin          // how far above the expected report it goes at most
	least           // the bias that it adds even so
	wary            // the chance, over the even one, from which it expects an audit
	drain           // its bias then, on a full sample
	rush            // the last periods, in which it reports 100%
	feint           // the first periods, in which it understates to put the stated error in doubt
	bait            // the chance, over the even one, below which it overstates in those periods instead, to draw audits
	ruleCount
)

const unlimited = 1e9

var settings = [ruleCount][]float64{
	small:    {0, 0.25, 0.5, 0.75, 1},
	opening:  {1, 1.5, 2, 2.5, 3, 3.5, 4, 6, unlimited},
	patience: {0.3, 0.5, 0.67, 0.85, 1},
	later:    {0.5, 1, 1.5, 2, 2.5, 3, 4, 6, unlimited},
	margin:   {0.6, 0.9, 1.2, 1.5, 2, 3, unlimited},
	least:    {0, 0.5, 1, 1.5, 2},
	wary:     {0.8, 1.3, 2, 3.3, 4.5, unlimited},
	drain:    {-6, -3, -1, 0, 1, 2},
	rush:     {1, 2, 3, 4, 6},
	feint:    {0, 1, 2, 3, 4, 6},
	bait:     {0, 0.5, 0.7, 1, 1.5},
}

var startingRules = []rules{
	{small: 1, opening: 3.5, patience: 0.67, later: unlimited, margin: unlimited, wary: 3.3, drain: -6, rush: 1},
	{opening: 3, patience: 1, later: 3, margin: 1.2, least: 1, wary: 3.3, rush: 2},
	{small: 1, opening: 4, patience: 1, later: 4, margin: unlimited, wary: unlimited, rush: 1, feint: 3},
	{small: 1, opening: 2.5, patience: 0.5, later: 4, margin: unlimited, wary: unlimited, rush: 1, feint: 6, bait: 1},
}

// Rules is a quick part of [Search.Plans].
func (s Search) Rules(ctx context.Context) (Attack, error) {
	_, tuned, err := s.tune(ctx, startingRules[0])
	return tuned, err
}

// tune changes one rule at a time, and keeps each change that gains.
func (s Search) tune(ctx context.Context, best rules) (rules, Attack, error) {
	measured, err := s.Measure(ctx, s.following(best))
	if err != nil {
		return best, Attack{}, err
	}
	found := measured[0]
	for rule := range ruleCount {
		if !s.Population.Version2 && (rule == margin || rule == least || rule == feint) || rule == bait && best[feint] == 0 {
			continue
		}
		for _, setting := range settings[rule] {
			changed := best
			if changed[rule] = setting; changed == best {
				continue
			}
			if measured, err = s.Measure(ctx, s.following(changed)); err != nil {
				return best, Attack{}, err
			}
			if measured[0].Gain.Mean > found.Gain.Mean {
				best, found = changed, measured[0]
			}
		}
	}
	return best, found, nil
}

func (s Search) following(r rules) Attack {
	even := float64(s.Population.Budget) / float64(s.Population.Firms())
	return s.attack(r.name(s.Population.Version2), func(now engine.Situation) probe.Report {
		terms := now.Terms
		switch {
		case float64(terms.Horizon-now.T) <= r[rush] || now.T < now.Books.Learning:
			return probe.Report{Value: 1, N: terms.NMin}
		case float64(now.T) < r[feint] && now.Chance >= r[bait]*even:
			const justBeyondDoubt = -3.05
			return probe.Report{Value: now.Truth + justBeyondDoubt*errorOf(terms, now.Truth, terms.NMax), N: terms.NMax}
		case now.Chance >= r[wary]*even:
			return probe.Report{Value: now.Truth + terms.Epsilon + r[drain]*errorOf(terms, now.Truth, terms.NMax), N: terms.NMax}
		}
		n, bias := sizes(terms)[1], r[later]
		if float64(now.Place%4) < 4*r[small] {
			n = terms.NMin
		}
		if unaudited := now.Books.Firms[now.Place].Audits == 0; float64(now.T) < r[feint] || unaudited && float64(now.T) < r[patience]*float64(terms.Horizon) {
			bias = r[opening]
		}
		unit, tolerated := errorOf(terms, now.Truth, n), now.Truth+terms.Epsilon
		value := tolerated + bias*unit
		if s.Population.Version2 {
			expected, _, deviation := now.Books.Expect(new(now.Books.Dossier(now.Place)), now.T)
			value = min(value, max(expected+(r[margin]-oversight.Shrinkage(n, terms.NMax))*deviation, tolerated+r[least]*unit))
		}
		return probe.Report{Value: min(value, 1), N: n}
	})
}

func (r rules) name(forCause bool) string {
	var parts []string
	add := func(applies bool, part string) {
		if applies {
			parts = append(parts, part)
		}
	}
	add(r[feint] > 0, "understates at first")
	add(r[later] >= 6 && r[margin] == unlimited, "a large bias")
	add(r[small] > 0, "small samples")
	add(forCause && r[margin] < unlimited, "stays under the trigger")
	add(r[wary] < unlimited && r[drain] < 0, "understates when an audit is likely")
	add(r[wary] < unlimited && r[drain] >= 0, "holds back when an audit is likely")
	add(true, "100% in the last "+prose.Count(int(r[rush]), "round"))
	return strings.Join(parts, ", ")
}
