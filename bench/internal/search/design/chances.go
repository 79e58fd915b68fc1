package design

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/search/attack"
	"github.com/auditgame/auditgame/bench/policy"
)

// shape holds the chances of an audit in the first and last rounds. The other
// rounds share what is left of the budget.
type shape struct{ opening, closing []float64 }

// spotCheck returns the policy with this shape, and whether the budget allows it.
func (s shape) spotCheck(audits float64, horizon int) (policy.SpotCheck, bool) {
	// A little is left unspent, so that sampling error seldom shows more audits than the budget.
	const spent = 0.997
	if audits < float64(horizon) {
		audits *= spent
	}
	others := horizon - len(s.opening) - len(s.closing)
	rate := (audits - floats.Sum(s.opening) - floats.Sum(s.closing)) / float64(others)
	if others < 1 || rate <= 0 || rate > 1 {
		return policy.SpotCheck{}, false
	}
	return policy.SpotCheck{Rate: roundedDown(rate), Opening: s.opening, Closing: s.closing}, true
}

// scaled returns s with the chance at index i, through the opening and then the closing, multiplied.
func (s shape) scaled(i int, factor float64) shape {
	chances := slices.Concat(s.opening, s.closing)
	chances[i] = twoDigits(chances[i] * factor)
	return shape{chances[:len(s.opening):len(s.opening)], chances[len(s.opening):]}
}

func twoDigits(chance float64) float64 {
	scale := math.Pow(10, 1-math.Floor(math.Log10(chance)))
	return min(math.Round(chance*scale)/scale, 1)
}

// longestClosing keeps the policy short enough to read.
const longestClosing = 4

// startingShapes audit more in round 0, and less in the last rounds.
//
// A firm can report 1 from round 0 on, and gains about horizon times the room above
// the truth for each flag that it risks. With j rounds to follow, starting then gains
// less for each flag only if the chance of an audit is above 1 / (horizon - j).
func startingShapes(audits float64, horizon int) (shapes []shape) {
	const margin = 1.25
	for length := range min(longestClosing, horizon-2) + 1 {
		var closing []float64
		for following := length - 1; following >= 0; following-- {
			closing = append(closing, twoDigits(margin/float64(horizon-following)))
		}
		for _, lead := range []float64{1.3, 1.8} {
			shapes = append(shapes, shape{[]float64{twoDigits(lead * audits / float64(horizon))}, closing})
		}
	}
	return shapes
}

// bestShape returns the shape with the lowest bound for r's rule: the best of the
// starting shapes, with each chance then moved in turn if polish is set.
func (p *Problem) bestShape(ctx context.Context, r recipe, polish bool) (best shape, err error) {
	lowest, horizon := math.Inf(1), p.Game.Env.Horizon
	game, opts := p.Game, attack.Options{Risk: p.Risk, AddedRisk: true, Quick: true, Workers: p.Workers}
	game.Env = withoutWalk(game.Env)
	try := func(s shape) (better bool) {
		_, possible := s.spotCheck(r.audits, horizon)
		if !possible || err != nil {
			return false
		}
		r.shape = s
		game.Policies = []policy.Policy{p.policyOf(r)}
		limit, failure := attack.Bound(ctx, game, opts)
		// The risk of the exact truth hardly depends on the shape, and can be slow to measure.
		opts.Risk, opts.AddedRisk = limit.Risk, false
		err, better = failure, limit.Value < lowest
		if better {
			best, lowest = s, limit.Value
		}
		return better
	}
	try(shape{})
	for _, s := range startingShapes(r.audits, horizon) {
		try(s)
	}
	if !polish || p.Quick {
		return best, err
	}
	for _, factor := range []float64{1.4, 1.15} {
		for i := range len(best.opening) + len(best.closing) {
			for _, step := range []float64{factor, 1 / factor} {
				moved := false
				for try(best.scaled(i, step)) {
					moved = true
				}
				if moved {
					break
				}
			}
		}
	}
	return best, err
}

// withoutWalk returns e with no random steps in the truth. Bounds are far cheaper there, and
// rank shapes about the same.
func withoutWalk(e env.Env) env.Env {
	e.Sigma, e.Resample, e.Metrics = 0, nil, slices.Clone(e.Metrics)
	for i := range e.Metrics {
		e.Metrics[i].Sigma = nil
	}
	return e
}

// roundedDown keeps three digits of a positive number.
func roundedDown(x float64) float64 {
	const rounding = 1e-9
	scale := math.Pow(10, max(2-math.Floor(math.Log10(x)), 0))
	return math.Floor(x*scale+rounding) / scale
}
