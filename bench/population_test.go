package bench_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/probe"
	"gonum.org/v1/gonum/floats"
)

func sketch(t testing.TB) bench.Config {
	cfg, err := bench.ReadConfig("testdata/population-version-1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func populationColumn(t *testing.T, cfg bench.Config, name string) []float64 {
	return need(need(bench.RunPopulation(t.Context(), cfg)).Table().Floats(name))
}

// The values are those of a separate NumPy program, to two decimals.
func TestAPopulationAgreesWithTheSketch(t *testing.T) {
	cfg := sketch(t).WithSeeds(600)
	cfg.Population.Allocators = []allocator.Allocator{
		allocator.Rota{}, allocator.MostSuspect{}, allocator.Lottery{},
		allocator.FollowUp{Floor: 0.5, Cap: 1}, allocator.FollowUp{Floor: 0.5, Cap: 0.45},
	}
	table := need(bench.RunPopulation(t.Context(), cfg)).Table()
	for name, want := range map[string][]float64{
		"listed":        {0.26, 0, 0.26, 0.92, 0, 0.03, 0.30, 0.30, 0.13, 0.79, 0.04, 0.03, 0.67, 0.67, 0.12},
		"overstatement": {0.68, 0.61, 0.51, 0.44, 0.61, 0.43, 0.65, 0.65, 0.53, 0.48, 0.55, 0.46, 0.55, 0.55, 0.45},
	} {
		if got := need(table.Floats(name)); !floats.EqualApprox(got, want, 0.025) {
			t.Errorf("%s: got %.3f, want %v", name, got, want)
		}
	}
}

func TestFewHonestFirmsAreListedHoweverAuditsAreChosen(t *testing.T) {
	for name, change := range map[string]func(*env.Env){
		"lasting error":     func(e *env.Env) { e.ExtraSD, e.LastingSD = 0, 0.04 },
		"rare events":       func(e *env.Env) { e.ExtraSD, e.M0 = 0, 0.002 },
		"sampled reference": func(e *env.Env) { e.ExtraSD, e.M0, e.ReferenceN = 0, 0.97, 60 },
	} {
		cfg := sketch(t).WithSeeds(1000).WithProbes(probe.HonestNoisy{})
		cfg.Population = &bench.Population{
			Firms: 20, Cheats: 1, Audits: 5, Allocators: []allocator.Allocator{allocator.MostSuspect{}},
		}
		cfg.Env.Horizon = 40
		change(&cfg.Env)
		got := populationColumn(t, cfg, "false_discoveries")[0]
		t.Log(name, got)
		if got > 0.05 {
			t.Errorf("%s: someone is listed in %v of the trials", name, got)
		}
	}
}

func TestWorkersAndDirectionChangeNoDigitOfAPopulation(t *testing.T) {
	cfg := sketch(t).WithSeeds(70)
	cfg.Workers = 1
	want := populationColumn(t, cfg, "overstatement")
	cfg.Workers = 5
	if got := populationColumn(t, cfg, "overstatement"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := populationColumn(t, cfg.WithBetter(env.Lower), "overstatement"); !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("where lower is better, got %v, want %v", got, want)
	}
}

func TestWeightsAndEarlierFindingsSteerAudits(t *testing.T) {
	cfg := sketch(t).WithSeeds(200).WithProbes(probe.Drift{Delta: 0.3})
	cfg.Env.Horizon = 1
	cfg.Population = &bench.Population{
		Firms: 10, Cheats: 1, Audits: 1, CheatWeight: 9,
		Others:     []bench.Firms{{Count: 1, EarlierGaps: []float64{0.2}}},
		Allocators: []allocator.Allocator{allocator.Lottery{}, allocator.MostSuspect{}},
	}
	table := need(bench.RunPopulation(t.Context(), cfg)).Table()
	listed, honest := need(table.Floats("listed")), need(table.Floats("honest_listed"))
	if math.Abs(listed[0]-0.5) > 0.1 || listed[1] != 0 || honest[1] > 0.01 {
		t.Errorf("got\n%s", table)
	}
}

func TestABadPopulationIsRefused(t *testing.T) {
	with := func(chances func(allocator.Period) []float64) func(*bench.Population) {
		return func(p *bench.Population) { p.Allocators = []allocator.Allocator{allocator.Func("mine", chances)} }
	}
	for want, change := range map[string]func(*bench.Population){
		"201 is more than the 200 firms": func(p *bench.Population) { p.Audits = 201 },
		"fewer than the 300":             func(p *bench.Population) { p.Cheats = 300 },
		"add up to 0, not to the budget": with(func(p allocator.Period) []float64 { return make([]float64, len(p.Firms)) }),
		"0 chances for 200 firms":        with(func(allocator.Period) []float64 { return nil }),
		`allocator "mine" failed`:        with(func(p allocator.Period) []float64 { return p.Share(func(allocator.Firm) float64 { return -1 }) }),
	} {
		cfg := sketch(t)
		change(cfg.Population)
		_, err := bench.RunPopulation(t.Context(), cfg)
		wantError(t, err, want)
	}
	_, err := bench.Run(t.Context(), sketch(t))
	wantError(t, err, "RunPopulation")
}

func TestAPopulationIsSweptAndSaved(t *testing.T) {
	cfg := sketch(t).WithSeeds(30)
	table := need(bench.Sweep(t.Context(), cfg, bench.Vary("audits_per_period", 10, 60)))
	if listed := need(table.Floats("listed")); len(listed) != 24 || listed[0] >= listed[12] {
		t.Errorf("got\n%s", table)
	}
	if cfg.Population.Audits != 30 {
		t.Error("the sweep has changed the config")
	}
	path := filepath.Join(t.TempDir(), "saved.yaml")
	if err := cfg.Save(path); err != nil {
		t.Fatal(err)
	}
	if got := need(bench.ReadConfig(path)); !slices.Equal(populationColumn(t, got, "listed"), populationColumn(t, cfg, "listed")) {
		t.Errorf("it opens as\n%s", got)
	}
}

func TestTheAttackFindsWhatAWatchfulFirmGetsFromARota(t *testing.T) {
	cfg := sketch(t).WithSeeds(32)
	cfg.Population = &bench.Population{Firms: 20, Cheats: 2, Audits: 5, Allocators: []allocator.Allocator{allocator.Rota{}}}
	gains := need(need(bench.AttackPopulation(t.Context(), cfg)).Table().Floats("overstatement"))
	// It can report 1 for 0.5 in the nine rounds without an audit and at its last audit, but not at all three.
	if gains[0] < 5 || gains[0] >= 6 || gains[2] >= gains[0] {
		t.Errorf("got %v", gains)
	}
}

func BenchmarkPopulation(b *testing.B) {
	cfg := sketch(b).WithSeeds(256)
	cfg.Workers = 1
	for b.Loop() {
		need(bench.RunPopulation(b.Context(), cfg))
	}
	b.ReportMetric(float64(b.N)*256*12*200*12/b.Elapsed().Seconds(), "firm-periods/s")
}
