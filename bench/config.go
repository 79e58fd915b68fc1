package bench

import (
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
)

// Config describes an experiment. Start from [Default] or [ReadConfig].
type Config struct {
	Env      env.Env         `param:"env" doc:"the horizon, the truth and the sizes"`
	Seeds    Seeds           `param:"seeds" doc:"a count from 0, a list, or {first, count}"`
	Epsilon  float64         `param:"detection_epsilon" range:"[0,1]" doc:"a gap up to this is tolerated"`
	Probes   []probe.Probe   `param:"strategies" alias:"probes" doc:"the firm's ways of reporting"`
	Policies []policy.Policy `param:"policies" doc:"the auditor's ways of auditing"`

	// Honest is how an honest firm reports, wherever false alarms are measured: in
	// [Calibrate], [Leaderboard], [Attack] and [Design]. Nil means probe.HonestNoisy.
	Honest probe.Probe `param:"honest" doc:"the probe on which false alarms are measured; default honest_noisy"`

	// AcrossMetrics is "bonferroni" or "" to divide each rule's error rate among
	// several metrics, and "none" to judge each metric as if it were alone.
	AcrossMetrics string `param:"across_metrics" oneof:"bonferroni none" omit:"zero" doc:"error control across several metrics; default bonferroni"`

	Payoffs *Payoffs `param:"payoffs" doc:"what each side gains and loses: the user's own assumptions"`
	Budget  *Budget  `param:"design" doc:"what the design command may spend"`

	// Population makes this an experiment on many firms, for [RunPopulation].
	Population *Population `param:"population" omit:"zero" doc:"many firms that share one audit budget"`
	// Campaign says how the config is run on real firms.
	Campaign *Campaign `param:"campaign" omit:"zero" doc:"the calendar, roster and budget of real audits"`

	// Workers is how many seeds are played at once; 0 means one for each
	// processor. It changes no result and is not saved.
	Workers int
}

// Default returns the paper's default experiment: six probes, five policies and
// seeds 0 to 29.
func Default() Config {
	return Config{
		Env:   env.Default(),
		Seeds: Seeds{Count: 30},
		Probes: defaultsOf[probe.Probe](
			"honest", "delay", "drift", "cherry_pick", "attrition", "off_audit_drift"),
		Policies: defaultsOf[policy.Policy](
			"one_shot", "periodic", "scheduled_random", "suspicion_escalation", "min_sample_floor"),
	}
}

func defaultsOf[T param.Part](names ...string) []T {
	parts := make([]T, len(names))
	for i, name := range names {
		parts[i], _ = param.Named[T](name, nil) // Built-in names are always there.
	}
	return parts
}

// WithProbes returns c with these probes in place of its own.
func (c Config) WithProbes(probes ...probe.Probe) Config {
	c.Probes = probes
	return c
}

// WithPolicies returns c with these policies in place of its own.
func (c Config) WithPolicies(policies ...policy.Policy) Config {
	c.Policies = policies
	return c
}

// WithSeeds returns c with seeds 0 to count - 1.
func (c Config) WithSeeds(count int) Config {
	c.Seeds = Seeds{Count: count}
	return c
}

// Set returns c with one parameter changed, by its name in a config file:
// "m0", "detection_epsilon", or "delta" for every probe that has one. Qualify it
// with the name or label of its owner, as in "drift.delta" or "env.sigma", to pick
// one out.
func (c Config) Set(parameter string, value any) (Config, error) {
	inBothSections := parameter == "audits_per_period" || parameter == "fdr"
	switch {
	case inBothSections && c.isRehearsed():
		parameter = "campaign." + parameter
	case inBothSections && c.Population != nil:
		parameter = "population." + parameter
	}
	return param.Set(c, parameter, value)
}

// Check reports the first fault that would stop a run before it starts.
func (c Config) Check() error {
	if c.isRehearsed() { // Its roster may not be saved yet.
		c.Population = nil
	}
	if c.Population != nil {
		_, _, err := c.preparePopulation()
		return err
	}
	_, _, err := c.prepare()
	return err
}

// clone returns a config that no change to c's lists or parts can reach.
func (c Config) clone() Config {
	c.Seeds.List = slices.Clone(c.Seeds.List)
	return param.Clone(c)
}

func (c Config) game() engine.Game {
	return engine.Game{
		Env: c.Env, Epsilon: c.Epsilon, Probes: c.Probes, Policies: c.Policies,
		Unadjusted: c.AcrossMetrics == "none", Remediation: c.Payoffs != nil && c.Payoffs.Remediation,
	}
}

// prepare checks c, and returns a copy with the defaults of its parts filled in and
// a distinct name for each probe and policy.
func (c Config) prepare() (Config, *engine.Ready, error) {
	if c.Population != nil {
		return c, nil, errOneFirm
	}
	c, err := c.prepareProbes()
	if err != nil {
		return c, nil, err
	}
	c.Policies, err = distinctNames(c.Policies, policy.Labelled)
	if err != nil {
		return c, nil, param.At(err, "policies")
	}
	ready, err := c.game().Prepare()
	if err != nil {
		return c, nil, err
	}
	return c, ready, c.checkHonest()
}

// prepareProbes is the part of prepare that one firm and many have in common.
func (c Config) prepareProbes() (Config, error) {
	c = c.clone()
	if err := param.Check(c); err != nil {
		return c, err
	}
	if c.Workers < 0 {
		return c, param.Errorf("workers", "must be at least 0, not %d", c.Workers)
	}
	if err := c.Seeds.check(); err != nil {
		return c, param.At(err, "seeds")
	}
	if err := c.Campaign.check(c.Population != nil); err != nil {
		return c, param.At(err, "campaign")
	}
	var err error
	c.Probes, err = distinctNames(c.Probes, probe.Labelled)
	return c, param.At(err, "strategies")
}

// prepareForSearch is prepare for work that plays games of its own, and so would
// not notice in time that one of c's parts keeps state where it is not copied.
func (c Config) prepareForSearch() (Config, error) {
	c, ready, err := c.prepare()
	if err != nil {
		return c, err
	}
	return c, ready.CheckRepeatable(engine.Seeds(c.Seeds))
}

// WithBetter returns c for a metric that flatters the firm in the given direction. If its probes
// are the paper's and lower is better, attrition's threshold is mirrored with it.
func (c Config) WithBetter(better env.Better) Config {
	c.Env.Better = better
	if !reflect.DeepEqual(c.Probes, Default().Probes) {
		return c
	}
	c.Probes = lists.Map(c.Probes, func(p probe.Probe) probe.Probe {
		if attrition, is := p.(probe.Attrition); is {
			attrition.Tau = better.Mirror(attrition.Tau)
			return attrition
		}
		return p
	})
	return c
}
