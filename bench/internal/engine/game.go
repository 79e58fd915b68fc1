// Package engine is the trial loop: it plays every probe against every policy,
// seed by seed, and sums the outcomes.
package engine

import (
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// Limits on a game, which keep a worker's memory bounded.
const (
	maxEntries        = 2000
	maxPairs          = 20_000
	maxRoundsPerTrial = 500_000
	maxRoundsPerSeed  = 20_000_000
)

// Game is a grid of probes and policies in one environment. Its pairs are
// numbered with probes outermost.
type Game struct {
	Env      env.Env
	Epsilon  float64
	Probes   []probe.Probe
	Policies []policy.Policy
	// Unadjusted judges each of several metrics as if it were alone.
	Unadjusted bool
	// Remediation makes the firm honest after its first flag.
	Remediation bool
}

// Terms returns what both sides know.
func (g Game) Terms() env.Terms {
	e := g.Env
	terms := env.Terms{
		DesignEffect: e.DesignEffect, ExtraSD: honest.InOneAudit(e.ExtraSD, e.LastingSD), LastingSD: e.LastingSD,
		Better:  e.Better,
		Horizon: e.Horizon, NMin: e.NMin, NMax: e.NMax, ReferenceN: e.ReferenceN,
		Epsilon: g.Epsilon, Metrics: max(len(e.Metrics), 1), Tests: 1,
	}
	if !g.Unadjusted {
		terms.Tests = terms.Metrics
	}
	return terms
}

// Ready is a game that has been checked and prepared. It is safe for concurrent use.
type Ready struct {
	game     Game
	terms    env.Terms
	probes   []probe.Probe
	policies []policy.Policy
	rules    []rule.Rule
	resolved []policy.Resolved
	// bonferroni is the squared critical value for each number of audits.
	bonferroni []float64
}

// Prepare checks g. A fault is a *param.Error placed under the keys of a config.
func (g Game) Prepare() (*Ready, error) {
	if err := g.Env.Check(); err != nil {
		return nil, param.At(err, "env")
	}
	r := &Ready{game: g, terms: g.Terms()}
	if err := r.checkSize(); err != nil {
		return nil, err
	}
	for i, p := range g.Probes {
		ready, err := prepareProbe(p, r.terms)
		if err != nil {
			return nil, param.At(named(err, p), "strategies", i)
		}
		r.probes = append(r.probes, ready)
	}
	for i, p := range g.Policies {
		resolved := policy.Resolve(p)
		ready, err := policy.Prepare(resolved.Policy, r.terms)
		if err != nil {
			return nil, param.At(named(err, p), "policies", i)
		}
		judge, err := rule.Prepare(resolved.Rule, r.terms)
		if err != nil {
			return nil, param.At(named(err, p), "policies", i, "rule")
		}
		r.policies, r.rules = append(r.policies, ready), append(r.rules, judge)
		r.resolved = append(r.resolved, resolved)
	}
	r.bonferroni = make([]float64, r.terms.Horizon+1)
	for k := 1; k < len(r.bonferroni); k++ {
		z := wald.Critical(wald.Alpha / float64(k*r.terms.Tests))
		r.bonferroni[k] = z * z
	}
	return r, nil
}

// named adds the part's name to a fault, since a default part is in no file.
func named(err error, part param.Part) error {
	if fault, ok := err.(*param.Error); ok && !param.Missing(part) { //nolint:errorlint // Prepare returns it bare.
		return param.At(fmt.Errorf("%w (in %s)", fault.Err, part.Name()), fault.Path...)
	}
	return err
}

func (r *Ready) checkSize() error {
	const tooMany = "%d are over the limit of %d; split the experiment"
	pairs := r.Pairs()
	switch {
	case len(r.game.Probes) == 0:
		return param.Errorf("strategies", "list at least one")
	case len(r.game.Policies) == 0:
		return param.Errorf("policies", "list at least one")
	case len(r.game.Probes) > maxEntries:
		return param.Errorf("strategies", tooMany, len(r.game.Probes), maxEntries)
	case len(r.game.Policies) > maxEntries:
		return param.Errorf("policies", tooMany, len(r.game.Policies), maxEntries)
	case r.terms.Horizon*r.terms.Metrics > maxRoundsPerTrial:
		return param.At(fmt.Errorf("%d rounds x %d metrics is over the limit of %d",
			r.terms.Horizon, r.terms.Metrics, maxRoundsPerTrial), "env", "horizon")
	case pairs > maxPairs:
		return param.Errorf("strategies", "%d cells are over the limit of %d; split the experiment", pairs, maxPairs)
	case pairs*r.terms.Horizon*r.terms.Metrics > maxRoundsPerSeed:
		return param.At(fmt.Errorf("%d cells x %d rounds x %d metrics is over the limit of %d; split the experiment",
			pairs, r.terms.Horizon, r.terms.Metrics, maxRoundsPerSeed), "env", "horizon")
	}
	return nil
}

// Pairs returns the number of pairs of a probe and a policy.
func (r *Ready) Pairs() int { return len(r.game.Probes) * len(r.game.Policies) }

// Policy returns what policy j resolved to.
func (r *Ready) Policy(j int) policy.Resolved { return r.resolved[j] }

// Pair returns the game of probe i against policy j, without preparing them again.
func (r *Ready) Pair(i, j int) *Ready {
	pair := *r
	pair.game.Probes, pair.probes = r.game.Probes[i:i+1], r.probes[i:i+1]
	pair.game.Policies, pair.policies = r.game.Policies[j:j+1], r.policies[j:j+1]
	pair.rules, pair.resolved = r.rules[j:j+1], r.resolved[j:j+1]
	return &pair
}

// PolicyWarnings returns what the policies leave unused of those that they hold.
func (r *Ready) PolicyWarnings() (warnings []string) {
	for j, p := range r.game.Policies {
		warnings = append(warnings, policy.Warnings(p, r.policies[j])...)
	}
	return warnings
}

// Warnings adds to those of the policies what the rules have to say about this environment, once each.
func (r *Ready) Warnings() []string {
	warnings := r.PolicyWarnings()
	for _, judge := range r.rules {
		for _, warning := range rule.Warnings(judge, r.game.Env) {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}
