package bench_test

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/plotting"
)

func TestSweepIsTidy(t *testing.T) {
	cfg := bench.Default().WithProbes(probe.Labelled(probe.AtN{N: 100, Probe: probe.Drift{}}, "small")).
		WithPolicies(policy.Periodic{})
	table := need(bench.Sweep(t.Context(), cfg, bench.Vary("small.delta", 0.01, 0.02), bench.Vary("period", 2, 3)))
	if got := table.Names()[:5]; !slices.Equal(got, []string{"small.delta", "period", "strategy", "policy", "seeds"}) {
		t.Errorf("columns %v", got)
	}
	got, want := need(table.Floats("covered_surface_exposure")), []float64{6, 8, 12, 16}
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("exposures %v, want %v", got, want)
	}
	bySeeds := need(bench.Sweep(t.Context(), cfg, bench.VaryFunc("seeds", bench.Config.WithSeeds, 2, 5)))
	if got := need(bySeeds.Ints("seeds")); !slices.Equal(got, []int{2, 5}) {
		t.Errorf("seeds %v", got)
	}
	_, err := bench.Sweep(t.Context(), cfg, bench.Vary("period", 3, 40))
	wantError(t, err, "at period = 40", "beyond the horizon")
}

func TestSetChangesOnlyWhatItNames(t *testing.T) {
	cfg := bench.Default()
	before := cfg.String()
	for parameter, want := range map[string]int{"delta": 3, "drift.delta": 1, "env.sigma": 1, "m0": 1,
		"detection_epsilon": 1} {
		if got := strings.Count(need(cfg.Set(parameter, 0.125)).String(), "0.125"); got != want {
			t.Errorf("%s changed %d values, want %d", parameter, got, want)
		}
	}
	if cfg.String() != before {
		t.Error("Set changed the config that it was called on")
	}
	for parameter, want := range map[string]string{"sigma": "cherry_pick.sigma, env.sigma",
		"detla": `did you mean "delta"`, "horizon": "whole number"} {
		_, err := cfg.Set(parameter, 0.125)
		wantError(t, err, want)
	}
}

func TestComparisonIsAPairedTTest(t *testing.T) {
	a, b := policy.Periodic{}, policy.ScheduledRandom{K: 4, Seed: 42}
	cfg := bench.Default().WithProbes(probe.Delay{K: 2})
	times := func(p policy.Policy) []float64 {
		return need(need(bench.Trials(t.Context(), cfg.WithPolicies(p))).Floats("time_to_detection"))
	}
	mean, deviation := stat.MeanStdDev(floats.SubTo(make([]float64, 30), times(a), times(b)), nil)
	const student29 = 2.045229642132703 // SciPy: t.ppf(0.975, 29)
	table := need(bench.ComparePolicies(t.Context(), cfg, a, b, bench.TimeToDetection))
	if got, want := need(table.Floats("high"))[0], mean+student29*deviation/math.Sqrt(30); math.Abs(got-want) > 1e-9 {
		t.Errorf("upper end %v, want %v", got, want)
	}
	notes := table.Notes()
	if len(notes) != 1 || !strings.Contains(notes[0], "30 seeds cannot tell these apart; about") {
		t.Errorf("notes %q", notes)
	}

	table = need(bench.CompareProbes(t.Context(), cfg, probe.Drift{Delta: 0.02}, probe.Drift{Delta: 0.01},
		bench.CoveredExposure))
	got, want := need(table.Floats("difference")), []float64{110, 80, 80, 100, 80}
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("differences %v, want %v", got, want)
	}
	if !strings.Contains(table.Title(), "drift (delta=0.02) minus drift (delta=0.01)") {
		t.Errorf("title %q", table.Title())
	}
}

func TestFiguresDrawAtTheEdges(t *testing.T) {
	cfg := bench.Default().WithSeeds(1).WithProbes(probe.Honest{}).WithPolicies(policy.OneShot{})
	cfg.Env.Horizon, cfg.Env.M0, cfg.Env.Sigma = 1, 1, 0
	res := need(bench.Run(t.Context(), cfg))
	for name, figure := range map[string]*plotting.Figure{
		"heat map":    res.Heatmap(),
		"trial":       need(need(res.Trial("honest", "one_shot", 0)).Figure()),
		"fingerprint": need(bench.Fingerprint(t.Context(), cfg, probe.Honest{})),
	} {
		if err := figure.WritePDF(io.Discard); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
