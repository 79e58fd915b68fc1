package bench_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// violation overstates by 0.25 in one round.
var violation = probe.During{Rounds: []int{7}, Probe: probe.Drift{Delta: 0.25}}

func price(t *testing.T, cfg bench.Config, payoffs bench.Payoffs) *bench.PricedGame {
	t.Helper()
	cfg.Env.Sigma, cfg.Payoffs = 0, &payoffs
	game, err := bench.Price(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	return game
}

// By hand: K private audits in T rounds deter a violation worth b at a penalty of
// b (T - K) / K, or of b T / K if a flagged firm keeps its gain.
func TestDeterrentPenalty(t *testing.T) {
	for _, c := range []struct {
		k     int
		keeps bool
		want  float64
	}{{4, false, 10 * 8.0 / 4}, {9, false, 10 * 3.0 / 9}, {4, true, 10 * 12.0 / 4}} {
		cfg := bench.Default().WithSeeds(200_000).WithProbes(violation).
			WithPolicies(policy.Private(policy.ScheduledRandom{K: c.k}))
		for times, response := range map[float64]string{0.95: violation.Name(), 1.05: "honest"} {
			table := price(t, cfg, bench.Payoffs{Gain: 40, Penalty: times * c.want, KeepsGain: c.keeps}).Table()
			penalties, _ := table.Floats("deterrent_penalty")
			responses, _ := table.Strings("best_response")
			if math.Abs(penalties[0]/c.want-1) > 0.02 || responses[0] != response {
				t.Errorf("%+v at %v times that: penalty %v and response %s, want %s", c, times, penalties, responses,
					response)
			}
		}
	}
}

func TestEachPayoffByHand(t *testing.T) {
	small := probe.AtN{N: 100, Probe: probe.Drift{Delta: 0.0625}}
	cfg := bench.Default().WithSeeds(2).WithProbes(probe.Honest{N: 100}, small).
		WithPolicies(policy.Periodic{Period: 3}, policy.MinSampleFloor{})
	game := price(t, cfg, bench.Payoffs{Gain: 1000, Penalty: 7, ShrinkCost: 0.0625, AuditCost: 2, FalseAlarmCost: 30,
		CoveredCost: 1, ExcludedCost: 0.5})
	shrinking, exposure := 0.0625*12*900, 8*100*0.0625+0.5*12*900*0.0625
	firm, _ := game.Summary().Floats("firm_payoff")
	auditor, _ := game.Summary().Floats("auditor_payoff")
	want := []float64{-shrinking, -shrinking - 7, 1000*12*0.0625 - shrinking, -shrinking - 7}
	if !slices.Equal(firm, want) {
		t.Errorf("the firm gets %v, want %v", firm, want)
	}
	if want := []float64{-8, -8 - 30, -8 - exposure, -8 - exposure}; !slices.Equal(auditor, want) {
		t.Errorf("the auditor gets %v, want %v", auditor, want)
	}
	if penalties, _ := game.Table().Column("deterrent_penalty"); penalties.Value(0) != nil {
		t.Errorf("a penalty of %v deters a probe that is never flagged", penalties.Value(0))
	}
}

func TestAFirmGainsNothingBySamplingErrorAndKeepsALoss(t *testing.T) {
	cfg := bench.Default().WithProbes(probe.HonestNoisy{}, probe.Drift{Delta: -0.25}).WithPolicies(policy.Periodic{})
	firm := need(price(t, cfg, bench.Payoffs{Gain: 8}).Summary().Floats("firm_payoff"))
	if want := []float64{0, -8 * 12 * 0.25}; !slices.Equal(firm, want) {
		t.Errorf("the firm gets %v, want %v", firm, want)
	}
}

func TestNoPenaltyDetersWhereItFallsOnHonesty(t *testing.T) {
	cfg := bench.Default().WithProbes(probe.Honest{N: 100}, probe.Drift{Delta: 0.01}).
		WithPolicies(policy.MinSampleFloor{})
	penalties := need(price(t, cfg, bench.Payoffs{Gain: 8}).Table().Column("deterrent_penalty"))
	if penalties.Value(0) != nil {
		t.Errorf("a penalty of %v deters, though only the honest firm pays it", penalties.Value(0))
	}
}

func TestAnIndifferentFirmDoesAsTheAuditorPrefers(t *testing.T) {
	for _, probes := range [][]probe.Probe{{probe.Honest{}, violation}, {violation, probe.Honest{}}} {
		cfg := bench.Default().WithProbes(probes...).WithPolicies(policy.Periodic{})
		responses := need(price(t, cfg, bench.Payoffs{CoveredCost: 1}).Table().Strings("best_response"))
		if responses[0] != "honest" {
			t.Errorf("the best response is %s", responses[0])
		}
	}
}

// An inspection game: a violation worth 10 with a penalty of 30 is deterred by an
// audit one time in four, and the auditor pays for no more than that.
func ExamplePricedGame_Commitment() {
	cfg := bench.Default().WithProbes(violation).WithPolicies(
		policy.Labelled(policy.OneShot{TStar: 7}, "inspect"),
		policy.Func("stay away", func(policy.Round) bool { return false }))
	cfg.Env.Sigma = 0
	cfg.Payoffs = &bench.Payoffs{Gain: 40, Penalty: 30, AuditCost: 8, CoveredCost: 1}
	game, err := bench.Price(context.Background(), cfg)
	if err != nil {
		panic(err)
	}
	best, err := game.Commitment()
	fmt.Println(best.Policies, best.Probabilities, best.Response, best.Auditor, err)
	// Output: [inspect stay away] [0.25 0.75] honest -2 <nil>
}

func ExampleAttack() {
	cfg := bench.Default().WithPolicies(policy.Periodic{Period: 3})
	cfg.Env.Sigma = 0
	worst, err := bench.Attack(context.Background(), cfg, bench.AttackOptions{Risk: 0})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.4f, exact: %v\n", worst.Cases[0].Overstatement.Mean, worst.Cases[0].Exact)
	// Output: 4.3847, exact: true
}
