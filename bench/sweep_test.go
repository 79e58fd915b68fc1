package bench_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

func TestAnAxisMayBeNamedAsAMeasure(t *testing.T) {
	cfg := bench.Default().WithSeeds(500).WithProbes(probe.HonestNoisy{}).WithPolicies(policy.Sequential{})
	table := need(bench.Sweep(t.Context(), cfg, bench.Vary("audits", 2, 4)))
	asked, made := need(table.Floats("audits_setting")), need(table.Floats("audits"))
	if !slices.Equal(asked, []float64{2, 4}) || slices.Equal(asked, made) || !floats.EqualApprox(asked, made, 0.15) {
		t.Errorf("asked for %v audits, and made %v", asked, made)
	}
	_, err := bench.Sweep(t.Context(), cfg, bench.Vary("m0", 0.2), bench.Vary("m0", 0.4))
	wantError(t, err, `axis "m0" is given twice`)
}

func shifted(r probe.Round, delta float64) probe.Report { return r.Shift(delta) }

var registeredFunction = probe.Register("shifted", "", probe.FuncWith("shifted", "shift", 0.01, shifted))

func TestAFunctionHasAParameter(t *testing.T) {
	late := probe.FuncWith("late", "start", 9, func(r probe.Round, start int) probe.Report {
		if r.T < start {
			return r.Honest()
		}
		return r.Shift(0.1)
	})
	mine := probe.FuncWith("mine", "delta", 0, shifted)
	cfg := bench.Default().WithProbes(late, probe.Labelled(mine, "own")).WithPolicies(policy.Periodic{})
	table := need(bench.Sweep(t.Context(), cfg, bench.Vary("start", 2, 7), bench.Vary("own.delta", 0.01)))
	got, want := need(table.Floats(bench.Overstatement.String())), []float64{1, 0.12, 0.5, 0.12}
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("overstatements %v, want %v", got, want)
	}
	both := cfg.WithProbes(late, need(cfg.Set("late.start", 3)).Probes[0])
	names := need(bench.Run(t.Context(), both)).Probes()
	if !slices.Equal(names, []string{"late (start=9)", "late (start=3)"}) {
		t.Errorf("names %q", names)
	}
	_, err := cfg.Set("start", 2.5)
	wantError(t, err, "start")
	_, err = cfg.Set("startt", 2)
	wantError(t, err, `"start"`)
	wantError(t, cfg.WithProbes(probe.FuncWith("x", "", 0, shifted)).Check(), "needs a name")
	wantError(t, cfg.WithProbes(probe.FuncWith[int]("x", "k", 0, nil)).Check(), "no function")
}

func TestARegisteredFunctionKeepsItsParameter(t *testing.T) {
	if registeredFunction != nil {
		t.Fatal(registeredFunction)
	}
	cfg := need(bench.ParseConfig(`strategies: [{name: shifted, params: {shift: 0.125}}]`))
	if got := meanOf(t, reloaded(cfg), bench.Overstatement); !floats.EqualApprox([]float64{got}, []float64{1.5}, 1e-9) {
		t.Errorf("overstates by %v", got)
	}
	if list := bench.List(); !strings.Contains(strings.Join(need(list.Strings("parameter")), " "), "shift") {
		t.Error("the list lacks it")
	}
}

func TestAPolicyFunctionIsSwept(t *testing.T) {
	every := policy.FuncWith("every", "gap", 3, func(r policy.Round, gap int) bool { return r.T%gap == 0 })
	cfg := bench.Default().WithProbes(probe.Honest{}).WithPolicies(every)
	if got := need(need(bench.Sweep(t.Context(), cfg, bench.Vary("gap", 2, 4))).Floats("audits")); !slices.Equal(got, []float64{6, 3}) {
		t.Errorf("got %v audits", got)
	}
	_, err := bench.Sweep(t.Context(), cfg, bench.Vary("delta", 0.1))
	wantError(t, err, "have gap")
}

func TestVaryingAFunctionPointsToFuncWith(t *testing.T) {
	mine := probe.Func("mine", probe.Honest{}.Report)
	for _, p := range []probe.Probe{mine, probe.Labelled(mine, "hers"), probe.Noisy{Probe: mine}} {
		cfg := bench.Default().WithProbes(p)
		_, err := bench.Sweep(t.Context(), cfg, bench.Vary("delta", 0.1))
		if text := fmt.Sprint(err); !strings.Contains(text, "probe.FuncWith") || strings.Contains(text, "did you mean") {
			t.Errorf("%s: %v", p.Name(), err)
		}
		if _, err := cfg.Set("horizn", 3); !strings.Contains(fmt.Sprint(err), `did you mean "horizon"`) {
			t.Errorf("%s: %v", p.Name(), err)
		}
	}
}
