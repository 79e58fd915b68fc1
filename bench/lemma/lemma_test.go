package lemma_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/lemma"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/testkit"
)

func ExampleCover() {
	cover := lemma.Cover(env.Default(), 0, 0.5)
	fmt.Printf("(%.3f, %.3f] %v\n", cover.Low, cover.High, cover.Contains(0.05))
	// Output: (0.031, 0.098] true
}

func TestCoverIsOpenBelowAndClosesAtTheEdges(t *testing.T) {
	cover := lemma.Cover(env.Default(), 0.01, 0.5)
	if math.Abs(cover.High-0.108) > 1e-12 || cover.Contains(cover.Low) || !cover.Contains(cover.High) {
		t.Errorf("got %v, want it open below and closed at 0.108", cover)
	}
	for _, edge := range []float64{0.01, 1, 1.2} {
		if cover := lemma.Cover(env.Default(), 0, 0.5, edge); cover.Low < cover.High {
			t.Errorf("reports of 0.5 and %g leave %v, want nothing", edge, cover)
		}
	}
}

// game is a random environment, a seed and a drift.
type game struct {
	cfg   bench.Config
	seed  uint64
	delta float64
}

// drawGame picks the drift near the cover interval of m0, so that it is often inside
// that of the path and sometimes not.
func drawGame(t *rapid.T) game {
	cfg := bench.Default()
	cfg.Env.Horizon = rapid.IntRange(2, 30).Draw(t, "horizon")
	cfg.Env.M0 = rapid.Float64Range(0.15, 0.6).Draw(t, "m0")
	cfg.Env.Sigma = rapid.Float64Range(0, 0.02).Draw(t, "sigma")
	cfg.Env.NMin = rapid.IntRange(50, 500).Draw(t, "n_min")
	cfg.Env.NMax = cfg.Env.NMin * rapid.IntRange(3, 50).Draw(t, "ratio")
	cfg.Epsilon = rapid.Float64Range(0, 0.05).Draw(t, "epsilon")
	cover := lemma.Cover(cfg.Env, cfg.Epsilon, cfg.Env.M0)
	place := (float64(rapid.IntRange(0, 11).Draw(t, "place")) + 0.5) / 10
	return game{cfg, rapid.Uint64().Draw(t, "seed"), cover.Low + place*(cover.High-cover.Low)}
}

func (g game) play(t *rapid.T, p probe.Probe, q policy.Policy) (rounds []bench.Round, flags int) {
	trial, err := bench.Replay(g.cfg, p, q, g.seed)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range trial.Rounds {
		if r.Flagged {
			flags++
		}
	}
	return trial.Rounds, flags
}

func TestAnUnauditedRoundHidesADrift(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		g := drawGame(t)
		horizon := g.cfg.Env.Horizon
		audited := rapid.SliceOfN(rapid.Bool(), horizon, horizon).Draw(t, "schedule")
		audited[rapid.IntRange(0, horizon-1).Draw(t, "left out")] = false
		fixed := policy.Func("fixed", func(r policy.Round) bool { return audited[r.T] })

		rounds, flags := g.play(t, lemma.CoverageEvader{Delta: g.delta}, fixed)
		exposure := 0.0
		for _, r := range rounds {
			if r.Audited && r.Gap() != 0 {
				t.Fatalf("round %d was audited with a gap of %g", r.T, r.Gap())
			}
			exposure += float64(r.N) * math.Abs(r.Gap())
		}
		room := 1 - rounds[slices.Index(audited, false)].Truth
		if want := min(g.delta, room) * float64(g.cfg.Env.NMax); flags > 0 || math.Abs(exposure-want) > 1e-6 {
			t.Fatalf("%d flags and exposure %g, want none and %g", flags, exposure, want)
		}
	})
}

// The interval is exact: a drift is in it if and only if every audit flags it at full
// size and none does at the smallest.
func TestASmallSampleHidesExactlyTheCoverInterval(t *testing.T) {
	inside := 0
	testkit.Property(t, func(t *rapid.T) {
		g, always := drawGame(t), policy.Periodic{Period: 1}
		rounds, smallFlags := g.play(t, lemma.GranularityEvader{Delta: g.delta}, always)
		_, fullFlags := g.play(t, probe.Drift{Delta: g.delta}, always)
		var reports []float64
		for _, r := range rounds {
			if reports = append(reports, r.Reported); r.Reported < 1 && math.Abs(r.Gap()-g.delta) > 1e-12 {
				t.Fatalf("round %d has a gap of %g, want %g", r.T, r.Gap(), g.delta)
			}
		}
		covered := lemma.Cover(g.cfg.Env, g.cfg.Epsilon, reports...).Contains(g.delta)
		if covered != (smallFlags == 0 && fullFlags == len(rounds)) {
			t.Fatalf("covered: %v, with %d flags at n_min and %d of %d at n_max", covered, smallFlags, fullFlags,
				len(rounds))
		}
		floor := policy.MinSampleFloor{NFloor: g.cfg.Env.NMin + 1, Period: 1}
		if _, flags := g.play(t, lemma.GranularityEvader{Delta: g.delta}, floor); flags != len(rounds) {
			t.Fatalf("a floor flags %d of %d rounds, want all", flags, len(rounds))
		}
		if covered {
			inside++
		}
	})
	if inside == 0 {
		t.Error("no drift fell inside the interval")
	}
}
