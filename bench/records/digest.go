package records

import (
	"cmp"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

// Digest returns a fingerprint of the key, of cfg's one policy with the terms that
// it plays under, and of options.Start. It does not reveal the key. Publish it
// beforehand, and [Verify] can show later that none of these was changed.
func Digest(cfg bench.Config, key Key, options NextOptions) (string, error) {
	plan, err := newAuditPlan(cfg, key, options)
	if err != nil {
		return "", err
	}
	// No record shows a slip here, and once the digest is published it cannot be mended.
	if _, fault := period.Parse([]string{options.Start}, ""); options.Start != "" && fault != nil {
		return "", option.Start.Errorf("%q is not a period; write it like 2025, 2025Q1, 2025-03 or 2025-03-31",
			options.Start)
	}
	return plan.digest, nil
}

// auditPlan is a policy, ready to be played over real records with a key.
type auditPlan struct {
	policy.Resolved
	ready   policy.Policy
	world   env.Env
	terms   env.Terms
	key     Key
	options NextOptions
	// calendars are by the labels of a record.
	calendars map[string]*calendar

	digest string
	// coded says that some part is written in Go, so the digest has only its name and parameters.
	coded bool
}

func newAuditPlan(cfg bench.Config, key Key, options NextOptions) (*auditPlan, error) {
	switch {
	case key.sign == nil:
		return nil, errNoKey
	case len(cfg.Policies) != 1:
		return nil, fmt.Errorf("the config has %d policies; list just the one to run under policies", len(cfg.Policies))
	case len(cfg.Env.Metrics) > 1:
		return nil, fmt.Errorf("the config has %d metrics, and a record holds one; take out env.metrics and "+
			"env.correlation", len(cfg.Env.Metrics))
	}
	// The config's probes and seeds have no part here, so they need not fit.
	cfg = bench.Config{Env: cfg.Env, Epsilon: cfg.Epsilon, Policies: cfg.Policies}
	if err := cfg.WithProbes(probe.Honest{}).WithSeeds(1).Check(); err != nil {
		return nil, err
	}
	plan := &auditPlan{
		Resolved: policy.Resolve(cfg.Policies[0]), world: cfg.Env, key: key, options: options,
		terms: engine.Game{Env: cfg.Env, Epsilon: cfg.Epsilon}.Terms(), calendars: map[string]*calendar{},
	}
	var err error
	if plan.ready, err = policy.Prepare(plan.Policy, plan.terms); err != nil {
		return nil, err
	}
	statement, err := json.Marshal(plan.statement())
	if err != nil {
		return nil, fmt.Errorf("policy %q cannot be put in a digest: %w", plan.Name, err)
	}
	sum := key.signFields("auditgame digest 1", string(statement))
	plan.digest, plan.coded = hex.EncodeToString(sum[:]), strings.Contains(string(statement), `"code":true`)
	return plan, nil
}

// statement is all that the digest covers beside the key. It is the same however
// the config spells it, and must stay the same in every later release.
func (p *auditPlan) statement() map[string]any {
	start := p.options.Start
	if parsed, fault := period.Parse([]string{start}, ""); fault == nil {
		start = parsed[0].Label
	}
	statement := map[string]any{
		"policy": param.CatalogOf[policy.Policy]().Encode(p.Policy),
		"rule":   param.CatalogOf[rule.Rule]().Encode(p.Rule),
		"start":  start, "horizon": p.terms.Horizon, "m0": p.world.M0,
		"n_min": p.terms.NMin, "n_max": p.terms.NMax, "reference_n": p.terms.ReferenceN,
		"detection_epsilon": p.terms.Epsilon, "design_effect": cmp.Or(p.terms.DesignEffect, 1),
		"extra_sd": p.world.ExtraSD,
	}
	// Later settings appear only where they are used, so that earlier digests stand.
	if p.world.Better == env.Lower {
		statement["better"] = env.Lower
	}
	if p.world.LastingSD > 0 {
		statement["lasting_sd"] = p.world.LastingSD
	}
	return statement
}
