package bench

import (
	"cmp"
	"context"
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/internal/search/design"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/progress"
)

// Budget is what a designed policy may spend on an honest firm. What is left nil or
// zero takes its default; write Audits: new(3.0) for another.
type Budget struct {
	Audits      *float64 `param:"audits" range:"(0,)" doc:"mean audits of an honest firm; default 4, or a firm's share of campaign.audits_per_period"`
	FalseAlarms *float64 `param:"false_alarms" range:"[0.001,1)" doc:"share of trials that may flag an honest firm; default 0.05"`
	// HonestN is also the size floor of the policies that the search builds. If it is 0 and
	// Config.Honest is set, it is the fewest cases that this probe reports on.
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
	l := limits{
		audits:      *cmp.Or(b.Audits, new(min(4, horizon))),
		falseAlarms: *cmp.Or(b.FalseAlarms, new(0.05)),
		honestN:     cmp.Or(b.HonestN, terms.NMax),
	}
	if l.audits > horizon {
		return l, param.At(fmt.Errorf("%v is beyond the horizon of %d rounds", l.audits, terms.Horizon),
			"design", "audits")
	}
	return l, param.At(terms.CheckN(l.honestN), "design", "honest_n")
}

// DesignOptions adjust a [Design].
type DesignOptions struct {
	// Risk is the detection rate that the firm accepts beyond that of reporting the exact
	// truth, as with AddedRisk in [AttackOptions].
	Risk float64
	// Seeds is how many fresh seeds check the chosen policy; zero means 100,000
	// for the paper's game, and fewer for longer trials.
	Seeds int
	// Quick takes a fraction of the time and the seeds, for a first look. It may miss
	// the best of several close policies, and leaves more of the budget unspent.
	Quick bool
}

// Designed is the policy that a [Design] chose; [policy.Describe] puts it in words. All
// its estimates come from seeds that had no part in the choice.
type Designed struct {
	// WorstCase holds the policy, and its worst case and upper bound at the risk.
	WorstCase
	// Riskless is its worst overstatement at an added risk of 0.
	Riskless Estimate
	// Audits and FalseAlarms are those of the honest firm that gets the most.
	Audits, FalseAlarms Estimate
	// FalseAlarmsIfErrorDoubled are those of honest firms that err twice as much as was assumed.
	FalseAlarmsIfErrorDoubled Estimate
	// FalseAlarmsIfErrorLasts are those of honest firms that repeat half of their error's variance
	// in every round. It is nil in a design that was saved without it.
	FalseAlarmsIfErrorLasts *Estimate
	// Power is how often it flags a firm that adds Drift to an honest sample of full size.
	Power Estimate
	Drift float64

	cfg        Config
	limits     limits
	risk       float64
	firms      int // on the campaign's roster, or 0
	candidates *frames.Frame
	notes      []string
}

// Design searches for the policy with the lowest upper bound on its worst case, within
// cfg.Budget. It tries [policy.SpotCheck] with several rules and uneven chances of an audit,
// and cfg's own policies as they are. A policy without a bound wins only if none has one.
// The paper's probes and policies are left out where they do not fit the environment.
// It draws its own seeds, and gives the same result at any number of workers.
//
// Its policies flag an audited report on fewer than Budget.HonestN cases, and may leave
// understatement unflagged: neither costs anything by this measure.
func Design(ctx context.Context, cfg Config, opts DesignOptions) (*Designed, error) {
	cfg, err := cfg.withoutUnfitDefaults().prepareForSearch()
	if err != nil {
		return nil, err
	}
	if err := (AttackOptions{Risk: opts.Risk, Seeds: opts.Seeds}).check(); err != nil {
		return nil, err
	}
	d := &Designed{risk: opts.Risk, Drift: cfg.smallDrift()}
	if d.cfg, d.firms, err = cfg.withCampaignBudget(); err != nil {
		return nil, err
	}
	if d.limits, err = d.cfg.limits(); err != nil {
		return nil, err
	}
	problem := &design.Problem{
		Game: cfg.game(), Audits: d.limits.audits, FalseAlarms: d.limits.falseAlarms,
		Drift: probe.Noisy{Probe: probe.Drift{Delta: d.Drift}},
		Risk:  opts.Risk, Quick: opts.Quick, Workers: cfg.Workers, Given: cfg.givenCandidates(),
	}
	const verifying = 2
	ctx, task := progress.Start(ctx, "designing", problem.Steps()+verifying)
	defer task.Finish()
	if problem.Firms, err = cfg.honestFirms(ctx, problem, d.limits.honestN); err != nil {
		return nil, err
	}
	d.limits.honestN = problem.Firms.Smallest
	winner, tried, err := problem.Choose(ctx, task)
	if err != nil {
		return nil, err
	}
	if err := d.verify(ctx, problem, winner, opts.Seeds, task); err != nil {
		return nil, err
	}
	d.candidates, d.notes = candidatesTable(tried), d.explain(problem, winner, tried)
	return d, nil
}

// givenCandidates returns those of the paper's policies that fit the horizon, and the config's.
func (c Config) givenCandidates() (given []design.Candidate) {
	paper := Default().Policies
	for _, p := range paper {
		if c.WithPolicies(p).Check() == nil {
			given = append(given, design.Candidate{Name: p.Name(), Source: design.FromPaper, Policy: p})
		}
	}
	filler := standIn()
	for _, p := range c.Policies {
		if !isAmong(p, paper) && !param.Same(p, filler) {
			given = append(given, design.Candidate{Name: p.Name(), Source: design.FromConfig, Policy: p})
		}
	}
	return given
}

// verify measures the winner on fresh seeds. A plan that a search held against it stays a
// rival, so that a weaker second search cannot flatter it.
func (d *Designed) verify(
	ctx context.Context, problem *design.Problem, winner *design.Candidate, seeds int, task *progress.Task,
) error {
	chosen := policy.Labelled(winner.Policy, "designed")
	fresh := problem.Seeds(design.Checking)
	fresh.Count = cmp.Or(seeds, fresh.Count)
	outcome, err := problem.Measure(ctx, chosen, fresh, problem.Firms.Probes...)
	if err != nil {
		return err
	}
	d.Audits, d.FalseAlarms, d.Power = Estimate(outcome.Audits), Estimate(outcome.FalseAlarms), Estimate(outcome.Power)
	doubled, err := problem.FalseAlarmsOn(ctx, chosen, fresh, d.erringFirms(problem.Firms, twiceTheError)...)
	if err != nil {
		return err
	}
	lasting, err := problem.FalseAlarmsOn(ctx, chosen, fresh, d.erringFirms(problem.Firms, withLastingError)...)
	if err != nil {
		return err
	}
	d.FalseAlarmsIfErrorDoubled, d.FalseAlarmsIfErrorLasts = Estimate(doubled), new(Estimate(lasting))

	opts := attack.Options{Risk: d.risk, AddedRisk: true, Seeds: fresh.Count, Stream: design.Checking}
	if !winner.Bounded() {
		opts.Quick, opts.Rivals = problem.Quick, append([]probe.Probe{winner.Plan}, d.cfg.Probes...)
	}
	if d.WorstCase, err = d.cfg.worstCase(ctx, chosen, opts, task); err != nil {
		return err
	}
	d.Riskless = d.Overstatement
	if d.risk == 0 {
		return nil
	}
	// Without the lottery of a risk, few seeds give a small standard error.
	const fewest = 1000
	opts.Risk, opts.Rivals, opts.Seeds = 0, nil, min(opts.Seeds, max(opts.Seeds/8, fewest))
	riskless, err := attack.Solve(ctx, d.cfg.WithPolicies(chosen).game(), d.cfg.attacking(opts))
	d.Riskless = Estimate(riskless.Overstatement)
	return err
}

// Config returns the design's config with the chosen policy. In a campaign, that policy then
// runs for each firm, in place of a number of audits per period.
func (d *Designed) Config() Config {
	cfg := d.cfg.WithPolicies(d.Policy)
	if cfg.Campaign != nil {
		c := cfg.Campaign
		cfg.Campaign = &Campaign{
			Start: c.Start, Every: c.Every, Roster: c.Roster, FDR: c.FDR, PublicSource: c.PublicSource, PublicValue: c.PublicValue,
			Reading: c.Reading,
		}
		if !c.isVersion2() {
			cfg.Campaign.Amendments = c.Amendments
		}
	}
	return cfg
}
