package calibration

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

// Replan makes a rule that plans for a number of audits follow its policy from
// before to after a change of budget, since audits beyond its plan may never flag.
// The notes say what the user should know of it.
func (t Tuner) Replan(ctx context.Context, before, after policy.Policy) (_ policy.Policy, notes []string, _ error) {
	judge := policy.Resolve(after).Rule
	plan := planOf(judge)
	if plan.looks == 0 {
		return after, nil, nil
	}
	was, err := t.Measure(ctx, before)
	if err != nil {
		return nil, nil, err
	}
	now, err := t.Measure(ctx, after)
	if err != nil {
		return nil, nil, err
	}
	horizon := t.Game.Env.Horizon
	looks := plan.following(was.Audits.Mean, now.Audits.Mean, horizon)
	if looks != plan.looks {
		judge, err = plan.changed(judge, looks)
		const note = "its rule now plans for %d audits of equal weight, not %d."
		notes = append(notes, fmt.Sprintf(note, looks, plan.looks))
	}
	if now.Audits.SE > 0 && looks < horizon {
		const note = "its rule plans for %d audits, but a trial may have more; looks of 0 allows for any number."
		notes = append(notes, fmt.Sprintf(note, looks))
	}
	return policy.WithRule(after, judge), notes, err
}

// plan is the audits that a rule counts on: a number of looks, or a list of fractions.
type plan struct {
	looks, most              int // looks is 0 if there is no plan
	looksPath, fractionsPath string
}

func planOf(r rule.Rule) plan {
	p := plan{looksPath: param.FindPath(r, "looks")}
	setting, found := param.Lookup(r, p.looksPath)
	if !found {
		return p
	}
	_, most := setting.Limits()
	p.most = int(min(most, math.MaxInt32))
	p.looks, _ = setting.Value.(int)
	path := strings.TrimSuffix(p.looksPath, "looks") + "fractions"
	setting, _ = param.Lookup(r, path)
	fractions, _ := setting.Value.([]float64)
	if len(fractions) > 0 {
		p.looks, p.fractionsPath = len(fractions), path
	}
	return p
}

// following keeps the plan's proportion to the mean audits, and covers at least those.
func (p plan) following(was, now float64, horizon int) int {
	const rounding = 1e-9
	if math.Abs(now-was) < rounding && float64(p.looks) > now-rounding {
		return p.looks
	}
	looks := max(math.Round(float64(p.looks)*now/max(was, 1)), math.Ceil(now-rounding), 1)
	return min(int(looks), horizon, p.most)
}

func (p plan) changed(r rule.Rule, looks int) (rule.Rule, error) {
	r, err := param.With(r, p.looksPath, looks)
	if err != nil || p.fractionsPath == "" {
		return r, err
	}
	return param.With(r, p.fractionsPath, []float64(nil))
}
