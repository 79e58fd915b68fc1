package bench_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

func jsonOf(t *testing.T, res *bench.Result) string {
	var out bytes.Buffer
	if err := res.WriteJSON(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("error %v should mention %q", err, part)
		}
	}
}

func TestAnyNumberOfWorkersGivesTheSameBytes(t *testing.T) {
	cfg := bench.Default().WithSeeds(5003)
	var want string
	for _, cfg.Workers = range []int{1, 2, 7} {
		got := jsonOf(t, need(bench.Run(t.Context(), cfg)).WithTrajectories(1))
		if cfg.Workers == 1 {
			want = got
		} else if got != want {
			t.Errorf("%d workers differ from one", cfg.Workers)
		}
	}
}

func TestEstimatesAreThoseOfTheTrials(t *testing.T) {
	cfg := bench.Default().WithSeeds(3001).WithProbes(probe.Delay{K: 2}).
		WithPolicies(policy.SuspicionEscalation{Threshold: 0.04})
	res, trials := need(bench.Run(t.Context(), cfg)), need(bench.Trials(t.Context(), cfg))
	for m := bench.GamingGap; m <= bench.Audits; m++ {
		mean, deviation := stat.MeanStdDev(need(trials.Floats(m.String())), nil)
		got := need(res.Estimate("delay", "suspicion_escalation", m))
		if math.Abs(got.Mean-mean) > 1e-10 || math.Abs(got.SE-deviation/math.Sqrt(3001)) > 1e-10 {
			t.Errorf("%v = %+v, but the trials give %v and deviation %v", m, got, mean, deviation)
		}
	}
}

func TestCancellingStopsARun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stops := probe.Func("stops", func(r probe.Round) probe.Report {
		if r.Truth > 0.75 {
			cancel()
		}
		return r.Honest()
	})
	_, err := bench.Run(ctx, bench.Default().WithProbes(stops).WithSeeds(2_000_000_000))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFaultsNameThePartSeedAndRound(t *testing.T) {
	cfg := bench.Default().WithSeeds(5000)
	// The fault is in one round of one seed, in the middle of a batch.
	marked := need(bench.Replay(cfg, probe.Honest{}, policy.OneShot{}, 1234)).Rounds[5].Truth
	faulty := func(report func(probe.Round) probe.Report) bench.Config {
		return cfg.WithProbes(probe.Func("mine", func(r probe.Round) probe.Report {
			if r.Truth == marked {
				return report(r)
			}
			return r.Honest()
		}))
	}
	badPath := cfg
	badPath.Env.Path = func(s env.Step) float64 { return 1 / float64(5-s.T) }
	const place = `"mine" failed at seed 1234, round 5`
	for _, c := range []struct {
		config      bench.Config
		place, what string
	}{
		{faulty(func(probe.Round) probe.Report { panic("boom") }), "probe " + place, "boom"},
		{faulty(func(r probe.Round) probe.Report { return r.Shift(math.NaN()) }), place, "NaN"},
		{faulty(func(r probe.Round) probe.Report { return r.Shift(math.Inf(1)) }), place, "Inf"},
		{faulty(func(r probe.Round) probe.Report { return probe.Report{Value: r.Truth} }), place, "n = 0"},
		{faulty(func(r probe.Round) probe.Report { return r.Honest().WithN(1001) }), place, "n = 1001"},
		{faulty(func(r probe.Round) probe.Report { return r.Shift(r.PastTruth(r.T + 1)) }), place,
			"round 6, which is not a past round"},
		{cfg.WithPolicies(policy.Func("mine", func(r policy.Round) bool { return r.Finding(0).Gap() > 0 })),
			`policy "mine" failed at seed 0, round 0`, "audit 0"},
		{cfg.WithPolicies(policy.Func("mine", func(r policy.Round) bool { v, _ := r.PastReport(r.T); return v > 0 })),
			`policy "mine"`, "not a past round"},
		{cfg.WithPolicies(policy.Labelled(policy.WithRule(policy.Periodic{}, rule.Func("r", func(a rule.Audit) bool {
			return 1/len(strings.Repeat("x", int(math.Ceil(math.Abs(a.Reference-marked))))) > 1
		})), "mine")), "rule of policy " + place, "divide by zero"},
		{badPath, `"Env.Path" failed at seed 0, round 5`, "finite"},
		{cfg.WithProbes(nil), "strategies[0]", "nil"},
		{cfg.WithProbes(probe.Noisy{Probe: probe.CherryPick{Sigma: 2}}), "params.probe.params.sigma", "at most 1"},
		{cfg.WithPolicies(policy.Private(nil)), "policies[0]", "no name"},
		{bench.Config{}, "env.horizon", "at least 1"},
	} {
		_, err := bench.Run(t.Context(), c.config)
		wantError(t, err, c.place, c.what)
	}
}

// creep keeps its state in a field, a slice and a map.
type creep struct {
	rounds int
	seen   []int
	byName map[string]int
}

func (*creep) Name() string { return "creep" }

func (c *creep) Report(r probe.Round) probe.Report {
	c.rounds++
	c.seen[0]++
	c.byName["rounds"]++
	return r.Shift(0.001 * float64(c.rounds+c.seen[0]+c.byName["rounds"]))
}

func TestStateIsFreshForEachTrial(t *testing.T) {
	given := &creep{seen: []int{0}, byName: map[string]int{}}
	cfg := bench.Default().WithSeeds(2000).WithProbes(given, probe.AtN{N: 500, Probe: given})
	cfg.Env.Sigma, cfg.Env.Metrics = 0, make([]env.Metric, 2)
	res := need(bench.Run(t.Context(), cfg))
	for _, name := range res.Probes() {
		got := need(res.Estimate(name, "periodic", bench.Overstatement))
		if want := 2 * 0.003 * 78; math.Abs(got.Mean-want) > 1e-12 || got.SE != 0 {
			t.Errorf("%s: %+v, want %v in every trial", name, got, want)
		}
	}
	if given.rounds+given.seen[0]+len(given.byName) != 0 {
		t.Error("the caller's value was changed")
	}
}

func TestCapturedStateIsRefused(t *testing.T) {
	bias, calls, shared := 0.0, 0, rand.New(rand.NewPCG(1, 2))
	creeping := func(resetsAt int) bench.Config {
		return bench.Default().WithProbes(probe.Func("leaky", func(r probe.Round) probe.Report {
			if r.T == resetsAt {
				bias = 0
			}
			bias += 1e-4
			return r.Shift(bias)
		}))
	}
	auditing := func(audit func() bool) bench.Config {
		return bench.Default().WithPolicies(policy.Func("leaky", func(policy.Round) bool { return audit() }))
	}
	for _, cfg := range []bench.Config{
		creeping(-1), creeping(0),
		auditing(func() bool { calls++; return calls%5 == 0 }),
		auditing(func() bool { return shared.Float64() < 0.25 }),
	} {
		_, err := bench.Run(t.Context(), cfg)
		wantError(t, err, `"leaky"`, "captured variables")
		_, err = bench.Trials(t.Context(), cfg)
		wantError(t, err, `"leaky"`, "captured variables")
	}
}

func TestAFunctionBehavesAsTheBuiltIn(t *testing.T) {
	own := bench.Default().
		WithProbes(probe.Func("off_audit_drift", func(r probe.Round) probe.Report {
			if r.ExpectsAudit(r.T) {
				return r.Honest()
			}
			return r.Shift(0.05)
		})).
		WithPolicies(policy.Private(policy.Func("scheduled_random",
			func(r policy.Round) bool { return r.Drawn(4, 42) })))
	builtIn := own.WithProbes(probe.OffAuditDrift{Delta: 0.05}).
		WithPolicies(policy.Private(policy.ScheduledRandom{K: 4, Seed: 42}))
	got, want := need(bench.Run(t.Context(), own)).Summary().String(),
		need(bench.Run(t.Context(), builtIn)).Summary().String()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSavedResultsOpenWhole(t *testing.T) {
	cfg := bench.Default().WithSeeds(3).WithProbes(probe.Func("drift",
		func(r probe.Round) probe.Report { return r.Shift(0.2) }), probe.HonestNoisy{})
	cfg.Env.Metrics, cfg.Env.ReferenceN = make([]env.Metric, 2), 300
	res, path := need(bench.Run(t.Context(), cfg)), filepath.Join(t.TempDir(), "sweep.json")
	if err := res.Save(path); err != nil {
		t.Fatal(err)
	}
	read := need(bench.ReadResult(path))
	if jsonOf(t, read) != jsonOf(t, res) {
		t.Error("writing what was read gives other bytes")
	}
	got, want := need(read.Trial("drift", "periodic", 2)).Table().String(),
		need(res.Trial("drift", "periodic", 2)).Table().String()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	_, err := read.Trial("drift", "periodic", 3)
	wantError(t, err, "seed 3 was not saved")
	// The function must not be taken for the built-in probe of the same name.
	_, err = read.Config()
	wantError(t, err, `"drift" was written in Go`)
}

func FuzzReadResult(f *testing.F) {
	cfg := bench.Default().WithSeeds(2).WithProbes(probe.Drift{}).WithPolicies(policy.OneShot{})
	cfg.Env.Horizon = 2
	var saved bytes.Buffer
	if err := need(bench.Run(f.Context(), cfg)).WriteJSON(&saved); err != nil {
		f.Fatal(err)
	}
	f.Add(saved.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(t.TempDir(), "sweep.json")
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		res, err := bench.ReadResult(path)
		if err != nil {
			wantError(t, err, path)
			return
		}
		got, want := res.Summary().Len(), len(res.Probes())*len(res.Policies())
		if got != want || jsonOf(t, res) == "" {
			t.Errorf("%d rows, want %d", got, want)
		}
	})
}
