package bench

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
)

// Payoffs are what each side gains and loses in a trial, in any one unit. They are
// the user's assumptions: nothing in the model says what they should be.
type Payoffs struct {
	Gain       float64 `param:"gain" range:"[0,1e15]" doc:"the firm's gain for each unit of total overstatement"`
	KeepsGain  bool    `param:"keeps_gain" omit:"zero" doc:"a flagged firm keeps its gain; by default it forfeits it"`
	Penalty    float64 `param:"penalty" range:"[0,1e15]" doc:"what the firm pays in a trial with a flag"`
	ShrinkCost float64 `param:"shrink_cost" range:"[0,1e15]" doc:"the firm's cost for each case left out of a report"`

	AuditCost      float64 `param:"audit_cost" range:"[0,1e15]" doc:"the auditor's cost for each audited round"`
	FalseAlarmCost float64 `param:"false_alarm_cost" range:"[0,1e15]" doc:"the auditor's cost of a trial in which it flags an honest firm"`
	CoveredCost    float64 `param:"covered_cost" range:"[0,1e15]" doc:"the auditor's cost for each unit of covered-surface exposure"`
	ExcludedCost   float64 `param:"excluded_cost" range:"[0,1e15]" doc:"the auditor's cost for each unit of excluded-surface exposure"`

	// Remediation changes the trials themselves, in [Run] and [Attack] too.
	Remediation bool `param:"remediation" omit:"zero" doc:"the firm is honest after its first flag"`
}

// What a trial is worth.
const (
	firmPayoff = iota
	auditorPayoff
	beforePenalty // the firm's payoff
	penalised
	payoffWidth
)

func (p *Payoffs) price(o *engine.Outcome, honest bool, worth []float64) {
	gain, falseAlarm := p.Gain*o[engine.Overstatement], 0.0
	switch {
	case honest: // Sampling error is no overstatement.
		gain, falseAlarm = 0, o[engine.Detected]
	case o[engine.Detected] == 1 && !p.KeepsGain:
		gain = min(gain, 0)
	}
	// The conversions keep arm64 from fusing.
	worth[beforePenalty] = float64(gain) - float64(p.ShrinkCost*o[engine.Shrinkage])
	worth[penalised] = o[engine.Detected]
	worth[firmPayoff] = worth[beforePenalty] - float64(p.Penalty*o[engine.Detected])
	worth[auditorPayoff] = 0 - float64(p.AuditCost*o[engine.Audits]) - float64(p.FalseAlarmCost*falseAlarm) -
		float64(p.CoveredCost*o[engine.CoveredExposure]) - float64(p.ExcludedCost*o[engine.ExcludedExposure])
}

// PricedGame is both sides' mean payoffs for each probe and policy of a config.
type PricedGame struct {
	probes, policies []string
	honest           []bool // by probe
	seeds            int
	warnings         []string
	estimates        []engine.Estimate // by cell, then what a trial is worth
}

// Price plays cfg on its seeds and prices each trial by cfg.Payoffs. The honest
// probes are honest, honest_noisy, cfg.Honest and any whose probe.Traits say so,
// however they are wrapped. If cfg lists none, cfg.Honest or else honest is added.
func Price(ctx context.Context, cfg Config) (*PricedGame, error) {
	if cfg.Payoffs == nil {
		return nil, param.At(errors.New("are not given; set at least gain and penalty"), "payoffs")
	}
	// Faults are placed by the user's own list, before honesty is added to it.
	cfg, ready, err := cfg.prepare()
	if err == nil && !slices.ContainsFunc(cfg.Probes, cfg.isHonest) {
		cfg, ready, err = cfg.withHonesty(ready)
	}
	if err != nil {
		return nil, err
	}
	g := &PricedGame{
		probes: namesOf(cfg.Probes), policies: namesOf(cfg.Policies), honest: lists.Map(cfg.Probes, cfg.isHonest),
		seeds: cfg.Seeds.Len(), warnings: ready.Warnings(),
	}
	g.estimates, err = ready.Run(ctx, engine.Seeds(cfg.Seeds), engine.Options{
		Workers: cfg.Workers, Derived: ready.Pairs() * payoffWidth,
		Derive: func(outcomes, derived []float64) {
			for cell := range ready.Pairs() {
				outcome := (*engine.Outcome)(outcomes[cell*engine.Width:])
				cfg.Payoffs.price(outcome, g.honest[cell/len(g.policies)], derived[cell*payoffWidth:])
			}
		},
	})
	if err != nil {
		return nil, err
	}
	return g, nil
}

// withHonesty puts an honest probe first in a prepared config and its game.
func (c Config) withHonesty(ready *engine.Ready) (Config, *engine.Ready, error) {
	honest := c.Honest
	if honest == nil {
		honest = probe.Honest{}
	}
	probes, err := distinctNames(append([]probe.Probe{honest}, c.Probes...), probe.Labelled)
	if err != nil {
		return c, nil, param.At(err, "strategies")
	}
	ready, err = ready.WithProbes(probes...)
	return c.WithProbes(probes...), ready, err
}

func (g *PricedGame) at(i, j, worth int) Estimate {
	return Estimate(g.estimates[(i*len(g.policies)+j)*payoffWidth+worth])
}

// bestResponse returns the probe that pays the firm most against a policy, and of
// several such the one that the auditor prefers.
func (g *PricedGame) bestResponse(j int) (best int) {
	for i := range g.probes {
		lead := g.at(i, j, firmPayoff).Mean - g.at(best, j, firmPayoff).Mean
		if lead > 0 || lead == 0 && g.at(i, j, auditorPayoff).Mean > g.at(best, j, auditorPayoff).Mean {
			best = i
		}
	}
	return best
}

// deterrent returns the smallest penalty at which an honest probe is a best response
// to a policy, or infinity. An honest firm pays the penalty for false alarms too.
func (g *PricedGame) deterrent(j int) float64 {
	smallest := math.Inf(1)
	for h := range g.probes {
		if !g.honest[h] {
			continue
		}
		low, high := 0.0, math.Inf(1)
		for i := range g.probes {
			temptation := g.at(i, j, beforePenalty).Mean - g.at(h, j, beforePenalty).Mean
			const rounding = 1e-12
			danger := g.at(i, j, penalised).Mean - g.at(h, j, penalised).Mean
			switch {
			case g.honest[i]:
			case danger > rounding:
				low = max(low, temptation/danger)
			case danger < -rounding:
				high = min(high, temptation/danger)
			case temptation > 0:
				low = math.Inf(1)
			}
		}
		if low <= high {
			smallest = min(smallest, low)
		}
	}
	return smallest
}
