package records

import (
	"context"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/progress"
)

// measureBands finds where each verdict would change by putting other values to
// a copy of the rule as it stood before that audit, so any rule has a band.
func measureBands(ctx context.Context, judge rule.Rule, horizon int, audits []rule.Audit, rounds []Finding) (err error) {
	terms := env.Terms{Horizon: horizon, NMin: 1, NMax: 1, Metrics: 1, Tests: 1}
	for _, a := range audits {
		terms.NMax, terms.ReferenceN, terms.Epsilon = max(terms.NMax, a.N), a.ReferenceN, a.Epsilon
	}
	if judge, err = rule.Prepare(judge, terms); err != nil {
		return err
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("rule %q failed while its band was measured: %v", judge.Name(), cause)
		}
	}()
	ctx, task := progress.Start(ctx, "Measuring bands", int64(len(audits)))
	defer task.Finish()
	judge = fresh.Copy(judge, new(fresh.Resets))
	for look, a := range audits {
		if err := ctx.Err(); err != nil {
			return err
		}
		a.Look, a.Looks = look, len(audits)
		var resets fresh.Resets
		trial := fresh.Copy(judge, &resets)
		rounds[a.T].measure(func(reported, reference float64) bool {
			defer resets.Reset()
			other := a
			other.Reported, other.Reference = reported, reference
			return !trial.Flag(other)
		})
		if wald, ok := judge.(rule.Wald); ok { // The paper's own formula, as in a trial's table.
			rounds[a.T].Band = wald.Band(a)
		}
		judge.Flag(a)
		task.Add(1)
	}
	return nil
}

func (r *Finding) measure(passes func(reported, reference float64) bool) {
	r.PassLow, r.PassHigh = passingRange(func(x float64) bool { return passes(x, r.Reference) }, r.Reported, r.Reference)
	r.Unseen = max(r.PassHigh-r.Reference, r.Reference-r.PassLow)

	low, high := passingRange(func(x float64) bool { return passes(r.Reported, x) }, r.Reference, r.Reported)
	over, under := max(r.Reported-low, 0), max(high-r.Reported, 0)
	switch {
	case r.Gap >= 0 && low > 0:
		r.Band = over
	case r.Gap < 0 && high < 1:
		r.Band = under
	default: // That side is cut short by 0 or 1, and says little of the band.
		r.Band = max(over, under)
	}
}

// passingRange returns the ends of the interval of shares that pass, or NaNs.
func passingRange(passes func(float64) bool, actual, noGap float64) (low, high float64) {
	starts := []float64{actual, noGap}
	// A rule that sums evidence may pass only a gap that offsets earlier ones.
	for step := 1e-9; step < 1; step *= 1.25 {
		starts = append(starts, max(noGap-step, 0), min(noGap+step, 1))
	}
	for _, start := range starts {
		if passes(start) {
			return lastPassing(passes, start, 0), lastPassing(passes, start, 1)
		}
	}
	return math.NaN(), math.NaN()
}

func lastPassing(passes func(float64) bool, inside, outside float64) float64 {
	if passes(outside) {
		return outside
	}
	for math.Abs(outside-inside) > 1e-13 {
		if middle := (inside + outside) / 2; passes(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}
