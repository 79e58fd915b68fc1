package calibration

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
)

// Spend returns p auditing an honest firm as often as the budget allows, by the
// setting that its traits name. A policy with none comes back as it was, and one
// that cannot keep the budget as near to it as it gets.
func (t Tuner) Spend(ctx context.Context, p policy.Policy, budget float64) (policy.Policy, error) {
	path := policy.Resolve(p).Budget
	if path == "" {
		return p, nil
	}
	setting, found := param.Lookup(p, path)
	if !found {
		return nil, fmt.Errorf("its Traits give the budget to %q, which is not one of its parameters", path)
	}
	s := spending{t, p, path, budget}
	low, high := setting.Limits()
	horizon := float64(t.Game.Env.Horizon)
	counts := setting.Name == "audits" || setting.Name == "k"
	if counts && low <= budget && budget <= high {
		counted, fits, err := s.byCount(ctx, setting)
		if fits || err != nil {
			return counted, err
		}
	}
	switch {
	case setting.Name == "period" || setting.Name == "base_period":
		return s.byPeriod(ctx)
	case setting.Whole():
		return s.byWholeNumber(ctx, int(max(low, 0)), int(min(high, horizon)))
	case setting.Name == "rate":
		return s.byBisection(ctx, max(low, 0)+tiny, min(high, 1))
	}
	return s.byBisection(ctx, max(low, 0)+tiny, min(high, horizon))
}

// spending is the search for the value at path that spends a budget.
type spending struct {
	Tuner
	policy policy.Policy
	path   string
	budget float64
}

// byCount gives the budget to a setting that counts audits. That need not fit if the
// setting is of a held policy, whose holder may add audits or skip some.
func (s spending) byCount(ctx context.Context, setting param.Setting) (p policy.Policy, fits bool, err error) {
	var count any = s.budget
	if setting.Whole() {
		count = int(s.budget)
	}
	p, err = param.With(s.policy, s.path, count)
	if err != nil || !strings.Contains(s.path, ".") {
		return p, true, err
	}
	held, err := s.Measure(ctx, s.heldIn(p))
	if err != nil {
		return nil, false, err
	}
	whole, err := s.Measure(ctx, p)
	return p, whole.Audits.Mean == held.Audits.Mean, err
}

// heldIn returns the policy inside p that owns the setting.
func (s spending) heldIn(p policy.Policy) policy.Policy {
	owner, _ := param.Lookup(p, s.path[:strings.LastIndex(s.path, ".")]) // It is on the setting's path.
	held, isPolicy := owner.Value.(policy.Policy)
	if !isPolicy {
		return p
	}
	return held
}

// candidates yields the policy at whole values from first to last, skipping those
// that it refuses. Beyond 16 they grow by a sixteenth.
func (s spending) candidates(first, last int) iter.Seq[policy.Policy] {
	return func(yield func(policy.Policy) bool) {
		for value := first; value <= last; value += 1 + value/16 {
			candidate, err := param.With(s.policy, s.path, value)
			if err == nil {
				_, err = policy.Prepare(candidate, s.Game.Terms())
			}
			if err == nil && !yield(candidate) {
				return
			}
		}
	}
}

// byPeriod takes the shortest period that keeps the budget.
func (s spending) byPeriod(ctx context.Context) (policy.Policy, error) {
	horizon := s.Game.Env.Horizon
	shortest := int(math.Ceil(float64(horizon) / (s.budget + 1)))
	nearest := s.policy
	for candidate := range s.candidates(shortest, horizon) {
		outcome, err := s.Measure(ctx, candidate)
		if err != nil || outcome.Audits.Mean <= s.budget {
			return candidate, err
		}
		nearest = candidate
	}
	return nearest, nil
}

// byWholeNumber tries the whole range, since audits may rise or fall along it.
func (s spending) byWholeNumber(ctx context.Context, first, last int) (policy.Policy, error) {
	best, least := s.policy, math.Inf(1)
	for candidate := range s.candidates(first, last) {
		outcome, err := s.Measure(ctx, candidate)
		if err != nil {
			return nil, err
		}
		miss := s.budget - outcome.Audits.Mean
		if miss < 0 { // Any overspending is worse than spending nothing.
			miss = outcome.Audits.Mean
		}
		if miss < least {
			best, least = candidate, miss
		}
	}
	return best, nil
}

func (s spending) byBisection(ctx context.Context, low, high float64) (policy.Policy, error) {
	if _, err := param.With(s.policy, s.path, high); err != nil {
		high -= tiny
	}
	value, _, err := Approach(low, high, s.budget, func(value float64) (engine.Estimate, error) {
		candidate, err := param.With(s.policy, s.path, value)
		if err != nil {
			return engine.Estimate{}, err
		}
		outcome, err := s.Measure(ctx, candidate)
		return outcome.Audits, err
	})
	if err != nil && !errors.Is(err, errOutOfReach) {
		return nil, err
	}
	return param.With(s.policy, s.path, value)
}
