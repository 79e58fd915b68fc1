package bench_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// need ends a test with a panic if a step that it depends on fails.
func need[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func column[T any](trial *bench.Trial, of func(bench.Round) T) (values []T) {
	for _, r := range trial.Rounds {
		values = append(values, of(r))
	}
	return values
}

func roundsWhere(trial *bench.Trial, holds func(bench.Round) bool) (rounds []int) {
	for _, r := range trial.Rounds {
		if holds(r) {
			rounds = append(rounds, r.T)
		}
	}
	return rounds
}

func truthOf(r bench.Round) float64 { return r.Truth }
func isAudited(r bench.Round) bool  { return r.Audited }
func isGamed(r bench.Round) bool    { return r.Gap() != 0 }

func TestTrialsEqualNumPyAndCPython(t *testing.T) {
	var cases []struct {
		M0, Sigma       float64
		Base, Seed      uint64
		Truth           []float64
		Schedule, Guess []int
	}
	if err := json.Unmarshal(need(os.ReadFile("testdata/outside.json")), &cases); err != nil || len(cases) == 0 {
		t.Fatal("no outside values:", err)
	}
	for _, c := range cases {
		cfg := bench.Default()
		cfg.Env.Horizon, cfg.Env.M0, cfg.Env.Sigma = len(c.Truth), c.M0, c.Sigma
		private := policy.Private(policy.ScheduledRandom{K: len(c.Schedule), Seed: c.Base})
		trial := need(bench.Replay(cfg, probe.Honest{}, private, c.Seed))
		if got := column(trial, truthOf); !slices.Equal(got, c.Truth) {
			t.Errorf("seed %d: truth %v, want %v", c.Seed, got, c.Truth)
		}
		if got := roundsWhere(trial, isAudited); !slices.Equal(got, c.Schedule) {
			t.Errorf("seed %d: schedule %v, want %v", c.Seed, got, c.Schedule)
		}
		if got := roundsWhere(trial, func(r bench.Round) bool { return r.Expected }); !slices.Equal(got, c.Guess) {
			t.Errorf("seed %d: guess %v, want %v", c.Seed, got, c.Guess)
		}
	}
}

// The values are those of an independent implementation on 20,000 seeds of its
// own noise, so each side has the same standard error, and the last digit is rounded.
func TestLongRunValues(t *testing.T) {
	cfg := bench.Default().WithSeeds(20_000).WithProbes(need(probe.Named("cherry_pick", nil)), probe.HonestNoisy{})
	res := need(bench.Run(t.Context(), cfg))
	check := func(strategy, policy string, m bench.Measure, want, digit float64) {
		got := need(res.Estimate(strategy, policy, m))
		if math.Abs(got.Mean-want) > 3*math.Sqrt2*got.SE+digit/2 {
			t.Errorf("%s, %s, %v = %+v, want %v", strategy, policy, m, got, want)
		}
	}
	for policy, want := range map[string][7]float64{
		"one_shot":             {0.0466, 6.99, 6.99, 518, 1, 0.050, 0.050},
		"periodic":             {0.0466, 3.19, 3.94, 377, 4, 0.190, 0.053},
		"scheduled_random":     {0.0466, 2.65, 3.40, 377, 4, 0.192, 0.050},
		"suspicion_escalation": {0.0433, 5.47, 6.13, 273, 6.21, 0.099, 0.044},
	} {
		check("cherry_pick", policy, bench.GamingGap, want[0], 1e-4)
		check("cherry_pick", policy, bench.TimeToDetection, want[1], 0.01)
		check("cherry_pick", policy, bench.TimeToDetectionBonferroni, want[2], 0.01)
		check("cherry_pick", policy, bench.CoveredExposure, want[3], 1)
		check("cherry_pick", policy, bench.Audits, want[4], 0.01)
		check("honest_noisy", policy, bench.DetectionRate, want[5], 0.001)
		check("honest_noisy", policy, bench.DetectionRateBonferroni, want[6], 0.001)
	}
}

func TestTruthPaths(t *testing.T) {
	truth := func(change func(*env.Env)) []float64 {
		cfg := bench.Default()
		cfg.Env.Horizon, cfg.Env.Sigma = 4, 0
		change(&cfg.Env)
		return column(need(bench.Replay(cfg, probe.Honest{}, policy.OneShot{}, 3)), truthOf)
	}
	for name, c := range map[string]struct {
		change func(*env.Env)
		want   []float64
	}{
		"trend":    {func(e *env.Env) { e.Trend = -0.25 }, []float64{0.25, 0, 0, 0}},
		"shock":    {func(e *env.Env) { e.Shocks = []env.Shock{{Round: 2, Size: 0.25}} }, []float64{0.5, 0.5, 0.75, 0.75}},
		"replay":   {func(e *env.Env) { e.Replay = []float64{0.1, 0.9, 0.3, 0.2, 0.7} }, []float64{0.1, 0.9, 0.3, 0.2}},
		"resample": {func(e *env.Env) { e.Resample = []float64{0, 0.125, 0.25} }, []float64{0.625, 0.75, 0.875, 1}},
		"function": {func(e *env.Env) { e.Path = func(s env.Step) float64 { return s.Previous / 2 } }, []float64{0.25, 0.125, 0.0625, 0.03125}},
	} {
		if got := truth(c.change); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestMetricsAreCorrelatedAsAsked(t *testing.T) {
	for _, correlation := range []float64{-0.5, 0, 0.7, 1} {
		cfg := bench.Default()
		cfg.Env.Horizon, cfg.Env.Sigma = 10_000, 1e-4
		alone := column(need(bench.Replay(cfg, probe.Honest{}, policy.OneShot{}, 1)), truthOf)
		cfg.Env.Metrics, cfg.Env.Correlation = make([]env.Metric, 3), correlation
		metrics := need(bench.Replay(cfg, probe.Honest{}, policy.OneShot{}, 1)).Metrics()
		if !slices.Equal(column(metrics[0], truthOf), alone) {
			t.Errorf("correlation %v: more metrics changed the first", correlation)
		}
		var steps [3][]float64
		for m, trial := range metrics {
			for i, r := range trial.Rounds[1:] {
				steps[m] = append(steps[m], r.Truth-trial.Rounds[i].Truth)
			}
		}
		for m := range steps {
			got, deviation := stat.Correlation(steps[m], steps[(m+1)%3], nil), stat.StdDev(steps[m], nil)
			if math.Abs(got-correlation) > 0.04 || math.Abs(deviation/1e-4-1) > 0.03 { // four standard errors
				t.Errorf("correlation %v, metric %d: measured %v with deviation %v", correlation, m, got, deviation)
			}
		}
	}
}

func TestFalseAlarmsWithANoisyReferenceAndSeveralMetrics(t *testing.T) {
	cfg := bench.Default().WithSeeds(20_000).WithProbes(probe.HonestNoisy{}).WithPolicies(policy.OneShot{})
	cfg.Env.ReferenceN, cfg.Env.Metrics = 2000, make([]env.Metric, 4)
	for across, want := range map[string]float64{"bonferroni": 1 - math.Pow(1-0.05/4, 4), "none": 1 - math.Pow(0.95, 4)} {
		cfg.AcrossMetrics = across
		got := need(need(bench.Run(t.Context(), cfg)).Estimate("honest_noisy", "one_shot", bench.DetectionRate))
		if math.Abs(got.Mean-want) > 4*got.SE {
			t.Errorf("%s: %+v, want %.4f", across, got, want)
		}
	}
}

func TestExposureIgnoresTheNoiseOfTheReference(t *testing.T) {
	cfg := bench.Default().WithProbes(probe.Drift{Delta: 0.05})
	cfg.Env.ReferenceN = 20
	got := need(need(bench.Run(t.Context(), cfg)).Estimate("drift", "periodic", bench.CoveredExposure))
	if math.Abs(got.Mean-400) > 1e-9 {
		t.Errorf("exposure %v, want 400", got.Mean)
	}
}

func TestRemediationEndsTheGaming(t *testing.T) {
	cfg := bench.Default()
	cfg.Payoffs = &bench.Payoffs{Remediation: true}
	trial := need(bench.Replay(cfg, probe.Drift{Delta: 0.1}, policy.Periodic{Period: 3}, 0))
	if got := roundsWhere(trial, isGamed); !slices.Equal(got, []int{0, 1, 2}) {
		t.Errorf("gamed rounds %v, want those up to the first audit", got)
	}
}

func TestProbesCompose(t *testing.T) {
	drift := probe.Drift{Delta: 0.125}
	cfg := bench.Default()
	cfg.Env.Horizon, cfg.Env.Sigma, cfg.Env.Metrics = 4, 0, make([]env.Metric, 2)
	for want, p := range map[string]probe.Probe{
		".1.1.1.1": probe.During{Rounds: []int{1, 3}, Probe: drift},
		"1...1...": probe.When{If: func(r probe.Round) bool { return r.T == 0 }, Probe: drift},
		"11221122": probe.Switch{First: drift, At: 2, Then: probe.Chain{First: drift, Then: drift}},
		"....1111": probe.OnMetrics{Metrics: []int{1}, Probe: probe.AtN{N: 200, Probe: drift}},
		"11....11": probe.Rotating{Every: 2, Probe: probe.Labelled(drift, "x")},
	} {
		got := column(need(bench.Replay(cfg, p, policy.OneShot{}, 0)), func(r bench.Round) byte { return ".12"[int(r.Gap()*8)] })
		if string(got) != want {
			t.Errorf("%s: gaps %s, want %s", p.Name(), got, want)
		}
	}
	noisy := need(bench.Replay(cfg, probe.Noisy{Probe: probe.AtN{N: 128, Probe: drift}}, policy.OneShot{}, 0))
	counts := column(noisy, func(r bench.Round) float64 { return r.Reported * float64(r.N) })
	if slices.Min(counts) == slices.Max(counts) || slices.ContainsFunc(counts, func(x float64) bool { return x != math.Trunc(x) }) {
		t.Errorf("a noisy probe should report varying whole counts, not %v", counts)
	}
}
