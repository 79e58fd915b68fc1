package bench

import (
	"math"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

func TestTheHonestProbeSamplesAtTheSizeAskedFor(t *testing.T) {
	own := probe.Func("own", func(r probe.Round) probe.Report { return r.Sample(r.Honest()) })
	for _, honest := range []probe.Probe{nil, own, probe.HonestNoisy{N: 700}, probe.Noisy{Probe: probe.Honest{}}} {
		cfg := Default()
		cfg.Honest = honest
		small := cfg.honestProbe(150)
		res, err := Run(t.Context(), cfg.WithProbes(small, probe.Labelled(probe.HonestNoisy{N: 150}, "x"),
			probe.Drift{}))
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range []Measure{DetectionRate, Overstatement, ExcludedExposure} {
			if got, want := res.at(0, 1, m), res.at(1, 1, m); got != want {
				t.Errorf("%s: %v is %v, want %v", small.Name(), m, got, want)
			}
		}
		if got := res.at(2, 1, ExcludedExposure).Mean; got != 0 {
			t.Errorf("%s: the next probe has an excluded exposure of %v", small.Name(), got)
		}
	}
}

// A design effect of 4 is twice the error, at which sequential flags 53% of honest firms.
func TestTwiceTheErrorIsADesignEffectOfFour(t *testing.T) {
	honest := probe.HonestNoisy{}
	rates, err := Default().WithSeeds(5000).falseAlarms(t.Context(), policy.Private(policy.Sequential{}),
		honest, twiceTheError(honest))
	if err != nil {
		t.Fatal(err)
	}
	if assumed, doubled := rates[0], rates[1]; assumed.Mean > 0.05 || math.Abs(doubled.Mean-0.53) > 0.025 {
		t.Errorf("false alarms of %v, and %v at twice the error", assumed, doubled)
	}
}

func TestTheHonestProbeIsAKeyOfTheConfig(t *testing.T) {
	if strings.Contains(Default().String(), "\nhonest:") {
		t.Error("it is written when it is not set")
	}
	cfg, err := ParseConfig("honest: {name: honest_noisy, params: {n: 300}}")
	if err != nil || cfg.Honest != (probe.HonestNoisy{N: 300}) || !strings.Contains(cfg.String(), "\nhonest:") {
		t.Errorf("got %v, %v", cfg.Honest, err)
	}
	_, err = ParseConfig("honest: {name: honest_noisy, params: {n: 3}}")
	if err == nil || !strings.Contains(err.Error(), "config:1:39: honest.params.n") {
		t.Errorf("error %v", err)
	}
}
