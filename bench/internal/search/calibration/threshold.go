package calibration

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/rule"
)

// Threshold is the setting of a rule that is turned, as bench.Threshold describes it.
type Threshold struct {
	Parameter string
	Low, High float64
	Rule      func(value float64) rule.Rule
}

// ruleHolder lets param.Set reach a rule alone.
type ruleHolder struct {
	Rule rule.Rule `param:"rule"`
}

// Resolve fills in t's defaults for r, and returns what makes the rule for a value.
func (t Threshold) Resolve(r rule.Rule) (Threshold, func(float64) (rule.Rule, error), error) {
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
	if t.Parameter = cmp.Or(t.Parameter, ThresholdOf(r)); t.Parameter == "" {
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

// ThresholdOf returns the parameter that sets r's false alarms, or "".
func ThresholdOf(r rule.Rule) string {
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
