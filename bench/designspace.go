package bench

import (
	"context"
	"math"

	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// schedule is a family of policies, from few audits to many.
type schedule struct {
	name string
	// at returns the one that audits about so many rounds of an honest firm.
	at func(audits float64) policy.Policy
	// tuned says that the number is only a guide, to be adjusted by measuring.
	tuned bool
}

// schedules starts with the likely best: a steady chance leaves no round safer than another.
func schedules(horizon int) []schedule {
	responsive := func(alertness float64) func(float64) policy.Policy {
		return func(audits float64) policy.Policy {
			rate := roundedDown(audits / float64(horizon))
			return policy.Responsive{Rate: rate, Alert: min(alertness*rate, 1), Trigger: 1.5}
		}
	}
	return []schedule{
		{"steady chance", responsive(1), true},
		{"doubled chance on suspicion", responsive(2), true},
		{"sequential", func(audits float64) policy.Policy { return policy.Sequential{Audits: roundedDown(audits)} }, true},
		{"scheduled_random", func(audits float64) policy.Policy { return policy.ScheduledRandom{K: max(int(audits), 1), Seed: 42} }, false},
		{"stratified", func(audits float64) policy.Policy { return policy.Stratified{K: max(int(audits), 1)} }, false},
	}
}

// judge is a family of rules, from few false alarms to many.
type judge struct {
	name     string
	rule     rule.Rule
	oneSided bool
}

var judges = []judge{
	{"one-sided obrien_fleming", rule.OBrienFleming{Alpha: 0.05, OneSided: true}, true},
	{"one-sided pocock", rule.Pocock{Alpha: 0.05, OneSided: true}, true},
	{"obrien_fleming", rule.OBrienFleming{Alpha: 0.05}, false},
	{"cusum (k=0.1)", rule.CUSUM{K: 0.1, H: 4}, false},
	{"cusum (k=0.5)", rule.CUSUM{K: 0.5, H: 4}, false},
	{"e_process", rule.EProcess{Alpha: 0.05}, false},
	{"wald", rule.Wald{Z: 1.96}, false},
}

// recipe makes a private policy for a budget.
type recipe struct {
	schedule schedule
	judge    judge
	floor    bool
	audits   float64
}

func (r recipe) name() string {
	name := r.schedule.name + ", " + r.judge.name
	if r.floor {
		name += ", floor"
	}
	return name
}

// roundedDown keeps four digits, so that a config is readable.
func roundedDown(x float64) float64 {
	scale := math.Pow(10, 3-math.Floor(math.Log10(x)))
	return math.Floor(x*scale) / scale
}

// build tunes a recipe to the limits, on the given seeds.
func (d *designer) build(ctx context.Context, r recipe, seeds Seeds) (policy.Policy, error) {
	dress := func(p policy.Policy, judge rule.Rule) policy.Policy {
		if r.floor {
			p = policy.SampleWatch{Share: 1, NRecord: d.limits.honestN, Policy: p}
		}
		return policy.Private(policy.WithRule(p, judge))
	}
	audits := r.audits
	if r.schedule.tuned {
		var err error
		audits, _, err = approach(r.audits/4, r.audits, r.audits, func(audits float64) (Estimate, error) {
			spent, _, err := d.honest(ctx, dress(r.schedule.at(audits), rule.Wald{}), seeds)
			return atMost(spent), err
		})
		if err != nil {
			return nil, err
		}
	}
	threshold, ruleAt, err := Threshold{}.resolve(r.judge.rule)
	if err != nil {
		return nil, err
	}
	policyAt := func(value float64) (policy.Policy, error) {
		judge, err := ruleAt(roundedDown(value))
		return dress(r.schedule.at(audits), judge), err
	}
	value, _, err := approach(threshold.Low, threshold.High, d.limits.falseAlarms, func(value float64) (Estimate, error) {
		p, err := policyAt(value)
		if err != nil {
			return Estimate{}, err
		}
		_, falseAlarms, err := d.honest(ctx, p, seeds)
		return atMost(falseAlarms), err
	})
	if err != nil {
		return nil, err
	}
	return policyAt(value)
}

// chance is the standard errors by which a measure may miss a limit by chance.
const chance = 2

// atMost is what a policy is tuned by, so that it keeps its limit on other seeds too.
func atMost(e Estimate) Estimate { return Estimate{e.Mean + chance*e.SE, e.SE} }

func (l limits) metBy(audits, falseAlarms Estimate) bool {
	const rounding = 1e-9
	keeps := func(e Estimate, limit float64) bool { return !(e.Mean-chance*e.SE > limit+rounding) }
	return keeps(audits, l.audits) && keeps(falseAlarms, l.falseAlarms)
}

// honest measures p against the smallest honest firm.
func (d *designer) honest(ctx context.Context, p policy.Policy, seeds Seeds) (audits, falseAlarms Estimate, err error) {
	cfg := d.cfg.WithProbes(probe.HonestNoisy{N: d.limits.honestN}).WithPolicies(p)
	cfg.Seeds = seeds
	res, err := Run(ctx, cfg)
	if err != nil {
		return audits, falseAlarms, err
	}
	return res.at(0, 0, Audits), res.at(0, 0, DetectionRate), nil
}
