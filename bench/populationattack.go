package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/search/planner"
	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/progress"
	"github.com/auditgame/auditgame/internal/rounding"
)

// PopulationAttack is the best attack that a search found on each allocator. It proves nothing:
// there is no upper bound, and a cleverer firm may get more.
type PopulationAttack struct {
	// Recommended is the follow_up that lists the most firms of the config's first probe, among
	// those whose worst case is within 5% of the smallest found. The very smallest can list far fewer.
	// Version 2 of the campaign has a better allocator, and leaves this at the default.
	Recommended allocator.FollowUp

	cfg  Config
	rows []attackedAllocator
}

type attackedAllocator struct {
	name   string
	attack planner.Attack
	listed Estimate // of the firms that play the first probe
}

// AttackPopulation searches for the way of cheating that gets the most overstatement before it is listed.
// It tries cfg's probes, biases of many kinds and sizes, and firms that plan. In version 1 of the
// campaign it also tries a grid of floors and caps for follow_up. Without a population it attacks cfg's campaign.
//
// It chooses on the first of cfg's seeds, and measures its choices on up to 256 others.
func AttackPopulation(ctx context.Context, cfg Config) (*PopulationAttack, error) {
	cfg, err := cfg.toAttack()
	if err != nil {
		return nil, err
	}
	found := &PopulationAttack{Recommended: param.Complete[allocator.Allocator](allocator.FollowUp{}).(allocator.FollowUp), cfg: cfg}
	found.cfg.Seeds = Seeds{First: cfg.Seeds.following().First, Count: min(cfg.Seeds.Len(), 256)}
	given := cfg.Population.Allocators
	ctx, task := progress.Start(ctx, "allocators", int64(len(given)))
	defer task.Finish()
	for _, a := range given {
		if err := found.add(ctx, cfg, a, a.Name()); err != nil {
			return nil, err
		}
		task.Add(1)
	}
	if cfg.Campaign.isVersion2() {
		return found, nil
	}
	return found, found.recommend(ctx, cfg)
}

// toAttack gives a campaign its roster and, beside the attacks, a steady cheat to compare them with.
func (c Config) toAttack() (_ Config, err error) {
	if c.isRehearsed() {
		if c, err = c.withRoster(); err != nil {
			return c, err
		}
		if !c.hasOwnProbes() {
			gaps := c.steadyGaps()
			c.Probes = c.withSteadyGap(gaps[len(gaps)/2]).Probes
		}
	}
	c, _, err = c.preparePopulation()
	return c, err
}

// searchAgainst prepares c's probes and the attacks that need no plan, on seeds enough for some 300 cheats.
func (c Config) searchAgainst(allocators ...allocator.Allocator) (planner.Search, []planner.Attack, error) {
	p := *c.Population
	p.Allocators, c.Population, c.Probes = allocators, &p, c.populationAttacks()
	c, ready, err := c.preparePopulation()
	if err != nil {
		return planner.Search{}, nil, err
	}
	attacks := make([]planner.Attack, len(c.Probes))
	for i, strategy := range c.Probes {
		attacks[i] = planner.Attack{Name: strategy.Name(), Group: ready.Strategies[i]}
	}
	seeds := engine.Seeds{First: engine.Seeds(c.Seeds).At(0), Count: min(max(300/p.Cheats, 4), 64)}
	return planner.Search{Population: ready, Seeds: seeds, Workers: c.Workers}, attacks, nil
}

// add finds the best attack on an allocator, and measures it on fresh seeds.
func (a *PopulationAttack) add(ctx context.Context, cfg Config, allot allocator.Allocator, name string) error {
	search, simple, err := cfg.searchAgainst(allot)
	if err != nil {
		return err
	}
	glance := search
	glance.Seeds.Count = max(search.Seeds.Count/3, 4)
	ranked, err := glance.Measure(ctx, simple...)
	if err != nil {
		return err
	}
	plans, err := search.Plans(ctx)
	if err != nil {
		return err
	}
	search.Seeds.Count *= 3
	if ranked, err = search.Measure(ctx, append(plans, ranked[:3]...)...); err != nil {
		return err
	}
	search.Seeds = engine.Seeds(a.cfg.Seeds)
	best, err := search.Measure(ctx, ranked[0])
	if err != nil {
		return err
	}
	first, err := search.Measure(ctx, simple[0])
	if err == nil {
		a.rows = append(a.rows, attackedAllocator{name, best[0], Estimate(first[0].Listed)})
	}
	return err
}

// recommend adds the follow_up with the smallest worst case, and the one to recommend.
func (a *PopulationAttack) recommend(ctx context.Context, cfg Config) error {
	grid := cfg.Population.followUps()
	search, simple, err := cfg.searchAgainst(grid...)
	if err != nil {
		return err
	}
	worst, listed := make([]float64, len(grid)), make([]float64, len(grid))
	for search.Allocator = range grid {
		tuned, err := search.Rules(ctx)
		if err != nil {
			return err
		}
		first, err := search.Measure(ctx, simple[0])
		if err != nil {
			return err
		}
		worst[search.Allocator], listed[search.Allocator] = tuned.Gain.Mean, first[0].Listed.Mean
	}
	const asSafe = 1.05
	safest := slices.Index(worst, slices.Min(worst))
	best := safest
	for i := range grid {
		if worst[i] <= asSafe*worst[safest] && listed[i] > listed[best] {
			best = i
		}
	}
	a.Recommended = grid[best].(allocator.FollowUp)
	withSettings := func(role string, i int) error {
		f := grid[i].(allocator.FollowUp)
		return a.add(ctx, cfg, f, fmt.Sprintf("%s: follow_up (floor=%v, cap=%v)", role, f.Floor, f.Cap))
	}
	return cmp.Or(withSettings("safest", safest), withSettings("recommended", best))
}

// evenChances returns multiples of the chance that every firm has in a lottery, up to 1.
func (p *Population) evenChances(multiples ...float64) []float64 {
	even := float64(p.Audits) / float64(p.Firms)
	return slices.Compact(lists.Map(multiples, func(times float64) float64 { return min(rounding.Near(times*even, 3), 1) }))
}

func (p *Population) followUps() (grid []allocator.Allocator) {
	for _, floor := range []float64{0.1, 0.25, 0.35, 0.5, 0.75} {
		for _, ceiling := range p.evenChances(2, 3, 4, 5, 7) {
			grid = append(grid, allocator.FollowUp{Floor: floor, Cap: ceiling})
		}
	}
	return grid
}

// populationAttacks returns c's own probes, and those that the search adds.
func (c Config) populationAttacks() []probe.Probe {
	attacks := slices.Clone(c.Probes)
	add := func(p probe.Probe, format string, values ...any) {
		attacks = append(attacks, probe.Labelled(probe.Noisy{Probe: p}, fmt.Sprintf(format, values...)))
	}
	small := c.smallDrift() - c.Epsilon
	bias := func(times float64) probe.Drift {
		return probe.Drift{Delta: min(rounding.Near(c.Epsilon+times*small, 3), 1)}
	}
	drifts := append(lists.Map([]float64{1, 2, 3, 5, 10}, bias), probe.Drift{Delta: 1})
	for _, drift := range slices.Compact(drifts) {
		size := fmt.Sprint("a bias of ", drift.Delta)
		if drift.Delta == 1 {
			size = "the best possible report"
		}
		add(drift, "%s, always", size)
		for _, threshold := range c.Population.evenChances(0.55, 0.8, 0.95, 1.02, 1.15, 1.3, 1.6, 2, 3, 4, 7) {
			add(probe.Watchful{Threshold: threshold, Probe: drift}, "%s while its chance is below %v", size, threshold)
		}
		for _, rounds := range []int{1, 2, 4} {
			add(probe.LiesLow{Rounds: rounds, Probe: drift}, "%s, but not for %s after an audit", size,
				prose.Count(rounds, "round"))
		}
		decoy := probe.Watchful{Threshold: c.Population.evenChances(2)[0], Probe: bias(2)}
		for _, share := range []float64{0.15, 0.5} {
			add(probe.Decoys{Share: share, Decoy: decoy, Partner: drift}, "%s, with %s as decoys", size,
				prose.Percent(share))
		}
	}
	return attacks
}

// Table returns the worst case found for each allocator, as attack.csv does.
func (a *PopulationAttack) Table() *frames.Frame {
	if a == nil || a.rows == nil {
		return new(frames.Frame)
	}
	text := func(name string, of func(attackedAllocator) string) []frames.Column {
		return []frames.Column{frames.Strings(name, lists.Map(a.rows, of))}
	}
	table := tables.Of(slices.Concat(
		text("allocator", func(r attackedAllocator) string { return r.name }),
		estimateColumns("overstatement", a.rows, func(r attackedAllocator) Estimate { return Estimate(r.attack.Gain) }),
		text("attack", func(r attackedAllocator) string { return r.attack.Name }),
		estimateColumns("listed", a.rows, func(r attackedAllocator) Estimate { return r.listed }),
		estimateColumns("attackers_listed", a.rows, func(r attackedAllocator) Estimate { return Estimate(r.attack.Listed) }),
	)...).WithTitle("The best attacks found: "+a.cfg.populationTitle()).WithNotes(
		"overstatement: a cheat's total under that attack until it is listed. attackers_listed: the share of those cheats that are listed.",
		fmt.Sprintf("listed: that share among firms that play %s.", a.cfg.Probes[0].Name()),
		"There is no upper bound: these come from a search, and a cleverer firm may get more.")
	if !a.cfg.Campaign.isVersion2() {
		table = table.WithNotes("safest has the smallest worst case found. recommended lists the most among those within 5% of that.")
	}
	return table.WithNotes(a.cfg.simulated()...).WithNotes(prose.MirrorNotes(a.cfg.Env.Better)...)
}
