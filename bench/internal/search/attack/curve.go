package attack

import (
	"cmp"
	"context"
	"math"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/plan"
)

// CurvePoint is the worst case at one risk.
type CurvePoint struct {
	Result
	// Lottery is the overstatement of a firm that reports 1 throughout in a share of
	// the trials as large as the risk, and the truth in the others.
	Lottery float64
}

// Curve is [Solve] at each of some rising risks. All share one pool of plans, which
// are found and measured as in a quick attack.
func Curve(ctx context.Context, game engine.Game, opts Options, risks []float64) ([]CurvePoint, error) {
	s, err := newAttacker(ctx, game, opts)
	if err != nil {
		return nil, err
	}
	b, p := s.newBounds(game), &pool{}
	// A solution's plans are few, and can be chosen on all the seeds.
	guide, choosing := b.guide(s.Blind), s.choosing
	s.Quick = true
	s.countSeeds()
	s.Seeds = cmp.Or(s.Seeds, s.choosing.Count)
	if guide != nil {
		s.choosing = choosing
	}
	daring := s.try(p, []move{{Move: plan.Move{Dare: true, N: s.terms.NMax}}})
	limits := make([]Limit, len(risks))
	followed := math.Inf(1)
	for i, risk := range risks {
		var price float64
		limits[i], price = s.limit(b, min(risk+s.baseline, 1))
		const closeEnough = 0.97
		if guide != nil && price < followed/factors[0] && !p.reaches(closeEnough, limits[i]) {
			s.Risk = limits[i].Risk
			s.bracket(s.follower(guide, price, limits[i].Value, p))
			followed = price
		}
	}
	// Mixtures of the plans for a few risks serve those between.
	const searchEvery = 3
	for i := 0; i < len(limits) && s.err == nil; i += searchEvery {
		s.Risk = limits[i].Risk
		if guide == nil || !p.reaches(worthNoSearch, limits[i]) {
			s.search(p)
		}
	}
	points := make([]CurvePoint, len(risks))
	for i := 0; i < len(risks) && s.err == nil; i++ {
		s.Risk, points[i].Lottery = limits[i].Risk, risks[i]*daring.value
		points[i].Result, s.err = s.measureAfresh(s.pick(p, limits[i]))
	}
	return points, s.err
}
