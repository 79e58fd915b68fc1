// Package campaign plays a config over real records: whom to audit next, whether the audits followed
// the plan, and the verdicts under it.
package campaign

import (
	"cmp"
	"encoding/hex"
	"encoding/json"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

// Options is records.NextOptions.
type Options struct {
	Start, Period, PublicValue string
	SealOnly                   bool
}

// Plan is a policy, ready to be played over real records with a key.
type Plan struct {
	policy.Resolved
	ready    policy.Policy
	world    env.Env
	terms    env.Terms
	signer   draws.Signer
	options  Options
	campaign *campaign // or nil
	// calendars are by the labels of a record.
	calendars map[string]*draws.Calendar

	Digest string
	// stated is what the digest of version 2 covers.
	stated string
	// coded says that some part is written in Go, so the digest has only its name and parameters.
	coded bool
}

// NewPlan checks a config, and reads its roster.
func NewPlan(cfg bench.Config, signer draws.Signer, options Options) (*Plan, error) {
	if cfg.Campaign != nil && cfg.Campaign.Audits > 0 && len(cfg.Policies) != 1 {
		cfg.Policies = []policy.Policy{policy.Periodic{Period: 1}} // The allocator chooses, so only the rule counts.
	}
	switch {
	case cfg.Campaign != nil && options.Start != "":
		return nil, option.Start.Errorf("is given by the config's campaign; leave it out")
	case (options.PublicValue != "" || options.SealOnly) && (cfg.Campaign == nil || cfg.Campaign.Version != 2):
		return nil, option.Errorf("%s and %s need a campaign of version 2", option.PublicValue, option.SealOnly)
	case len(cfg.Policies) != 1:
		return nil, option.Errorf("the config has %d policies; list just the one to run under policies", len(cfg.Policies))
	case len(cfg.Env.Metrics) > 1:
		return nil, option.Errorf("the config has %d metrics, and a record holds one; take out env.metrics and "+
			"env.correlation", len(cfg.Env.Metrics))
	}
	// The config's probes and seeds have no part here, so they need not fit.
	cfg = bench.Config{Env: cfg.Env, Epsilon: cfg.Epsilon, Policies: cfg.Policies, Campaign: cfg.Campaign}
	if err := cfg.WithProbes(probe.Honest{}).WithSeeds(1).Check(); err != nil {
		return nil, err
	}
	plan := &Plan{
		Resolved: policy.Resolve(cfg.Policies[0]), world: cfg.Env, signer: signer, options: options,
		terms: engine.Game{Env: cfg.Env, Epsilon: cfg.Epsilon}.Terms(), calendars: map[string]*draws.Calendar{},
	}
	var err error
	if plan.ready, err = policy.Prepare(plan.Policy, plan.terms); err != nil {
		return nil, err
	}
	amendments := 0
	if cfg.Campaign != nil {
		if plan.campaign, err = newCampaign(*cfg.Campaign, plan.terms); err != nil {
			return nil, err
		}
		amendments = len(cfg.Campaign.Amendments)
		if cfg.Campaign.Audits > 0 {
			plan.Name = plan.campaign.Allocator.Name()
		}
	}
	if plan.campaign != nil && plan.campaign.logged() {
		return plan, plan.stateVersion2()
	}
	plan.Digest, err = plan.digestWith(amendments)
	return plan, err
}

// digestWith returns the digest as it was after so many of a campaign's amendments.
func (p *Plan) digestWith(amendments int) (string, error) {
	statement := p.statement()
	if p.campaign != nil {
		statement["campaign"] = p.campaign.statement(amendments)
	}
	text, err := json.Marshal(statement)
	if err != nil {
		return "", option.Errorf("policy %q cannot be put in a digest: %w", p.Name, err)
	}
	p.coded = strings.Contains(string(text), `"code":true`)
	return p.signer.Digest(string(text)), nil
}

// statement is all that the digest covers beside the key. It is the same however
// the config spells it, and must stay the same in every later release.
func (p *Plan) statement() map[string]any {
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

// stateVersion2 makes the one digest of a campaign of version 2. Amendments are in its log.
func (p *Plan) stateVersion2() error {
	c := p.campaign
	statement := map[string]any{
		"periods": c.labels(), "audits_per_period": c.Audits, "fdr": c.FDR, "tails": c.Tails,
		"allocator":     param.CatalogOf[allocator.Allocator]().Encode(c.Allocator),
		"public_source": c.PublicSource, "public_each_period": c.PublicEachPeriod,
		"better": cmp.Or(p.world.Better, env.Higher), "m0": p.world.M0, "sigma": p.world.Sigma,
		"n_min": p.terms.NMin, "n_max": p.terms.NMax, "reference_n": p.terms.ReferenceN,
		"detection_epsilon": p.terms.Epsilon, "design_effect": cmp.Or(p.terms.DesignEffect, 1),
		"extra_sd": p.world.ExtraSD, "lasting_sd": p.world.LastingSD,
		"roster": lists.Map(c.roster[:c.starting], func(f *enrolled) []any {
			return []any{f.Name, f.Weight, f.EarlierGap, f.EarlierAudits, f.EarlierSE, f.Level, f.LevelSE, f.Size, f.Scale}
		}),
	}
	if c.Learning > 0 {
		statement["learning_periods"] = c.Learning
	}
	text, err := json.Marshal(statement)
	if err != nil {
		return option.Errorf("allocator %q cannot be put in a digest: %w", p.Name, err)
	}
	sum := p.signer.Sign("auditgame digest 2", string(text))
	p.stated, p.Digest, p.coded = string(text), hex.EncodeToString(sum[:]), strings.Contains(string(text), `"code":true`)
	return nil
}

// rules are those of the campaign's books.
func (p *Plan) rules(method oversight.Method) oversight.Rules {
	return oversight.Rules{
		Method: method, Terms: p.terms, FDR: p.campaign.FDR, Tails: p.campaign.Tails,
		Level: p.terms.Better.Mirror(p.world.M0), Sigma: p.world.Sigma, Learning: p.campaign.Learning,
	}
}
