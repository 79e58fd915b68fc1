package bench

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/progress"
)

// AttackOptions adjust an [Attack].
type AttackOptions struct {
	// Risk is the highest detection rate that the firm accepts. Zero means none;
	// the command's default is 0.05.
	Risk float64
	// AddedRisk counts only the risk beyond that of reporting the exact truth, so
	// that an auditor gains nothing by flagging at random.
	AddedRisk bool
	// Curve also finds the worst case at risks from 0 to 0.5: see [WorstCases.Curve].
	Curve bool
	// Blind solves for a firm that does not react to past audits.
	Blind bool
	// Seeds is how many fresh seeds measure each plan. Zero means the most that chose
	// any: 100,000 for the paper's game, fewer for longer trials or if all rules are slow.
	Seeds int
}

// WorstCase is the most that a firm was found to get away with under one policy.
type WorstCase struct {
	Policy policy.Policy
	// Plan is a [probe.Plan], or one of the config's probes if that did better.
	Plan                         probe.Probe
	Overstatement, DetectionRate Estimate
	// UpperBound is a mean overstatement that no firm can pass within the risk. It is
	// +Inf where there is none, and the notes of the table then say why.
	UpperBound float64
	// Blind is the overstatement of a firm that does not react to past audits.
	Blind Estimate
	// Exact says that the plan comes within 0.25% of a proven upper bound.
	// Otherwise the worst case lies between Overstatement and UpperBound.
	Exact bool
	// WithinRisk says that DetectionRate is at most the risk, but for sampling
	// error. It is false where even an honest firm is flagged more often.
	WithinRisk bool
	// Seeds measured the plan, and had no part in finding it.
	Seeds Seeds

	noBound string  // why there is none
	allowed float64 // the detection rate that the risk comes to
}

// WorstCases is the result of an [Attack].
type WorstCases struct {
	// Cases has one for each policy, in the config's order.
	Cases []WorstCase

	cfg  Config
	opts AttackOptions
	// By the name of the policy, as a user may reorder or drop cases.
	falseAlarms map[string]Estimate
	curves      map[string][]curvePoint
}

// Attack finds, for each policy of cfg, the reporting plan with the largest mean
// total overstatement whose detection rate is at most the risk, and where it can a
// bound that no plan passes. The plan goes by all that a probe may know, past audits
// included. Attack draws its own seeds, and gives the same result at any number of workers.
func Attack(ctx context.Context, cfg Config, opts AttackOptions) (*WorstCases, error) {
	cfg, err := cfg.prepareForSearch()
	if err != nil {
		return nil, err
	}
	if err := opts.check(); err != nil {
		return nil, err
	}
	for _, p := range cfg.Policies {
		if attack.TooLarge(ctx, cfg.WithPolicies(p).game()) {
			progress.Notice(ctx, fmt.Sprintf("%s: the game is too large to solve, so there will be no upper bound; "+
				"searching for a plan instead", p.Name()))
		}
	}
	count := len(cfg.Policies)
	ctx, task := progress.Start(ctx, "attacks", 3*int64(count))
	defer task.Finish()
	cases, falseAlarms, curves := make([]WorstCase, count), make([]Estimate, count), make([][]curvePoint, count)
	solving := attack.Options{
		Risk: opts.Risk, AddedRisk: opts.AddedRisk, Blind: opts.Blind, Seeds: opts.Seeds, Rivals: cfg.rivals(),
	}
	measuring := solving
	measuring.Seeds = cmp.Or(opts.Seeds, cfg.freshSeeds(ctx))
	// Each holds the tables of a solution, and uses all workers to play.
	const mostAtOnce = 2
	err = parallel.Each(count, min(cmp.Or(cfg.Workers, runtime.GOMAXPROCS(0)), mostAtOnce), func(i int) (err error) {
		defer task.Add(1)
		cases[i], err = cfg.worstCase(ctx, cfg.Policies[i], measuring, task)
		if err == nil {
			falseAlarms[i], err = cfg.falseAlarmsBeside(ctx, cases[i])
		}
		if err == nil && opts.Curve {
			curves[i], err = cfg.curve(ctx, cfg.Policies[i], solving)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	result := newWorstCases(cfg, opts)
	for i, c := range cases {
		result.add(c, falseAlarms[i], curves[i])
	}
	return result, nil
}

// freshSeeds returns one number of seeds for all plans, so that one config replays them all.
func (c Config) freshSeeds(ctx context.Context) (most int) {
	for _, p := range c.Policies {
		most = max(most, attack.ChoosingSeeds(ctx, c.WithPolicies(p).game()))
	}
	return most
}

func newWorstCases(cfg Config, opts AttackOptions) *WorstCases {
	return &WorstCases{cfg: cfg, opts: opts, falseAlarms: map[string]Estimate{}, curves: map[string][]curvePoint{}}
}

func (w *WorstCases) add(c WorstCase, falseAlarms Estimate, curve []curvePoint) {
	w.Cases = append(w.Cases, c)
	w.falseAlarms[c.Policy.Name()], w.curves[c.Policy.Name()] = falseAlarms, curve
}

// rivals are the probes that a plan has to beat.
func (c Config) rivals() []probe.Probe {
	if c.Honest == nil {
		return c.Probes
	}
	return append(slices.Clone(c.Probes), c.Honest)
}

// falseAlarmsBeside measures the honest firm on some of the seeds of a worst case.
func (c Config) falseAlarmsBeside(ctx context.Context, worst WorstCase) (Estimate, error) {
	const mostSeeds = 20_000
	c.Seeds = Seeds{First: worst.Seeds.First, Count: min(worst.Seeds.Count, mostSeeds)}
	outcome, err := c.tuner(c.honestProbe(0)).Measure(ctx, worst.Policy)
	return Estimate(outcome.FalseAlarms), err
}

func (o AttackOptions) check() error {
	if !(o.Risk >= 0 && o.Risk <= 1) {
		return fmt.Errorf("risk must be a share from 0 to 1, such as 0.05, not %v", o.Risk)
	}
	const mostSeeds = 10_000_000
	if o.Seeds < 0 || o.Seeds > mostSeeds {
		return fmt.Errorf("seeds must be at most %d and not negative, not %d", mostSeeds, o.Seeds)
	}
	return nil
}

// worstCase solves for the firm that opts ask for, and then for a blind one if that is another.
func (c Config) worstCase(
	ctx context.Context, target policy.Policy, opts attack.Options, task *progress.Task,
) (WorstCase, error) {
	game := c.WithPolicies(target).game()
	worst, err := attack.Solve(ctx, game, c.attacking(opts))
	task.Add(1)
	blind := worst
	if err == nil && !opts.Blind && !worst.Foreseen {
		// This figure is an aside, and so gets a quick search.
		opts.Blind, opts.Unbounded, opts.Quick, opts.Seeds = true, true, true, worst.Seeds.Count
		blind, err = attack.Solve(ctx, game, c.attacking(opts))
		worst = betterOf(worst, blind)
	}
	task.Add(1)
	return WorstCase{
		Policy: target, Plan: worst.Plan, UpperBound: worst.Limit.Value, Blind: Estimate(blind.Overstatement),
		Overstatement: Estimate(worst.Overstatement), DetectionRate: Estimate(worst.Detection),
		Exact: worst.Exact, WithinRisk: worst.WithinRisk, Seeds: Seeds(worst.Seeds),
		noBound: worst.Limit.Why, allowed: worst.Limit.Risk,
	}, err
}

// attacking adds c's workers to opts, and for a blind firm drops the rivals that may react to audits.
func (c Config) attacking(opts attack.Options) attack.Options {
	opts.Workers = c.Workers
	opts.Rivals = slices.DeleteFunc(slices.Clone(opts.Rivals), func(p probe.Probe) bool {
		return opts.Blind && !probe.Resolve(p).IgnoresAudits
	})
	return opts
}

// betterOf returns the blind firm's result if it gets more for no more risk: a firm
// is free to ignore what it sees.
func betterOf(seeing, blind attack.Result) attack.Result {
	gainsMore := blind.Overstatement.Mean > seeing.Overstatement.Mean
	risksMore := blind.Detection.Mean > max(seeing.Detection.Mean, seeing.Limit.Risk)
	if !blind.WithinRisk || seeing.WithinRisk && (!gainsMore || risksMore) {
		return seeing
	}
	blind.Exact, blind.Limit = seeing.Exact, seeing.Limit
	return blind
}

// Config returns the experiment that replays the plans on their fresh seeds. Its
// probes are the plans, each labelled "worst for" its policy.
func (w *WorstCases) Config() Config {
	cfg := w.cfg.WithProbes()
	cfg.Seeds = Seeds{}
	for _, c := range w.Cases {
		cfg.Probes = append(cfg.Probes, probe.Labelled(c.Plan, "worst for "+c.Policy.Name()))
		if cfg.Seeds.Count == 0 || c.Seeds.Count < cfg.Seeds.Count {
			cfg.Seeds = c.Seeds
		}
	}
	return cfg
}
