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
	if c.Parameter != "z" || math.Abs(c.Value-sidak) > 0.04 || c.Tuned.Mean > 0.05 ||
		c.Tuned.Mean < 0.05-c.Tuned.SE/8 {
		t.Errorf("got %+v", c)
	}
	cfg.Seeds.First = 20_000
	trial := need(bench.Run(t.Context(), cfg.WithProbes(probe.HonestNoisy{}).WithPolicies(c.Policy)))
	if got := need(trial.Estimate("honest_noisy", "periodic", bench.DetectionRate)); got != c.Fresh {
		t.Errorf("the next seeds give %v, but Fresh is %v", got, c.Fresh)
	}
}

// With Sidak's z, twice the error is flagged in an audit with chance 2 Phi(-z/2).
func TestCalibrateAllowsForHonestError(t *testing.T) {
	clustered := probe.AtN{N: 1000, Probe: probe.HonestNoisy{N: 250}}
	for name, c := range map[string]struct {
		designEffect, extraSD float64
		honest                probe.Probe
		z                     float64
	}{
		"a plain sample":       {z: 2.4909},
		"a design effect":      {designEffect: 4, z: 2.4909},
		"an extra deviation":   {extraSD: 0.03, z: 2.4909},
		"the user's own probe": {honest: clustered, z: 2 * 2.4909},
	} {
		cfg := bench.Default().WithSeeds(10_000)
		cfg.Env.DesignEffect, cfg.Env.ExtraSD, cfg.Honest = c.designEffect, c.extraSD, c.honest
		got := need(bench.Calibrate(t.Context(), cfg, policy.Periodic{}, bench.Threshold{}, 0.05))
		doubled := 1 - math.Pow(1-math.Erfc(2.4909/2/math.Sqrt2), 4)
		if math.Abs(got.Value/c.z-1) > 0.03 || math.Abs(got.IfErrorDoubled.Mean-doubled) > 0.035 {
			t.Errorf("%s: want z = %v, and %.3f if the error doubles:\n%v", name, c.z, doubled, got.Table())
		}
		if need(got.Table().Floats("false_alarms_if_error_doubled"))[0] != got.IfErrorDoubled.Mean {
			t.Errorf("%s: the table is not the result:\n%v", name, got.Table())
		}
		board := need(bench.Leaderboard(t.Context(), cfg.WithProbes(probe.Drift{}).WithPolicies(policy.Periodic{}), 4,
			0.05))
		standing := board.Ranked[0]
		if math.Abs(standing.FalseAlarms.Mean-got.Fresh.Mean) > 1e-12 ||
			math.Abs(need(board.Table().Floats("false_alarms_if_error_doubled"))[0]-got.IfErrorDoubled.Mean) > 1e-12 {
			t.Errorf("%s: the leaderboard differs from the calibration:\n%v", name, board.Table())
		}
	}
}

func TestCalibrateChecksOnSeedsThatAreNotListed(t *testing.T) {
	cfg := bench.Default().WithProbes(probe.HonestNoisy{})
	for seed := range uint64(400) {
		cfg.Seeds.List = append(cfg.Seeds.List, 798-2*seed)
	}
	c := need(bench.Calibrate(t.Context(), cfg, policy.Periodic{}, bench.Threshold{}, 0.3))
	cfg.Seeds = bench.Seeds{First: 799, Count: 400}
	if got := meanOf(t, cfg.WithPolicies(c.Policy), bench.DetectionRate); got != c.Fresh.Mean {
		t.Errorf("the seeds after the largest give %v, but Fresh is %v", got, c.Fresh)
	}
	c.Fresh.Mean = 0.42
	if notes := strings.Join(c.Table().Notes(), ""); !strings.Contains(notes, "more false alarms than the target") {
		t.Errorf("notes %q", notes)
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
		rule.CUSUM{}, rule.EProcess{}, rule.Bayes{}, rule.PositiveSum{}, tolerance{}, relayRule{tolerance{}},
	} {
		c := need(bench.Calibrate(t.Context(), cfg, policy.WithRule(policy.Stratified{}, r), bench.Threshold{}, 0.1))
		if math.Abs(c.Fresh.Mean-0.1) > 0.025 || c.Table().Notes() != nil {
			t.Errorf("%s: %v", r.Name(), c.Table())
		}
	}
}

func TestCalibrateExplainsWhatItCannotDo(t *testing.T) {
	calibrate := func(seeds int, p policy.Policy, dial bench.Threshold, target float64) (*bench.Calibration, error) {
		return bench.Calibrate(t.Context(), bench.Default().WithSeeds(seeds), p, dial, target)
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
	notes := strings.Join(strict.Table().Notes(), "")
	if strict.Value != 4 || !strings.Contains(notes, "no z in the range") {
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
