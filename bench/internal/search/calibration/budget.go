package calibration

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

// policyHolder lets param.Set reach a policy alone.
type policyHolder struct {
	Policy policy.Policy `param:"policies"`
}

// withSetting returns p with one of its own parameters changed, and whether it has one so named.
func withSetting(p policy.Policy, parameter string, value any) (policy.Policy, bool) {
	// The rule steps aside, since it may have a parameter of the same name.
	held, err := param.Set(policyHolder{policy.WithRule(p, rule.Wald{})}, parameter, value)
	if err != nil {
		return p, false
	}
	return policy.WithRule(held.Policy, policy.RuleOf(p)), true
}

// Spend returns p auditing an honest firm as often as the budget allows. It turns
// the parameter named audits, k, rate, period or base_period. A policy with none of
// them, or that cannot keep the budget, comes back as it was.
func Spend(p policy.Policy, budget float64, terms env.Terms, audits func(policy.Policy) (engine.Estimate, error)) (policy.Policy, error) {
	if spending, ok := withSetting(p, "audits", budget); ok {
		return spending, nil
	}
	if spending, ok := withSetting(p, "k", int(budget)); ok {
		return spending, nil
	}
	if _, ok := withSetting(p, "rate", 0.5); ok {
		rate, _, err := Approach(1e-6, 1, budget, func(rate float64) (engine.Estimate, error) {
			candidate, _ := withSetting(p, "rate", rate)
			return audits(candidate)
		})
		spending, _ := withSetting(p, "rate", rate)
		return spending, err
	}
	horizon := terms.Horizon
	for _, parameter := range []string{"period", "base_period"} {
		for period := int(math.Ceil(float64(horizon) / (budget + 1))); period <= horizon; period += 1 + period/16 {
			candidate, ok := withSetting(p, parameter, period)
			if _, err := policy.Prepare(candidate, terms); !ok || err != nil {
				continue
			}
			if audits, err := audits(candidate); err != nil || audits.Mean <= budget {
				return candidate, err
			}
		}
	}
	return p, nil
}
