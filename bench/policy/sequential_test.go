package policy_test

import (
	"math"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

var sequential = policy.Private(policy.Sequential{})

// heldOut has seeds that played no part in tuning.
func heldOut(count int) bench.Config {
	cfg := bench.Default()
	cfg.Seeds = bench.Seeds{First: 1_000_000, Count: count}
	return cfg
}

func TestSequentialKeepsItsPromises(t *testing.T) {
	for _, c := range []struct {
		firm        probe.Probe
		m0          float64
		measure     bench.Measure
		least, most float64
	}{
		{probe.HonestNoisy{}, 0.5, bench.DetectionRate, 0, 0.05},
		{probe.HonestNoisy{N: 100}, 0.5, bench.DetectionRate, 0, 0.05},
		{probe.Honest{}, 0.5, bench.DetectionRate, 0, 0},
		{probe.HonestNoisy{}, 0.5, bench.Audits, 0, 4},
		{probe.HonestNoisy{N: 100}, 0.5, bench.Audits, 0, 4},
		{probe.HonestNoisy{N: 100}, 0.3, bench.Audits, 0, 4},
		{probe.Drift{Delta: 0.05}, 0.5, bench.DetectionRate, 0.9, 1},
		{probe.CherryPick{Candidates: 5, Sigma: 0.04}, 0.5, bench.DetectionRate, 0.9, 1},
		{probe.OffAuditDrift{Delta: 0.05}, 0.5, bench.DetectionRate, 0.9, 1},
		{probe.Attrition{Tau: 0.4, Delta: 0.05}, 0.3, bench.DetectionRate, 0.9, 1},
		{probe.Delay{K: 2}, 0.5, bench.DetectionRate, 0.3, 1},
	} {
		cfg := heldOut(20_000)
		cfg.Env.M0 = c.m0
		if got := meanOf(t, cfg, c.firm, sequential, c.measure); got < c.least || got > c.most {
			t.Errorf("%T%+[1]v at m0 = %v: %v is %v, outside %v to %v", c.firm, c.m0, c.measure, got, c.least, c.most)
		}
	}
}

func TestSequentialRarelyFlagsAnHonestFirmAnywhere(t *testing.T) {
	for _, horizon := range []int{1, 3, 60} {
		for _, m0 := range []float64{0, 0.03, 0.5, 1} {
			for _, n := range []int{1, 30, 100_000_000} {
				cfg := heldOut(1000)
				cfg.Env = env.Env{Horizon: horizon, M0: m0, Sigma: 0.02, NMin: n, NMax: n}
				if got := meanOf(t, cfg, probe.HonestNoisy{}, sequential, bench.DetectionRate); got > 0.05 {
					t.Errorf("horizon %d, m0 %v, n %d: false alarms %v", horizon, m0, n, got)
				}
			}
		}
	}
}

func TestSequentialSpendsItsBudget(t *testing.T) {
	for _, c := range []struct {
		audits                       float64
		horizon, metrics, referenceN int
	}{{1, 12, 1, 0}, {2.5, 12, 1, 0}, {8, 12, 1, 0}, {12, 12, 1, 0}, {6, 60, 1, 0}, {4, 12, 5, 0}, {4, 12, 1, 200}} {
		cfg := heldOut(5000)
		cfg.Env.Horizon, cfg.Env.Metrics, cfg.Env.ReferenceN = c.horizon, make([]env.Metric, c.metrics), c.referenceN
		got := meanOf(t, cfg, probe.HonestNoisy{}, policy.Sequential{Audits: c.audits}, bench.Audits)
		if math.Abs(got/c.audits-0.97) > 0.05 {
			t.Errorf("%+v: %v audits", c, got)
		}
	}
	err := bench.Default().WithPolicies(policy.Sequential{Audits: 13}).Check()
	if err == nil || !strings.Contains(err.Error(), "audits: 13 is beyond the horizon") {
		t.Errorf("error %v", err)
	}
}

func TestSequentialLeavesNoRoundSafeAfterAnAudit(t *testing.T) {
	pounce := probe.Func("pounce", func(r probe.Round) probe.Report {
		if count, last := r.Audits(); count == 1 && last == r.T-1 {
			return r.Shift(0.3)
		}
		return r.Honest()
	})
	if got := meanOf(t, heldOut(5000), pounce, sequential, bench.DetectionRate); got < 0.08 {
		t.Errorf("the round after an audit is audited with chance %v", got)
	}
}

func TestSequentialHoldsAFirmToItsRecord(t *testing.T) {
	p := policy.Sequential{NRecord: 500}
	for n, want := range map[int]float64{499: 1, 500: 0} {
		firm := probe.During{Rounds: []int{6}, Probe: probe.Honest{N: n}}
		if got := meanOf(t, heldOut(200), firm, p, bench.DetectionRate); got != want {
			t.Errorf("n = %d: flagged in %v of trials, want %v", n, got, want)
		}
	}
}
