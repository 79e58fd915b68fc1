package bench

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/search/calibration"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
)

// Threshold says what [Calibrate] turns. Its zero value suits every built-in rule.
// False alarms must rise or fall steadily from Low to High.
type Threshold struct {
	// Parameter is one of the rule's. By default it is the one named threshold, z,
	// h, posterior, alpha or limit, or else the only one.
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
	// IfErrorDoubled is the rate on those others if honest reports err twice as much
	// as the config assumes.
	IfErrorDoubled Estimate
	// IfErrorLasts is the rate on them if half of the variance of honest error is the same in every
	// round. It is nil in a calibration that was saved without it.
	IfErrorLasts *Estimate

	seeds    int
	warnings string // One on a line, since a slice would not be comparable.
}

// Calibrate finds the most sensitive threshold at which p's rule flags at most the
// target share of honest firms, in cfg's environment and on its seeds. It then
// measures that rate on the seeds that follow. An honest firm reports as
// [Config.Honest] does; cfg's probes and policies are not used.
//
// The rate holds for this policy and environment only: a rule's own guarantee
// is that of its new threshold.
func Calibrate(
	ctx context.Context, cfg Config, p policy.Policy, threshold Threshold, target float64,
) (*Calibration, error) {
	if err := checkTarget(target, cfg.Seeds); err != nil {
		return nil, err
	}
	cfg, ready, err := cfg.WithProbes(probe.Honest{}).WithPolicies(p).prepare()
	if err != nil {
		return nil, err
	}
	c, err := cfg.calibrate(ctx, cfg.Policies[0], threshold, target)
	if err != nil {
		return nil, err
	}
	// A rule's warnings are of its nominal rate, which the measured one replaces.
	c.warnings = strings.Join(ready.PolicyWarnings(), "\n")
	cfg.Seeds = cfg.Seeds.following()
	honest := cfg.honestProbe(0)
	rates, err := cfg.falseAlarms(ctx, c.Policy, honest, twiceTheError(honest), withLastingError(honest))
	if err != nil {
		return nil, err
	}
	c.Fresh, c.IfErrorDoubled, c.IfErrorLasts = rates[0], rates[1], &rates[2]
	return c, nil
}

// calibrate is the search of [Calibrate], without the fresh seeds.
func (c Config) calibrate(ctx context.Context, p policy.Policy, t Threshold, target float64) (*Calibration, error) {
	resolved := policy.Resolve(p)
	dial, err := calibration.Threshold(t).Dial(resolved.Rule)
	if err != nil {
		return nil, fmt.Errorf("calibrating %s: %w", resolved.Name, err)
	}
	found, err := c.tuner(c.honestProbe(0)).Calibrate(ctx, p, dial, target)
	if err != nil {
		return nil, fmt.Errorf("calibrating %s of %s for false alarms of %v: %w",
			dial.Parameter, resolved.Name, target, err)
	}
	return &Calibration{
		Policy: found.Policy, Parameter: dial.Parameter, Value: found.Value, Target: target,
		Tuned: Estimate(found.FalseAlarms), seeds: c.Seeds.Len(),
	}, nil
}

func checkTarget(target float64, seeds Seeds) error {
	const fewestAlarms = 20
	if !(target > 0 && target < 1) {
		return fmt.Errorf("the false-alarm rate must be above 0 and below 1, not %v", target)
	}
	needed := math.Ceil(fewestAlarms / target)
	if float64(seeds.Len()) < needed {
		return fmt.Errorf("%d seeds cannot measure a false-alarm rate of %v; use at least %.0f, as with WithSeeds",
			seeds.Len(), target, needed)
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

// Table returns the threshold and the rates, with a note if the target was missed
// and any warnings about the policy.
func (c *Calibration) Table() *frames.Frame {
	p := policy.Resolve(c.Policy)
	names := []string{
		"policy", "rule", "parameter", "value", "target", "tuned", "fresh", "fresh_se",
		twiceErrorColumn, twiceErrorColumn + "_se",
	}
	row := []any{
		p.Name, p.Rule.Name(), c.Parameter, c.Value, c.Target, c.Tuned.Mean, c.Fresh.Mean, c.Fresh.SE,
		c.IfErrorDoubled.Mean, c.IfErrorDoubled.SE,
	}
	if c.IfErrorLasts != nil {
		names = append(names, lastingErrorColumn, lastingErrorColumn+"_se")
		row = append(row, c.IfErrorLasts.Mean, c.IfErrorLasts.SE)
	}
	table, _ := frames.FromRows(names, [][]any{row}) // The names differ and the row fits them.
	title := fmt.Sprintf("False alarms, tuned on %d seeds and checked on %[1]d others", c.seeds)
	warnings := strings.FieldsFunc(c.warnings, func(r rune) bool { return r == '\n' })
	return table.WithTitle(title).WithNotes(c.misses()...).WithNotes(warnings...)
}

func (c *Calibration) misses() []string {
	// Both the search and the check have sampling error.
	allowed := 3 * math.Sqrt(2*c.Target*(1-c.Target)/float64(c.seeds))
	miss := c.Fresh.Mean - c.Target
	name := policy.Resolve(c.Policy).Name
	switch {
	case miss > allowed:
		return []string{name + ": fresh seeds give more false alarms than the target; use more seeds."}
	case miss < -allowed:
		const note = "%s: no %s in the range comes close to the target; this is the nearest below it."
		return []string{fmt.Sprintf(note, name, c.Parameter)}
	}
	return nil
}
