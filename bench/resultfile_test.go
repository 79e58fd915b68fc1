package bench_test

import (
	"bytes"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

func unmarshalResult(data []byte) (*bench.Result, error) {
	res := new(bench.Result)
	return res, res.UnmarshalBinary(data)
}

// storedResult gives what testdata/v2/result.json holds. One seed leaves the standard errors NaN.
func storedResult(t *testing.T) *bench.Result {
	cfg := bench.Default().WithSeeds(1).WithProbes(probe.Drift{Delta: 0.05}).WithPolicies(policy.Periodic{Period: 3})
	cfg.Env.DesignEffect, cfg.Env.ExtraSD = 2, 0.02
	return need(bench.Run(t.Context(), cfg))
}

func TestAMarshalledResultOpensWhole(t *testing.T) {
	stored := need(os.ReadFile("../testdata/v2/result.json"))
	opened := need(unmarshalResult(stored))
	if !bytes.Equal(need(opened.MarshalBinary()), stored) {
		t.Error("opening and saving the stored result changes it")
	}
	fresh := storedResult(t)
	for _, res := range []*bench.Result{opened, need(unmarshalResult(need(fresh.MarshalBinary())))} {
		if got, want := res.Table().String(), fresh.Table().String(); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
		trial := need(res.Trial("drift", "periodic", 0))
		report := trial.Rounds[0].Reported
		want := 1.96 * math.Sqrt(2*report*(1-report)/1000+0.02*0.02)
		if got := need(trial.Table().Floats("wald_band"))[0]; math.Abs(got-want) > 1e-12 {
			t.Errorf("the band is %v, want %v", got, want)
		}
	}
}

func TestUnmarshallingRefusesOtherFilesAndKeepsTheResult(t *testing.T) {
	res := storedResult(t)
	before := need(res.MarshalBinary())
	for data, want := range map[string]string{
		`{"format": "auditgame.frame", "schema_version": 1, "cells": 3}`:                   `format "auditgame.frame"`,
		`{"format": "auditgame.result", "schema_version": 2}`:                              "newer release",
		`{"schema_version": 1, "config": {}, "cells": [{"strategy": "a", "policy": "b"}]}`: "no measure",
		``: "is not a sweep.json",
	} {
		wantError(t, res.UnmarshalBinary([]byte(data)), want)
	}
	if !bytes.Equal(need(res.MarshalBinary()), before) {
		t.Error("a refused file changed the result")
	}
}

func TestAnOlderResultOpensWithoutTheMeasuresThatItLacks(t *testing.T) {
	whole := need(os.ReadFile("../testdata/v1/paper.json"))
	shrinkage := regexp.MustCompile(`,"shrinkage(_se)?":[^,}]*`)
	older := shrinkage.ReplaceAll(whole, nil)
	res := need(unmarshalResult(older))
	if got, want := res.Summary().String(), need(unmarshalResult(whole)).Summary().String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if jsonOf(t, res) != string(older) {
		t.Error("saving it again invents or loses something")
	}

	const why = "saved without the measure shrinkage"
	_, err := res.Estimate("drift", "periodic", bench.Shrinkage)
	wantError(t, err, why)
	summary := res.Summary(bench.Shrinkage)
	if !math.IsNaN(need(summary.Floats("shrinkage"))[0]) || !strings.Contains(summary.String(), why) {
		t.Errorf("want missing values and the reason, not\n%s", summary)
	}
	if title := res.Heatmap(bench.Shrinkage).Panels[0].Title.Text; !strings.Contains(title, why) {
		t.Errorf("the heat map is called %q", title)
	}

	// A measure that only some cells lack is damage, not age.
	damaged := bytes.Replace(whole, shrinkage.Find(whole), nil, 1)
	_, err = unmarshalResult(damaged)
	wantError(t, err, "shrinkage: must be a number")
}
