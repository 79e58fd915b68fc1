package records_test

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/records"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func file(t testing.TB, content string) records.File {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in.csv")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return records.File{Path: path}
}

func series(values ...float64) *records.Series {
	s := &records.Series{Values: values}
	for i := range values {
		s.Periods = append(s.Periods, fmt.Sprint(i))
	}
	return s
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }

func TestFitOfCounts(t *testing.T) {
	s := must(records.ReadSeries(file(t, "year,part,all\n2023,60,100\n2020,5,10\n2021,8,20\n2022,0,0\n2024,27,30\n"),
		records.SeriesColumns{Value: "part", Total: "all"}))
	e := must(records.Fit(s))
	// numpy: d = diff([.5, .4, .6, .9]); d.mean(), d.std(ddof=1); median([10, 20, 100, 30])
	if e.Rounds != 4 || e.M0 != 0.5 || !near(e.Trend, 0.1333333333, 1e-9) || !near(e.Sigma, 0.2081665999, 1e-9) || e.Size != 25 {
		t.Errorf("got %+v", e)
	}
	// scipy: sigma * sqrt(2 / chi2.ppf([.975, .025], 2))
	for _, want := range []string{"want of a value: 2022", "gaps or uneven steps in time: 2021 to 2023", "from 0.11 to 1.3"} {
		if !strings.Contains(strings.Join(e.Warnings, "\n"), want) {
			t.Errorf("no warning with %q in %q", want, e.Warnings)
		}
	}
}

func TestSharesAreNotDividedByTheirTotal(t *testing.T) {
	s := must(records.ReadSeries(file(t, "year,value,all\n2020,50%,10\n2021,40%,20\n"), records.SeriesColumns{Total: "all"}))
	if !slices.Equal(s.Values, []float64{0.5, 0.4}) || !slices.Equal(s.Sizes, []float64{10, 20}) || len(s.Notes) != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestFitWarnsOnlyWhereTheModelFitsBadly(t *testing.T) {
	wobble := func(m0, trend float64, size float64) *records.Series {
		values := make([]float64, 12)
		for i := range values {
			values[i] = m0 + trend*float64(i) + 0.01*float64(i%2)
		}
		s := series(values...)
		s.Sizes = slices.Repeat([]float64{size}, len(values))
		return s
	}
	for want, s := range map[string]*records.Series{
		"":               wobble(0.5, 0, 100_000),
		"trend":          wobble(0.5, -0.02, 100_000),
		"near 0 or 1":    wobble(0.97, 0, 10_000),
		"sampling noise": wobble(0.5, 0, 1000),
		"vanishes":       wobble(0.5, 0, 1e7),
		"never moves":    series(slices.Repeat([]float64{0.5}, 12)...),
	} {
		got := must(records.Fit(s)).Warnings
		if len(got) != min(len(want), 1) || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("want a warning about %q, got %q", want, got)
		}
	}
}

func TestFitRefusesWhatItCannotFit(t *testing.T) {
	for _, s := range []*records.Series{nil, series(0.1, 0.2), series(0.1, 0.2, 1.2), series(0.1, math.NaN(), 0.2), {Values: []float64{0, 0, 0}}} {
		if e, err := records.Fit(s); err == nil {
			t.Errorf("%+v: got %+v", s, e)
		}
	}
}

func TestEveryFittedConfigRuns(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := series(rapid.SliceOfN(rapid.Float64Range(0, 1), 3, 14).Draw(t, "values")...)
		s.Sizes = slices.Repeat([]float64{rapid.SampledFrom([]float64{0, 1, 12, 3e7, 1e15}).Draw(t, "size")}, len(s.Values))
		truth := rapid.SampledFrom([]records.Truth{records.Walk, records.Trend, records.Resample, records.Replay}).Draw(t, "truth")
		cfg := must(bench.ParseConfig(must(must(records.Fit(s)).Config(truth)).String()))
		must(bench.Run(t.Context(), cfg.WithSeeds(2)))
		if truth != records.Replay {
			return
		}
		for i, r := range must(bench.Replay(cfg, probe.Honest{}, policy.OneShot{}, 7)).Rounds {
			if r.Truth != s.Values[i] {
				t.Fatalf("round %d replays %v as %v", i, s.Values[i], r.Truth)
			}
		}
	})
}

func TestTwelveRoundsGiveThePapersExperiment(t *testing.T) {
	got := must(must(records.Fit(series(slices.Repeat([]float64{0.5}, 12)...))).Config(records.Walk))
	got.Env.Sigma = bench.Default().Env.Sigma
	if got.String() != bench.Default().String() {
		t.Errorf("got\n%s", got)
	}
}

func TestFitFigures(t *testing.T) {
	for _, s := range []*records.Series{series(0, 0, 0), series(0, 1, 0, 1)} {
		for _, truth := range []records.Truth{records.Resample, records.Replay} {
			if err := must(must(records.Fit(s)).Figure(truth)).WriteSVG(io.Discard); err != nil {
				t.Errorf("%v, %s: %v", s.Values, truth, err)
			}
		}
	}
}
