package bench

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/search/calibration"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/progress"
)

// Threshold says what [Calibrate] turns. Its zero value suits every built-in rule.
// False alarms must rise or fall steadily from Low to High.
type Threshold struct {
	// Parameter is one of the rule's. By default it is the one named threshold, z,
	// h, posterior or alpha, or else the only one.
	Parameter string
	// Low and High bound the search. If both are zero, it runs from near 0 to 1000,
	// or to near 1 for a parameter that cannot be so large.
	Low, High float64
	// Rule, if set, makes the rule for a value, in place of the policy's own. It
	// suits a rule.Func, which has no parameters.
	Rule func(value float64) rule.Rule
}

// Calibration is a threshold that gives a false-alarm rate.
type Calibration struct {
	Policy    policy.Policy // the policy with its rule at Value, ready to run
	Parameter string
	Value     float64
	Target    float64
	// Tuned is the false-alarm rate on the seeds of the search, and Fresh the rate on
	// as many others. Quote Fresh.
	Tuned, Fresh Estimate

	seeds int
}

// Calibrate finds the most sensitive threshold at which p's rule flags at most the
// target share of honest firms: probe.HonestNoisy, in cfg's environment and on its
// seeds. It then measures that rate on the seeds that follow. cfg's own probes and
// policies are not used.
//
// The rate holds for this policy and environment only: a rule's own guarantee
// is that of its new threshold.
func Calibrate(ctx context.Context, cfg Config, p policy.Policy, threshold Threshold, target float64) (*Calibration, error) {
	cfg = cfg.WithProbes(probe.HonestNoisy{}).WithPolicies(p)
	if err := checkTarget(target, cfg.Seeds); err != nil {
		return nil, err
	}
	if err := cfg.Check(); err != nil {
		return nil, err
	}
	turned, ruleAt, err := calibration.Threshold(threshold).Resolve(policy.RuleOf(p))
	if err != nil {
		return nil, fmt.Errorf("calibrating %s: %w", p.Name(), err)
	}
	ctx, task := progress.Start(ctx, "calibrating", calibration.MostSteps+2)
	defer task.Finish()
	policyAt := func(value float64) (policy.Policy, error) {
		r, err := ruleAt(value)
		return policy.WithRule(p, r), err
	}
	value, tuned, err := calibration.Approach(turned.Low, turned.High, target, func(value float64) (engine.Estimate, error) {
		defer task.Add(1)
		candidate, err := policyAt(value)
		if err != nil {
			return engine.Estimate{}, err
		}
		falseAlarms, err := honestly(ctx, cfg, candidate, DetectionRate)
		return engine.Estimate(falseAlarms), err
	})
	if err != nil {
		return nil, fmt.Errorf("calibrating %s of %s for false alarms of %v: %w", turned.Parameter, p.Name(), target, err)
	}
	c := &Calibration{Parameter: turned.Parameter, Value: value, Target: target, Tuned: Estimate(tuned), seeds: cfg.Seeds.Len()}
	if c.Policy, err = policyAt(value); err != nil {
		return nil, err
	}
	cfg.Seeds = cfg.Seeds.following()
	if c.Fresh, err = honestly(ctx, cfg, c.Policy, DetectionRate); err != nil {
		return nil, err
	}
	return c, nil
}

func checkTarget(target float64, seeds Seeds) error {
	const fewestAlarms = 20
	if !(target > 0 && target < 1) {
		return fmt.Errorf("the false-alarm rate must be above 0 and below 1, not %v", target)
	}
	if needed := math.Ceil(fewestAlarms / target); float64(seeds.Len()) < needed {
		return fmt.Errorf("%d seeds cannot measure a false-alarm rate of %v; use at least %.0f, as with WithSeeds", seeds.Len(), target, needed)
	}
	return nil
}

// following returns as many seeds, from after the largest of s.
func (s Seeds) following() Seeds {
	if s.List != nil {
		return Seeds{First: slices.Max(s.List) + 1, Count: len(s.List)}
	}
	return Seeds{First: s.First + uint64(s.Count), Count: s.Count}
}

// honestly measures p against an honest sample.
func honestly(ctx context.Context, cfg Config, p policy.Policy, m Measure) (Estimate, error) {
	res, err := Run(ctx, cfg.WithProbes(probe.HonestNoisy{}).WithPolicies(p))
	if err != nil {
		return Estimate{}, err
	}
	return res.at(0, 0, m), nil
}

// Table returns the threshold and both rates, with a note if the target was missed.
func (c *Calibration) Table() *frames.Frame {
	table, _ := frames.FromRows( // The names differ and the row fits them.
		[]string{"policy", "rule", "parameter", "value", "target", "tuned", "fresh", "fresh_se"},
		[][]any{{c.Policy.Name(), policy.RuleOf(c.Policy).Name(), c.Parameter, c.Value, c.Target, c.Tuned.Mean, c.Fresh.Mean, c.Fresh.SE}})
	return table.WithTitle(fmt.Sprintf("False alarms, tuned on %d seeds and checked on %[1]d others", c.seeds)).WithNotes(c.misses()...)
}

func (c *Calibration) misses() []string {
	// Both the search and the check have sampling error.
	allowed := 3 * math.Sqrt(2*c.Target*(1-c.Target)/float64(c.seeds))
	switch miss := c.Fresh.Mean - c.Target; {
	case miss > allowed:
		return []string{fmt.Sprintf("%s: fresh seeds give more false alarms than the target; use more seeds.", c.Policy.Name())}
	case miss < -allowed:
		return []string{fmt.Sprintf("%s: no %s in the range comes close to the target; this is the nearest below it.", c.Policy.Name(), c.Parameter)}
	}
	return nil
}
