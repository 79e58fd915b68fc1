package attack

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/search/solver"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// Limit is what no firm can pass.
type Limit struct {
	// Value is an upper bound on the mean overstatement, or +Inf if there is none.
	Value float64
	// Why ends the sentence "There is no upper bound, as", if there is none.
	Why string
	// Risk is the highest detection rate that it holds for. An added risk includes
	// that of reporting the exact truth.
	Risk float64
}

// Bound returns the limit of the one policy of a game, without looking for a plan.
// A quick one is valid too, but looser.
func Bound(ctx context.Context, game engine.Game, opts Options) (Limit, error) {
	s, err := newAttacker(ctx, game, opts)
	if err != nil {
		return Limit{}, err
	}
	limit, _ := s.limit(s.newBounds(game), s.Risk)
	return limit, s.err
}

// TooLarge reports, in a moment, whether size alone keeps the one policy of a game from having a bound.
func TooLarge(ctx context.Context, game engine.Game) bool {
	s, err := newAttacker(ctx, game, Options{Quick: true})
	return err == nil && errors.Is(s.newBounds(game).why, solver.ErrTooLarge)
}

// bounds holds a solver for each kind of metric, or why there is none. No firm gains
// more on one metric than if that were its only one, so their bounds add up.
type bounds struct {
	metrics []metricBound
	why     error
}

type metricBound struct {
	*solver.Bounder
	count int
}

func (s *attacker) newBounds(game engine.Game) (b bounds) {
	if s.Unbounded {
		return bounds{why: errors.New("none was asked for")}
	}
	const mostKinds = 8
	kinds, counts := kindsOfMetric(game.Env)
	if len(kinds) > mostKinds {
		return bounds{why: solver.ErrTooLarge}
	}
	grid := solver.Fine
	if s.Quick {
		grid = solver.Coarse
	}
	for i, e := range kinds {
		bounder, err := solver.NewBounder(solver.Problem{
			Env: e, Terms: s.terms, Policy: s.bare, Rule: s.game.Rule(0),
			Public: !policy.IsPrivate(game.Policies[0]), Remediation: s.remediation,
		}, grid)
		if err != nil {
			return bounds{why: err}
		}
		b.metrics = append(b.metrics, metricBound{bounder, counts[i]})
	}
	return b
}

// guide returns the game whose solution a firm can follow, or nil. A plan acts on
// all metrics as one, and a blind firm does not know its state.
func (b bounds) guide(blind bool) *solver.Game {
	if len(b.metrics) != 1 || b.metrics[0].count > 1 {
		return nil
	}
	game := b.metrics[0].Game()
	if game.Relaxed() || blind && !game.Foreseen() {
		return nil
	}
	return game
}

// kindsOfMetric returns the environment of each distinct metric, and how many share it.
func kindsOfMetric(e env.Env) (kinds []env.Env, counts []int) {
	if len(e.Metrics) == 0 {
		return []env.Env{e}, []int{1}
	}
	index := map[[2]float64]int{}
	for _, metric := range e.Metrics {
		own := e
		own.M0, own.Sigma = *cmp.Or(metric.M0, &e.M0), *cmp.Or(metric.Sigma, &e.Sigma)
		i, known := index[[2]float64{own.M0, own.Sigma}]
		if !known {
			i, index[[2]float64{own.M0, own.Sigma}] = len(kinds), len(kinds)
			kinds, counts = append(kinds, own), append(counts, 0)
		}
		counts[i]++
	}
	return kinds, counts
}

// limit also returns the price of a flag that gives the bound of the last metric.
func (s *attacker) limit(b bounds, risk float64) (limit Limit, price float64) {
	if b.why != nil {
		return Limit{Value: math.Inf(1), Why: b.why.Error(), Risk: risk}, 0
	}
	limit.Risk = risk
	for _, metric := range b.metrics {
		var bound float64
		if s.err == nil {
			bound, price, s.err = metric.Bound(s.ctx, risk)
		}
		limit.Value += float64(metric.count) * bound
	}
	if math.IsNaN(limit.Value) {
		limit.Value, limit.Why = math.Inf(1), "the game's numbers are too extreme to compute with"
	}
	return limit, price
}

// truthsRisk returns the detection rate of a firm that reports the exact truth.
func (s *attacker) truthsRisk() float64 {
	// Most policies never flag it, and a few trials show that.
	const stage, few, many = 4, 512, 100_000
	rate := func(count int) float64 { return s.measureOn(s.seeds(stage, count, few), probe.Honest{})[0].detection }
	plain := s.terms.ReferenceN == 0 && solver.Knows(s.bare, s.game.Rule(0), s.terms)
	if plain && rate(few) == 0 {
		return 0
	}
	return rate(many)
}
