package bench_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
)

func TestWorstCaseSeesPastAuditsAndReplays(t *testing.T) {
	cfg := bench.Default().WithPolicies(policy.Private(policy.ScheduledRandom{K: 4, Seed: 42}))
	cfg.Env.Sigma = 0
	worst, err := bench.Attack(t.Context(), cfg, bench.AttackOptions{})
	if err != nil {
		t.Fatal(err)
	}
	// Twelve rounds at Wald's edge, or 1 in the 1.6 that follow the fourth audit.
	found, counting := worst.Cases[0], 1.1540+1.6*(0.5-0.096170)
	if math.Abs(found.Blind.Mean-1.1540) > 1e-4 || math.Abs(found.Overstatement.Mean-counting) > 4*found.Overstatement.SE || !found.Exact {
		t.Errorf("got %+v, want %.4f, and 1.1540 blind", found, counting)
	}
	saved, err := bench.ParseConfig(worst.Config().String())
	if err != nil {
		t.Fatal(err)
	}
	res, err := bench.Run(t.Context(), saved)
	if err != nil {
		t.Fatal(err)
	}
	if replayed, err := res.Estimate("worst for scheduled_random", "scheduled_random", bench.Overstatement); err != nil || replayed != found.Overstatement {
		t.Errorf("the config replays %v, %v; want %v", replayed, err, found.Overstatement)
	}
}

func TestBadPlansAreRefused(t *testing.T) {
	for moves, want := range map[string]string{
		`[]`:                   "list at least one move",
		`[{n: 5}]`:             "moves[0].n: n = 5 is outside",
		`[{if: "rounds > 1"}]`: `moves[0].if: unknown fact "rounds"; did you mean "round"`,
	} {
		if _, err := bench.ParseConfig("strategies: [{name: plan, params: {moves: " + moves + "}}]"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", moves, err, want)
		}
	}
}

func TestAttackAndDesignStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cfg := bench.Default().WithPolicies(policy.Func("cancelling", func(r policy.Round) bool {
		cancel()
		return r.T == 3
	}))
	if _, err := bench.Attack(ctx, cfg, bench.AttackOptions{Risk: 0.05}); !errors.Is(err, context.Canceled) {
		t.Errorf("Attack gave %v", err)
	}
	if _, err := bench.Design(ctx, cfg, bench.DesignOptions{Risk: 0.05}); !errors.Is(err, context.Canceled) {
		t.Errorf("Design gave %v", err)
	}
}

func BenchmarkAttackPaper(b *testing.B) {
	for b.Loop() {
		if _, err := bench.Attack(b.Context(), bench.Default(), bench.AttackOptions{Risk: 0.05}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkDesign(b *testing.B) {
	for b.Loop() {
		designed, err := bench.Design(b.Context(), bench.Default(), bench.DesignOptions{Risk: 0.05})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(designed.Overstatement.Mean, "worst-case")
	}
}
