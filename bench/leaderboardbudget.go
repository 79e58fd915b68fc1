package bench

import (
	"context"
	"math"

	"github.com/auditgame/auditgame/bench/internal/config/param"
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

// spend returns p auditing an honest firm as often as the budget allows. It turns
// the parameter named audits, k, rate, period or base_period. A policy with none of
// them, or that cannot keep the budget, comes back as it was.
func spend(ctx context.Context, cfg Config, p policy.Policy, budget float64) (policy.Policy, error) {
	if spending, ok := withSetting(p, "audits", budget); ok {
		return spending, nil
	}
	if spending, ok := withSetting(p, "k", int(budget)); ok {
		return spending, nil
	}
	if _, ok := withSetting(p, "rate", 0.5); ok {
		rate, _, err := approach(1e-6, 1, budget, func(rate float64) (Estimate, error) {
			candidate, _ := withSetting(p, "rate", rate)
			return honestly(ctx, cfg, candidate, Audits)
		})
		spending, _ := withSetting(p, "rate", rate)
		return spending, err
	}
	horizon := cfg.Env.Horizon
	for _, parameter := range []string{"period", "base_period"} {
		for period := int(math.Ceil(float64(horizon) / (budget + 1))); period <= horizon; period += 1 + period/16 {
			candidate, ok := withSetting(p, parameter, period)
			if !ok || cfg.WithPolicies(candidate).Check() != nil {
				continue
			}
			if audits, err := honestly(ctx, cfg, candidate, Audits); err != nil || audits.Mean <= budget {
				return candidate, err
			}
		}
	}
	return p, nil
}
