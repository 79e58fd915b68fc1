package attack

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

func TestChanceFunctionsGetTheBoundsOfTheBuiltInPolicies(t *testing.T) {
	stratified := policy.ChanceFunc("stratified", func(s policy.Situation) float64 {
		if s.Audits() > s.T/3 {
			return 0
		}
		return 1 / float64(3-s.T%3)
	})
	responsive := policy.WithStates(
		policy.ChanceFunc("responsive", func(s policy.Situation) float64 { return []float64{0.3, 0.9}[s.State] }),
		[]float64{-1.5, 1.5}, func(_, band int) int { return []int{1, 0, 1}[band] })
	coin := policy.ChanceFunc("spot_check", func(policy.Situation) float64 { return 0.33 })
	for _, pair := range [][2]policy.Policy{
		{stratified, policy.Stratified{}},
		{policy.Private(stratified), policy.Private(policy.Stratified{})},
		{policy.Private(responsive), policy.Private(policy.Responsive{})},
		{policy.Private(policy.WithRule(coin, rule.PositiveSum{})), policy.SpotCheck{}},
	} {
		own := bound(t, moving(pair[0]), Options{Risk: 0.05}).Value
		builtIn := bound(t, moving(pair[1]), Options{Risk: 0.05}).Value
		t.Log(pair[0].Name(), own, builtIn)
		if !(math.Abs(own/builtIn-1) <= 0.01) {
			t.Errorf("%s: the bound is %v, and that of the built-in policy %v", pair[0].Name(), own, builtIn)
		}
	}
}

// randomChanceFunction reads any of a situation's parts, and need not audit more in a higher state.
func randomChanceFunction(random *rand.Rand) policy.Policy {
	seed, byAudits, byWait := random.Uint64(), random.IntN(2) == 0, random.IntN(2) == 0
	p := policy.ChanceFunc("own", func(s policy.Situation) float64 {
		place := 10*s.T + s.State
		if byAudits {
			place += 100 * s.Audits()
		}
		if byWait {
			place += 1000 * s.Wait()
		}
		return oneOf(rand.New(rand.NewPCG(seed, uint64(place))), 0, 0.2, 0.5, 0.8, 1)
	})
	if random.IntN(3) == 0 {
		return p
	}
	const states = 3
	cuts := oneOf(random, []float64{1}, []float64{-1}, []float64{0}, []float64{-1.5, 0.5, 1.5})
	clean, _ := slices.BinarySearch(cuts, 0)
	cleared := [states]int{0, random.IntN(states), random.IntN(states)}
	steps := [states]int{1 + random.IntN(2), random.IntN(3), random.IntN(3)}
	return policy.WithStates(p, cuts, func(state, band int) int {
		return min(cleared[state]+steps[state]*max(band-clean, clean-band), states-1)
	})
}
