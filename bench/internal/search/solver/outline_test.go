package solver

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

var (
	exactRule = rule.Exact{}
	sumRules  = []rule.Rule{
		rule.CUSUM{}, rule.PositiveSum{}, rule.PositiveSum{Credit: 0.7}, rule.EProcess{},
		rule.OBrienFleming{Alpha: 0.2, OneSided: true}, rule.Pocock{}, rule.Pocock{Fractions: []float64{0.2, 0.9, 1}},
	}
)

func someTerms() []env.Terms {
	plain := env.Terms{Horizon: 6, NMin: 100, NMax: 1000, Metrics: 1, Tests: 1}
	tolerant, clustered, biased := plain, plain, plain
	tolerant.Epsilon, clustered.DesignEffect, biased.ExtraSD = 0.03, 2.7, 0.02
	return []env.Terms{plain, tolerant, clustered, biased}
}

func need[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newGame(t *testing.T, r rule.Rule, terms env.Terms) *Game {
	t.Helper()
	e := env.Env{Horizon: terms.Horizon, M0: 0.4, Sigma: 0.1}
	ready := need(rule.Prepare(r, terms))
	return need(New(Problem{Env: e, Terms: terms, Policy: policy.SpotCheck{Rate: 0.3}, Rule: ready}, Coarse))
}

func sumGames(t *testing.T) (games []*Game) {
	for _, terms := range someTerms() {
		for _, r := range sumRules {
			games = append(games, newGame(t, r, terms))
		}
	}
	return games
}

// passesOutline judges one audit by the outline, and returns the sum after it.
func passesOutline(g *Game, at outline.Moment, sum float64, a outline.Audit) (float64, bool) {
	if g.rule.Sum.Final != nil && at.T == g.terms.Horizon-1 {
		return sum, g.rule.Sum.Final(at, sum)(a)
	}
	step := g.rule.Sum.Step(at)
	sum = g.rule.Sum.After(step, sum, a)
	return sum, sum <= step.Limit+1e-9 && (g.rule.Test == nil || g.rule.Test(at, 0)(a))
}

// An outline flags nothing that its rule passes. A whole one also flags all that its rule
// does, but for understatement.
func TestOutlinesOfRulesAgreeWithThem(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for _, g := range sumGames(t) {
		original, flags := plan.NewOriginal(g.Rule, g.Terms, false), 0
		for range 300 {
			judge, sum, at := original.Shadow(), g.rule.Sum.Start, outline.Moment{Last: -1}
			understated := false
			for at.T = random.IntN(2); at.T < g.terms.Horizon; at.T += 1 + random.IntN(2) {
				a := judge.Audit(at.T, at.Audits, 0, 0.1+0.8*random.Float64())
				a.N = 100 + random.IntN(900)
				a.Reported = clip(a.Reference + a.Epsilon + (1.2+1.3*random.NormFloat64())*a.StandardError())
				understated = understated || a.Gap() < -a.Epsilon
				var passes bool
				bare := outline.Audit{Reported: a.Reported, N: a.N, Reference: a.Reference}
				sum, passes = passesOutline(g, at, sum, bare)
				really := judge.Passes(a, a.Reported)
				if really && !passes || passes && !really && g.rule.Sum.Whole && !understated {
					t.Fatalf("%s, %+v: the rule passes %+v: %v; its outline: %v",
						g.Rule.Name(), g.Terms, a, really, passes)
				}
				if !passes {
					flags++
				}
				if !really {
					break
				}
				judge.Record(a)
				at.Audits, at.Last = at.Audits+1, at.T
			}
		}
		if flags == 0 {
			t.Errorf("the outline of %s never flagged", g.Rule.Name())
		}
	}
}

// follow plays a recorded trial through the states, and hands visit each one with what happened in it.
func follow(g *Game, trial *engine.Recording, visit func(s *state, audited bool)) {
	var s *state
	for _, start := range g.starts {
		matches := true
		for t, told := 0, start.told; told != nil; t, told = t+1, told.next {
			matches = matches && told.expected == trial.Expected(t)
		}
		if matches {
			s = start.state
		}
	}
	suspicion, level := 0.0, 0
	for t := range g.terms.Horizon {
		visit(s, trial.Audited(t))
		if !trial.Audited(t) {
			s = s.unaudited
			continue
		}
		if watch := g.schedule.Suspicion; watch != nil {
			truth, reported, n := trial.Round(t, 0)
			finding := watch.Finding(outline.Audit{Reported: reported, N: int(n), Reference: truth})
			suspicion = watch.After(suspicion, finding)
			for level = 0; watch.Tops[level] < suspicion; {
				level++
			}
		}
		s = s.audited[level]
	}
}

// In played trials every state is audited as often as its outline says, whatever is disclosed.
func TestOutlinesOfPoliciesAgreeWithThem(t *testing.T) {
	e := env.Default()
	e.Horizon = 5
	own := policy.ChanceFunc("own", func(s policy.Situation) float64 {
		return float64((s.T+s.Audits()+2*s.Wait()+3*s.State)%5) / 4
	})
	for _, bare := range []policy.Policy{
		policy.OneShot{TStar: 2}, policy.Periodic{Period: 2}, policy.MinSampleFloor{Period: 2},
		policy.ScheduledRandom{K: 2},
		policy.Stratified{K: 2}, policy.SuspicionEscalation{BasePeriod: 2, Threshold: 0.02}, policy.Sequential{},
		policy.Responsive{Trigger: 1}, policy.Responsive{Rate: 0.7, Alert: 0.2},
		policy.SpotCheck{Rate: 0.3, Opening: []float64{0.8}, Closing: []float64{0}},
		own, policy.WithStates(own, []float64{0.5}, func(state, band int) int { return min(max(state+2*band-1, 0), 2) }),
	} {
		for _, p := range []policy.Policy{bare, policy.Private(bare)} {
			game := engine.Game{Env: e, Probes: []probe.Probe{probe.HonestNoisy{}}, Policies: []policy.Policy{p}}
			ready, terms := need(game.Prepare()), game.Terms()
			g := need(New(Problem{
				Env: e, Terms: terms, Policy: need(policy.Prepare(p, terms)), Rule: rule.Wald{Z: 2},
				Public: !policy.IsPrivate(p),
			}, Coarse))
			visits, audits := map[*state]float64{}, map[*state]float64{}
			err := ready.Record(t.Context(), engine.Seeds{Count: 6000}, 1, func(_ int, trial *engine.Recording) {
				follow(g, trial, func(s *state, audited bool) {
					visits[s]++
					if audited {
						audits[s]++
					}
				})
			})
			if err != nil {
				t.Fatal(err)
			}
			for s, count := range visits {
				if math.Abs(audits[s]-count*s.chance) > 5*math.Sqrt(count*s.chance*(1-s.chance)) {
					t.Errorf("%s, public %v: %+v had %v audits in %v, at a chance of %v",
						p.Name(), g.Public, s.key, audits[s], count, s.chance)
				}
			}
		}
	}
}

// No finding takes a suspicion lower than the calmest does.
func TestTheCalmestFindingIsCalmest(t *testing.T) {
	terms := someTerms()[0]
	watch := outline.OfPolicy(need(policy.Prepare(policy.Sequential{}, terms)), terms).Suspicion
	for finding := -3.0; finding < 3; finding += 0.01 {
		if watch.After(10, finding) < watch.After(10, watch.Calmest) {
			t.Fatalf("%v is calmer than %v", finding, watch.Calmest)
		}
	}
}
