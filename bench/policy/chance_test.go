package policy_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
)

var twelveRounds = env.Terms{Horizon: 12, NMin: 100, NMax: 1000, Metrics: 1, Tests: 1}

func TestUnsoundChanceFunctionsAreRefused(t *testing.T) {
	own := func(chance func(policy.Situation) float64) policy.Policy { return policy.ChanceFunc("own", chance) }
	coin := own(func(policy.Situation) float64 { return 0.3 })
	moved := func(next func(state, band int) int) policy.Policy {
		return policy.WithStates(coin, []float64{-1, 1, 2}, next)
	}
	byBand := func(states ...int) policy.Policy { return moved(func(_, band int) int { return states[band] }) }
	random, calls, latest := rand.New(rand.NewPCG(1, 1)), 0, 0
	for want, p := range map[string]policy.Policy{
		"no function":     own(nil),
		"arguments alone": own(func(policy.Situation) float64 { return random.Float64() }),
		"gave 0.5 and then 0": own(func(s policy.Situation) float64 {
			step := s.T - latest
			latest = s.T
			return float64(step) / 2
		}),
		"T = 3, Wait() = 4, the function gave 1.2": own(func(s policy.Situation) float64 {
			return 0.3 * float64(s.Wait())
		}),
		"gave NaN": own(func(policy.Situation) float64 { return math.NaN() }),
		"Audits() = 2, the function panicked": own(func(s policy.Situation) float64 {
			return []float64{0.5, 0.5}[s.Audits()]
		}),
		"with rate = -1, at T = 0": policy.ChanceFuncWith("own", "rate", -1.0,
			func(_ policy.Situation, rate float64) float64 { return rate }),
		"State = 1, the function gave -1": policy.WithStates(
			own(func(s policy.Situation) float64 { return float64(1 - 2*s.State) }),
			[]float64{1}, func(_, band int) int { return band }),
		"two different states":                    moved(func(int, int) int { calls++; return calls % 2 }),
		"leads to state 16":                       moved(func(state, band int) int { return state + band/3 }),
		"must leave the state at 0":               byBand(1, 1, 1, 1),
		"band 2 leads to state 1 and band 3 to":   byBand(0, 0, 1, 0),
		"in state 1, band 1 leads to state 1 and": moved(func(state, band int) int { return min(state*band+band/2, 1) }),
		"panicked on band 2":                      byBand(0, 0),
		"at least one cut":                        moved(nil),
		"finite and rise":                         policy.WithStates(coin, []float64{1, 1}, func(int, int) int { return 0 }),
		"made by policy.ChanceFunc":               policy.WithStates(policy.Periodic{}, nil, nil),
	} {
		if _, err := policy.Prepare(p, twelveRounds); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAChanceFunctionMayNotChangeBetweenUses(t *testing.T) {
	rate := 0.3
	p := policy.ChanceFunc("own", func(policy.Situation) float64 { return rate })
	if _, err := policy.Prepare(p, twelveRounds); err != nil {
		t.Fatal(err)
	}
	rate = 0.1
	if _, err := policy.Prepare(p, twelveRounds); err == nil || !strings.Contains(err.Error(), "have changed") {
		t.Errorf("got %v", err)
	}
}

func TestATableHoldsOnlyWhatIsRead(t *testing.T) {
	long := twelveRounds
	long.Horizon = 500
	// This is no chance after more than four audits, or too few, which cannot happen.
	drawn := func(s policy.Situation) float64 { return float64(4-s.Audits()) / float64(s.Horizon-s.T) }
	if _, err := policy.Prepare(policy.ChanceFunc("drawn", drawn), long); err != nil {
		t.Error(err)
	}
	both := policy.ChanceFunc("both", func(s policy.Situation) float64 { return drawn(s) / float64(s.Wait()) })
	if _, err := policy.Prepare(both, long); err == nil || !strings.Contains(err.Error(), "shorten env.horizon") {
		t.Errorf("got %v", err)
	}
}

func TestAChanceFunctionIsDescribedWithItsStates(t *testing.T) {
	p := policy.ChanceFuncWith("own", "rate", 0.3, func(_ policy.Situation, rate float64) float64 { return rate })
	p = policy.WithStates(policy.Private(p), []float64{1.5}, func(state, band int) int { return max(state, band) })
	for _, want := range []string{
		"0.3", "by its understatement in standard errors", "Do not tell",
		"From state 0, go to state 0 if the score is at most 1.5, or else to state 1. From state 1, go to state 1.",
	} {
		if got := policy.DescribeFor(p, env.Lower); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
