package bench

import (
	"context"
	"math"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/search/calibration"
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

// judge is a family of rules, with the range of its threshold.
type judge struct {
	name      string
	rule      rule.Rule
	low, high float64
	oneSided  bool
}

const leastAlpha, mostAlpha = 1e-4, 0.95

var judges = []judge{
	{"one-sided obrien_fleming", rule.OBrienFleming{OneSided: true}, leastAlpha, mostAlpha, true},
	{"one-sided pocock", rule.Pocock{OneSided: true}, leastAlpha, mostAlpha, true},
	{"obrien_fleming", rule.OBrienFleming{}, leastAlpha, mostAlpha, false},
	{"cusum (k=0.1)", rule.CUSUM{K: 0.1}, 0.1, 100, false},
	{"cusum (k=0.5)", rule.CUSUM{K: 0.5}, 0.1, 100, false},
	{"e_process", rule.EProcess{}, leastAlpha, mostAlpha, false},
	{"wald", rule.Wald{}, 0.1, 20, false},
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

func (d *designer) dress(r recipe, audits float64, judge rule.Rule) policy.Policy {
	p := r.schedule.at(audits)
	if r.floor {
		p = policy.SampleWatch{Share: 1, NRecord: d.limits.honestN, Policy: p}
	}
	return policy.Private(policy.WithRule(p, judge))
}

// build tunes a recipe to the limits, on the given seeds, with the rule's threshold
// from low to high. It returns the policy and that threshold.
func (d *designer) build(ctx context.Context, r recipe, seeds Seeds, low, high float64) (policy.Policy, float64, error) {
	audits, err := d.pace(ctx, r, seeds)
	if err != nil {
		return nil, 0, err
	}
	dial, err := calibration.Threshold{Low: low, High: high}.Dial(r.judge.rule)
	if err != nil {
		return nil, 0, err
	}
	policyAt := func(value float64) (policy.Policy, error) {
		judge, err := dial.Rule(roundedDown(value))
		return d.dress(r, audits, judge), err
	}
	value, _, err := calibration.Approach(low, high, d.limits.falseAlarms, func(value float64) (engine.Estimate, error) {
		p, err := policyAt(value)
		if err != nil {
			return engine.Estimate{}, err
		}
		_, falseAlarms, err := d.honest(ctx, p, seeds)
		return engine.Estimate(atMost(falseAlarms)), err
	})
	if err != nil {
		return nil, 0, err
	}
	p, err := policyAt(value)
	return p, value, err
}

// pace returns what to ask of a schedule so that it keeps to the recipe's audits.
func (d *designer) pace(ctx context.Context, r recipe, seeds Seeds) (float64, error) {
	const mostSteps, under = 8, 0.999
	asked := r.audits
	for step := 0; r.schedule.tuned && step < mostSteps; step++ {
		spent, _, err := d.honest(ctx, d.dress(r, asked, rule.Wald{}), seeds)
		if err != nil || atMost(spent).Mean <= r.audits {
			return asked, err
		}
		asked *= under * r.audits / atMost(spent).Mean
	}
	return asked, nil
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
