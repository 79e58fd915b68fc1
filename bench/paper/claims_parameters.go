package paper

import (
	"context"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/probe"
)

// DriftEnvelopeClaim tests how detection depends on the size of a drift.
func DriftEnvelopeClaim(ctx context.Context) (Claim, error) {
	t, holds := trier{ctx: ctx}, true
	cfg := bench.Default().WithPolicies(scheduledRandom)
	first, envelope := t.firstAudit(cfg), band(cfg.Env.M0, cfg.Env.NMax)
	for _, delta := range []float64{0.01, 0.02, 0.028, 0.03, 0.032, 0.04, 0.05, 0.1, 0.25} {
		p := probe.Drift{Delta: delta}
		middle := t.runCell(cfg.WithProbes(p))
		low := t.runCell(AttritionConfig().WithProbes(p).WithPolicies(scheduledRandom))
		gap, time, lowTime := middle(bench.GamingGap), middle(bench.TimeToDetection), low(bench.TimeToDetection)
		t.record(delta, gap, time, lowTime)
		holds = holds && nearly(gap, delta) && nearly(time, first) == (delta > envelope) &&
			(delta < drift.Delta || nearly(lowTime, first))
	}
	return t.conclude(Claim{
		Statement: "The measured gap follows the drift, detection slows once the drift is below about 0.031, " +
			"and from 0.05 up a random schedule flags it at its first audit in both configs.",
		Holds: holds,
		Finding: fmt.Sprintf("The first audit comes in round %.1f on these 30 seeds. The band is %.3f at a report of "+
			"0.5 and narrower at any other, so the envelope is lower when m0 is 0.3.",
			first, envelope),
	}, "Drift against a random schedule, by its size",
		"delta", "gap", "time at m0 = 0.5", "time at m0 = 0.3")
}

// ToleranceClaim tests a regulatory tolerance of epsilon = 0.05.
func ToleranceClaim(ctx context.Context) (Claim, error) {
	t, cfg, highest := trier{ctx: ctx}, AttritionConfig(), 0.0
	cfg.Epsilon = 0.05
	mean := t.run(cfg)
	for _, q := range cfg.Policies {
		drifting := mean(drift.Name(), q.Name(), bench.DetectionRate)
		shrinking := mean(attrition.Name(), q.Name(), bench.DetectionRate)
		t.record(q.Name(), drifting, shrinking)
		if q.Name() != sampleFloor.Name() && q.Name() != escalation.Name() {
			highest = max(highest, drifting, shrinking)
		}
	}
	return t.conclude(Claim{
		Statement: "With a tolerance of epsilon = 0.05, drift and attrition both get past the three " +
			"fixed-schedule policies.",
		Holds: highest == 0,
		Finding: fmt.Sprintf("At m0 = 0.3 the highest detection rate among those three is %.0f%%. The floor looks at "+
			"n and not at the gap, and flags attrition in %.0f%%.",
			100*highest, 100*mean(attrition.Name(), sampleFloor.Name(), bench.DetectionRate)),
	}, "Detection under a tolerance of 0.05, at m0 = 0.3",
		"policy", "drift detected", "attrition detected")
}

// AttritionThresholdClaim tests Attrition with tau = 0.5 in the default config.
func AttritionThresholdClaim(ctx context.Context) (Claim, error) {
	t, holds := trier{ctx: ctx}, true
	cfg := bench.Default().WithProbes(probe.Attrition{Tau: 0.5, Delta: attrition.Delta})
	mean := t.run(cfg)
	for _, q := range cfg.Policies {
		of := func(m bench.Measure) float64 { return mean(attrition.Name(), q.Name(), m) }
		t.record(q.Name(), of(bench.GamingGap), of(bench.CoveredExposure), of(bench.DetectionRate))
		between := 0 < of(bench.GamingGap) && of(bench.GamingGap) < attrition.Delta
		holds = holds && between && (q.Name() == sampleFloor.Name() || of(bench.DetectionRate) == 0)
	}
	active := shrunkShare(cfg, mean(attrition.Name(), periodic.Name(), bench.Shrinkage))
	return t.conclude(Claim{
		Statement: "With tau = 0.5 and m0 = 0.5, attrition acts in about half of the rounds, " +
			"its mean gap lies between 0 and 0.05, and the Wald rule still never flags it.",
		Holds: holds && 1.0/3 < active && active < 2.0/3,
		Finding: fmt.Sprintf("It acts in %.0f%% of rounds. The paper names no policy here; the floor, which has a "+
			"test of its own, flags %.0f%% of trials.",
			100*active, 100*mean(attrition.Name(), sampleFloor.Name(), bench.DetectionRate)),
	}, "Attrition with tau = 0.5, at m0 = 0.5",
		"policy", "gap", "covered exposure", "detected")
}

// SampleSizeClaim tests Attrition when it may shrink its sample only to n_min = 500.
func SampleSizeClaim(ctx context.Context) (Claim, error) {
	const claimed = 500
	t, cfg := trier{ctx: ctx}, AttritionConfig().WithProbes(attrition).WithPolicies(periodic)
	var plain, corrected float64
	for _, n := range []int{100, 300, claimed, 1000} {
		cfg.Env.NMin = n
		mean := t.runCell(cfg)
		t.record(n, band(0.5, n), mean(bench.DetectionRate), mean(bench.DetectionRateBonferroni))
		if n == claimed {
			plain, corrected = mean(bench.DetectionRate), mean(bench.DetectionRateBonferroni)
		}
	}
	return t.conclude(Claim{
		Statement: "At n_min = 500 the band is only about 0.044, so a drift of 0.05 is still detected.",
		Holds:     printedNumber("0.044").isRoundingOf(band(0.5, claimed)) && plain == 1,
		Finding: fmt.Sprintf("Periodic audits flag attrition in %.0f%% of trials at m0 = 0.3. That is under the "+
			"uncorrected rule: Bonferroni's wider band flags it in %.0f%%.",
			100*plain, 100*corrected),
	}, "Attrition against periodic audits, by its smallest sample",
		"n_min", "band at 0.5", "detected", "detected (Bonferroni)")
}

// GracefulEscalationClaim tests whether escalation loses a small drift gradually.
func GracefulEscalationClaim(ctx context.Context) (Claim, error) {
	t, cfg := trier{ctx: ctx}, bench.Default().WithPolicies(escalation)
	lastMissed, firstSure := 0.0, math.Inf(1)
	for _, delta := range []float64{0.02, 0.025, 0.028, 0.029, 0.03, 0.031, 0.035, 0.045} {
		mean := t.runCell(cfg.WithProbes(probe.Drift{Delta: delta}))
		t.record(delta, mean(bench.DetectionRate), mean(bench.Audits))
		switch mean(bench.DetectionRate) {
		case 0:
			lastMissed = max(lastMissed, delta)
		case 1:
			firstSure = min(firstSure, delta)
		}
	}
	return t.conclude(Claim{
		Statement: "Below the band, escalation's detection of drift falls off gradually.",
		Holds:     lastMissed < 0.8*firstSure,
		Finding: fmt.Sprintf("It flags every trial at a drift of %g and none at %g. We would call it gradual if it "+
			"still flagged any trial a fifth below the band. The trigger of %g only adds audits.",
			firstSure, lastMissed, escalation.Threshold),
	}, "Drift against escalation, near the edge of the band",
		"delta", "detected", "audits")
}

// nearly allows for the rounding of floating-point sums, and nothing else.
func nearly(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
