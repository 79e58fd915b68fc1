package records_test

import (
	"flag"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/records"
)

// world makes panels in which the first firms overstate by gap.
type world struct {
	firms, overstating, audits int
	level, gap                 float64
	n, referenceN              int
	honest                     honest.Error
}

var usualWorld = world{
	firms: 200, overstating: 20, audits: 6, level: 0.5, gap: 0.05, n: 1000, honest: honest.Error{ExtraSD: 0.03},
}

func (w world) with(change func(*world)) world {
	change(&w)
	return w
}

func (w world) gapOf(firm int) float64 {
	if firm < w.overstating {
		return w.gap
	}
	return 0
}

func (w world) draw(seed uint64) []firmRecord {
	noise := rng.NewNoise(seed, rng.ForProbe, 0)
	firms := make([]firmRecord, w.firms)
	for i := range firms {
		h := history()
		for t := range w.audits {
			r := audited(w.honest.Draw(&noise, w.n, w.level+w.gapOf(i)), w.level, w.n)
			r.Period, r.ReferenceN = strconv.Itoa(2001+t), w.referenceN
			if w.referenceN > 0 {
				r.Reference = honest.Error{}.Draw(&noise, w.referenceN, w.level)
			}
			h.Rounds = append(h.Rounds, r)
		}
		firms[i] = firmRecord{Name: strconv.Itoa(i), Data: h}
	}
	return firms
}

// rate is a mean over panels.
type rate []float64

func (r rate) mean() float64  { return stat.Mean(r, nil) }
func (r rate) se() float64    { return stat.StdErr(stat.StdDev(r, nil), float64(len(r))) }
func (r rate) String() string { return fmt.Sprintf("%.4f ± %.4f", r.mean(), r.se()) }

type rates struct{ falseDiscoveries, power, covered, coveredOverstating, extraSD rate }

func (w world) measure(t *testing.T, panels int, options records.PanelOptions) (r rates) {
	options.IndependentErrors = true // The default has its own table, in TestTheListHoldsUnderRealErrors.
	for seed := range panels {
		panel := must(records.AuditPanel(t.Context(), all(w.draw(uint64(seed))), options))
		var listed, covered [2]float64 // of the honest and of the overstating
		for _, s := range panel.Firms {
			gap := w.gapOf(must(strconv.Atoi(s.Firm)))
			kind := int(math.Ceil(gap))
			if s.Listed {
				listed[kind]++
			}
			if s.GapLow <= gap && gap <= s.GapHigh {
				covered[kind]++
			}
		}
		r.falseDiscoveries = append(r.falseDiscoveries, listed[0]/max(listed[0]+listed[1], 1))
		r.power = append(r.power, listed[1]/float64(w.overstating))
		r.covered = append(r.covered, (covered[0]+covered[1])/float64(w.firms))
		r.coveredOverstating = append(r.coveredOverstating, covered[1]/float64(w.overstating))
		r.extraSD = append(r.extraSD, panel.ExtraSD)
	}
	t.Logf("false discoveries %v, power %v, covered %v (overstating %v), extra deviation %v",
		r.falseDiscoveries, r.power, r.covered, r.coveredOverstating, r.extraSD)
	return r
}

// panels is few enough for every run; -panels 400 gives the figures in the docs.
var panels = flag.Int("panels", 30, "simulated panels for each error rate")

func TestPanelsMeetTheirTargets(t *testing.T) {
	r := usualWorld.measure(t, 5**panels, records.PanelOptions{})
	if r.falseDiscoveries.mean() > 0.05+2*r.falseDiscoveries.se() || r.power.mean() < 0.8 {
		t.Error("too many false discoveries, or too little power")
	}
	if !near(r.covered.mean(), 0.95, 0.005) || !near(r.coveredOverstating.mean(), 0.95, 0.015) {
		t.Error("the intervals do not cover in 95% of firms")
	}
	if !near(r.extraSD.mean(), 0.03, 0.0003) {
		t.Error("the extra deviation is biased")
	}
}

func TestPanelsKeepTheirErrorRatesElsewhere(t *testing.T) {
	for name, change := range map[string]func(*world){
		"all honest":         func(w *world) { w.overstating = 0 },
		"no extra deviation": func(w *world) { w.honest.ExtraSD = 0 },
		"n of 500":           func(w *world) { w.n = 500 },
		"unknown clustering": func(w *world) { w.honest.DesignEffect = 4 },
		"sampled reference":  func(w *world) { w.level, w.referenceN, w.audits = 0.85, 100, 20 },
		"one audit":          func(w *world) { w.audits, w.gap = 1, 0.15 },
		"five firms":         func(w *world) { w.firms, w.overstating, w.audits = 5, 1, 2 },
		"rare events":        func(w *world) { w.level, w.gap, w.honest.ExtraSD = 0.001, 0.003, 0 },
		"rare and sampled":   func(w *world) { w.level, w.gap, w.referenceN, w.honest.ExtraSD = 0.005, 0.015, 300, 0 },
	} {
		t.Run(name, func(t *testing.T) {
			r := usualWorld.with(change).measure(t, *panels, records.PanelOptions{})
			if r.falseDiscoveries.mean() > 0.05+3*r.falseDiscoveries.se() || r.covered.mean() < 0.95-3*r.covered.se() {
				t.Error("too many false discoveries, or intervals that cover too rarely")
			}
		})
	}
}

func TestSampleSizesMatchTheClosedForm(t *testing.T) {
	goal := records.SampleGoal{Gap: 0.03, Level: 0.485, N: 1000, ExtraSD: 0.02}
	sizes := must(must(records.SampleSizes(goal, 1, 6)).Floats("reference_n"))
	// 0.25 / (6 (0.03 / (z95 + z80))² - 0.25 / 1000 - 0.02²), with SciPy's quantiles
	if !math.IsNaN(sizes[0]) || !near(sizes[1], 1119, 5) {
		t.Errorf("got %v", sizes)
	}
	for _, bad := range []records.SampleGoal{
		{}, {Level: 0.5, N: 10}, {Level: 0.5, Gap: 0.1}, {Level: 0.5, Gap: 0.1, N: 10, Power: 80},
		{Level: 0.5, Gap: 0.1, N: 10, ExtraSD: -1},
	} {
		if _, err := records.SampleSizes(bad); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}

func TestTheAdvisedSampleHasItsPower(t *testing.T) {
	for _, w := range []world{
		usualWorld.with(func(w *world) { w.level, w.audits = 0.7, 10 }),
		usualWorld.with(func(w *world) { w.level, w.gap, w.honest.ExtraSD = 0.01, 0.01, 0 }),
	} {
		goal := records.SampleGoal{Gap: w.gap, Level: w.level, N: w.n, ExtraSD: w.honest.ExtraSD, Overstating: 0.1}
		w.referenceN = must(must(records.SampleSizes(goal, w.audits)).Ints("reference_n"))[0]
		power := w.measure(t, *panels, records.PanelOptions{}).power
		if !near(power.mean(), 0.8, 0.02+3*power.se()) {
			t.Errorf("a sample of %d has a power of %v", w.referenceN, power)
		}
	}
}

func TestClusteringShowsWhereSampleSizesDiffer(t *testing.T) {
	for _, effect := range []float64{1, 4} {
		var firms []firmRecord
		for i, n := range []int{100, 1000, 5000} {
			w := world{firms: 40, audits: 6, level: 0.5, n: n, honest: honest.Error{DesignEffect: effect, ExtraSD: 0.01}}
			for _, f := range w.draw(uint64(i)) {
				firms = append(firms, firmRecord{Name: fmt.Sprint(n, f.Name), Data: f.Data})
			}
		}
		warning := warningOn(must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{})).Warnings, "clustered")
		if (warning != "") != (effect > 1) {
			t.Fatalf("design effect %v: got %q", effect, warning)
		}
		if warning == "" {
			continue
		}
		advised := must(strconv.ParseFloat(strings.Trim(warning[strings.LastIndex(warning, " "):], " ."), 64))
		followed := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{DesignEffect: advised}))
		if advised < 3 || advised > 6 || warningOn(followed.Warnings, "clustered") != "" {
			t.Errorf("%q leads to %q", warning, followed.Warnings)
		}
	}
}
