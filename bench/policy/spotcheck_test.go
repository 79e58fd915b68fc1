package policy_test

import (
	"math"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

func spotCheck(t *testing.T, p policy.SpotCheck, firm probe.Probe, measure bench.Measure) bench.Estimate {
	t.Helper()
	res, err := bench.Run(t.Context(), bench.Default().WithSeeds(8000).WithProbes(firm).WithPolicies(p))
	if err != nil {
		t.Fatal(err)
	}
	got, err := res.Estimate(res.Probes()[0], "spot_check", measure)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func TestSpotCheckAuditsEachRoundWithItsChance(t *testing.T) {
	p := policy.SpotCheck{Rate: 0.2, Opening: []float64{1, 0, 0.6}, Closing: []float64{0.5, 0}}
	for round, want := range map[int]float64{0: 1, 1: 0, 2: 0.6, 3: 0.2, 9: 0.2, 10: 0.5, 11: 0} {
		once := probe.Func("once", func(r probe.Round) probe.Report {
			if r.T == round {
				return r.Shift(0.3)
			}
			return r.Honest()
		})
		if got := spotCheck(t, p, once, bench.DetectionRate); math.Abs(got.Mean-want) > 4*got.SE {
			t.Errorf("round %d is audited with chance %v, want %v", round, got, want)
		}
	}
}

func TestSpotCheckKeepsItsFloorWhereItIs(t *testing.T) {
	for last, want := range map[int]float64{799: 0, 500: 0, 499: 1} {
		shrinking := probe.Func("shrinking", func(r probe.Round) probe.Report {
			if r.T < 6 {
				return r.Honest().WithN(800)
			}
			return r.Honest().WithN(last)
		})
		got := spotCheck(t, policy.SpotCheck{Rate: 1, NFloor: 500}, shrinking, bench.DetectionRate)
		if got.Mean != want {
			t.Errorf("from 800 cases to %d: flagged in %v", last, got)
		}
	}
}

func TestSpotCheckHasAboutFivePercentFalseAlarms(t *testing.T) {
	got := spotCheck(t, policy.SpotCheck{}, probe.HonestNoisy{}, bench.DetectionRate)
	if math.Abs(got.Mean-0.05) > 4*got.SE {
		t.Errorf("false alarms %v", got)
	}
}

func TestSpotCheckRefusesWhatCannotBePlayed(t *testing.T) {
	for want, p := range map[string]policy.SpotCheck{
		"n_floor: 1001 is above": {NFloor: 1001},
		"opening: 13 is beyond":  {Opening: make([]float64, 13)},
		"it takes 13 rounds":     {Opening: make([]float64, 7), Closing: make([]float64, 6)},
		"opening[0]":             {Opening: []float64{1.5}},
	} {
		if err := bench.Default().WithPolicies(p).Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
