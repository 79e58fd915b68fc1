package solver

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Bounder finds bounds for one problem, and remembers the prices that it has solved.
type Bounder struct {
	coarse, final *pricer
}

// NewBounder lays out a problem on a grid, or says why it has no bound.
func NewBounder(p Problem, grid Grid) (*Bounder, error) {
	final, err := New(p, grid)
	if err != nil {
		return nil, err
	}
	b := &Bounder{final: &pricer{Game: final}}
	b.coarse = b.final
	if grid != Coarse {
		coarse, err := New(p, Coarse)
		if err != nil {
			return nil, err
		}
		b.coarse = &pricer{Game: coarse}
	}
	return b, nil
}

// Game returns the problem on its grid.
func (b *Bounder) Game() *Game { return b.final.Game }

// slack covers the weights that were dropped, and floating point, in each round.
const slack = 1e-7

// Bound returns an upper bound on the mean overstatement at a risk, and the price that gives it.
func (b *Bounder) Bound(ctx context.Context, risk float64) (bound, price float64, err error) {
	// A report of 1 throughout gains about this, so a flag is worth about as much.
	const coarseStride, fineStride = 1.5, 1.04
	guess := max(float64(b.final.terms.Horizon)*(1-b.final.law.start), 0.1)
	best, err := b.coarse.least(ctx, risk, guess, coarseStride)
	switch {
	case err != nil || b.final == b.coarse:
	case b.final.Relaxed():
		// No price would bring this bound much nearer to what a firm can get.
		best.value, _, err = b.final.induce(ctx, best.price, false)
	default:
		best, err = b.final.least(ctx, risk, best.price, fineStride)
	}
	return best.bound(risk) + slack*float64(b.final.terms.Horizon), best.price, err
}

// solved is the value of a game at a price.
type solved struct{ price, value float64 }

func (s solved) bound(risk float64) float64 { return s.value + s.price*risk }

type pricer struct {
	*Game
	solved []solved // by price
}

func (p *pricer) solve(ctx context.Context, price float64) error {
	byPrice := func(s solved, x float64) int { return cmp.Compare(s.price, x) }
	i, known := slices.BinarySearchFunc(p.solved, price, byPrice)
	if known {
		return nil
	}
	value, _, err := p.induce(ctx, price, false)
	if err == nil {
		p.solved = slices.Insert(p.solved, i, solved{price, value})
	}
	return err
}

// dearest is a price at which no risk that a trial could show is worth taking.
func (g *Game) dearest() float64 { return 1e4 * float64(g.terms.Horizon) }

// least looks for the price with the least bound, from a guess. Every price gives a
// valid bound, so a poor search could only loosen it.
func (p *pricer) least(ctx context.Context, risk, guess, stride float64) (solved, error) {
	const mostSteps = 40
	price := guess
	switch risk {
	case 0:
		price = p.dearest()
	case 1:
		price = 0
	}
	for step := 0; ; step++ {
		err := p.solve(ctx, price)
		if err != nil {
			return solved{}, err
		}
		best := 0
		for i, s := range p.solved {
			if s.bound(risk) < p.solved[best].bound(risk) {
				best = i
			}
		}
		next, promising := p.nextPrice(best, risk, stride)
		if !promising || step == mostSteps || risk == 0 || risk == 1 {
			return p.solved[best], nil
		}
		price = next
	}
}

// nextPrice returns a price near the best so far that may give a noticeably lower bound.
func (p *pricer) nextPrice(best int, risk, stride float64) (price float64, promising bool) {
	at, last := p.solved[best], len(p.solved)-1
	const cheapest = 1e-4
	if best == last {
		stride = max(stride, p.squaredRatio(best, best-1))
		return min(max(at.price*stride, cheapest), p.dearest()), at.price < p.dearest()
	}
	if best == 0 {
		return at.price / max(stride, p.squaredRatio(1, 0)), at.price > cheapest
	}
	// The bound is convex in the price, and its slope lies between risk - 1 and risk.
	slope := func(i int) float64 {
		switch {
		case i < 0:
			return risk - 1
		case i >= last:
			return risk
		}
		return (p.solved[i+1].bound(risk) - p.solved[i].bound(risk)) / (p.solved[i+1].price - p.solved[i].price)
	}
	lowest := at.bound(risk) - p.grid.tolerance*math.Abs(at.bound(risk)) - slack
	for i := best - 1; i <= best; i++ {
		left, right, falling, rising := p.solved[i], p.solved[i+1], slope(i-1), slope(i+1)
		width := right.price - left.price
		// Where the lines from either side meet, the bound may be lowest.
		along := (right.bound(risk) - left.bound(risk) - rising*width) / (falling - rising)
		possible := left.bound(risk) + falling*along
		if falling < rising && along > 0 && along < width && possible < lowest {
			lowest, promising = possible, true
			price = min(left.price+min(max(along, width/16), 15*width/16), max(4*left.price, cheapest))
		}
	}
	return price, promising
}

// squaredRatio lets the steps grow while they lead the same way, but not beyond reason.
func (p *pricer) squaredRatio(high, low int) float64 {
	const longest = 8
	if low < 0 || high >= len(p.solved) {
		return 1
	}
	ratio := p.solved[high].price / p.solved[low].price
	return min(ratio*ratio, longest)
}
