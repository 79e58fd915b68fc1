package bench

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/progress"
)

// Where a candidate comes from.
const (
	fromSearch   = "search"
	fromFrontier = "frontier" // the best recipe at another budget
	fromConfig   = "config"
	fromPaper    = "paper"
)

// candidate is a policy, or a recipe for one, with how it did.
type candidate struct {
	name, source string
	recipe       *recipe
	policy       policy.Policy
	threshold    float64 // of the recipe's rule

	audits, falseAlarms Estimate
	eligible            bool // within the limits
	plan                probe.Probe
	worst               float64
}

type designer struct {
	cfg    Config
	limits limits
	risk   float64
	quick  bool
	task   *progress.Task
	tried  []*candidate
}

// The stages of a design, each with seeds of its own.
const (
	screening = iota + 1
	deciding
	checking
)

const finalists = 3

// frontierBudgets are multiples of the audit budget.
var frontierBudgets = []float64{0.5, 0.75, 1.5, 2}

func (d *designer) steps() int64 {
	const verifying = 3
	searched := len(judges) + len(schedules(1))
	return int64(searched + len(d.cfg.Policies) + len(Default().Policies) + finalists + len(frontierBudgets) + verifying)
}

// seeds returns those on which a stage measures an honest firm.
func (d *designer) seeds(stage uint64) Seeds {
	const apart, paperRounds, fewestAlarms = 1_000_000_000_000, 12, 100
	count := 100_000
	if stage == screening {
		count = 8192
	}
	if d.quick {
		count /= 4
	}
	count = count * paperRounds / max(d.cfg.Env.Horizon*max(len(d.cfg.Env.Metrics), 1), paperRounds)
	return Seeds{First: stage * apart, Count: max(count, int(fewestAlarms/d.limits.falseAlarms))}
}

// choose varies the rule, then the schedule, then the floor, each time keeping the
// best, and lets a full attack decide among the few best of all.
func (d *designer) choose(ctx context.Context) (*candidate, error) {
	if err := d.screen(ctx, d.given()); err != nil {
		return nil, err
	}
	all := schedules(d.cfg.Env.Horizon)
	best := recipe{all[0], judges[0], d.limits.honestN > d.cfg.Env.NMin, d.limits.audits}
	for _, step := range []struct {
		options int
		set     func(r *recipe, i int)
	}{
		{len(judges), func(r *recipe, i int) { r.judge = judges[i] }},
		{len(all), func(r *recipe, i int) { r.schedule = all[i] }},
		{1, func(r *recipe, _ int) { r.floor = false }},
	} {
		var batch []*candidate
		for i := range step.options {
			r := best
			step.set(&r, i)
			if !slices.ContainsFunc(d.tried, func(c *candidate) bool { return c.name == r.name() }) {
				batch = append(batch, &candidate{name: r.name(), source: fromSearch, recipe: &r})
			}
		}
		if err := d.screen(ctx, batch); err != nil {
			return nil, err
		}
		if ranked := slices.DeleteFunc(d.ranked(), func(c *candidate) bool { return c.recipe == nil }); len(ranked) > 0 {
			best = *ranked[0].recipe
		}
	}
	winner, err := d.decide(ctx)
	if err != nil {
		return nil, err
	}
	return winner, d.screen(ctx, d.frontier(*cmp.Or(winner.recipe, &best)))
}

// given returns those of the paper's policies that fit the horizon, and the config's.
func (d *designer) given() (batch []*candidate) {
	paper := Default().Policies
	for _, p := range paper {
		if d.cfg.WithPolicies(p).Check() == nil {
			batch = append(batch, &candidate{name: p.Name(), source: fromPaper, policy: p})
		}
	}
	for _, p := range d.cfg.Policies {
		if slices.ContainsFunc(paper, func(q policy.Policy) bool { return reflect.DeepEqual(p, q) }) {
			d.task.Add(1)
		} else {
			batch = append(batch, &candidate{name: p.Name(), source: fromConfig, policy: p})
		}
	}
	return batch
}

func (d *designer) frontier(r recipe) (batch []*candidate) {
	for _, times := range frontierBudgets {
		if other := r; times*r.audits <= float64(d.cfg.Env.Horizon) {
			other.audits *= times
			batch = append(batch, &candidate{name: r.name(), source: fromFrontier, recipe: &other})
		}
	}
	return batch
}

// screen tunes and measures candidates on few seeds, and attacks them quickly. It
// drops a recipe that cannot be tuned to the limits in this game.
func (d *designer) screen(ctx context.Context, batch []*candidate) error {
	err := parallel.Each(len(batch), d.cfg.Workers, func(i int) (err error) {
		defer d.task.Add(1)
		c, seeds := batch[i], d.seeds(screening)
		if r := c.recipe; r != nil {
			if c.policy, c.threshold, err = d.build(ctx, *r, seeds, r.judge.low, r.judge.high); err != nil {
				c.policy = nil
				return ctx.Err()
			}
		}
		if err := d.measure(ctx, c, seeds); err != nil {
			return err
		}
		return d.attack(ctx, c, screening, d.cfg.Probes)
	})
	d.tried = append(d.tried, slices.DeleteFunc(batch, func(c *candidate) bool { return c.policy == nil })...)
	return err
}

func (d *designer) measure(ctx context.Context, c *candidate, seeds Seeds) (err error) {
	c.audits, c.falseAlarms, err = d.honest(ctx, c.policy, seeds)
	c.eligible = c.source != fromFrontier && d.limits.metBy(c.audits, c.falseAlarms)
	return err
}

// refine tunes and measures a candidate on many seeds, which leave less of the
// budget unspent for fear of sampling error.
func (d *designer) refine(ctx context.Context, c *candidate) error {
	const near = 1.3
	seeds := d.seeds(deciding)
	if r := c.recipe; r != nil {
		// If the threshold is not near its old value, the policy is measured as it is.
		if p, _, err := d.build(ctx, *r, seeds, max(c.threshold/near, r.judge.low), min(c.threshold*near, r.judge.high)); err == nil {
			c.policy = p
		}
	}
	return d.measure(ctx, c, seeds)
}

func (d *designer) attack(ctx context.Context, c *candidate, stage uint64, rivals []probe.Probe) (err error) {
	// A plan that was found against one policy may expose another that was attacked badly.
	rivals = slices.Clone(rivals)
	for i, rival := range rivals {
		if plan, ok := rival.(probe.Plan); ok {
			plan.Rule = policy.RuleOf(c.policy)
			rivals[i] = plan
		}
	}
	c.plan, c.worst, err = attack.Search(ctx, d.cfg.WithPolicies(c.policy).game(), attack.Options{
		Risk: d.risk, Quick: stage == screening, Stream: stage, Rivals: rivals, Workers: d.cfg.Workers,
	})
	return err
}

// ranked returns the eligible candidates, best first.
func (d *designer) ranked() []*candidate {
	ranked := slices.DeleteFunc(slices.Clone(d.tried), func(c *candidate) bool { return !c.eligible })
	slices.SortStableFunc(ranked, func(a, b *candidate) int { return cmp.Compare(a.worst, b.worst) })
	return ranked
}

// decide attacks the best candidates in full, until the best of all is one of them
// and keeps within the limits on many seeds.
func (d *designer) decide(ctx context.Context) (*candidate, error) {
	decided := map[*candidate]bool{}
	for {
		ranked := d.ranked()
		if len(ranked) == 0 {
			return nil, errors.New("no policy that was tried keeps within the budget; allow more audits or false alarms")
		}
		best := ranked[0]
		if d.quick {
			return best, nil
		}
		if decided[best] {
			if err := d.refine(ctx, best); err != nil || best.eligible {
				return best, err
			}
			continue
		}
		batch := slices.DeleteFunc(ranked[:min(len(ranked), finalists)], func(c *candidate) bool { return decided[c] })
		rivals := slices.Clone(d.cfg.Probes)
		for _, c := range batch {
			decided[c], rivals = true, append(rivals, c.plan)
		}
		if err := parallel.Each(len(batch), d.cfg.Workers, func(i int) error {
			defer d.task.Add(1)
			return d.attack(ctx, batch[i], deciding, rivals)
		}); err != nil {
			return nil, err
		}
	}
}
