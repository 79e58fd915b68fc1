package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/internal/search/calibration"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/progress"
)

// Standing is one policy on a leaderboard.
type Standing struct {
	Policy              policy.Policy // as adjusted
	Audits, FalseAlarms Estimate      // of an honest firm
	// IfErrorDoubled is the false alarms if honest reports err twice as much as the config assumes.
	IfErrorDoubled Estimate
	// IfErrorLasts is the false alarms if half of the variance of honest error is the same in every
	// round. It is nil in standings that were saved without it.
	IfErrorLasts  *Estimate
	Detection     []Estimate // by probe of [Standings.Config]
	MeanDetection Estimate
	// WorstCase is the total overstatement that [Standings.WithWorstCases] found, or nil.
	WorstCase *Estimate
	// UpperBound comes with WorstCase, and is as in [WorstCase].
	UpperBound float64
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
// honest ones aside, on equal terms. On cfg's seeds it turns the parameter that
// spends each policy's audits (see policy.Traits) until an honest firm gets as many
// as the budget allows. A rule's planned looks follow. It calibrates the rule to the
// false-alarm rate as [Calibrate] does, and then measures everything on the seeds
// that follow. A note names each policy that could not be brought to those terms.
func Leaderboard(ctx context.Context, cfg Config, audits, falseAlarms float64) (*Standings, error) {
	cfg.Probes = slices.DeleteFunc(slices.Clone(cfg.Probes), cfg.isHonest)
	if len(cfg.Probes) == 0 {
		return nil, errors.New("a leaderboard needs a probe that is not honest")
	}
	cfg, ready, err := cfg.prepare()
	if err != nil {
		return nil, err
	}
	if err := checkTarget(falseAlarms, cfg.Seeds); err != nil {
		return nil, err
	}
	if !(audits >= 1 && audits <= float64(cfg.Env.Horizon)) {
		return nil, fmt.Errorf("the audit budget must be from 1 to the horizon of %d, not %v", cfg.Env.Horizon, audits)
	}
	ctx, task := progress.Start(ctx, "leaderboard", int64(len(cfg.Policies)))
	defer task.Finish()
	s := &Standings{cfg: cfg, audits: audits, falseAlarms: falseAlarms, notes: ready.PolicyWarnings()}
	s.cfg.Seeds = cfg.Seeds.following()
	for _, p := range cfg.Policies {
		if err := s.enter(ctx, cfg, p); err != nil {
			return nil, err
		}
		task.Add(1)
	}
	slices.SortStableFunc(s.Ranked, func(a, b Standing) int {
		return cmp.Compare(b.MeanDetection.Mean, a.MeanDetection.Mean)
	})
	return s, nil
}

// enter brings p to the leaderboard's terms on the seeds of tuning, and adds its standing.
func (s *Standings) enter(ctx context.Context, tuning Config, p policy.Policy) error {
	name := p.Name()
	p, err := s.spend(ctx, tuning, p)
	if err != nil {
		return fmt.Errorf("bringing %s to %v audits: %w", name, s.audits, err)
	}
	var calibrated *Calibration
	if calibration.ThresholdOf(policy.Resolve(p).Rule) == "" {
		s.note(p, "its rule has no plain threshold, and was left as it is.")
	} else {
		calibrated, err = tuning.calibrate(ctx, p, Threshold{}, s.falseAlarms)
		if err != nil {
			return err
		}
		p = calibrated.Policy
	}
	standing, err := s.measure(ctx, p)
	if err != nil {
		return err
	}
	if calibrated != nil {
		calibrated.Fresh = standing.FalseAlarms
		s.notes = append(s.notes, calibrated.misses()...)
	}
	spent := standing.Audits
	if spent.Mean > s.audits+3*spent.SE || spent.Mean < 0.9*s.audits {
		s.note(p, fmt.Sprintf("no setting comes closer to the budget than a mean of %.2g.", spent.Mean))
	}
	s.Ranked = append(s.Ranked, standing)
	return nil
}

func (s *Standings) note(p policy.Policy, text string) { s.notes = append(s.notes, p.Name()+": "+text) }

// spend returns p auditing as often as the budget allows, with a rule that plans for that.
func (s *Standings) spend(ctx context.Context, tuning Config, p policy.Policy) (policy.Policy, error) {
	tuner := tuning.tuner(tuning.honestProbe(0))
	spending, err := tuner.Spend(ctx, p, s.audits)
	if err != nil {
		return nil, err
	}
	// A label such as "periodic (period=2)" or "three audits" may no longer say how it plays.
	given := policy.Resolve(p)
	labelled := given.Name != given.Policy.Name()
	was, _ := param.Lookup(p, given.Budget)
	now, turned := param.Lookup(spending, given.Budget)
	before := fmt.Sprint(was.Value)
	stated := labelled && before != "0" // A 0 leaves the choice to the policy.
	if stated && turned && fmt.Sprint(now.Value) != before {
		s.note(spending, fmt.Sprintf("its %s is now %v.", now.Name, now.Value))
	}
	spending, notes, err := tuner.Replan(ctx, p, spending)
	if err != nil {
		return nil, err
	}
	for _, text := range notes {
		s.note(spending, text)
	}
	return spending, nil
}

// measure plays p on the fresh seeds.
func (s *Standings) measure(ctx context.Context, p policy.Policy) (Standing, error) {
	cfg, honest := s.cfg.WithPolicies(p), s.cfg.honestProbe(0)
	cheats := len(cfg.Probes)
	cfg.Probes = append(slices.Clone(cfg.Probes), honest, twiceTheError(honest), withLastingError(honest))
	ready, err := cfg.game().Prepare()
	if err != nil {
		return Standing{}, err
	}
	// The detection rate of each probe comes first.
	falseAlarms, doubled, lasting, mean, audits := cheats, cheats+1, cheats+2, cheats+3, cheats+4
	derive := func(outcomes, derived []float64) {
		for i := range cfg.Probes {
			derived[i] = outcomes[i*engine.Width+engine.Detected]
		}
		derived[mean] = 0
		for _, detected := range derived[:cheats] {
			derived[mean] += detected / float64(cheats)
		}
		derived[audits] = outcomes[falseAlarms*engine.Width+engine.Audits]
	}
	options := engine.Options{Workers: cfg.Workers, Derived: audits + 1, Derive: derive}
	raw, err := ready.Run(ctx, engine.Seeds(cfg.Seeds), options)
	if err != nil {
		return Standing{}, err
	}
	estimates := lists.Map(raw, func(e engine.Estimate) Estimate { return Estimate(e) })
	return Standing{
		Policy: p, Audits: estimates[audits], FalseAlarms: estimates[falseAlarms], IfErrorDoubled: estimates[doubled],
		IfErrorLasts: &estimates[lasting], Detection: estimates[:cheats], MeanDetection: estimates[mean],
	}, nil
}

// Config returns the adjusted policies in their ranking, with the probes and the
// fresh seeds that measured them.
func (s *Standings) Config() Config {
	cfg := s.cfg.WithPolicies()
	for _, standing := range s.Ranked {
		cfg.Policies = append(cfg.Policies, standing.Policy)
	}
	return cfg.clone()
}

// WithWorstCases returns s with each policy's worst case at the given risk of
// detection: what the best plan of a quick attack gets, and the upper bound. [Attack]
// on [Standings.Config] works harder and returns the plans.
func (s *Standings) WithWorstCases(ctx context.Context, risk float64) (*Standings, error) {
	if err := (AttackOptions{Risk: risk}).check(); err != nil {
		return nil, err
	}
	ctx, task := progress.Start(ctx, "attacks", int64(len(s.Ranked)))
	defer task.Finish()
	options := attack.Options{
		Risk: risk, Quick: true, Rivals: s.cfg.Probes, Seeds: s.cfg.Seeds.Len(), Workers: s.cfg.Workers,
	}
	found := make([]attack.Result, len(s.Ranked))
	err := parallel.Each(len(s.Ranked), s.cfg.Workers, func(i int) (err error) {
		defer task.Add(1)
		found[i], err = attack.Solve(ctx, s.cfg.WithPolicies(s.Ranked[i].Policy).game(), options)
		return err
	})
	if err != nil {
		return nil, err
	}
	const note = "worst_case: the largest total %s that a quick attack found at a detection risk of %v. " +
		"It is measured on a sample, so it can pass upper_bound by sampling error; no firm does so on average. " +
		"Where there is no bound, the true worst case may be far higher."
	attacked := *s
	attacked.Ranked = slices.Clone(s.Ranked)
	attacked.notes = append(slices.Clone(s.notes), fmt.Sprintf(note, prose.For(s.cfg.Env.Better).Overstatement, risk))
	for i, worst := range found {
		attacked.Ranked[i].WorstCase = new(Estimate(worst.Overstatement))
		attacked.Ranked[i].UpperBound = worst.Limit.Value
		if !worst.WithinRisk {
			attacked.note(s.Ranked[i].Policy, "the plan that was found is detected more often than that.")
		}
	}
	return &attacked, nil
}

// Table returns one row for each policy: its audits, false alarms, mean detection
// rate, worst case and its bound, detection rate of each probe, and false alarms if the honest
// error is twice what was assumed. Each has its standard error.
func (s *Standings) Table() *frames.Frame {
	names := lists.Map(s.Ranked, func(r Standing) string { return r.Policy.Name() })
	columns := []frames.Column{frames.Strings("policy", names)}
	add := func(name string, of func(Standing) Estimate) {
		columns = append(columns, estimateColumns(name, s.Ranked, of)...)
	}
	add("audits", func(r Standing) Estimate { return r.Audits })
	add("false_alarms", func(r Standing) Estimate { return r.FalseAlarms })
	add("mean_detection", func(r Standing) Estimate { return r.MeanDetection })
	if !slices.ContainsFunc(s.Ranked, func(r Standing) bool { return r.WorstCase == nil }) {
		add("worst_case", func(r Standing) Estimate { return *r.WorstCase })
		columns = append(columns, boundColumn(lists.Map(s.Ranked, func(r Standing) float64 { return r.UpperBound })))
	}
	stressed := estimateColumns(twiceErrorColumn, s.Ranked, func(r Standing) Estimate { return r.IfErrorDoubled })
	if !slices.ContainsFunc(s.Ranked, func(r Standing) bool { return r.IfErrorLasts == nil }) {
		lasting := estimateColumns(lastingErrorColumn, s.Ranked, func(r Standing) Estimate { return *r.IfErrorLasts })
		stressed = append(stressed, lasting...)
	}
	for i, name := range namesOf(s.cfg.Probes) {
		label := frames.Meta{Label: "Detection of " + strings.ReplaceAll(name, "_", " ")}
		for nameIsTaken(name, slices.Concat(columns, stressed)) {
			name += " (probe)"
		}
		detection := estimateColumns(name, s.Ranked, func(r Standing) Estimate { return r.Detection[i] })
		detection[0] = detection[0].WithMeta(label)
		columns = append(columns, detection...)
	}
	table, _ := frames.New(append(columns, stressed...)...) // The names differ and the lengths agree.
	title := fmt.Sprintf("Detection at %v audits and a false-alarm rate of %v, on %d fresh seeds",
		s.audits, s.falseAlarms, s.cfg.Seeds.Len())
	return table.WithTitle(title).WithNotes(s.notes...)
}

// nameIsTaken reports whether name is that of a column, or would pair with one as its standard error.
func nameIsTaken(name string, columns []frames.Column) bool {
	return slices.ContainsFunc(columns, func(c frames.Column) bool {
		return strings.TrimSuffix(c.Name(), "_se") == strings.TrimSuffix(name, "_se")
	})
}
