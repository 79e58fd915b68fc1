package bench

import (
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// withoutUnfitDefaults leaves out the paper's probes and policies that do not fit c's
// environment, such as an audit beyond its horizon. A design needs none of them.
func (c Config) withoutUnfitDefaults() Config {
	paper := Default()
	bare := c.WithProbes(probe.Honest{}).WithPolicies(standIn())
	if bare.Check() != nil {
		return c
	}
	c.Probes = slices.DeleteFunc(slices.Clone(c.Probes), func(p probe.Probe) bool {
		return isAmong(p, paper.Probes) && bare.WithProbes(p).Check() != nil
	})
	c.Policies = slices.DeleteFunc(slices.Clone(c.Policies), func(p policy.Policy) bool {
		return isAmong(p, paper.Policies) && bare.WithPolicies(p).Check() != nil
	})
	if len(c.Policies) == 0 {
		c.Policies = bare.Policies
	}
	if len(c.Probes) == 0 {
		c.Probes = bare.Probes
	}
	return c
}

// standIn fits any environment. It keeps a config from having no policy, and is no candidate.
func standIn() policy.Policy {
	return policy.Labelled(policy.Periodic{Period: 1, Phase: new(0)}, "every_round")
}

func isAmong[T param.Part](part T, parts []T) bool {
	return slices.ContainsFunc(parts, func(other T) bool { return param.Same(part, other) })
}

// unfitDefaultsError refuses a config file for defaults that it does not list.
type unfitDefaultsError struct {
	error
	rest Config
}

func (e unfitDefaultsError) Unwrap() error { return e.error }

// ForDesign lets the design command go on without those defaults.
func (e unfitDefaultsError) ForDesign() Config { return e.rest }
