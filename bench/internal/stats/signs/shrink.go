package signs

import (
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
)

const fewestSizes, leastSwing = 6, 0.02

// Shrink tests the largest fall of a firm's sample against its own swings and the typical
// firm's. Size is the share that it lost, and At holds the periods until it recovered.
func (p *Panel) Shrink(s Series) Result {
	sizes := p.ownSizes(s)
	own := swing(sizes)
	if !known(own) {
		return Result{Untested: fmt.Sprintf("too short: it takes %d periods with a size", fewestSizes)}
	}
	falls, from := fallsOf(sizes)
	worst, score, looks := 0, math.Inf(-1), 0.0
	var unexplained float64
	half := s.sizeRounding() / 2
	for t, fall := range falls {
		if !known(fall) {
			continue
		}
		fall -= math.Log1p(half/float64(s.Sizes[t])) - math.Log1p(-half/float64(s.Sizes[from[t]])) // Rounding may give that much.
		fall -= p.seasonalFall(falls, t)
		if z := fall / p.sizeNoise(own, s.Sizes[from[t]]); z > score {
			worst, score, unexplained = t, z, fall
		}
		looks++
	}
	// Real sizes have heavy tails, and a median of few steps is itself in doubt.
	const tails, worthOfAStep = 5, 0.37
	result := Result{
		P:    min(looks*studentTail(score, min(tails, worthOfAStep*looks)), 1),
		Size: 1 - float64(s.Sizes[worst])/float64(s.Sizes[from[worst]]), At: []int{worst},
	}
	t := worst + 1
	for ; t < len(sizes) && !(sizes[t] >= sizes[worst]+falls[worst]/2); t++ {
		if known(sizes[t]) {
			result.At = append(result.At, t)
		}
	}
	// A deep fall that lasts is no stray count. Where sizes do not jump, the tails are light.
	const deep, lasting, lightTails = 0.4, 3, 30
	forGood := len(result.At) >= lasting && (t == len(sizes) || t-worst >= max(p.Seasons, 12))
	if p.steadySizes && forGood && result.Size >= deep {
		score = unexplained / p.sizeNoise(own, lasting*s.Sizes[from[worst]])
		result.P = min(result.P, looks*studentTail(score, lightTails))
	}
	if result.Size <= 0 { // It only failed to grow with the others.
		result.P = 1
	}
	return result
}

// sizeNoise is the largest of the firm's swing, the typical firm's, and that of counting so many cases.
func (p *Panel) sizeNoise(own float64, cases int) float64 {
	return max(own, p.sizeSwing, math.Sqrt(2/float64(cases)), leastSwing)
}

// sizesSeldomJump reports whether nineteen firms in twenty never rise by four of their swings. Gaming
// gives no rises, so they show how far honest sizes jump.
func (p *Panel) sizesSeldomJump() bool {
	var firms, jumping int
	for _, s := range p.Firms {
		sizes := p.ownSizes(s)
		if own := swing(sizes); known(own) {
			rises, _ := fallsOf(lists.Map(sizes, func(size float64) float64 { return -size }))
			firms++
			if slices.Max(lists.Filter(rises, known)) > 4*p.sizeNoise(own, slices.Max(s.Sizes)) {
				jumping++
			}
		}
	}
	return firms >= FewestForCommon && 20*jumping <= firms
}

// sizeRounding is the largest power of ten that divides all of a firm's sizes.
func (s Series) sizeRounding() float64 {
	const largest = 1_000_000_000
	step := 1
	for step < largest && !slices.ContainsFunc(s.Sizes, func(n int) bool { return n%(10*step) != 0 }) {
		step *= 10
	}
	return float64(step)
}

func (s Series) logSizes() []float64 {
	return lists.Map(s.Sizes, func(n int) float64 {
		if n <= 0 {
			return math.NaN()
		}
		return math.Log(float64(n))
	})
}

func (p *Panel) ownSizes(s Series) []float64 { return less(s.logSizes(), p.commonSize) }

// swing is a robust standard deviation of the steps, or NaN if they are too few.
func swing(sizes []float64) float64 {
	const medianOfNormal = 0.6745
	sizes = lists.Filter(sizes, known)
	if len(sizes) < fewestSizes {
		return math.NaN()
	}
	steps := lists.Map(less(sizes[1:], sizes[:len(sizes)-1]), math.Abs)
	return lists.Median(steps) / medianOfNormal
}

// fallsOf returns how far each size lies below the one before, and that one's period. A fall
// counts only down from the usual level, so that the end of a peak is none.
func fallsOf(sizes []float64) (falls []float64, from []int) {
	const usualOver = 7
	falls, from = slices.Repeat([]float64{math.NaN()}, len(sizes)), make([]int, len(sizes))
	var earlier []float64
	last := -1
	for t, size := range sizes {
		if !known(size) {
			continue
		}
		if last >= 0 {
			usual := lists.Median(earlier[max(len(earlier)-usualOver, 0):])
			falls[t], from[t] = min(sizes[last], usual)-size, last
		}
		earlier, last = append(earlier, size), t
	}
	return falls, from
}

// seasonalFall is the fall that the firm has at this time of every other year.
func (p *Panel) seasonalFall(falls []float64, t int) float64 {
	var others []float64
	for other := t % p.Seasons; p.Seasons > 1 && other < len(falls); other += p.Seasons {
		if other != t && known(falls[other]) {
			others = append(others, falls[other])
		}
	}
	if others == nil {
		return 0
	}
	return max(slices.Min(others), 0)
}
