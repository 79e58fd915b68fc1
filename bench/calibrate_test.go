package bench_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

func TestCalibrateFindsSidaksValue(t *testing.T) {
	const sidak = 2.4909 // the normal quantile at which four independent audits give 5%
	cfg := bench.Default().WithSeeds(20_000)
	c := need(bench.Calibrate(t.Context(), cfg, policy.Periodic{}, bench.Threshold{}, 0.05))
	if c.Parameter != "z" || math.Abs(c.Value-sidak) > 0.04 || c.Tuned.Mean > 0.05 {
		t.Errorf("got %+v", c)
	}
	cfg.Seeds.First = 20_000
	trial := need(bench.Run(t.Context(), cfg.WithProbes(probe.HonestNoisy{}).WithPolicies(c.Policy)))
	if got := need(trial.Estimate("honest_noisy", "periodic", bench.DetectionRate)); got != c.Fresh {
		t.Errorf("the next seeds give %v, but Fresh is %v", got, c.Fresh)
	}
}

// tolerance is a user's rule.
type tolerance struct {
	Gap float64 `param:"gap" range:"[0,1]"`
}

func (tolerance) Name() string             { return "tolerance" }
func (r tolerance) Flag(a rule.Audit) bool { return a.Gap() > r.Gap }

func TestCalibrateTurnsAnyRule(t *testing.T) {
	cfg := bench.Default().WithSeeds(3000)
	for _, r := range []rule.Rule{
		rule.Bonferroni{}, rule.Wilson{}, rule.Exact{}, rule.OBrienFleming{Looks: 4}, rule.Pocock{},
		rule.CUSUM{}, rule.EProcess{}, rule.Bayes{}, tolerance{},
	} {
		c := need(bench.Calibrate(t.Context(), cfg, policy.WithRule(policy.Stratified{}, r), bench.Threshold{}, 0.1))
		if math.Abs(c.Fresh.Mean-0.1) > 0.025 || c.Table().Notes() != nil {
			t.Errorf("%s: %v", r.Name(), c.Table())
		}
	}
}

func TestCalibrateExplainsWhatItCannotDo(t *testing.T) {
	calibrate := func(seeds int, p policy.Policy, threshold bench.Threshold, target float64) (*bench.Calibration, error) {
		return bench.Calibrate(t.Context(), bench.Default().WithSeeds(seeds), p, threshold, target)
	}
	periodic, never := policy.Periodic{}, rule.Func("never", func(rule.Audit) bool { return false })
	for want, c := range map[string]struct {
		seeds     int
		policy    policy.Policy
		threshold bench.Threshold
		target    float64
	}{
		"use at least 400":       {30, periodic, bench.Threshold{}, 0.05},
		"below 1, not 5":         {1000, periodic, bench.Threshold{}, 5},
		"is nil":                 {1000, nil, bench.Threshold{}, 0.05},
		"no plain threshold":     {1000, policy.WithRule(periodic, never), bench.Threshold{}, 0.05},
		`unknown parameter "zz"`: {1000, periodic, bench.Threshold{Parameter: "zz"}, 0.05},
		"Low must be below High": {1000, periodic, bench.Threshold{Low: 3, High: 2}, 0.05},
		"lowest that it reaches": {1000, periodic, bench.Threshold{Low: 0.5, High: 1}, 0.05},
		"returned no rule":       {1000, periodic, bench.Threshold{Rule: func(float64) rule.Rule { return nil }}, 0.05},
	} {
		_, err := calibrate(c.seeds, c.policy, c.threshold, c.target)
		wantError(t, err, want)
	}
	strict := need(calibrate(4000, periodic, bench.Threshold{Low: 4, High: 5}, 0.05))
	if notes := strings.Join(strict.Table().Notes(), ""); strict.Value != 4 || !strings.Contains(notes, "no z in the range") {
		t.Errorf("value %v, notes %q", strict.Value, notes)
	}
}

// One audit passes 1.645 standard errors, or 0.026, one time in twenty.
func ExampleCalibrate() {
	over := func(limit float64) rule.Rule {
		return rule.Func("over", func(a rule.Audit) bool { return a.Gap() > limit })
	}
	c, err := bench.Calibrate(context.Background(), bench.Default().WithSeeds(20_000), policy.OneShot{TStar: 5},
		bench.Threshold{Rule: over, Low: 0, High: 0.2}, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("limit %.3f, false alarms %.2f\n", c.Value, c.Fresh.Mean)
	// Output: limit 0.026, false alarms 0.05
}
