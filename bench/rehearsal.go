package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/progress"
	"github.com/auditgame/auditgame/internal/rounding"
)

// ForCampaign returns the config that a file with only the keys env and campaign gives, for a campaign of version 2.
// Its probe and its policy are placeholders, which the campaign does not play.
func ForCampaign(world env.Env, campaign Campaign) Config {
	return Config{
		Env: world, Campaign: &campaign, Seeds: Seeds{Count: 64}, Budget: &Budget{HonestN: world.NMin},
		Probes: []probe.Probe{probe.HonestNoisy{}}, Policies: []policy.Policy{standIn()},
	}
}

// rehearsal is what a population takes from a campaign.
type rehearsal struct {
	firms []engine.RealFirm
	// room is the steady gap that its cheats must have room for.
	room float64
}

// isRehearsed reports whether the firms to simulate are those of the campaign's roster.
func (c Config) isRehearsed() bool {
	return c.Campaign.isVersion2() && c.Campaign.Roster != "" && (c.Population == nil || c.Population.Firms == 0)
}

// withRoster returns c with the population that its campaign has at the start.
func (c Config) withRoster() (Config, error) {
	given := *cmp.Or(c.Population, &Population{})
	if given.Audits != 0 || given.FDR != 0 || given.Others != nil || given.CheatWeight != 0 {
		return c, param.Errorf("population", "beside a campaign it has only cheats, allocators and level_sd; to make up other firms, give firms")
	}
	if err := c.Check(); err != nil {
		return c, err
	}
	read, err := roster.Read(c.Campaign.Roster, c.Campaign.Version)
	if err != nil {
		return c, err
	}
	terms := c.game().Terms()
	firms := lists.Map(read.Firms, func(f *roster.Firm) engine.RealFirm {
		return engine.RealFirm{Entrant: f.Entrant(terms, c.Env.M0), Smallest: f.SmallestSample(terms), Leveled: f.Level > 0 || f.LevelSE > 0}
	})
	if len(firms) < 2 {
		return c, errors.New("a rehearsal needs a roster of two firms or more")
	}
	if given.Allocators == nil {
		given.Allocators = []allocator.Allocator{cmp.Or(c.Campaign.Allocator, oversight.DefaultAllocator(c.Campaign.Version))}
	}
	const firmsPerCheat = 20
	given.Firms, given.Cheats = len(firms), cmp.Or(given.Cheats, max(len(firms)/firmsPerCheat, 1))
	given.Audits, given.FDR, given.rehearsal = c.Campaign.Audits, c.Campaign.FDR, &rehearsal{firms: firms}
	c.Population = &given
	return c, nil
}

// hasOwnProbes reports whether someone chose c's probes.
func (c Config) hasOwnProbes() bool {
	return !reflect.DeepEqual(c.Probes, []probe.Probe{probe.HonestNoisy{}}) && !reflect.DeepEqual(c.Probes, Default().WithBetter(c.Env.Better).Probes)
}

// typicalError is the standard error of one honest gap, at the roster's median size.
func (c Config) typicalError() float64 {
	sizes := lists.Map(c.Population.rehearsal.firms, func(f engine.RealFirm) float64 { return float64(cmp.Or(f.Size, c.Env.NMax)) })
	n := int(lists.Median(sizes))
	perCase := max(honest.PerCase(c.Env.M0), 1/float64(n+1))
	err := honest.Error{DesignEffect: c.Env.DesignEffect, ExtraSD: honest.InOneAudit(c.Env.ExtraSD, c.Env.LastingSD)}
	return math.Sqrt(err.GapVariance(perCase, n, perCase, c.Env.ReferenceN))
}

// largestGap is the largest that is rehearsed.
const largestGap = 0.5

func (c Config) steadyGaps() []float64 {
	unit := min(c.typicalError(), largestGap/6)
	return slices.Compact(lists.Map([]float64{1, 2, 3, 4, 6, 9}, func(errors float64) float64 {
		return min(rounding.Near(c.Epsilon+errors*unit, 2), max(largestGap, c.Epsilon))
	}))
}

// withSteadyGap returns c with cheats that flatter themselves by that much in every period.
func (c Config) withSteadyGap(gap float64) Config {
	p := *c.Population
	p.rehearsal = &rehearsal{p.rehearsal.firms, gap}
	c.Population = &p
	return c.WithProbes(probe.Labelled(probe.Noisy{Probe: probe.Drift{Delta: gap}}, fmt.Sprint("a steady gap of ", gap)))
}

// withBudget returns c with so many audits a period, or one of every firm.
func (c Config) withBudget(audits int) Config {
	p := *c.Population
	p.Audits = min(max(audits, 1), p.Firms)
	c.Population = &p
	return c
}

// rehearse plays c's own probes, or else steady gaps at these multiples of its budget.
func (c Config) rehearse(ctx context.Context, multiples ...float64) (*PopulationResult, error) {
	c, err := c.withRoster()
	if err != nil {
		return nil, err
	}
	if c.hasOwnProbes() {
		return c.playPopulation(ctx)
	}
	if _, _, err := c.preparePopulation(); err != nil {
		return nil, err
	}
	budgets := slices.Compact(lists.Map(multiples, func(times float64) int {
		return c.withBudget(int(math.Round(times * float64(c.Population.Audits)))).Population.Audits
	}))
	gaps, result := c.steadyGaps(), &PopulationResult{cfg: c}
	ctx, task := progress.Start(ctx, "rehearsal", int64(len(budgets)*len(gaps)))
	defer task.Finish()
	for _, audits := range budgets {
		for _, gap := range gaps {
			played, err := c.withBudget(audits).withSteadyGap(gap).playPopulation(ctx)
			if err != nil {
				return nil, err
			}
			for _, cell := range played.cells {
				cell.gap = gap
				result.cells = append(result.cells, cell)
			}
			task.Add(1)
		}
	}
	return result, nil
}

// simulated says what a result for many firms leaves out.
func (c Config) simulated() []string {
	switch {
	case !c.Campaign.isVersion2():
		return []string{prose.LacksVersion2}
	case c.Population.rehearsal == nil:
		return nil
	}
	return []string{"Simulated with the roster's firms at the start, and no amendment. The cheats are drawn from them at random, and cannot report beyond 0% or 100%."}
}
