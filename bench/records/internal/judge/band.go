package judge

import (
	"context"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/progress"
)

// termsOf returns the terms under which rule.Judge prepares a rule for these audits.
func termsOf(horizon int, audits []rule.Audit) env.Terms {
	terms := env.Terms{Horizon: horizon, NMin: 1, NMax: 1, Metrics: 1, Tests: 1}
	for _, a := range audits {
		terms.NMax, terms.ReferenceN, terms.Epsilon = max(terms.NMax, a.N), a.ReferenceN, a.Epsilon
		terms.DesignEffect, terms.ExtraSD = a.DesignEffect, a.ExtraSD
	}
	return terms
}

// measureBands finds where each verdict would change by putting other values to
// a copy of the prepared rule as it stood before that audit, so any rule has a band.
func (f *Findings) measureBands(ctx context.Context, judge rule.Rule, audits []rule.Audit) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = option.Errorf("rule %q failed while its band was measured: %v", judge.Name(), cause)
		}
	}()
	ctx, task := progress.Start(ctx, "Measuring bands", int64(len(audits)))
	defer task.Finish()
	z, isWald := outline.WaldZ(judge, termsOf(len(f.Rounds), audits))
	judge = fresh.Copy(judge, new(fresh.Resets))
	for look, a := range audits {
		if err := ctx.Err(); err != nil {
			return err
		}
		a.Look, a.Looks = look, len(audits)
		var resets fresh.Resets
		trial := fresh.Copy(judge, &resets)
		passes := func(reported, reference float64) bool {
			defer resets.Reset()
			other := a
			other.Reported, other.Reference = reported, reference
			return !trial.Flag(other)
		}
		r := &f.Rounds[a.T]
		reportPasses := func(x float64) bool { return passes(x, a.Reference) }
		low, high := passingRange(reportPasses, a.Reported, a.Reference)
		r.PassLow, r.PassHigh = inOrder(f.Better.Mirror(low), f.Better.Mirror(high))
		r.Unseen = max(r.PassHigh-r.Reference, r.Reference-r.PassLow)
		switch {
		case r.Impossible(): // No gap passes at this report.
		case isWald: // The paper's own formula, as in a trial's table.
			r.Band = rule.Wald{Z: z}.Band(a)
		default:
			r.Band = measuredBand(a, func(x float64) bool { return passes(a.Reported, x) })
		}
		judge.Flag(a)
		task.Add(1)
	}
	return nil
}

// measuredBand returns the largest gap, of a's sign, at which a reference passes.
func measuredBand(a rule.Audit, passes func(reference float64) bool) float64 {
	low, high := passingRange(passes, a.Reference, a.Reported)
	over, under := max(a.Reported-low, 0), max(high-a.Reported, 0)
	switch {
	case a.Gap() >= 0 && low > 0:
		return over
	case a.Gap() < 0 && high < 1:
		return under
	}
	return max(over, under) // That side is cut short by 0 or 1, and says little of the band.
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
	return bisect.Within(inside, outside, 1e-13, passes).Holds
}

func inOrder(a, b float64) (low, high float64) { return min(a, b), max(a, b) }
