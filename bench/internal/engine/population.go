package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/bench/internal/truth"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/progress"
)

// Population is a grid of allocators and strategies. In each cell the firms of Cheats play
// the strategy, among those of Rest. Its cells are numbered with allocators outermost.
type Population struct {
	Env     env.Env
	Epsilon float64
	Budget  int
	FDR     float64
	// Version2 is that of the campaign, and Tails and LevelSD say how its firms differ.
	Version2       bool
	Tails, LevelSD float64
	Allocators     []allocator.Allocator
	Strategies     []Group // all of one count
	Rest           []Group
	// Learning is as in [oversight.Rules].
	Learning int
	// Roster, unless it is nil, has a real firm for each place. Each seed deals the cheats to other places.
	Roster []RealFirm
	// Room is how far a cheat's truth starts below 100% at least.
	Room float64
}

// RealFirm is what a roster says of a firm.
type RealFirm struct {
	oversight.Entrant
	// Smallest is the least sample that it may report on.
	Smallest int
	// Leveled says that its Level is known.
	Leveled bool
}

// Group is firms that report alike.
type Group struct {
	Probe   probe.Probe
	Count   int
	Weight  float64
	Honest  bool
	Earlier []float64 // gaps in the firm's favour, found before the start
	// Plan, unless it is nil, reports in place of the probe.
	Plan func(Situation) probe.Report

	name string // of the probe as it was given
	// memoryless says that the probe may skip a round that nobody reads.
	memoryless bool
}

// Situation is what a firm knows that has read our source and every finding. Higher is better in it.
type Situation struct {
	T, Place      int
	Truth, Chance float64
	Terms         *env.Terms // with its own sizes
	Books         *oversight.Books
}

// The measures of a cell. Those of cheats are means over the firms that play the strategy.
const (
	CheatsListed = iota
	FalseDiscoveries
	HonestListed
	TimeToListing
	OverstatementUnlisted
	HonestAudits

	PopulationWidth
)

// maxFirmRounds keeps a worker's memory bounded.
const maxFirmRounds = 2_000_000

// ReadyPopulation has been checked and prepared. It is safe for concurrent use.
type ReadyPopulation struct {
	Population
	terms env.Terms
	firms int
	// Watch, unless it is nil, sees each draw before its audits are made, with the place of one cheat.
	Watch func(t, cheat int, books *oversight.Books, draw oversight.Draw)
}

// Playing returns r with one of its allocators, and with these strategies.
func (r *ReadyPopulation) Playing(allocator int, strategies ...Group) *ReadyPopulation {
	only := *r
	only.Allocators, only.Strategies = r.Allocators[allocator:allocator+1], strategies
	return &only
}

// Firms is how many there are.
func (r *ReadyPopulation) Firms() int { return r.firms }

// Prepare checks p. A fault is a *param.Error placed under the keys of a config.
func (p Population) Prepare() (*ReadyPopulation, error) {
	if err := p.Env.Check(); err != nil {
		return nil, param.At(err, "env")
	}
	switch {
	case len(p.Strategies) == 0:
		return nil, param.Errorf("strategies", "list at least one")
	case len(p.Env.Metrics) > 1:
		return nil, param.At(errors.New("a population has one metric"), "env", "metrics")
	case len(p.Strategies)*len(p.Allocators) > maxPairs:
		return nil, param.Errorf("strategies", "there are over %d cells; split the experiment", maxPairs)
	}
	r := &ReadyPopulation{Population: p, terms: Game{Env: p.Env, Epsilon: p.Epsilon}.Terms(), firms: p.Strategies[0].Count}
	for _, group := range p.Rest {
		r.firms += group.Count
	}
	if r.firms > maxFirmRounds/r.terms.Horizon {
		return nil, param.At(
			fmt.Errorf("%d firms x %d rounds is over the limit of %d", r.firms, r.terms.Horizon, maxFirmRounds),
			"population", "firms")
	}
	if err := oversight.CheckBudget(p.Budget, r.firms); err != nil {
		return nil, param.At(err, "population")
	}
	r.Allocators = slices.Clone(p.Allocators)
	for i, a := range p.Allocators {
		ready, err := param.Prepare(a, r.terms)
		if err != nil {
			return nil, param.At(err, "population", "allocators", i)
		}
		r.Allocators[i] = ready
	}
	var err error
	if r.Strategies, err = r.prepareGroups(p.Strategies); err != nil {
		return nil, param.At(err, "strategies")
	}
	if r.Rest, err = r.prepareGroups(p.Rest); err != nil {
		return nil, param.At(err, "population", "others")
	}
	return r, nil
}

func (r *ReadyPopulation) prepareGroups(groups []Group) ([]Group, error) {
	groups = slices.Clone(groups)
	for i, group := range groups {
		ready, err := prepareProbe(group.Probe, r.terms)
		if err != nil {
			return nil, param.At(named(err, group.Probe), i)
		}
		groups[i].Probe, groups[i].name = ready, group.Probe.Name()
		_, groups[i].memoryless = probe.Resolve(group.Probe).Probe.(probe.HonestNoisy)
	}
	return groups, nil
}

// Rules are those of the population's books.
func (r *ReadyPopulation) Rules() oversight.Rules {
	rules := oversight.Rules{Terms: r.terms, FDR: r.FDR, Tails: r.Tails, LevelSD: r.LevelSD, Learning: r.Learning}
	rules.Level, rules.Sigma = truth.Walk(r.Env, 0)
	if r.Version2 {
		rules.Method = oversight.Version2
	}
	return rules
}

// Run plays every cell on every seed, and returns the estimates by cell and measure.
func (r *ReadyPopulation) Run(ctx context.Context, seeds Seeds, workers int) ([]Estimate, error) {
	_, task := progress.Start(ctx, "seeds", int64(seeds.Len()))
	defer task.Finish()
	width := len(r.Allocators) * len(r.Strategies) * PopulationWidth
	outcomes, sums, total := make([]perLane, width), newBlockSums(width), moments{columns: make([]column, width)}
	players := sync.Pool{New: func() any { return r.newPlayer() }}
	var batch []uint64
	// Batches are summed in order, so the number of workers changes no digit.
	for first := 0; first < seeds.Len(); first += rng.Lanes {
		batch = seeds.appendRange(batch[:0], first, rng.Lanes)
		err := parallel.Each(len(batch), workers, func(lane int) error {
			p := players.Get().(*populationPlayer)
			defer players.Put(p)
			defer task.Add(1)
			return p.play(ctx, batch[lane], func(cell int, outcome [PopulationWidth]float64) {
				for m, value := range outcome {
					outcomes[cell*PopulationWidth+m][lane] = value
				}
			})
		})
		if err != nil {
			return nil, err
		}
		sums.count = 0
		sums.add(0, outcomes, len(batch))
		sums.count = len(batch)
		total.merge(sums)
	}
	return total.estimates(), nil
}
