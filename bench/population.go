package bench

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
)

// Population turns a config into one of many firms that share an audit budget. Each of the
// config's probes is then played in turn by some of the firms, and its policies are not used.
type Population struct {
	// Firms and Audits are 0 beside a campaign of version 2, to take those of its roster and its budget.
	Firms  int `param:"firms" range:"[0,100000]" omit:"zero" doc:"how many firms there are in all; leave it out to rehearse the config's campaign"`
	Cheats int `param:"cheats" range:"[1,)" doc:"how many of them play the strategy"`
	Audits int `param:"audits_per_period" range:"[0,)" omit:"zero" doc:"the budget: exactly so many firms are audited in each round"`
	// FDR is 0 for the default of 0.05.
	FDR float64 `param:"fdr" range:"[0,1)" omit:"zero" doc:"the share of the listed firms that may be honest; default 0.05"`
	// Allocators are empty for all that are built in.
	Allocators []allocator.Allocator `param:"allocators" omit:"zero" doc:"the ways of sharing the budget; default all that are built in"`
	// CheatWeight is 0 for the weight of an ordinary firm, 1.
	CheatWeight float64 `param:"cheat_weight" range:"[0,1e15]" omit:"zero" doc:"the weight of a firm that plays the strategy; default 1"`
	// LevelSD is nil for the default: in version 2 of the campaign a fifth of the distance from m0 to 0 or 1, and otherwise 0.
	LevelSD *float64 `param:"level_sd" range:"[0,1]" doc:"standard deviation of the firms' starting truths; in version 2 the default is 0.1 at an m0 of 0.5"`
	// Others are present whatever the strategy. The remaining firms report as Config.Honest does.
	Others []Firms `param:"others" omit:"zero" doc:"a list of {count, probe, weight, earlier_gaps}; all remaining firms are honest"`

	rehearsal *rehearsal // nil unless the firms are a roster's
}

// Firms are members of a [Population] that report alike.
type Firms struct {
	Count int `param:"count" range:"[1,100000]" doc:"how many there are"`
	// Probe is nil for honest firms.
	Probe  probe.Probe `param:"probe" doc:"how they report; default honestly"`
	Weight float64     `param:"weight" range:"[0,1e15]" omit:"zero" doc:"how much each matters to an allocator; default 1"`
	// EarlierGaps steer an allocator from the first round on, and are no evidence for the list.
	EarlierGaps []float64 `param:"earlier_gaps" omit:"zero" doc:"the gaps in their favour that audits found before the start"`
}

var (
	errOneFirm = param.Errorf("population", "this is for one firm; use RunPopulation or AttackPopulation, "+
		"or the commands run and attack, or take that section out")
	errNoPopulation = errors.New("the config has no population, and no campaign of version 2; set Config.Population")
)

// preparePopulation is [Config.prepare] for a config with a population.
func (c Config) preparePopulation() (Config, *engine.ReadyPopulation, error) {
	if c.Population == nil {
		return c, nil, errNoPopulation
	}
	c, err := c.prepareProbes()
	if err != nil {
		return c, nil, err
	}
	p := *c.Population
	c.Population = &p
	switch {
	case p.Firms < 2:
		return c, nil, param.At(param.Errorf("firms", "must be at least 2, not %d", p.Firms), "population")
	case p.Audits < 1:
		return c, nil, param.At(param.Errorf("audits_per_period", "must be at least 1, not %d", p.Audits), "population")
	}
	if len(p.Allocators) == 0 {
		p.Allocators = []allocator.Allocator{
			allocator.Rota{}, allocator.MostSuspect{}, allocator.Lottery{}, allocator.FollowUp{},
		}
		if c.Campaign.isVersion2() {
			p.Allocators = append(p.Allocators, allocator.ForCause{})
		}
	}
	if !c.Campaign.isVersion2() && slices.ContainsFunc(p.Allocators, isForCause) {
		return c, nil, param.At(errors.New("for_cause needs campaign: {version: 2}"), "population", "allocators")
	}
	if p.Allocators, err = distinctNames(p.Allocators, allocator.Labelled); err != nil {
		return c, nil, param.At(err, "population", "allocators")
	}
	rest, err := c.restOfPopulation()
	if err != nil {
		return c, nil, param.At(err, "population")
	}
	strategies := lists.Map(c.Probes, func(strategy probe.Probe) engine.Group {
		return c.group(Firms{Count: p.Cheats, Probe: strategy, Weight: p.CheatWeight})
	})
	played := engine.Population{
		Env: c.Env, Epsilon: c.Epsilon, Budget: p.Audits, FDR: p.FDR,
		Allocators: p.Allocators, Strategies: strategies, Rest: rest,
	}
	if c.Campaign.isVersion2() {
		played.Version2, played.Tails, played.LevelSD = true, c.Campaign.Tails, min(c.Env.M0, 1-c.Env.M0)/5
		played.FDR, played.Learning = cmp.Or(p.FDR, c.Campaign.FDR), c.Campaign.Learning
	}
	if p.rehearsal != nil {
		played.Roster, played.Room = p.rehearsal.firms, p.rehearsal.room
	}
	played.LevelSD = *cmp.Or(p.LevelSD, &played.LevelSD)
	ready, err := played.Prepare()
	return c, ready, err
}

// restOfPopulation returns the firms that do not play the strategy.
func (c Config) restOfPopulation() (rest []engine.Group, err error) {
	p := c.Population
	honest := p.Firms - p.Cheats
	for i, firms := range p.Others {
		if slices.ContainsFunc(firms.EarlierGaps, func(gap float64) bool { return !(math.Abs(gap) <= 1) }) {
			return nil, param.At(errors.New("a gap is a difference of shares, from -1 to 1"), "others", i, "earlier_gaps")
		}
		rest = append(rest, c.group(firms))
		honest -= firms.Count
	}
	if honest < 0 {
		return nil, param.Errorf("firms", "%d is fewer than the %d cheats and others", p.Firms, p.Firms-honest)
	}
	return append(rest, c.group(Firms{Count: honest})), nil
}

func (c Config) group(firms Firms) engine.Group {
	if firms.Probe == nil {
		firms.Probe = c.honestProbe(0)
	}
	return engine.Group{
		Probe: firms.Probe, Count: firms.Count, Weight: cmp.Or(firms.Weight, 1),
		Honest: c.isHonest(firms.Probe), Earlier: firms.EarlierGaps,
	}
}

// RunPopulation plays every probe of cfg against every allocator of its population.
//
// Without a population it rehearses cfg's campaign, with the firms of its roster. Unless cfg has probes of
// its own, the cheats have steady gaps of several sizes, and the budget is also halved and doubled.
func RunPopulation(ctx context.Context, cfg Config) (*PopulationResult, error) {
	if !cfg.isRehearsed() {
		return cfg.playPopulation(ctx)
	}
	result, err := cfg.rehearse(ctx, 0.5, 1, 2)
	if err != nil {
		return nil, err
	}
	power, err := CampaignPower(ctx, cfg)
	result.power = &power
	return result, err
}

func (c Config) playPopulation(ctx context.Context) (*PopulationResult, error) {
	c, ready, err := c.preparePopulation()
	if err != nil {
		return nil, err
	}
	estimates, err := ready.Run(ctx, engine.Seeds(c.Seeds), c.Workers)
	if err != nil {
		return nil, err
	}
	result := &PopulationResult{cfg: c}
	for _, a := range c.Population.Allocators {
		for _, strategy := range c.Probes {
			cell := populationCell{allocator: a.Name(), strategy: strategy.Name(), audits: c.Population.Audits}
			estimates = estimates[copy(cell.measures[:], estimates):]
			result.cells = append(result.cells, cell)
		}
	}
	return result, nil
}
