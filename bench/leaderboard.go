package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/internal/search/calibration"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/progress"
)

// Standing is one policy on a leaderboard.
type Standing struct {
	Policy              policy.Policy // as adjusted
	Audits, FalseAlarms Estimate      // of an honest firm
	Detection           []Estimate    // by probe of [Standings.Config]
	MeanDetection       Estimate
	// WorstCase is the total overstatement that [Standings.WithWorstCases] found, or nil.
	WorstCase *Estimate
}

// Standings is the result of [Leaderboard].
type Standings struct {
	// Ranked runs from the highest mean detection rate to the lowest.
	Ranked []Standing

	cfg                 Config
	audits, falseAlarms float64
	notes               []string
}

// Leaderboard ranks cfg's policies by their mean detection rate over its probes,
// honest ones aside, on equal terms. On cfg's seeds it turns each policy's audits,
// k, rate, period or base_period until an honest firm gets as many audits as the
// budget allows, and calibrates its rule to the false-alarm rate as [Calibrate]
// does. It then measures everything on the seeds that follow. A note names each
// policy that could not be brought to those terms.
func Leaderboard(ctx context.Context, cfg Config, audits, falseAlarms float64) (*Standings, error) {
	cfg.Probes = slices.DeleteFunc(slices.Clone(cfg.Probes), func(p probe.Probe) bool {
		switch p.(type) {
		case probe.Honest, probe.HonestNoisy:
			return true
		}
		return false
	})
	if len(cfg.Probes) == 0 {
		return nil, errors.New("a leaderboard needs a probe that is not honest")
	}
	cfg, _, err := cfg.prepare()
	if err := cmp.Or(err, checkTarget(falseAlarms, cfg.Seeds)); err != nil {
		return nil, err
	}
	if !(audits >= 1 && audits <= float64(cfg.Env.Horizon)) {
		return nil, fmt.Errorf("the audit budget must be from 1 to the horizon of %d, not %v", cfg.Env.Horizon, audits)
	}
	ctx, task := progress.Start(ctx, "leaderboard", int64(len(cfg.Policies)))
	defer task.Finish()
	s := &Standings{cfg: cfg, audits: audits, falseAlarms: falseAlarms}
	s.cfg.Seeds = cfg.Seeds.following()
	for _, p := range cfg.Policies {
		if p, err = s.level(ctx, cfg, p); err != nil {
			return nil, err
		}
		standing, err := s.measure(ctx, p)
		if err != nil {
			return nil, err
		}
		s.Ranked = append(s.Ranked, standing)
		task.Add(1)
	}
	slices.SortStableFunc(s.Ranked, func(a, b Standing) int { return cmp.Compare(b.MeanDetection.Mean, a.MeanDetection.Mean) })
	return s, nil
}

// level brings p to the leaderboard's terms, on cfg's seeds.
func (s *Standings) level(ctx context.Context, cfg Config, p policy.Policy) (policy.Policy, error) {
	name := p.Name()
	p, err := calibration.Spend(p, s.audits, cfg.game().Terms(), func(p policy.Policy) (engine.Estimate, error) {
		audits, err := honestly(ctx, cfg, p, Audits)
		return engine.Estimate(audits), err
	})
	if err != nil {
		return nil, fmt.Errorf("bringing %s to %v audits: %w", name, s.audits, err)
	}
	if calibration.ThresholdOf(policy.RuleOf(p)) == "" {
		s.notes = append(s.notes, name+": its rule has no plain threshold, and was left as it is.")
		return p, nil
	}
	calibrated, err := Calibrate(ctx, cfg, p, Threshold{}, s.falseAlarms)
	if err != nil {
		return nil, err
	}
	s.notes = append(s.notes, calibrated.misses()...)
	return calibrated.Policy, nil
}

func (s *Standings) measure(ctx context.Context, p policy.Policy) (Standing, error) {
	cfg, probes := s.cfg.WithPolicies(p), len(s.cfg.Probes)
	cfg.Probes = append(slices.Clone(cfg.Probes), probe.HonestNoisy{})
	ready, err := cfg.game().Prepare()
	if err != nil {
		return Standing{}, err
	}
	mean, audits := probes+1, probes+2 // Places after the detection rate of each cell.
	estimates, err := ready.Run(ctx, engine.Seeds(cfg.Seeds), engine.Options{
		Workers: cfg.Workers, Derived: audits + 1,
		Derive: func(outcomes, derived []float64) {
			derived[mean], derived[audits] = 0, outcomes[probes*engine.Width+engine.Audits]
			for i := range probes + 1 {
				derived[i] = outcomes[i*engine.Width+engine.Detected]
			}
			for _, detected := range derived[:probes] {
				derived[mean] += detected / float64(probes)
			}
		},
	})
	if err != nil {
		return Standing{}, err
	}
	standing := Standing{Policy: p, Audits: Estimate(estimates[audits]), FalseAlarms: Estimate(estimates[probes]), MeanDetection: Estimate(estimates[mean])}
	for _, e := range estimates[:probes] {
		standing.Detection = append(standing.Detection, Estimate(e))
	}
	if spent := standing.Audits; spent.Mean > s.audits+3*spent.SE || spent.Mean < 0.9*s.audits {
		s.notes = append(s.notes, fmt.Sprintf("%s: no setting comes closer to the budget than a mean of %.2g.", p.Name(), spent.Mean))
	}
	return standing, nil
}

// Config returns the adjusted policies in their ranking, with the probes and the
// fresh seeds that measured them.
func (s *Standings) Config() Config {
	cfg := s.cfg.WithPolicies()
	for _, standing := range s.Ranked {
		cfg.Policies = append(cfg.Policies, standing.Policy)
	}
	return cfg
}

// WithWorstCases returns s with each policy's worst case at the given risk of
// detection. It is a quick search, and so a lower bound; [Attack] on
// [Standings.Config] searches harder and returns the plans.
func (s *Standings) WithWorstCases(ctx context.Context, risk float64) (*Standings, error) {
	if err := (AttackOptions{Risk: risk}).check(); err != nil {
		return nil, err
	}
	ctx, task := progress.Start(ctx, "attacks", int64(len(s.Ranked)))
	defer task.Finish()
	attacked, withinRisk := *s, make([]bool, len(s.Ranked))
	attacked.Ranked = slices.Clone(s.Ranked)
	err := parallel.Each(len(s.Ranked), s.cfg.Workers, func(i int) error {
		defer task.Add(1)
		worst, err := attack.Solve(ctx, s.cfg.WithPolicies(s.Ranked[i].Policy).game(),
			attack.Options{Risk: risk, Quick: true, Rivals: s.cfg.Probes, Seeds: s.cfg.Seeds.Len(), Workers: s.cfg.Workers})
		attacked.Ranked[i].WorstCase, withinRisk[i] = new(Estimate(worst.Overstatement)), worst.WithinRisk
		return err
	})
	if err != nil {
		return nil, err
	}
	attacked.notes = append(slices.Clone(s.notes),
		fmt.Sprintf("worst_case: the largest total overstatement that a quick search found at a detection risk of %v.", risk))
	for i, within := range withinRisk {
		if !within {
			attacked.notes = append(attacked.notes, s.Ranked[i].Policy.Name()+": the plan that was found is detected more often than that.")
		}
	}
	return &attacked, nil
}

// Table returns one row for each policy: its audits, false alarms, detection rate
// of each probe, their mean and its worst case, each with its standard error.
func (s *Standings) Table() *frames.Frame {
	columns := []frames.Column{frames.Strings("policy", namesOf(s.Config().Policies))}
	add := func(name string, of func(Standing) Estimate) {
		columns = append(columns, estimateColumns(name, s.Ranked, of)...)
	}
	add("audits", func(r Standing) Estimate { return r.Audits })
	add("false_alarms", func(r Standing) Estimate { return r.FalseAlarms })
	add("mean_detection", func(r Standing) Estimate { return r.MeanDetection })
	if !slices.ContainsFunc(s.Ranked, func(r Standing) bool { return r.WorstCase == nil }) {
		add("worst_case", func(r Standing) Estimate { return *r.WorstCase })
	}
	for i, name := range namesOf(s.cfg.Probes) {
		for slices.ContainsFunc(columns, func(c frames.Column) bool {
			return strings.TrimSuffix(c.Name(), "_se") == strings.TrimSuffix(name, "_se")
		}) {
			name += " (probe)"
		}
		add(name, func(r Standing) Estimate { return r.Detection[i] })
	}
	table, _ := frames.New(columns...) // The names differ and the lengths agree.
	title := fmt.Sprintf("Detection at %v audits and a false-alarm rate of %v, on %d fresh seeds", s.audits, s.falseAlarms, s.cfg.Seeds.Len())
	return table.WithTitle(title).WithNotes(s.notes...)
}
