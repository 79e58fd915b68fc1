// Package design searches for the policy with the lowest upper bound on its worst
// case, within a budget of audits and false alarms.
//
// Its own policies are spot checks. It picks their rule with even chances of an
// audit (recipe.go), moves audits between the rounds (chances.go), and sets the
// rule's threshold on honest firms (threshold.go). Given policies compete as they are.
//
// Where the coarse grid is over 8% looser than the fine one, as in a long trial, all bounds use the fine one.
// Beside the best policy, two kinds of rival get a fine bound if their coarse bound is within 15% of the
// best: any policy of the config, which keeps its own threshold, and the best policy whose power is over 15
// points higher.
package design

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/progress"
)

// Problem is what a policy is designed for.
type Problem struct {
	// Game gives the environment. Its probes join any attack that is a search.
	Game engine.Game
	// Audits and FalseAlarms are the limits, which must hold for each of Firms.
	Audits, FalseAlarms float64
	Firms               Firms
	// Drift is the firm that a policy's power is measured on.
	Drift probe.Probe
	// Risk is the detection rate that a firm accepts beyond that of the exact truth.
	Risk    float64
	Quick   bool
	Workers int
	// Given compete as they are. Only their Name, Source and Policy are read.
	Given []Candidate
}

// Where a candidate comes from.
const (
	FromSearch   = "search"
	FromFrontier = "frontier" // the best recipe at another budget
	FromConfig   = "config"
	FromPaper    = "paper"
)

// Candidate is a policy with how it did.
type Candidate struct {
	Name, Source string
	Policy       policy.Policy
	Outcome
	Eligible bool // within the limits
	Chosen   bool

	// Bound is +Inf if there is none. Then Why says why, and Found is the
	// overstatement of Plan, the best that a search found.
	Bound, Found float64
	Why          string
	Plan         probe.Probe

	recipe  *recipe
	settled bool // on many seeds and the fine grid
}

// Bounded reports whether c has an upper bound.
func (c *Candidate) Bounded() bool { return !math.IsInf(c.Bound, 1) }

// Worst returns the bound, or without one what the search found.
func (c *Candidate) Worst() float64 {
	if c.Bounded() {
		return c.Bound
	}
	return c.Found
}

// compare puts any bound before none: a search may have missed any amount.
func compare(a, b *Candidate) int {
	return cmp.Or(cmp.Compare(a.Bound, b.Bound), cmp.Compare(a.Found, b.Found))
}

// The stages of a design, each with seeds of its own.
const (
	screening = iota + 1
	settling
	// Checking is left to the caller, for figures that had no part in the choice.
	Checking
)

// Seeds returns those on which a stage measures honest firms.
func (p *Problem) Seeds(stage uint64) engine.Seeds {
	const apart, paperRounds, fewestAlarms = 1_000_000_000_000, 12, 100
	count := 100_000
	if stage == screening {
		count = 8192
	}
	const manyFirms = 8
	if stage != screening && len(p.Firms.Probes) > manyFirms {
		count /= 4
	}
	if p.Quick {
		count /= 4
	}
	terms := p.Game.Terms()
	count = count * paperRounds / max(terms.Horizon*terms.Metrics, paperRounds)
	return engine.Seeds{First: stage * apart, Count: max(count, int(fewestAlarms/p.FalseAlarms))}
}

// frontierBudgets are multiples of the audit budget.
var frontierBudgets = []float64{0.5, 0.75, 1.5, 2}

// Steps returns how far [Problem.Choose] moves its task.
func (p *Problem) Steps() int64 {
	return int64(len(p.Given) + len(families) + shapedRules + len(frontierBudgets))
}

type search struct {
	*Problem
	task  *progress.Task
	tried []*Candidate
	fine  bool // the coarse grid is too loose to rank by
}

// Choose returns the winner, and every candidate from best to worst.
func (p *Problem) Choose(ctx context.Context, task *progress.Task) (*Candidate, []*Candidate, error) {
	s := &search{Problem: p, task: task}
	batch := lists.Map(p.Given, func(given Candidate) *Candidate { return &given })
	for _, f := range families {
		batch = append(batch, p.candidate(recipe{family: f, audits: p.Audits}, FromSearch))
	}
	if err := s.screen(ctx, batch); err != nil {
		return nil, nil, err
	}
	if err := s.checkGrid(ctx); err != nil {
		return nil, nil, err
	}
	if err := s.screen(ctx, s.uneven()); err != nil {
		return nil, nil, err
	}
	if err := s.searchUnbounded(ctx); err != nil {
		return nil, nil, err
	}
	winner, err := s.settle(ctx)
	if err != nil {
		return nil, nil, err
	}
	winner.Chosen = true
	if err := s.screen(ctx, s.frontier()); err != nil {
		return nil, nil, err
	}
	if err := s.searchUnbounded(ctx); err != nil {
		return nil, nil, err
	}
	slices.SortStableFunc(s.tried, compare)
	return winner, s.tried, nil
}

// ranked returns the eligible candidates, best first.
func (s *search) ranked() []*Candidate {
	ranked := lists.Filter(s.tried, func(c *Candidate) bool { return c.Eligible })
	slices.SortStableFunc(ranked, compare)
	return ranked
}

func (s *search) rankedRecipes() []*Candidate {
	return slices.DeleteFunc(s.ranked(), func(c *Candidate) bool { return c.recipe == nil })
}

// shapedRules is how many of the best rules are tried with uneven chances.
const shapedRules = 2

func (s *search) uneven() (batch []*Candidate) {
	for _, c := range s.rankedRecipes() {
		if len(batch) < shapedRules && c.Bounded() {
			r := *c.recipe
			r.uneven = true
			batch = append(batch, s.candidate(r, FromSearch))
		}
	}
	return batch
}

func (s *search) frontier() (batch []*Candidate) {
	recipes := s.rankedRecipes()
	if len(recipes) == 0 {
		return nil
	}
	for _, times := range frontierBudgets {
		r := *recipes[0].recipe
		r.audits *= times
		if r.audits <= float64(s.Game.Env.Horizon) {
			batch = append(batch, s.candidate(r, FromFrontier))
		}
	}
	return batch
}

// screen builds and measures candidates on few seeds, and bounds them on the coarse grid.
func (s *search) screen(ctx context.Context, batch []*Candidate) error {
	err := parallel.Each(len(batch), s.Workers, func(i int) error {
		defer s.task.Add(1)
		c := batch[i]
		if c.recipe != nil {
			err := s.build(ctx, c)
			if errors.Is(err, errOutOfReach) {
				c.Policy = nil
				return nil
			}
			if err != nil {
				return err
			}
		}
		if err := s.measure(ctx, c, screening); err != nil {
			return err
		}
		return s.bound(ctx, c)
	})
	s.tried = append(s.tried, slices.DeleteFunc(batch, func(c *Candidate) bool { return c.Policy == nil })...)
	return err
}

// measure finds whether c keeps within the limits on a stage's seeds.
func (s *search) measure(ctx context.Context, c *Candidate, stage uint64) (err error) {
	firms := s.Firms.Probes
	if stage == screening && c.Source != FromConfig {
		firms = s.Firms.Ends()
	}
	c.Outcome, err = s.Measure(ctx, c.Policy, s.Seeds(stage), firms...)
	c.Eligible = c.Source != FromFrontier && s.MetBy(c.Outcome)
	return err
}

// bound sets c's bound, on the coarse grid until c is settled.
func (s *search) bound(ctx context.Context, c *Candidate) error {
	game := s.Game
	game.Policies = []policy.Policy{c.Policy}
	limit, err := attack.Bound(ctx, game, attack.Options{
		Risk: s.Risk, AddedRisk: true, Quick: !c.settled && !s.fine, Workers: s.Workers,
	})
	c.Bound, c.Why = limit.Value, limit.Why
	return err
}

// checkGrid moves the search to the fine grid if the coarse one is much looser, as in a long
// trial. It is loosest for a rule that keeps a sum, so the first recipe is the test.
func (s *search) checkGrid(ctx context.Context) error {
	const tolerated = 1.08
	first := slices.IndexFunc(s.tried, func(c *Candidate) bool { return c.recipe != nil })
	if first < 0 {
		return nil
	}
	coarse, fine := s.tried[first], *s.tried[first]
	fine.settled = true
	if err := s.bound(ctx, &fine); err != nil {
		return err
	}
	s.fine = coarse.Bound > tolerated*fine.Bound
	if !s.fine {
		return nil
	}
	return parallel.Each(len(s.tried), s.Workers, func(i int) error { return s.bound(ctx, s.tried[i]) })
}

// searchUnbounded attacks the candidates that have no bound.
func (s *search) searchUnbounded(ctx context.Context) error {
	return parallel.Each(len(s.tried), s.Workers, func(i int) (err error) {
		c, game := s.tried[i], s.Game
		if c.Bounded() || c.Plan != nil {
			return nil
		}
		game.Policies = []policy.Policy{c.Policy}
		c.Plan, c.Found, err = attack.Search(ctx, game, attack.Options{
			Risk: s.Risk, AddedRisk: true, Quick: true, Stream: screening, Rivals: game.Probes, Workers: s.Workers,
		})
		return err
	})
}

// settle measures the best candidates on many seeds and the fine grid, until none
// that is left could be better than the best of them.
func (s *search) settle(ctx context.Context) (*Candidate, error) {
	for {
		ranked := s.ranked()
		if len(ranked) == 0 {
			return nil, errors.New("no policy that was tried keeps within the budget; " +
				"allow more audits or false alarms")
		}
		next := s.unsettled(ranked)
		if next == nil {
			return ranked[0], nil
		}
		if err := s.settleOne(ctx, next); err != nil {
			return nil, err
		}
	}
}

func (s *search) settleOne(ctx context.Context, c *Candidate) (err error) {
	c.settled = true
	if c.recipe == nil {
		err = s.measure(ctx, c, settling)
	} else {
		err = s.refine(ctx, c)
	}
	if errors.Is(err, errOutOfReach) {
		c.Eligible = false
		return nil
	}
	if err != nil {
		return err
	}
	return s.bound(ctx, c)
}

// coarseSlack is how far above the winner's a bound may lie only for not being settled.
const coarseSlack = 1.15

// Rival returns the first of some ranked candidates with nearly the winner's bound and far more power, or nil.
func Rival(ranked []*Candidate, winner *Candidate) *Candidate {
	const farMore = 0.15
	for _, c := range ranked {
		if c.Eligible && c.Bound < coarseSlack*winner.Bound && c.Power.Mean > winner.Power.Mean+farMore {
			return c
		}
	}
	return nil
}

// unsettled returns the next candidate to settle, or nil. Neither a given policy nor a
// rival must lose to the winner only because its figures are the rougher.
func (s *search) unsettled(ranked []*Candidate) *Candidate {
	best := ranked[0]
	if !best.settled {
		return best
	}
	rival := Rival(ranked, best)
	if rival != nil && !rival.settled {
		return rival
	}
	for _, c := range ranked {
		if !c.settled && c.recipe == nil && c.Bound < coarseSlack*best.Bound {
			return c
		}
	}
	return nil
}
