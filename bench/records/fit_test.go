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
	"github.com/auditgame/auditgame/internal/testkit"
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
	testkit.Property(t, func(t *rapid.T) {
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

func TestConfigFollowsTheScaleOfARareEvent(t *testing.T) {
	e := must(records.Fit(series(0.00021, 0.0002, 0.00019, 0.0002, 0.000205)))
	cfg := must(e.Config(records.Walk))
	// A tenth of the level, as 0.05 is of the paper's 0.5; and 1000 * (1 - p) / p items.
	for _, want := range []string{"delta: 0.00002}", "sigma: 0.000016}", "tau: 0.00017,", "threshold: 0.000016}", "n_max: 5000000", "n_min: 500000"} {
		if !strings.Contains(cfg.String(), want) {
			t.Errorf("no %q in\n%s", want, cfg)
		}
	}
	text := e.Table().String()
	keepsDigits := strings.Contains(text, " 0.00021  0.0000103 ")
	if !keepsDigits || !strings.Contains(text, "add 0.00002") || strings.Contains(text, "near 0") {
		t.Errorf("got\n%s", text)
	}
	few := series(0.00021, 0.0002, 0.00019, 0.0002, 0.000205)
	few.Sizes = slices.Repeat([]float64{20_000}, 5)
	if text := must(records.Fit(few)).Table().String(); !strings.Contains(text, "near 0") {
		t.Errorf("four cases a period: got\n%s", text)
	}
	for level, want := range map[float64]float64{0.03: 0.003, 0.06: 0.05, 0.97: 0.05} {
		cfg := must(must(records.Fit(series(level, level, level))).Config(records.Walk))
		if got := cfg.Probes[2].(probe.Drift).Delta; got != want {
			t.Errorf("at %v the bias is %v, want %v", level, got, want)
		}
	}
	common := must(must(records.Fit(series(0.9998, 0.99979, 0.99981))).Config(records.Walk))
	if got := common.Probes[2].(probe.Drift).Delta; got != 2e-5 {
		t.Errorf("near 1 the bias is %v", got)
	}
}

func TestTheTruthCanStartFromTheLatestValue(t *testing.T) {
	e := must(records.Fit(series(0.2, 0.3, 0.4, 0.5)))
	latest := e.FromLatest()
	trial := must(bench.Replay(must(latest.Config(records.Trend)), probe.Honest{}, policy.OneShot{}, 0))
	if e.M0 != 0.2 || latest.M0 != 0.5 || !near(trial.Rounds[0].Truth, 0.6, 1e-9) {
		t.Errorf("m0 %v and %v, and the next truth %v", e.M0, latest.M0, trial.Rounds[0].Truth)
	}
	if _, err := latest.Config(records.Replay); err == nil || !strings.Contains(err.Error(), "truth = records.Resample") {
		t.Errorf("replay from the latest value: got %v", err)
	}
	if err := must(latest.Figure(records.Resample)).WriteSVG(io.Discard); err != nil {
		t.Error(err)
	}
}

func TestFitEachGoesOnPastAFirmThatFails(t *testing.T) {
	in := file(t, "firm,year,value\nB,2020,0.1\nB,2021,0.3\nB,2022,0.4\nA,2020,0.5\nC,2020,oops\n")
	fits := must(records.FitEach(must(records.ReadSeriesBy(in, records.SeriesColumns{}, "firm")))).FromLatest()
	table := fits.Table()
	got := fmt.Sprint(must(table.Strings("firm")), must(table.Floats("m0")), must(table.Strings("problem")))
	for _, want := range []string{"[A B C] [NaN 0.4 NaN]", "at least 3 periods", `line 6, column "value": "oops"`} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in %s", want, got)
		}
	}
	if text := string(must(fits.MarshalJSON())); !strings.Contains(text, `{"firm":"B","rounds":3,"m0":0.4,"start":"latest"`) {
		t.Errorf("got %s", text)
	}
	in.Where = []string{"firm!=B"}
	if _, err := records.FitEach(must(records.ReadSeriesBy(in, records.SeriesColumns{}, "firm"))); err == nil {
		t.Error("no error although no firm has a fit")
	}
}

func BenchmarkReadHistoryBy(b *testing.B) {
	for _, firms := range []int{1_000, 10_000} {
		var text strings.Builder
		text.WriteString("firm,period,reported,reference,n\n")
		for i := range 40 * firms {
			fmt.Fprintf(&text, "Firm %d,%dQ%d,0.%04d,%s,1200\n", i%firms, 2010+i/firms/4, 1+i/firms%4, i%9973, []string{"0.512", ""}[min(i%7, 1)])
		}
		in := file(b, text.String())
		b.Run(fmt.Sprint(firms), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(records.ReadHistoryBy(in, records.HistoryColumns{}, "firm"))
			}
		})
	}
}
