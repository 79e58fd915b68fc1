package bench

import (
	"cmp"
	"context"
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/progress"
)

// Budget is what a designed policy may spend on an honest firm. What is left nil or
// zero takes its default; write Audits: new(3.0) for another.
type Budget struct {
	Audits      *float64 `param:"audits" range:"(0,)" doc:"mean audits of an honest firm; default 4"`
	FalseAlarms *float64 `param:"false_alarms" range:"[0.001,1)" doc:"share of trials that may flag an honest firm; default 0.05"`
	// HonestN is also the highest size floor that a policy may set.
	HonestN int `param:"honest_n" range:"[0,)" omit:"zero" doc:"size of the smallest honest firm's reports, below which a policy may flag; 0 means n_max"`
}

// limits are a Budget with its defaults filled in.
type limits struct {
	audits, falseAlarms float64
	honestN             int
}

func (c Config) limits() (limits, error) {
	b, terms := cmp.Or(c.Budget, &Budget{}), c.game().Terms()
	horizon := float64(terms.Horizon)
	l := limits{*cmp.Or(b.Audits, new(min(4, horizon))), *cmp.Or(b.FalseAlarms, new(0.05)), cmp.Or(b.HonestN, terms.NMax)}
	if l.audits > horizon {
		return l, param.At(fmt.Errorf("%v is beyond the horizon of %d rounds", l.audits, terms.Horizon), "design", "audits")
	}
	return l, param.At(terms.CheckN(l.honestN), "design", "honest_n")
}

// DesignOptions adjust a [Design].
type DesignOptions struct {
	// Risk is the firm's, as in [AttackOptions].
	Risk float64
	// Seeds is how many fresh seeds check the chosen policy; zero means 100,000
	// for the paper's game, and fewer for longer trials.
	Seeds int
	// Quick takes a fraction of the time and the seeds, for a first look. It may miss
	// the best of several close policies, and leaves more of the budget unspent.
	Quick bool
}

// Designed is the policy that a [Design] chose. All its figures come from seeds and
// attacks that had no part in the choice.
type Designed struct {
	// WorstCase holds the policy, and its worst case at the risk.
	WorstCase
	// Riskless is its worst overstatement at a risk of 0.
	Riskless Estimate
	// Audits and FalseAlarms are those of an honest firm.
	Audits, FalseAlarms Estimate

	cfg        Config
	limits     limits
	risk       float64
	candidates []*candidate
	winner     *candidate
}

// Design searches for the policy with the smallest worst case within cfg.Budget. It
// tries private schedules with each kind of rule, tuned to the budget, and cfg's own
// policies. It draws its own seeds, and gives the same result at any number of workers.
//
// Its policies flag a report on fewer than Budget.HonestN cases, and may leave
// understatement unflagged: neither costs anything by this measure.
func Design(ctx context.Context, cfg Config, opts DesignOptions) (*Designed, error) {
	cfg, err := cfg.prepareForSearch()
	if err != nil {
		return nil, err
	}
	if err := (AttackOptions{Risk: opts.Risk, Seeds: opts.Seeds}).check(); err != nil {
		return nil, err
	}
	d := &designer{cfg: cfg, risk: opts.Risk, quick: opts.Quick}
	if d.limits, err = cfg.limits(); err != nil {
		return nil, err
	}
	ctx, d.task = progress.Start(ctx, "designing", d.steps())
	defer d.task.Finish()
	best, err := d.choose(ctx)
	if err != nil {
		return nil, err
	}
	return d.verify(ctx, best, cmp.Or(opts.Seeds, d.seeds(checking).Count))
}

// verify measures the chosen policy afresh. The plan that the search held against it
// stays a rival, so that a weaker second attack cannot flatter it.
func (d *designer) verify(ctx context.Context, best *candidate, seeds int) (*Designed, error) {
	result := &Designed{cfg: d.cfg, limits: d.limits, risk: d.risk, candidates: d.tried, winner: best}
	chosen := policy.Labelled(best.policy, "designed")
	fresh := d.seeds(checking)
	fresh.Count = seeds
	var err error
	if result.Audits, result.FalseAlarms, err = d.honest(ctx, chosen, fresh); err != nil {
		return nil, err
	}
	opts := attack.Options{Risk: d.risk, Seeds: seeds, Quick: d.quick, Stream: checking, Rivals: append([]probe.Probe{best.plan}, d.cfg.Probes...)}
	if result.WorstCase, err = d.cfg.worstCase(ctx, chosen, opts, d.task); err != nil {
		return nil, err
	}
	result.Riskless = result.Overstatement
	if d.risk > 0 {
		riskless, err := attack.Solve(ctx, d.cfg.WithPolicies(chosen).game(), attack.Options{Quick: d.quick, Stream: checking, Workers: d.cfg.Workers})
		if err != nil {
			return nil, err
		}
		result.Riskless = Estimate(riskless.Overstatement)
	}
	return result, nil
}

// Config returns the config that was designed for, with the chosen policy as its only one.
func (d *Designed) Config() Config { return d.cfg.WithPolicies(d.Policy) }
