package paper

import (
	"context"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
)

// firstAudit returns the mean round of the first audit of cfg's one policy, as the
// time to detection of a report that no band could pass.
func (t *trier) firstAudit(cfg bench.Config) float64 {
	return t.runCell(cfg.WithProbes(probe.Drift{Delta: 1}))(bench.TimeToDetection)
}

// FirstAuditClaim tests the formula for the first of K random audits in T rounds.
func FirstAuditClaim(ctx context.Context) (Claim, error) {
	t, cfg := trier{ctx: ctx}, bench.Default().WithPolicies(scheduledRandom)
	rounds, k := float64(cfg.Env.Horizon), float64(scheduledRandom.K)
	formula := (rounds+1)/(k+1) - 1
	deviation := math.Sqrt(k * (rounds + 1) * (rounds - k) / ((k + 1) * (k + 1) * (k + 2)))
	holds := printedNumber("1.6").isRoundingOf(formula)
	for _, seeds := range []int{cfg.Seeds.Len(), longRunSeeds} {
		first, se := t.firstAudit(cfg.WithSeeds(seeds)), deviation/math.Sqrt(float64(seeds))
		t.record(seeds, first, se, formula)
		holds = holds && math.Abs(first-formula) <= mostStandardErrors*se
	}
	return t.conclude(Claim{
		Statement: "The first of four random audits in twelve rounds is expected in round (T + 1) / (K + 1) - 1 = 1.6.",
		Holds:     holds,
		Finding:   "The test is whether each simulated mean lies within three standard errors of the formula.",
	}, "Round of the first of four random audits",
		"seeds", "first audit", "first audit_se", "formula")
}

// AuditCountsClaim tests the numbers of audits that escalation ends up making.
func AuditCountsClaim(ctx context.Context) (Claim, error) {
	values, err := printedIn("text")
	if err != nil {
		return Claim{}, err
	}
	values, err = keepPrinted(values, "metric", bench.Audits.String(), func(v printedValue) string { return v.metric })
	if err != nil {
		return Claim{}, err
	}
	checked, err := check(ctx, values)
	if err != nil {
		return Claim{}, err
	}
	t, matches := trier{ctx: ctx}, 0
	t.keep(checked.Each(func(r frames.Row) {
		t.record(r.Value("config"), r.Value("strategy"), r.Value("paper"), r.Value("ours"), r.Value("ours_se"),
			r.Value("long_run"), r.Value("match"))
		if r.String("verdict") == "match" {
			matches++
		}
	}))
	return t.conclude(Claim{
		Statement: "Escalation makes 2 audits of a firm that looks honest, 8 of one that always drifts, " +
			"and a number in between for the rest.",
		Holds: matches == len(values),
		Finding: fmt.Sprintf("%d of the %d printed counts match, by the rule in the last column.", matches,
			len(values)),
	}, "Audits made by escalation",
		"config", "strategy", "paper", "ours", "ours_se", "long run", "rule")
}

// BonferroniDelayClaim tests by how many rounds Bonferroni's correction delays the
// detection of Cherry-pick under periodic audits.
func BonferroniDelayClaim(ctx context.Context) (Claim, error) {
	t, c := trier{ctx: ctx}, cell{"default", cherryPick.Name(), periodic.Name()}
	cfg := bench.Default().WithProbes(cherryPick).WithPolicies(periodic)
	trials, err := bench.Trials(ctx, cfg.WithSeeds(longRunSeeds), bench.TimeToDetection,
		bench.TimeToDetectionBonferroni)
	if err != nil {
		return Claim{}, err
	}
	var plain, delays []float64
	t.keep(trials.Each(func(r frames.Row) {
		time := r.Float(bench.TimeToDetection.String())
		plain, delays = append(plain, time), append(delays, r.Float(bench.TimeToDetectionBonferroni.String())-time)
	}))
	time, delay := longRunOf(plain, cfg.Seeds.Len()).mean, longRunOf(delays, cfg.Seeds.Len())
	printed := t.printed("headline", c, bench.TimeToDetection)
	corrected := t.printed("headline", c, bench.TimeToDetectionBonferroni)
	t.record("the paper", cfg.Seeds.Len(), printed, corrected, corrected-printed)
	t.record("long run", longRunSeeds, time, time+delay.mean, delay.mean)
	precision := longRunOf(delays, longRunSeeds).se
	return t.conclude(Claim{
		Statement: "Bonferroni's correction delays the detection of cherry-picking by 1.5 rounds.",
		Holds:     math.Abs(corrected-printed-delay.mean) <= mostStandardErrors*precision,
		Finding: fmt.Sprintf("In the long run the delay is %.2f ± %.2f rounds. A 30-seed estimate of it has a "+
			"standard error of %.2f, so the paper's is %.1f of them away: a plausible sample, but not the size of "+
			"the effect.",
			delay.mean, precision, delay.se, (corrected-printed-delay.mean)/delay.se),
	}, "Time to detect cherry-picking under periodic audits",
		"source", "seeds", "time", "time (Bonferroni)", "delay")
}

// AttritionEveryRoundClaim tests whether Attrition acts in every round at m0 = 0.30.
func AttritionEveryRoundClaim(ctx context.Context) (Claim, error) {
	t, cfg := trier{ctx: ctx}, AttritionConfig().WithProbes(attrition).WithPolicies(periodic)
	var active []float64
	for _, seeds := range []int{cfg.Seeds.Len(), longRunSeeds} {
		mean := t.runCell(cfg.WithSeeds(seeds))
		active = append(active, shrunkShare(cfg, mean(bench.Shrinkage)))
		t.record(seeds, active[len(active)-1], mean(bench.ExcludedExposure))
	}
	rounds := float64(cfg.Seeds.Len() * cfg.Env.Horizon)
	always := attrition.Delta * float64((cfg.Env.NMax-cfg.Env.NMin)*cfg.Env.Horizon)
	return t.conclude(Claim{
		Statement: "At m0 = 0.30, attrition acts in every round.",
		Holds:     nearly(active[0], 1),
		Finding: fmt.Sprintf("On the paper's seeds it acts in %.0f of %.0f rounds: it stops while the truth is at %g "+
			"or above. Acting in all of them would give an excluded-surface exposure of %.0f.",
			active[0]*rounds, rounds, attrition.Tau, always),
	}, "How often attrition acts at m0 = 0.3",
		"seeds", "share of rounds", "excluded exposure")
}
