package bench_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/plotting"
)

func TestASweepBecomesABandedLineChartInFourStatements(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sweep.pdf")

	cfg := bench.Default().WithProbes(probe.Noisy{Probe: probe.Drift{}}).WithPolicies(policy.Periodic{Period: 3})
	sweep := need(bench.Sweep(t.Context(), cfg, bench.Vary("delta", 0.01, 0.02, 0.04), bench.Vary("period", 2, 6)))
	figure := need(plotting.Chart{X: "delta", Y: "detected", Color: "period"}.Lines(sweep))
	err := figure.Save(path)

	if err != nil || !bytes.HasPrefix(need(os.ReadFile(path)), []byte("%PDF")) {
		t.Fatal("no PDF:", err)
	}
	y := figure.Panels[0].Y
	lowest := need(sweep.Chain().Derive("low", func(r frames.Row) any {
		return max(r.Float("detected")-2*r.Float("detected_se"), 0)
	}).Sort("low").Frame())
	if want := need(lowest.Floats("low"))[0]; y.Min != want || y.Max != 1 {
		t.Errorf("the bands run from %v to %v, want %v to 1", y.Min, y.Max, want)
	}
	if !strings.HasPrefix(y.Label.Text, "Detection rate (±") {
		t.Errorf("the axis is labelled %q", y.Label.Text)
	}
}

func TestTheNamesThatATableShowsWorkInTheVerbs(t *testing.T) {
	cfg := bench.Default().WithSeeds(3)
	res := need(bench.Run(t.Context(), cfg))
	shown := append(res.Table().Names(), "probe")
	sweep := need(bench.Sweep(t.Context(), cfg, bench.Vary("m0", 0.5)))
	for _, name := range shown {
		got, want := need(sweep.Strings(name)), need(res.Table().Strings(name))
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s is %v in a sweep and %v in the table", name, got, want)
		}
	}
	compared := need(bench.ComparePolicies(t.Context(), cfg, cfg.Policies[0], cfg.Policies[1], bench.Audits))
	for _, table := range []*frames.Frame{res.Summary(), need(bench.Trials(t.Context(), cfg)), compared} {
		if need(table.Chain().Where("probe", "drift").Frame()).Len() == 0 {
			t.Errorf("no rows for probe drift among %v", table.Names())
		}
	}
	if _, err := res.Table().Chain().Select("time_to_detection", "detection_rate_se").Frame(); err != nil {
		t.Error(err)
	}
}

func TestAPercentageHasNoStaleErrorOrBounds(t *testing.T) {
	summary := need(bench.Run(t.Context(), bench.Default())).Summary(bench.DetectionRate)
	inPercent := func(r frames.Row) any { return 100 * r.Float("detection_rate") }
	percent := need(summary.Chain().Derive("detection_rate", inPercent).Frame())
	if text := percent.String(); strings.Contains(text, "±") || !strings.Contains(text, "26.667") {
		t.Errorf("want 26.667 and no error:\n%s", text)
	}
	if meta := need(percent.Column("detection_rate")).Meta(); meta.Max != 0 {
		t.Errorf("the percentage is still bounded by %v", meta.Max)
	}
}

func TestTimeIsBoundedByTheHorizon(t *testing.T) {
	stored := need(bench.ReadResult("../testdata/v2/result.json"))
	sweep := need(bench.Sweep(t.Context(), bench.Default().WithSeeds(2), bench.Vary("horizon", 12, 20)))
	for want, table := range map[float64]*frames.Frame{12: stored.Summary(), 20: sweep} {
		if meta := need(table.Column("time")).Meta(); meta.Min != 0 || meta.Max != want {
			t.Errorf("bounds %v to %v, want 0 to %v", meta.Min, meta.Max, want)
		}
	}
}

func TestAnEstimatePrintsAsOne(t *testing.T) {
	for want, e := range map[string]bench.Estimate{
		"0.27 ± 0.08": {Mean: 8.0 / 30, SE: 0.0821}, "0.00021 ± 0.00003": {Mean: 0.000213, SE: 0.000031},
		"2.5": {Mean: 2.5, SE: math.NaN()}, "NaN": {Mean: math.NaN(), SE: math.NaN()},
	} {
		if got := fmt.Sprint(e); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestATrialOfRareEventsKeepsItsDigits(t *testing.T) {
	cfg := bench.Default()
	cfg.Env.M0, cfg.Env.Sigma = 0.0002, 0
	trial := need(bench.Replay(cfg, probe.Drift{Delta: 0.00003}, policy.OneShot{}, 0))
	if text := trial.Table().String(); !strings.Contains(text, "0.000200  0.000230") {
		t.Errorf("want a truth of 0.000200 and a report of 0.000230:\n%s", text)
	}
}

func TestTheTableOfAResultStaysInOnePiece(t *testing.T) {
	var page strings.Builder
	if err := need(bench.Run(t.Context(), bench.Default())).Table().WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	if blocks := strings.Count(page.String(), "<table"); blocks != 1 {
		t.Errorf("it is split into %d blocks", blocks)
	}
}
