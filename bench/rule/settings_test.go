package rule_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/rule"
)

func scores(zs ...float64) (audits []rule.Audit) {
	for _, z := range zs {
		audits = append(audits, scoring(z))
	}
	return audits
}

func TestVerdictsOnKnownScores(t *testing.T) {
	const no, yes = false, true
	sum := rule.PositiveSum{Limit: 2, Allowance: 0.5}
	lenient := rule.PositiveSum{Limit: 2, Allowance: 0.5, Credit: 1}
	for name, c := range map[string]struct {
		rule   rule.Rule
		scores []float64
		want   []bool
	}{
		"one-sided ignores understating": {rule.Pocock{OneSided: true}, []float64{-9, -9}, []bool{no, no}},
		"two-sided does not":             {rule.Pocock{}, []float64{-9, -9}, []bool{yes, yes}},
		// The normal quantiles of 1 - 0.025 / K are 2.241 for K = 2, and 2.807 for K = 10.
		"bonferroni, realised looks": {rule.Bonferroni{}, []float64{2.23, 2.25}, []bool{no, yes}},
		"bonferroni, planned looks":  {rule.Bonferroni{Looks: 10}, []float64{2.8, 2.82}, []bool{no, yes}},
		"cusum starts again":         {rule.CUSUM{}, []float64{4.6, 1, 3.9}, []bool{yes, no, no}},
		"cusum, understating":        {rule.CUSUM{}, []float64{-2.4, -2.5, -0.7}, []bool{no, no, yes}},
		"positive sum, at the edge":  {sum, []float64{2.49, 0.5, 0.52}, []bool{no, no, yes}},
		"positive sum, some credit":  {lenient, []float64{-9, 3.99, 0.52}, []bool{no, no, yes}},
		"positive sum, no credit":    {sum, []float64{-9, 2.99, 0.52}, []bool{no, no, yes}},
	} {
		if got := verdicts(t, c.rule, scores(c.scores...)...); !slices.Equal(got, c.want) {
			t.Errorf("%s: flags %v, want %v", name, got, c.want)
		}
	}
}

// Ville's bound needs the wealth to start at alpha. A report that can neither win
// nor lose a bet leaves it there, so it must stay below 1 however close alpha is.
func TestTheEProcessStakesNoMoreThanAlpha(t *testing.T) {
	certain := slices.Repeat([]rule.Audit{{N: 1000}}, 12)
	if flags := verdicts(t, rule.EProcess{Alpha: 0.999}, certain...); slices.Contains(flags, true) {
		t.Errorf("flags %v", flags)
	}
	// In a single round the exact test of an overstatement gets 0.64 of alpha, and of an understatement 0.02.
	for z, want := range map[float64]bool{1.84: false, 1.88: true, -3.06: false, -3.12: true} {
		if got := verdicts(t, rule.EProcess{}, scoring(z))[0]; got != want {
			t.Errorf("a score of %v: flagged is %v", z, got)
		}
	}
}

func TestSeveralMetricsShareTheErrorRate(t *testing.T) {
	for _, c := range []struct{ shared, alone rule.Rule }{
		{rule.Wald{}, rule.Wald{Z: 2.5758}},
		{rule.Wilson{}, rule.Wilson{Z: 2.5758}},
		{rule.Bonferroni{}, rule.Bonferroni{Alpha: 0.01}},
		{rule.Exact{}, rule.Exact{Alpha: 0.01}},
		{rule.Pocock{}, rule.Pocock{Alpha: 0.01}},
		{rule.EProcess{}, rule.EProcess{Alpha: 0.01}},
		{rule.CUSUM{}, rule.CUSUM{H: 4 + math.Log(5)}},
		{rule.Bayes{}, rule.Bayes{Prior: 1.0 / 6}},
	} {
		flags := func(r rule.Rule, tests int, z float64) bool {
			ready, err := rule.Prepare(r, env.Terms{Horizon: 1, Tests: tests})
			if err != nil {
				t.Fatal(err)
			}
			return ready.Flag(scoring(z))
		}
		for z := 0.01; z < 7; z += 0.05 {
			if flags(c.shared, 5, z) != flags(c.alone, 1, z) {
				t.Errorf("%s among five metrics differs from %+v at a score of %v", c.shared.Name(), c.alone, z)
			}
		}
	}
}

func TestScoreAndBandAllowForHonestError(t *testing.T) {
	// The variance is 4 * 0.25 / 625 + 0.03², which is 0.05².
	a := rule.Audit{Reported: 0.6, Reference: 0.5, N: 625, DesignEffect: 4, ExtraSD: 0.03}
	if math.Abs(a.Score()-2) > 1e-9 || math.Abs(a.StandardError()-0.05) > 1e-9 {
		t.Errorf("score %v and standard error %v", a.Score(), a.StandardError())
	}
	a.Reported, a.Epsilon = 0.5, 0.01
	for r, z := range map[rule.Rule]float64{
		rule.Wald{}: 1.96, &rule.Wald{Z: 3}: 3, rule.Bonferroni{Looks: 10}: 2.807034,
	} {
		band := rule.Wald{Z: z}.Band(a)
		if math.Abs(band-(0.01+z*0.05)) > 1e-6 {
			t.Errorf("%+v: band %v", r, band)
		}
		for nudge, want := range map[float64]bool{-1e-6: false, 1e-6: true} {
			a.Reference = 0.5 - band - nudge
			if r.Flag(a) != want {
				t.Errorf("%+v on %+v: want %v", r, a, want)
			}
		}
	}
	a.DesignEffect = 0.2
	_, err := rule.Judge(rule.Wald{}, 1, []rule.Audit{a})
	if err == nil || !strings.Contains(err.Error(), "design_effect") {
		t.Errorf("error %v", err)
	}
}

type embedsWald struct{ rule.Wald }

func TestWhichRulesTestOneByOne(t *testing.T) {
	for r, want := range map[rule.Rule]float64{
		rule.Wald{}: 0.05, rule.Wilson{Z: 2.5758}: 0.01, &rule.Exact{Alpha: 0.1}: 0.1, rule.Bonferroni{Looks: 2}: 0.025,
	} {
		if level, ok := rule.OneByOne(r, 4); !ok || math.Abs(level-want) > 1e-5 {
			t.Errorf("%+v: level %v, %v", r, level, ok)
		}
	}
	for _, r := range []rule.Rule{rule.Bonferroni{}, rule.Bonferroni{Looks: 4}, rule.EProcess{}, embedsWald{}, nil} {
		if _, ok := rule.OneByOne(r, 4); ok {
			t.Errorf("%+v is said to test one by one", r)
		}
	}
	if level, ok := rule.OneByOne(rule.Func("mine", nil), 4); !ok || !math.IsNaN(level) {
		t.Errorf("a function: level %v, %v", level, ok)
	}
}

func TestTheScoreAgainstASampledReferenceAllowsForHonestError(t *testing.T) {
	// The variance is 2 * 0.25 / 1250 + 0.25 / 625 + 0.0008, which is 0.04².
	a := rule.Audit{Reported: 0.54, Reference: 0.46, N: 1250, ReferenceN: 625, DesignEffect: 2,
		ExtraSD: math.Sqrt(0.0008)}
	if math.Abs(a.Score()-2) > 0.005 {
		t.Errorf("score %v", a.Score())
	}
}

func TestTheEProcessFlagsStaleReportsSoonerThanOthersAsFarOff(t *testing.T) {
	firstFlag := func(trend float64) int {
		audits := make([]rule.Audit, 12)
		for i := range audits {
			truth := 0.5 + trend*float64(i)
			audits[i] = rule.Audit{Reported: truth - 0.01, Reference: truth, N: 10_000}
		}
		return slices.Index(append(verdicts(t, rule.EProcess{}, audits...), true), true)
	}
	// On a rising truth these reports are two rounds old.
	if stale, low := firstFlag(0.005), firstFlag(-0.005); stale >= low {
		t.Errorf("stale reports are first flagged at audit %d, and others at %d", stale, low)
	}
}

func TestOnlyWaldItselfIsLeftToItsFormula(t *testing.T) {
	terms := env.Terms{Horizon: 4, NMin: 1, NMax: 1, Metrics: 1, Tests: 1}
	for r, want := range map[rule.Rule]float64{
		rule.Wald{Z: 3}: 3, &rule.Wald{Z: 2}: 2, embedsWald{rule.Wald{Z: 3}}: 0, rule.Bonferroni{Alpha: 0.05}: 0,
	} {
		z, ok := outline.WaldZ(r, terms)
		if z != want || ok != (want > 0) {
			t.Errorf("%+v: got %v and %v, want %v", r, z, ok, want)
		}
	}
}
