package oversight

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/quick"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"gonum.org/v1/gonum/stat/distuv"
)

// law is how honest firms differ: each has a scale of its own, which gives heavy tails, and a lasting offset.
type law struct {
	// kinds stand for all such firms. The first has the stated scale and no offset.
	kinds     []kind
	scales    []weighted
	lastingSD float64
	// tails are at steps from 0 to nearEnd.
	tails [nearEnd*stepsPerError + 2]float64
}

const nearEnd, stepsPerError = 3, 64

type kind struct {
	share, offset float64
	ratios        [len(bets)]ratio
}

type weighted struct{ value, share float64 }

func newLaw(tails, lastingSD float64) *law {
	l := &law{scales: []weighted{{1, 1}}, lastingSD: lastingSD}
	if tails > 0 {
		variance := distuv.InverseGamma{Alpha: tails / 2, Beta: tails/2 - 1}
		l.scales = gridOf([]float64{1, 1.4, 2, 2.8, 4, 5.6, 8, 16, 64}, func(scale float64) float64 { return variance.Survival(scale * scale) })
	}
	for i := range l.tails {
		l.tails[i] = l.tail(float64(i) / stepsPerError)
	}
	offsets := []weighted{{0, 1}}
	if lastingSD > 0 {
		offsets = gridOf([]float64{0, 0.75, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6}, wald.Tail)
	}
	for _, scale := range l.scales {
		var ratios [len(bets)]ratio
		for i, b := range bets {
			ratios[i] = newRatio(b.bias, scale.value)
		}
		for _, offset := range offsets {
			const negligible = 1e-9
			if share := scale.share * offset.share; share > negligible {
				l.kinds = append(l.kinds, kind{share, offset.value * scale.value * lastingSD, ratios})
			}
		}
	}
	return l
}

// gridOf gives each value the share of a law that lies nearest to it.
func gridOf(values []float64, above func(float64) float64) (grid []weighted) {
	left := 1.0
	for i, value := range values {
		beyond := 0.0
		if i+1 < len(values) {
			beyond = above((value + values[i+1]) / 2)
		}
		grid, left = append(grid, weighted{value, left - beyond}), beyond
	}
	return grid
}

// tail is the chance that an honest firm's gap lies so many standard errors above 0.
func (l *law) tail(z float64) (chance float64) {
	for _, scale := range l.scales {
		chance += scale.share * wald.Tail(z/scale.value)
	}
	return chance
}

// nearTail is a quick [law.tail], for a z that is from 0 to nearEnd or infinite.
func (l *law) nearTail(z float64) float64 {
	switch {
	case z < 0:
		return 1
	case z > nearEnd:
		return 0
	}
	i := int(z * stepsPerError)
	return l.tails[i] + float64((z*stepsPerError-float64(i))*(l.tails[i+1]-l.tails[i]))
}

// ratio is the likelihood ratio of a bias, against an honest error of some scale. Where a wider error
// would explain a large gap better, it stays level, and is scaled down to keep its mean at 1.
type ratio struct{ bias, perScale, top, atTop, factor float64 }

func newRatio(bias, scale float64) ratio {
	r := ratio{bias: bias, perScale: 1 / scale, top: math.Inf(1), factor: scale}
	if scale > 1 {
		top := bias * scale * scale / (scale*scale - 1)
		r.factor /= wald.Tail(bias-top) + r.at(top)*wald.Tail(top/scale)
		r.atTop = r.at(top)
		r.top = top
	}
	return r
}

// at is written with branches, as min is slow on floats.
func (r *ratio) at(z float64) float64 {
	if z >= r.top {
		return r.atTop
	}
	honest, biased := z*r.perScale, z-r.bias
	switch exponent := (honest*honest - biased*biased) / 2; {
	case exponent < -30: // Beside the part that a bet keeps, this is nothing.
		return 0
	case exponent < largestExponent:
		return r.factor * quick.Exp(exponent)
	}
	return r.factor * quick.Exp(largestExponent)
}
