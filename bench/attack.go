package bench

import (
	"context"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/progress"
)

// AttackOptions adjust an [Attack].
type AttackOptions struct {
	// Risk is the highest detection rate that the firm accepts. Zero means none;
	// the command's default is 0.05.
	Risk float64
	// Blind solves for a firm that does not react to past audits.
	Blind bool
	// Seeds is how many fresh seeds measure each plan. Zero means as many as chose
	// it: 100,000 for the paper's game, fewer for longer trials and slower rules.
	Seeds int
}

// WorstCase is the most that a firm was found to get away with under one policy.
type WorstCase struct {
	Policy policy.Policy
	// Plan is a [probe.Plan], or one of the config's probes if that did better.
	Plan                         probe.Probe
	Overstatement, DetectionRate Estimate
	// Blind is the overstatement of a firm that does not react to past audits.
	Blind Estimate
	// Exact says that the plan comes within 0.25% of a proven upper bound.
	// Otherwise it came from a search, and the worst case is at least this.
	Exact bool
	// WithinRisk says that DetectionRate is at most the risk, but for sampling
	// error. It is false where even an honest firm is flagged more often.
	WithinRisk bool
	// Seeds measured the plan, and had no part in finding it.
	Seeds Seeds
}

// WorstCases is the result of an [Attack].
type WorstCases struct {
	// Cases has one for each policy, in the config's order.
	Cases []WorstCase

	cfg  Config
	opts AttackOptions
}

// Attack finds, for each policy of cfg, the reporting plan with the largest mean
// total overstatement whose detection rate is at most the risk. The plan goes by
// all that a probe may know, past audits included. Attack draws its own seeds, and
// gives the same result at any number of workers.
func Attack(ctx context.Context, cfg Config, opts AttackOptions) (*WorstCases, error) {
	cfg, err := cfg.prepareForSearch()
	if err != nil {
		return nil, err
	}
	if err := opts.check(); err != nil {
		return nil, err
	}
	ctx, task := progress.Start(ctx, "attacks", 2*int64(len(cfg.Policies)))
	defer task.Finish()
	result := &WorstCases{Cases: make([]WorstCase, len(cfg.Policies)), cfg: cfg, opts: opts}
	solving := attack.Options{Risk: opts.Risk, Blind: opts.Blind, Seeds: opts.Seeds, Rivals: cfg.Probes}
	err = parallel.Each(len(cfg.Policies), cfg.Workers, func(i int) (err error) {
		result.Cases[i], err = cfg.worstCase(ctx, cfg.Policies[i], solving, task)
		return err
	})
	if err != nil {
		return nil, err
	}
	return result, nil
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

// worstCase solves for a blind firm, then unless that is all for one that sees audits.
func (c Config) worstCase(ctx context.Context, target policy.Policy, opts attack.Options, task *progress.Task) (WorstCase, error) {
	game := c.WithPolicies(target).game()
	opts.Workers = c.Workers
	blindly := opts
	blindly.Blind, blindly.Rivals = true, slices.DeleteFunc(slices.Clone(opts.Rivals), mayReact)
	blind, err := attack.Solve(ctx, game, blindly)
	task.Add(1)
	worst := blind
	if err == nil && !opts.Blind && (!blind.Foreseen || !blind.Exact) {
		worst, err = attack.Solve(ctx, game, opts)
		// A firm is free to ignore what it sees.
		if blind.WithinRisk && (blind.Overstatement.Mean > worst.Overstatement.Mean || !worst.WithinRisk) {
			blind.Exact = worst.Exact
			worst = blind
		}
	}
	task.Add(1)
	return WorstCase{
		Policy: target, Plan: worst.Plan, Overstatement: Estimate(worst.Overstatement), DetectionRate: Estimate(worst.Detection),
		Blind: Estimate(blind.Overstatement), Exact: worst.Exact, WithinRisk: worst.WithinRisk, Seeds: Seeds(worst.Seeds),
	}, err
}

// mayReact reports whether p is not known to ignore past audits.
func mayReact(p probe.Probe) bool { return !probe.Resolve(p).IgnoresAudits }

func (w WorstCase) method() string {
	if w.Exact {
		return "exact"
	}
	return "search"
}

// Table returns one row for each policy, with the columns of attack.csv.
func (w *WorstCases) Table() *frames.Frame {
	var policies, methods []string
	var seeds []int
	var within []bool
	notes := []string{"exact: within 0.25% of a proven upper bound. search: a lower bound on the worst case."}
	if !w.opts.Blind {
		notes = append(notes, "overstatement_blind is for a firm that does not react to past audits.")
	}
	if w.opts.Risk == 0 && w.cfg.Env.ReferenceN > 0 {
		notes = append(notes, "A sampled reference leaves no report entirely safe: a risk of 0 means no flag on the seeds that chose the plan.")
	}
	for _, c := range w.Cases {
		policies, methods, seeds = append(policies, c.Policy.Name()), append(methods, c.method()), append(seeds, c.Seeds.Len())
		if within = append(within, c.WithinRisk); !c.WithinRisk {
			notes = append(notes, fmt.Sprintf("No plan that was found stays within the risk under %s, honesty included; "+
				"its row is the plan that is detected least.", c.Policy.Name()))
		}
	}
	table, _ := frames.New(slices.Concat( // The names differ and the lengths agree.
		[]frames.Column{frames.Strings("policy", policies)},
		estimateColumns("overstatement", w.Cases, func(c WorstCase) Estimate { return c.Overstatement }),
		estimateColumns("detection_rate", w.Cases, func(c WorstCase) Estimate { return c.DetectionRate }),
		[]frames.Column{frames.Strings("method", methods)},
		estimateColumns("overstatement_blind", w.Cases, func(c WorstCase) Estimate { return c.Blind }),
		[]frames.Column{frames.Bools("within_risk", within), frames.Ints("seeds", seeds)})...)
	title := fmt.Sprintf("Worst-case total overstatement at a detection risk of %v", w.opts.Risk)
	if w.opts.Blind {
		title += ", for a firm that does not react to past audits"
	}
	return table.WithTitle(title).WithNotes(notes...)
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
