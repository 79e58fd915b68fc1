package rule_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/testkit"
)

var beyondWald = []rule.Rule{
	rule.Wilson{}, rule.Exact{}, rule.OBrienFleming{}, rule.Pocock{}, rule.CUSUM{}, rule.EProcess{}, rule.Bayes{},
}

func verdicts(t rapid.TB, r rule.Rule, audits ...rule.Audit) []bool {
	t.Helper()
	for i := range audits {
		audits[i].T = i
	}
	flags, err := rule.Judge(r, len(audits), audits)
	if err != nil {
		t.Fatal(err)
	}
	return flags
}

// scoring is an audit with the given score, whose standard error is 0.005.
func scoring(z float64) rule.Audit {
	return rule.Audit{Reported: 0.5 + z*0.005, N: 10_000, Reference: 0.5}
}

func TestIntervalsAreThoseOfSciPy(t *testing.T) {
	wilson := rule.Wilson{Z: 1.959963984540054}
	for _, c := range []struct {
		rule      rule.Rule
		k, n      int
		low, high float64
	}{
		{rule.Exact{}, 20, 100, 0.1266555521, 0.2918426891},
		{wilson, 3, 10, 0.1077913, 0.6032219},
		{wilson, 0, 10, 0, 0.2775328},
	} {
		const nudge = 1e-7
		for _, epsilon := range []float64{0, 0.05} {
			low, high := c.low-epsilon, c.high+epsilon
			for reference, want := range map[float64]bool{
				low - nudge: true, low + nudge: false, high - nudge: false, high + nudge: true,
			} {
				audit := rule.Audit{Reported: float64(c.k) / float64(c.n), N: c.n, Reference: reference,
					Epsilon: epsilon}
				if reference >= 0 && c.rule.Flag(audit) != want {
					t.Errorf("%s on %+v: want %v", c.rule.Name(), audit, want)
				}
			}
		}
	}
}

func TestSpendingRulesFlagAtThePublishedBounds(t *testing.T) {
	for _, c := range []struct {
		rule              rule.Rule
		fractions, bounds []float64
	}{
		// R gsDesign
		{rule.OBrienFleming{Looks: 4}, []float64{0.25, 0.5, 0.75, 1}, []float64{4.33263, 2.96333, 2.35902, 2.01409}},
		// R rpact
		{rule.Pocock{Fractions: []float64{0.4, 0.65, 1}, OneSided: true}, []float64{0.4, 0.65, 1},
			[]float64{1.9405, 2.0328, 1.9734}},
	} {
		for look, bound := range c.bounds {
			for _, nudge := range []float64{-1e-3, 1e-3} {
				// With one score that is not 0, the pooled z is that score times the root of its weight.
				audits := slices.Repeat([]rule.Audit{scoring(0)}, look+1)
				weight := 1 - append([]float64{0}, c.fractions...)[look]/c.fractions[look]
				audits[look] = scoring((bound + nudge) / math.Sqrt(weight))
				if got := verdicts(t, c.rule, audits...)[look]; got != (nudge > 0) {
					t.Errorf("%s, look %d, z = %v: flagged is %v", c.rule.Name(), look, bound+nudge, got)
				}
			}
		}
	}
}

func TestAuditsBeyondThePlanAreNotFlagged(t *testing.T) {
	got := verdicts(t, rule.Pocock{Looks: 2}, scoring(0), scoring(9), scoring(9))
	if !slices.Equal(got, []bool{false, true, false}) {
		t.Errorf("flags %v", got)
	}
}

func TestCUSUMRunLengthsAreThoseOfR(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ shift, want float64 }{{0, 168}, {0.5, 26.6}, {1, 8.38}, {2, 3.34}} { // R spc
		chart, err := rule.Prepare(rule.CUSUM{}, env.Terms{Tests: 1})
		if err != nil {
			t.Fatal(err)
		}
		runs := make([]float64, 5000)
		for i := range runs {
			for runs[i] = 1; !chart.Flag(scoring(c.shift + random.NormFloat64())); {
				runs[i]++
			}
		}
		mean, deviation := stat.MeanStdDev(runs, nil)
		if math.Abs(mean-c.want) > 3.5*stat.StdErr(deviation, float64(len(runs))) {
			t.Errorf("shift %v: mean run %v, want %v", c.shift, mean, c.want)
		}
	}
}

func TestTheBayesFactorIsTheNormalMixtureOfConfseq(t *testing.T) {
	// confseq's prior precision for v_opt = 100 at 0.05, and 100 audits of variance 1.
	rho := 100 / (2*math.Log(20) + math.Log1p(2*math.Log(20)))
	for sum, factor := range map[float64]float64{30.35209: 20, 10: math.Exp(-0.6510052)} {
		r := rule.Bayes{Prior: 0.5, Scale: 0.005 / math.Sqrt(rho), Posterior: factor / (1 + factor)}
		for _, nudge := range []float64{-1e-4, 1e-4} {
			for _, sign := range []float64{-1, 1} {
				audits := slices.Repeat([]rule.Audit{scoring(sign * (sum + nudge) / 100)}, 100)
				if got := verdicts(t, r, audits...)[99]; got != (nudge > 0) {
					t.Errorf("sum %v: flagged is %v", sign*(sum+nudge), got)
				}
			}
		}
	}
}

func drawAudit(t *rapid.T, reported, reference, epsilon float64) rule.Audit {
	sizes := rapid.SampledFrom([]int{1, 7, 1000, 300_000_000, 1_000_000_000_000})
	return rule.Audit{
		Reported: reported, Reference: reference, Epsilon: epsilon,
		N: sizes.Draw(t, "n"), ReferenceN: rapid.OneOf(rapid.Just(0), sizes).Draw(t, "reference n"),
	}
}

func TestGapsWithinEpsilonAreNeverFlagged(t *testing.T) {
	shares := rapid.SampledFrom([]float64{0, 1e-9, 0.0004, 0.3337, 0.9999, 1})
	testkit.Property(t, func(t *rapid.T) {
		epsilon := rapid.SampledFrom([]float64{0, 0.01, 1}).Draw(t, "epsilon")
		audits := make([]rule.Audit, rapid.IntRange(1, 8).Draw(t, "audits"))
		for i := range audits {
			reference := shares.Draw(t, "reference")
			reported := min(max(reference+epsilon*rapid.Float64Range(-0.99, 0.99).Draw(t, "gap"), 0), 1)
			audits[i] = drawAudit(t, reported, reference, epsilon)
		}
		for _, r := range beyondWald {
			if slices.Contains(verdicts(t, r, audits...), true) {
				t.Fatalf("%s flagged %+v", r.Name(), audits)
			}
		}
	})
}

func TestGrossGapsAreFlaggedAtAnySize(t *testing.T) {
	for _, r := range beyondWald {
		for _, pair := range [][2]float64{{1, 0}, {0, 1}, {0.2, 0}, {0, 0.2}, {1, 0.8}, {0.7, 0.5}} {
			for _, sizes := range [][2]int{
				{1000, 0}, {1000, 1000}, {300_000_000, 0}, {300_000_000, 1000}, {1e12, 1e12},
			} {
				audit := rule.Audit{Reported: pair[0], Reference: pair[1], N: sizes[0], ReferenceN: sizes[1],
					Epsilon: 0.01}
				if flags := verdicts(t, r, audit, audit, audit); !flags[2] {
					t.Errorf("%s passed %+v", r.Name(), audit)
				}
			}
		}
	}
}

func TestOnePreciseAuditExcusesNoLaterGap(t *testing.T) {
	for _, r := range beyondWald {
		precise, gross := rule.Audit{Reference: 1e-9, N: 250_000_000}, rule.Audit{Reported: 0.61,
			Reference: 0.5, N: 400_000_000}
		if got := verdicts(t, r, precise, gross); !slices.Equal(got, []bool{false, true}) {
			t.Errorf("%s: flags %v", r.Name(), got)
		}
	}
}

func TestUnderstatingBanksNoCredit(t *testing.T) {
	firstFlag := func(r rule.Rule, past float64) int {
		audits := append(slices.Repeat([]rule.Audit{scoring(past)}, 8), slices.Repeat([]rule.Audit{scoring(3)}, 4)...)
		return slices.Index(verdicts(t, r, audits...), true)
	}
	for _, r := range []rule.Rule{rule.EProcess{}, rule.CUSUM{}, rule.PositiveSum{}} {
		if exact, under := firstFlag(r, 0), firstFlag(r, -0.9); exact < 8 || under != exact {
			t.Errorf("%s first flags audit %d after exact reports, and %d after low ones", r.Name(), exact, under)
		}
	}
}

func TestBadPlansAreRefused(t *testing.T) {
	for want, r := range map[string]rule.Rule{
		"too long to plan":          rule.Pocock{},
		"either looks or fractions": rule.Pocock{Looks: 2, Fractions: []float64{1}},
		"0.4 follows 0.5":           rule.OBrienFleming{Fractions: []float64{0.5, 0.4}},
	} {
		if _, err := rule.Judge(r, 1000, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestFlaggingAllocatesNothing(t *testing.T) {
	for _, r := range beyondWald {
		ready, err := rule.Prepare(r, env.Terms{Horizon: 12, Tests: 1})
		if err != nil {
			t.Fatal(err)
		}
		if allocations := testing.AllocsPerRun(10, func() { ready.Flag(scoring(2.5)) }); allocations > 0 {
			t.Errorf("%s allocates %v times", r.Name(), allocations)
		}
	}
}

func BenchmarkFlag(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, r := range beyondWald {
		b.Run(r.Name(), func(b *testing.B) {
			ready, err := rule.Prepare(r, env.Terms{Horizon: 12, Tests: 1})
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				audit := scoring(random.NormFloat64())
				audit.T, audit.Look = 2, 1
				ready.Flag(audit)
			}
		})
	}
}
