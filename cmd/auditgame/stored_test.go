package main

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
)

// The files under testdata/v1 were written by version 1. They are never rewritten:
// every later release must open them, and give their numbers from their configs.
func TestVersion1FilesOpenWhole(t *testing.T) {
	configs := need(filepath.Glob("testdata/v1/*.yaml"))
	if len(configs) == 0 {
		t.Fatal("no stored configs")
	}
	for _, path := range configs {
		resultPath := strings.TrimSuffix(path, "yaml") + "json"
		stored := need(bench.ReadResult(resultPath))
		var again bytes.Buffer
		err := stored.WriteJSON(&again)
		if err != nil || !bytes.Equal(again.Bytes(), need(os.ReadFile(resultPath))) {
			t.Errorf("%s: reading and writing its result loses something: %v", path, err)
		}
		for _, cfg := range []bench.Config{need(bench.ReadConfig(path)), need(stored.Config())} {
			compareResults(t, path, need(bench.Run(t.Context(), cfg)), stored)
		}
	}
	command(t, "plot", strings.TrimSuffix(configs[0], "yaml")+"json", "--out", t.TempDir())
}

func compareResults(t *testing.T, path string, got, want *bench.Result) {
	for _, probe := range want.Probes() {
		for _, policy := range want.Policies() {
			for m := bench.GamingGap; m <= bench.Shrinkage; m++ {
				a, b := need(got.Estimate(probe, policy, m)), need(want.Estimate(probe, policy, m))
				if math.Abs(a.Mean-b.Mean)+math.Abs(a.SE-b.SE) > 1e-9 {
					t.Errorf("%s: %s against %s, %v: %+v, stored %+v", path, probe, policy, m, a, b)
				}
			}
			for _, seed := range want.TrajectorySeeds() {
				a, b := need(got.Trial(probe, policy, seed)).Table(), need(want.Trial(probe, policy, seed)).Table()
				if a.String() != b.String() {
					t.Errorf("%s: got\n%v\nstored\n%v", path, a, b)
				}
			}
		}
	}
}
