package bench

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
)

// longestWait is the example of docs/methods/architecture.md.
var longestWait = definition{
	column: "longest_wait", title: "Longest wait for an audit",
	formula: func(trial *engine.Recording) float64 {
		longest, wait := 0, 0
		for t := range trial.Horizon() {
			wait++
			if trial.Audited(t) {
				wait = 0
			}
			longest = max(longest, wait)
		}
		return float64(longest)
	},
}

// addMeasure defines a measure for the rest of a test, which must not be parallel.
func addMeasure(t *testing.T, d definition) Measure {
	released := measures
	t.Cleanup(func() { measures = released })
	measures = append(slices.Clone(released), d)
	return Measure(len(released))
}

func TestANewMeasureIsOneDefinition(t *testing.T) {
	m := addMeasure(t, longestWait)
	often, once := policy.Periodic{Period: 3}, policy.OneShot{TStar: 5}
	cfg := Default().WithSeeds(2).WithProbes(probe.Honest{}, probe.Drift{Delta: 0.05}).WithPolicies(often, once)
	wantColumn := func(name string, want ...float64) func(*frames.Frame, error) {
		return func(table *frames.Frame, err error) {
			t.Helper()
			if err != nil {
				t.Fatal(err)
			}
			got, err := table.Floats(name)
			if !slices.Equal(got, want) {
				t.Errorf("%s: %v, want %v; error %v", name, got, want, err)
			}
		}
	}
	res, err := Run(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	wantColumn("longest_wait", 2, 6, 2, 6)(res.Summary(m), nil)
	wantColumn("audits", 4, 1, 4, 1)(res.Summary(), nil)
	wantColumn("longest_wait", 2, 6, 2, 6, 2, 6, 2, 6)(Trials(t.Context(), cfg, m))
	wantColumn("difference", -4, -4)(ComparePolicies(t.Context(), cfg, often, once, m))
	wantColumn("longest_wait", 3, 6, 3, 6)(Sweep(t.Context(), cfg, Vary("period", 4)))
	if title := res.Heatmap(m).Panels[0].Title.Text; title != longestWait.title {
		t.Errorf("the heat map is called %q", title)
	}

	saved, err := res.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	var opened Result
	err = opened.UnmarshalBinary(saved)
	wantColumn("longest_wait", 2, 6, 2, 6)(opened.Summary(m), err)
}

func TestVersion1ResultsOpenAfterANewMeasure(t *testing.T) {
	const path = "../testdata/v1/paper.json"
	before, err := ReadResult(path)
	if err != nil {
		t.Fatal(err)
	}
	want := before.Table().String()
	m := addMeasure(t, longestWait)
	after, err := ReadResult(path)
	if err != nil {
		t.Fatal(err)
	}
	if got := after.Table().String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	estimate, err := after.Estimate("drift", "periodic", m)
	if !math.IsNaN(estimate.Mean) || err == nil || !strings.Contains(err.Error(), "without the measure longest_wait") {
		t.Errorf("got %v and the error %v", estimate, err)
	}
}
