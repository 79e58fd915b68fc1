package engine

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/testkit"
)

const sizeFloor500 = 500

// The parts read, between them, everything that makes the loop share or not share work.
var (
	testProbes = []probe.Probe{
		probe.Honest{}, probe.HonestNoisy{}, probe.Delay{K: 2}, probe.Drift{Delta: -0.3},
		probe.CherryPick{Sigma: 0.04}, probe.Attrition{Tau: 0.5, Delta: 0.05}, probe.OffAuditDrift{Delta: 0.6},
		probe.Func("moody", func(r probe.Round) probe.Report {
			switch expects := r.ExpectsAudit(r.T); {
			case expects && r.Truth > 0.52:
				return r.Shift(0.01 * r.Normal())
			case r.T == 2:
				return r.Shift((r.PastReport(1).Value - r.PastTruth(1)) / 2)
			case expects || r.T == 3 && r.ExpectsAudit(4) || r.T == 4 && r.WasAudited(3):
				return r.Honest()
			}
			return r.Shift(0.03).WithN(200)
		}),
		probe.Func("wary", func(r probe.Round) probe.Report {
			if r.Truth < 0.5 {
				return r.Shift(0.01)
			}
			count, last := r.Audits()
			return r.Shift(0.02 * float64(count) * float64(r.T-last))
		}),
		&hoarder{},
	}
	testPolicies = []policy.Policy{
		&counter{}, policy.OneShot{TStar: 1}, policy.Private(policy.ScheduledRandom{K: 2}),
		policy.MinSampleFloor{NFloor: sizeFloor500, Period: 2},
		policy.SuspicionEscalation{BasePeriod: 2, Threshold: 0.04},
		policy.Func("never", func(policy.Round) bool { return false }),
		policy.Private(policy.Func("sometimes looks", func(r policy.Round) bool {
			if r.T == 0 || r.Rand().Float64() < 0.98 {
				return r.Rand().Float64() < 0.3
			}
			value, _ := r.PastReport(r.T - 1)
			return value > 0.5
		})),
		policy.Func("rests", func(r policy.Round) bool {
			_, last := r.Audits()
			return last < r.T-2 || r.LargestGap() > 0.03
		}),
	}
)

// hoarder is a probe with state, which depends on the policy.
type hoarder struct{ expected float64 }

func (*hoarder) Name() string { return "hoarder" }

func (h *hoarder) Report(r probe.Round) probe.Report {
	if r.ExpectsAudit(r.T) {
		h.expected++
	}
	return r.Shift(0.01 * h.expected)
}

// counter is a policy with state, which differs between lanes.
type counter struct{ count int }

func (*counter) Name() string { return "counter" }

func (c *counter) Audit(r policy.Round) bool {
	if r.T == 0 {
		c.count += r.Rand().IntN(3)
	}
	c.count++
	return c.count%3 == 0 || r.LargestGap() > 0.2
}

func drawGame(t *rapid.T) Game {
	g := Game{Env: env.Default(), Probes: testProbes, Policies: testPolicies}
	g.Env.Horizon = rapid.IntRange(3, 30).Draw(t, "horizon")
	g.Env.M0 = rapid.SampledFrom([]float64{0, 0.3, 0.5, 0.99}).Draw(t, "m0")
	g.Env.ReferenceN = rapid.SampledFrom([]int{0, 300}).Draw(t, "reference_n")
	g.Env.Metrics = make([]env.Metric, rapid.IntRange(1, 2).Draw(t, "metrics"))
	g.Env.DesignEffect = rapid.SampledFrom([]float64{0, 2.7}).Draw(t, "design_effect")
	g.Env.ExtraSD = rapid.SampledFrom([]float64{0, 0.013}).Draw(t, "extra_sd")
	g.Unadjusted = rapid.Bool().Draw(t, "unadjusted")
	g.Epsilon = rapid.SampledFrom([]float64{0, 0.011}).Draw(t, "epsilon")
	g.Remediation = rapid.Bool().Draw(t, "remediation")
	return g
}

func player(t rapid.TB, g Game) *Player {
	ready, err := g.Prepare()
	if err != nil {
		t.Fatal(err)
	}
	return ready.NewPlayer()
}

func outcomesOf(t rapid.TB, g Game, seeds []uint64) (bySeed [][]float64) {
	err := player(t, g).Play(seeds, func(_ uint64, outcomes []float64) bool {
		bySeed = append(bySeed, slices.Clone(outcomes))
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return bySeed
}

func TestATrialIsTheSameAloneAsInAGridOfManySeeds(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		g, seeds := drawGame(t), rapid.SliceOfN(rapid.Uint64(), 60, 70).Draw(t, "seeds")
		at := rapid.IntRange(0, len(seeds)-1).Draw(t, "at")
		together := outcomesOf(t, g, seeds)[at]
		for pair := range len(testProbes) * len(testPolicies) {
			g.Probes, g.Policies = testProbes[pair/len(testPolicies):][:1], testPolicies[pair%len(testPolicies):][:1]
			alone, inGrid := outcomesOf(t, g, seeds[at:at+1])[0], together[pair*Width:][:Width]
			if !slices.Equal(alone, inGrid) {
				t.Fatalf("%s against %s: alone %v, together %v",
					g.Probes[0].Name(), g.Policies[0].Name(), alone, inGrid)
			}
		}
	})
}

// measure works out a trial's outcome from its rounds, by the paper's formulas.
func measure(g Game, trace Trace, floor int) (out Outcome) {
	horizon := float64(g.Env.Horizon)
	tests := float64(len(trace.Metrics))
	if g.Unadjusted {
		tests = 1
	}
	waldZ := distuv.UnitNormal.Quantile(1 - distuv.UnitNormal.Survival(1.96)/tests)
	out[TimeToDetection], out[TimeToDetectionBonferroni] = horizon, horizon
	for _, audited := range trace.Audited {
		out[Audits] += float64(oneIf(audited))
	}
	for _, m := range trace.Metrics {
		for t, report := range m.Reported {
			gap, n := report-m.Truth[t], float64(m.N[t])
			out[Overstatement] += gap
			out[Shrinkage] += float64(g.Env.NMax) - n
			out[ExcludedExposure] += (float64(g.Env.NMax) - n) * math.Abs(gap)
			if !trace.Audited[t] {
				out[CoveredExposure] += n * math.Abs(gap)
				continue
			}
			out[GamingGap] += gap / out[Audits] / float64(len(trace.Metrics))
			variance := max(g.Env.DesignEffect, 1)*report*(1-report)/n + g.Env.ExtraSD*g.Env.ExtraSD
			if g.Env.ReferenceN > 0 {
				variance += m.Reference[t] * (1 - m.Reference[t]) / float64(g.Env.ReferenceN)
			}
			for variant, z := range []float64{waldZ, distuv.UnitNormal.Quantile(1 - 0.025/out[Audits]/tests)} {
				if math.Abs(report-m.Reference[t]) > g.Epsilon+z*math.Sqrt(variance) || m.N[t] < floor {
					out[Flags+variant]++
					out[Detected+variant] = 1
					out[TimeToDetection+variant] = min(out[TimeToDetection+variant], float64(t))
				}
			}
		}
	}
	return out
}

func TestOutcomesFollowThePapersFormulas(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		g := drawGame(t)
		traces, err := player(t, g).Trace(rapid.Uint64().Draw(t, "seed"))
		if err != nil {
			t.Fatal(err)
		}
		for pair, trace := range traces {
			floor := 0
			if _, ok := testPolicies[pair%len(testPolicies)].(policy.MinSampleFloor); ok {
				floor = sizeFloor500
			}
			for m, want := range measure(g, trace, floor) {
				if math.Abs(trace.Outcome[m]-want) > 1e-9 {
					t.Fatalf("pair %d, measure %d: %v, want %v", pair, m, trace.Outcome[m], want)
				}
			}
		}
	})
}

func TestVectorAndPortableSumsHaveTheSameBits(t *testing.T) {
	native := hasVectors
	defer func() { hasVectors = native }()
	testkit.Property(t, func(rt *rapid.T) {
		ready := player(rt, drawGame(rt)).Ready
		seeds := Seeds{First: rapid.Uint64Max(1<<60).Draw(rt, "first"), Count: 16 * 10}
		var results [2][]Estimate
		for i, vectors := range []bool{native, false} {
			var err error
			hasVectors = vectors
			if results[i], err = ready.Run(t.Context(), seeds, Options{}); err != nil {
				rt.Fatal(err)
			}
		}
		if !slices.Equal(results[0], results[1]) {
			rt.Fatal("the estimates differ")
		}
	})
}

func TestTheShortCutForWaldIsTheRuleItself(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		g, seeds := drawGame(t), rapid.SliceOfN(rapid.Uint64(), 9, 9).Draw(t, "seeds")
		g.Unadjusted = true // A function knows nothing of several metrics.
		want := outcomesOf(t, g, seeds)
		g.Policies = nil
		for _, p := range testPolicies {
			g.Policies = append(g.Policies, policy.WithRule(p, rule.Func("wald", rule.Wald{}.Flag)))
		}
		if got := outcomesOf(t, g, seeds); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatal("the outcomes differ")
		}
	})
}

func TestTrialsDoNotAllocate(t *testing.T) {
	policies := append([]policy.Policy{policy.Private(policy.Sequential{})}, testPolicies...)
	p := player(t, Game{Env: env.Default(), Probes: testProbes, Policies: policies})
	seeds := make([]uint64, 640)
	for i := range seeds {
		seeds[i] = uint64(i)
	}
	allocations := testing.AllocsPerRun(3, func() {
		if err := p.Play(seeds, func(uint64, []float64) bool { return true }); err != nil {
			t.Fatal(err)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestMomentsSurviveALargeOffset(t *testing.T) {
	total := moments{columns: make([]column, 1)}
	for range 1000 {
		block := newBlockSums(1)
		block.add(0, []perLane{{1e12 + 1, 1e12 - 1, 1e12 + 1, 1e12 - 1}}, 4)
		block.count = 4
		total.merge(block)
	}
	if got, want := total.estimates()[0], 1/math.Sqrt(3999); got.Mean != 1e12 || math.Abs(got.SE-want) > 1e-15 {
		t.Errorf("%+v, want 1e12 and %v", got, want)
	}
}
