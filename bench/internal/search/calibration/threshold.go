package calibration

import (
	"cmp"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/rule"
)

// Threshold says which setting of a rule to turn, as bench.Threshold describes.
type Threshold struct {
	Parameter string
	Low, High float64
	Rule      func(value float64) rule.Rule
}

// Dial is a [Threshold] of one rule, with its defaults filled in.
type Dial struct {
	Parameter string
	Low, High float64
	Rule      func(value float64) (rule.Rule, error)
}

// tiny keeps a search off the open end of a range.
const tiny = 1e-6

// Dial returns what turns t in r.
func (t Threshold) Dial(r rule.Rule) (Dial, error) {
	dial := Dial{Low: t.Low, High: t.High}
	if t.Rule != nil {
		dial.Parameter, dial.Rule = cmp.Or(t.Parameter, "threshold"), t.madeRule
	} else {
		dial.Parameter = cmp.Or(t.Parameter, ThresholdOf(r))
		dial.Rule = turning(param.Complete(r), dial.Parameter)
	}
	if dial.Parameter == "" {
		return dial, fmt.Errorf("rule %q has no plain threshold; set Threshold.Parameter, or Threshold.Rule", r.Name())
	}
	if dial.Low == 0 && dial.High == 0 {
		dial.Low, dial.High = tiny, 1000
		if _, err := dial.Rule(dial.High); err != nil {
			dial.High = 1 - tiny
		}
	}
	if !(dial.Low < dial.High) || math.IsInf(dial.High-dial.Low, 0) {
		return dial, fmt.Errorf("Threshold.Low must be below High, and both finite, not %v and %v", t.Low, t.High)
	}
	return dial, nil
}

func (t Threshold) madeRule(value float64) (rule.Rule, error) {
	made := t.Rule(value)
	if made == nil {
		return nil, fmt.Errorf("Threshold.Rule returned no rule for %v", value)
	}
	return made, nil
}

// turning returns what makes r with a value in its parameter.
func turning(r rule.Rule, parameter string) func(float64) (rule.Rule, error) {
	type holder struct {
		Rule rule.Rule `param:"rule"`
	}
	_, exact := param.Lookup(r, parameter)
	return func(value float64) (rule.Rule, error) {
		if exact {
			return param.With(r, parameter, value)
		}
		held, err := param.Set(holder{r}, parameter, value)
		return held.Rule, err
	}
}

// ThresholdOf returns the parameter that sets r's false alarms, or "".
func ThresholdOf(r rule.Rule) string {
	path := param.FindPath(r, "threshold", "z", "h", "posterior", "alpha", "limit")
	settings := param.Settings(r)
	if path != "" || len(settings) != 1 {
		return path
	}
	held := param.Held(r)
	if len(held) == 0 || held[0].Key == "" {
		return settings[0].Name
	}
	inner := ThresholdOf(held[0].Part)
	if inner == "" {
		return ""
	}
	return held[0].Key + "." + inner
}
