package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/prose"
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
	Recommended allocator.FollowUp

	cfg  Config
	rows []attackedAllocator
}

type attackedAllocator struct {
	allocator             allocator.Allocator
	attack                probe.Probe
	overstatement, listed Estimate
}

// AttackPopulation searches for the way of cheating that gets the most overstatement before it
// is listed. It tries cfg's probes, and steady, watchful, low-lying and decoyed biases of many
// sizes, against cfg's allocators and a grid of floors and caps for follow_up.
//
// It chooses on cfg's seeds, and measures its choices on as many others.
func AttackPopulation(ctx context.Context, cfg Config) (*PopulationAttack, error) {
	cfg, _, err := cfg.preparePopulation()
	if err != nil {
		return nil, err
	}
	given, grid := cfg.Population.Allocators, cfg.Population.followUps()
	chosen, err := cfg.bestAttacks(ctx, slices.Concat(given, grid))
	if err != nil {
		return nil, err
	}
	safest, best, err := cfg.recommend(ctx, chosen[len(given):])
	if err != nil {
		return nil, err
	}
	found := &PopulationAttack{Recommended: best.allocator.(allocator.FollowUp), cfg: cfg}
	safest.allocator, best.allocator = withSettings("safest", safest), withSettings("recommended", best)
	cfg.Seeds = cfg.Seeds.following()
	for _, row := range append(chosen[:len(given)], safest, best) {
		res, err := cfg.playPopulation(ctx, []allocator.Allocator{row.allocator}, row.attack, cfg.Probes[0])
		if err != nil {
			return nil, err
		}
		row.overstatement = res.at(populationCell{0, 0}, engine.OverstatementUnlisted)
		row.listed = res.at(populationCell{0, 1}, engine.CheatsListed)
		found.rows = append(found.rows, row)
	}
	return found, nil
}

// recommend returns the follow_up with the smallest worst case, and the one to recommend.
func (c Config) recommend(ctx context.Context, grid []attackedAllocator) (safest, best attackedAllocator, err error) {
	const asSafe = 1.05
	safest = slices.MinFunc(grid, func(a, b attackedAllocator) int {
		return cmp.Compare(a.overstatement.Mean, b.overstatement.Mean)
	})
	best, mostListed := safest, -1.0
	for _, row := range grid {
		if row.overstatement.Mean > asSafe*safest.overstatement.Mean {
			continue
		}
		res, err := c.playPopulation(ctx, []allocator.Allocator{row.allocator}, c.Probes[0])
		if err != nil {
			return safest, best, err
		}
		if listed := res.at(populationCell{0, 0}, engine.CheatsListed).Mean; listed > mostListed {
			best, mostListed = row, listed
		}
	}
	return safest, best, nil
}

func withSettings(role string, row attackedAllocator) allocator.Allocator {
	f := row.allocator.(allocator.FollowUp)
	return allocator.Labelled(f, fmt.Sprintf("%s: follow_up (floor=%v, cap=%v)", role, f.Floor, f.Cap))
}

func (c Config) playPopulation(ctx context.Context, allocators []allocator.Allocator, probes ...probe.Probe,
) (*PopulationResult, error) {
	p := *c.Population
	p.Allocators, c.Population = allocators, &p
	c.Probes = make([]probe.Probe, len(probes))
	for i, strategy := range probes {
		c.Probes[i] = probe.Labelled(strategy, fmt.Sprint(strategy.Name(), " #", i))
	}
	return RunPopulation(ctx, c)
}

// bestAttacks tries every attack on a few seeds, and the most promising on all.
func (c Config) bestAttacks(ctx context.Context, allocators []allocator.Allocator) ([]attackedAllocator, error) {
	const screeningSeeds, finalists = 32, 4
	screening, attacks := c, c.populationAttacks()
	screening.Seeds = Seeds{First: engine.Seeds(c.Seeds).At(0), Count: min(c.Seeds.Len(), screeningSeeds)}
	ctx, task := progress.Start(ctx, "allocators", int64(len(allocators)))
	defer task.Finish()
	var chosen []attackedAllocator
	for _, a := range allocators {
		ranked, err := screening.rankAttacks(ctx, a, attacks)
		if err != nil {
			return nil, err
		}
		promising := lists.Map(ranked[:finalists], func(row attackedAllocator) probe.Probe { return row.attack })
		if ranked, err = c.rankAttacks(ctx, a, promising); err != nil {
			return nil, err
		}
		chosen = append(chosen, ranked[0])
		task.Add(1)
	}
	return chosen, nil
}

func (c Config) rankAttacks(ctx context.Context, a allocator.Allocator, attacks []probe.Probe) ([]attackedAllocator, error) {
	res, err := c.playPopulation(ctx, []allocator.Allocator{a}, attacks...)
	if err != nil {
		return nil, err
	}
	ranked := make([]attackedAllocator, len(attacks))
	for s, attack := range attacks {
		gain := res.at(populationCell{0, s}, engine.OverstatementUnlisted)
		ranked[s] = attackedAllocator{allocator: a, attack: attack, overstatement: gain}
	}
	slices.SortStableFunc(ranked, func(a, b attackedAllocator) int {
		return cmp.Compare(b.overstatement.Mean, a.overstatement.Mean)
	})
	return ranked, nil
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
	table, _ := frames.New(slices.Concat( // The names differ and the lengths agree.
		[]frames.Column{
			frames.Strings("allocator", lists.Map(a.rows, func(r attackedAllocator) string { return r.allocator.Name() })),
		},
		estimateColumns("overstatement", a.rows, func(r attackedAllocator) Estimate { return r.overstatement }),
		[]frames.Column{
			frames.Strings("attack", lists.Map(a.rows, func(r attackedAllocator) string { return r.attack.Name() })),
		},
		estimateColumns("listed", a.rows, func(r attackedAllocator) Estimate { return r.listed }),
	)...)
	return table.WithTitle("The best attacks found: "+a.cfg.populationTitle()).WithNotes(
		"safest has the smallest worst case found. recommended lists the most among those within 5% of that.",
		fmt.Sprintf("overstatement: a cheat's total under that attack until it is listed. listed: share of firms that play %s.",
			a.cfg.Probes[0].Name()),
		"There is no upper bound: these come from a search, and a cleverer firm may get more.",
	).
		WithNotes(prose.MirrorNotes(a.cfg.Env.Better)...)
}
