package bench_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

// mirrorPair returns a game in which lower is better, and the same game seen from the other side.
func mirrorPair(t *rapid.T) (lower, higher bench.Config) {
	higher = bench.Default().WithSeeds(40)
	e := &higher.Env
	e.M0 = rapid.Float64Range(0.15, 0.85).Draw(t, "m0")
	e.Trend = rapid.Float64Range(-0.01, 0.01).Draw(t, "trend")
	e.ReferenceN = rapid.SampledFrom([]int{0, 2003}).Draw(t, "reference_n") // No gap ties with a threshold.
	e.LastingSD = rapid.SampledFrom([]float64{0, 0.01}).Draw(t, "lasting_sd")
	e.Shocks = []env.Shock{{Round: 4, Size: -0.07}}
	higher.Policies = append(higher.Policies,
		policy.WithRule(policy.Periodic{Period: 2}, rule.PositiveSum{Limit: 2, Allowance: 0.5}))

	lower = higher.WithBetter(env.Lower)
	lower.Env.M0, lower.Env.Trend = 1-e.M0, -e.Trend
	lower.Env.Shocks = []env.Shock{{Round: 4, Size: 0.07}}
	more := []probe.Probe{probe.HonestNoisy{}, probe.Noisy{Probe: probe.Drift{Delta: 0.02}}}
	lower.Probes, higher.Probes = slices.Concat(lower.Probes, more), slices.Concat(higher.Probes, more)
	return lower, higher
}

func sameNumbers(t *rapid.T, got, want *frames.Frame) {
	for c, column := range want.Columns() {
		for i := range want.Len() {
			a, _ := got.Columns()[c].Value(i).(float64)
			b, _ := column.Value(i).(float64)
			if math.Abs(a-b) > 1e-9*max(1, math.Abs(b)) {
				t.Errorf("%s, row %d: %v where lower is better, %v in the mirrored game", column.Name(), i, a, b)
			}
		}
	}
}

func TestLowerIsBetterGivesTheMirroredResults(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		lower, higher := mirrorPair(t)
		got, err := bench.Run(context.Background(), lower)
		want, otherErr := bench.Run(context.Background(), higher)
		if err != nil || otherErr != nil {
			t.Fatal(err, otherErr)
		}
		sameNumbers(t, got.Summary(), want.Summary())
	})
}

func TestLowerIsBetterGivesTheMirroredWorstCase(t *testing.T) {
	higher := bench.Default().WithSeeds(300).WithPolicies(
		policy.Periodic{Period: 3}, policy.WithRule(policy.Periodic{Period: 2}, rule.PositiveSum{Limit: 2, Allowance: 0.5}))
	higher.Env.M0 = 0.875
	lower := higher.WithBetter(env.Lower)
	lower.Env.M0 = 0.125
	got, err := bench.Attack(t.Context(), lower, bench.AttackOptions{Risk: 0.05})
	want, otherErr := bench.Attack(t.Context(), higher, bench.AttackOptions{Risk: 0.05})
	if err != nil || otherErr != nil {
		t.Fatal(err, otherErr)
	}
	for i, c := range got.Cases {
		other := want.Cases[i]
		if c.UpperBound != other.UpperBound || math.Abs(c.Overstatement.Mean-other.Overstatement.Mean) > 1e-9 {
			t.Errorf("%s: got %v under %v, want %v under %v",
				c.Policy.Name(), c.Overstatement, c.UpperBound, other.Overstatement, other.UpperBound)
		}
	}
	if words := probe.Describe(got.Cases[0].Plan); !strings.Contains(words, "report 0 on") {
		t.Errorf("between audits the firm should report 0:\n%s", words)
	}
}

func TestAProbeOfOnesOwnSeesRealValues(t *testing.T) {
	cfg := bench.Default().WithBetter(env.Lower)
	cfg.Env.M0, cfg.Env.Sigma = 0.125, 0
	hides := probe.Func("hides", func(r probe.Round) probe.Report {
		if r.T > 0 && r.PastReport(0).Value != r.PastTruth(0)/4 {
			t.Errorf("the past is %v of %v", r.PastReport(0), r.PastTruth(0))
		}
		return r.Shift(-0.75 * r.Truth)
	})
	oneSided := policy.WithRule(policy.Periodic{Period: 2}, rule.PositiveSum{Limit: 2, Allowance: 0.5})
	trial, err := bench.Replay(cfg, hides, oneSided, 0)
	if err != nil {
		t.Fatal(err)
	}
	first := trial.Rounds[0]
	flagged := slices.ContainsFunc(trial.Rounds, func(r bench.Round) bool { return r.Flagged })
	if first.Truth != 0.125 || first.Reported != 0.03125 || !flagged {
		t.Errorf("it reported %v of %v; flagged: %v", first.Reported, first.Truth, flagged)
	}
}

func TestNoisyProbesRepeatTheirLastingError(t *testing.T) {
	cfg := bench.Default()
	cfg.Env.LastingSD = 0.03
	var first, last []float64
	for seed := range uint64(2000) {
		trial, err := bench.Replay(cfg, probe.HonestNoisy{}, policy.Periodic{Period: 3}, seed)
		if err != nil {
			t.Fatal(err)
		}
		first, last = append(first, trial.Rounds[0].Gap()), append(last, trial.Rounds[11].Gap())
	}
	const lasting, sampling = 0.03 * 0.03, 0.25 / 1000
	variance, covariance := stat.Variance(first, nil), stat.Covariance(first, last, nil)
	if math.Abs(variance/(lasting+sampling)-1) > 0.1 || math.Abs(covariance/lasting-1) > 0.1 {
		t.Errorf("variance %v and covariance %v, want %v and %v", variance, covariance, lasting+sampling, lasting)
	}
}
