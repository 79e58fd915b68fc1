// Package testkit holds what the tests of every package do alike.
package testkit

import (
	"flag"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func init() {
	// Without a seed rapid draws a fresh one, and a failure may never come again.
	if _, chosen := os.LookupEnv("RAPID_SEED"); !chosen {
		_ = flag.Set("rapid.seed", "1") // Importing rapid has defined the flag.
	}
	_ = flag.Set("rapid.checks", strconv.Itoa(Runs(30, 100)))
	// The tests' heaps are small, so collecting less often saves a tenth of their time. A benchmark runs as the product does.
	if !slices.ContainsFunc(os.Args, func(arg string) bool { return strings.HasPrefix(arg, "-test.bench") }) {
		debug.SetGCPercent(400)
	}
}

// Property checks a property on the same cases in every run. RAPID_SEED=7 tries
// other cases, and RAPID_SEED=0 fresh ones.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	rapid.Check(t, property)
}

// Need skips a test whose outside program is missing, except in CI, where it fails.
func Need(t testing.TB, missing error) {
	t.Helper()
	switch {
	case missing == nil:
	case os.Getenv("CI") == "true":
		t.Fatal(missing)
	default:
		t.Skip(missing)
	}
}

// inFull is the one switch for long tests. CI sets it.
func inFull() bool { return os.Getenv("AUDITGAME_FULL") != "" }

// Runs is how often a long simulation is repeated: a few times, or in full if AUDITGAME_FULL is set.
func Runs(few, full int) int {
	if inFull() {
		return full
	}
	return few
}

// Long leaves a test that has no smaller size to the full run.
func Long(t testing.TB) {
	t.Helper()
	if !inFull() {
		t.Skip("set AUDITGAME_FULL to run this long test")
	}
}
