package bench

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/rule"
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

// ruleHolder lets param.Set reach a rule alone.
type ruleHolder struct {
	Rule rule.Rule `param:"rule"`
}

// resolve fills in t's defaults for r, and returns what makes the rule for a value.
func (t Threshold) resolve(r rule.Rule) (Threshold, func(float64) (rule.Rule, error), error) {
	r = param.Complete(r)
	ruleAt := func(value float64) (rule.Rule, error) {
		if t.Rule != nil {
			if made := t.Rule(value); made != nil {
				return made, nil
			}
			return nil, fmt.Errorf("Threshold.Rule returned no rule for %v", value)
		}
		held, err := param.Set(ruleHolder{r}, t.Parameter, value)
		return held.Rule, cmp.Or(err, param.Check(held.Rule))
	}
	if t.Rule != nil {
		t.Parameter = cmp.Or(t.Parameter, "threshold")
	}
	if t.Parameter = cmp.Or(t.Parameter, thresholdOf(r)); t.Parameter == "" {
		return t, nil, fmt.Errorf("rule %q has no plain threshold; set Threshold.Parameter, or Threshold.Rule", r.Name())
	}
	if t.Low == 0 && t.High == 0 {
		const tiny = 1e-6
		t.Low, t.High = tiny, 1000
		if _, err := ruleAt(t.High); err != nil {
			t.High = 1 - tiny
		}
	}
	if !(t.Low < t.High) || math.IsInf(t.High-t.Low, 0) {
		return t, nil, fmt.Errorf("Threshold.Low must be below High, and both finite, not %v and %v", t.Low, t.High)
	}
	return t, ruleAt, nil
}

// thresholdOf returns the parameter that sets r's false alarms, or "".
func thresholdOf(r rule.Rule) string {
	fields := param.Fields(reflect.TypeOf(r))
	for _, name := range []string{"threshold", "z", "h", "posterior", "alpha"} {
		if slices.ContainsFunc(fields, func(f param.Field) bool { return f.Name == name }) {
			return name
		}
	}
	if len(fields) == 1 {
		return fields[0].Name
	}
	return ""
}
