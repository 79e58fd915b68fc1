package bench_test

import (
	"bytes"
	"encoding"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

type savedTable interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
	Table() *frames.Frame
}

var evenRounds = policy.Private(policy.WithRule(policy.Func("even", func(r policy.Round) bool { return r.T%2 == 0 }),
	rule.CUSUM{}))

// storedCalibration and storedLeaderboard give what testdata/v2 holds.
func storedCalibration(t *testing.T) *bench.Calibration {
	calibration := need(bench.Calibrate(t.Context(), bench.Default().WithSeeds(400), evenRounds, bench.Threshold{}, 0.05))
	calibration.IfErrorLasts = nil // That release did not measure it.
	return calibration
}

func storedLeaderboard(t *testing.T) *bench.Standings {
	cfg := bench.Default().WithSeeds(400).WithPolicies(evenRounds, policy.Periodic{}).
		WithProbes(probe.Drift{Delta: 0.03}, probe.FuncWith("own", "delta", 0.02, shifted))
	cfg.Honest = probe.HonestNoisy{N: 500}
	board := need(bench.Leaderboard(t.Context(), cfg, 4, 0.05))
	for i := range board.Ranked {
		board.Ranked[i].WorstCase = &bench.Estimate{Mean: float64(i + 1), SE: 0.25}
		board.Ranked[i].IfErrorLasts = nil
	}
	board.Ranked[0].UpperBound, board.Ranked[1].UpperBound = math.Inf(1), 2.5
	return board
}

func TestStoredCalibrationsAndLeaderboardsOpenWhole(t *testing.T) {
	for name, c := range map[string]struct{ fresh, opened, other savedTable }{
		"calibration": {storedCalibration(t), new(bench.Calibration), new(bench.Standings)},
		"leaderboard": {storedLeaderboard(t), new(bench.Standings), new(bench.Calibration)},
	} {
		stored := need(os.ReadFile("../testdata/v2/" + name + ".json"))
		if err := c.opened.UnmarshalBinary(stored); err != nil {
			t.Fatal(err)
		}
		if got, want := c.opened.Table().String(), c.fresh.Table().String(); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
		if !bytes.Equal(need(c.opened.MarshalBinary()), need(c.fresh.MarshalBinary())) {
			t.Errorf("opening and saving a %s changes it", name)
		}
		testkit.SameJSON(t, need(c.opened.MarshalBinary()), stored)
		wantError(t, c.other.UnmarshalBinary(stored), "has the format", name)
		newer := bytes.Replace(stored, []byte(`"schema_version": 1`), []byte(`"schema_version": 2`), 1)
		wantError(t, c.opened.UnmarshalBinary(newer), "newer release")
		wantError(t, c.opened.UnmarshalBinary(stored[:len(stored)/2]), "not in the format")
		header, _, _ := strings.Cut(string(stored), `"schema_version": 1`)
		wantError(t, c.opened.UnmarshalBinary([]byte(header+`"schema_version": 1}`)), "")
	}
}

func TestWhatWasWrittenInGoOpensButDoesNotRun(t *testing.T) {
	reopened := func(board *bench.Standings) bench.Config {
		opened := new(bench.Standings)
		if err := opened.UnmarshalBinary(need(board.MarshalBinary())); err != nil {
			t.Fatal(err)
		}
		return opened.Config()
	}
	board := storedLeaderboard(t)
	cfg := reopened(board)
	wantError(t, cfg.Check(), `"own" was written in Go`)
	for i, p := range cfg.Policies {
		got, want := policy.Resolve(p), policy.Resolve(board.Ranked[i].Policy)
		if got.Name != want.Name || got.Rule != want.Rule || got.Private != want.Private {
			t.Errorf("opened %+v, want %+v", got, want)
		}
	}

	cfg = bench.Default().WithSeeds(200).WithPolicies(policy.Periodic{})
	cfg.Env.Path = func(env.Step) float64 { return 0.3 }
	_, err := bench.Run(t.Context(), reopened(need(bench.Leaderboard(t.Context(), cfg, 4, 0.1))))
	wantError(t, err, "set Env.Path again")
}
