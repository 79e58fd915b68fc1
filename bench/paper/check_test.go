package paper

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
)

func TestEveryPrintedValueMatches(t *testing.T) {
	checked, err := Check(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	rules := map[string]int{}
	if err := checked.Each(func(r frames.Row) { rules[r.String("match")]++ }); err != nil {
		t.Fatal(err)
	}
	if rules["digits"] != 307 || rules["statistical"] != 68 {
		t.Errorf("judged %v, want 307 by digits and 68 statistically", rules)
	}
	if off, err := checked.Chain().Where("verdict", "mismatch").Frame(); err != nil || off.Len() > 0 {
		t.Error(off, err)
	}
}

func TestAWrongValueIsAMismatch(t *testing.T) {
	delay, picking := cell{"default", "delay", "periodic"}, cell{"default", "cherry_pick", "periodic"}
	const covered = "covered_surface_exposure"
	checked, err := check(t.Context(), []printedValue{
		{"t", delay, covered, "164", "12", "digits"},
		{"t", delay, covered, "163", "13", "digits"},
		{"t", delay, "no such metric", "0", "", "statistical"},
		{"t", picking, covered, "420", "13", "statistical"},
		{"t", picking, covered, "375", "25", "statistical"},
		{"t", cell{"fpr", "honest_noisy", "periodic"}, "flag_rate", "0.080", "", "statistical"},
	})
	if err != nil {
		t.Fatal(err)
	}
	if passed, err := checked.Chain().Where("verdict", "match").Frame(); err != nil || passed.Len() > 0 {
		t.Error(passed, err)
	}
}

func TestDigitsRule(t *testing.T) {
	for _, c := range []struct {
		printed printedNumber
		ours    float64
		want    bool
	}{
		{"0.000", -0.0004, true}, {"-0.002", 0.002, false}, {"12.0", 11.94, false}, {"12.0", 11.96, true},
		{"39", 39.49999999999999, true}, {"39", 39.5, false}, {"0", math.NaN(), false},
	} {
		if got := (printedValue{value: c.printed}).judgeDigits(bench.Estimate{Mean: c.ours}).matches; got != c.want {
			t.Errorf("%v against %s: got %v", c.ours, c.printed, got)
		}
	}
}

func TestStatisticalRule(t *testing.T) {
	for name, c := range map[string]struct {
		value, se printedNumber
		run       longRun
		want      bool
	}{
		"at three standard errors":         {"13", "", longRun{10, 1, 0}, true},
		"rounding does not excuse a value": {"13", "", longRun{9.9, 1, 0}, false},
		"a constant that is equal":         {"4.0", "0.0", longRun{mean: 4}, true},
		"a constant that is not":           {"4.0", "", longRun{mean: 4.01}, false},
		"a standard error that rounds":     {"10", "1", longRun{10, 1.49, 0.001}, true},
		"a standard error too far off":     {"10", "1", longRun{10, 1.9, 0.1}, false},
	} {
		if got := (printedValue{value: c.value, se: c.se}).judgeStatistically(c.run); got.matches != c.want {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

// The formulas for a ratio and for a standard error's own spread, against the spread
// of many experiments of 200 trials.
func TestLongRunPredictsTheSpreadOfExperiments(t *testing.T) {
	const size, repeats = 200, 2000
	random := rand.New(rand.NewPCG(1, 2))
	flags, audits := make([]float64, size*repeats), make([]float64, size*repeats)
	for i := range flags {
		audits[i] = float64(1 + random.IntN(8))
		flags[i] = float64(random.IntN(int(audits[i]) + 1))
	}
	var ratios, errs []float64
	auditParts := slices.Collect(slices.Chunk(audits, size))
	for i, part := range slices.Collect(slices.Chunk(flags, size)) {
		ratios = append(ratios, stat.Mean(part, nil)/stat.Mean(auditParts[i], nil))
		errs = append(errs, stat.StdDev(part, nil)/math.Sqrt(size))
	}
	for name, pair := range map[string][2]float64{
		"ratio":          {longRunOf(ratioTerms(flags, audits), size).se, stat.StdDev(ratios, nil)},
		"standard error": {longRunOf(flags, size).seSE, stat.StdDev(errs, nil)},
	} {
		// 2,000 experiments give a spread to about 1.6%.
		if math.Abs(pair[0]/pair[1]-1) > 0.06 {
			t.Errorf("%s: predicted a spread of %g, saw %g", name, pair[0], pair[1])
		}
	}
}
