package solver

import "math"

// sizeRange is the sizes that a report may rest on.
type sizeRange struct{ low, high int }

// sizeRanges returns one range, unless the floor follows the largest size so far and
// the rule gives the firm a use for large ones. Each range then covers the firms whose
// largest size is above the high of the one before, and at most its own.
func (g *Game) sizeRanges() []sizeRange {
	all, share := sizeRange{max(g.terms.NMin, g.schedule.Floor), g.terms.NMax}, g.schedule.Share
	if share == 0 || g.rule.Sum == nil || g.rule.Sum.LeastScore >= 0 {
		return []sizeRange{all}
	}
	// Up to this size the floor stays where it is.
	free := min(float64(all.low)/share, float64(all.high))
	ranges := []sizeRange{{all.low, int(free)}}
	// A range favours the firm by its width. That may grow, as higher floors cost more.
	// It grows slowly if the share leaves the firm little choice of its own.
	widening := 2.0
	if share > 0.8 {
		widening = 1.15
	}
	for growth := 1.02; ranges[len(ranges)-1].high < all.high; growth = 1 + widening*(growth-1) {
		before := ranges[len(ranges)-1].high
		low := max(int(math.Ceil(share*float64(before+1))), all.low)
		ranges = append(ranges, sizeRange{low, min(int(growth*float64(before))+1, all.high)})
	}
	return ranges
}

// samples returns sizes across the range, its ends among them.
func (r sizeRange) samples() []int {
	if r.low == r.high {
		return []int{r.low}
	}
	const steps = 4
	sizes := []int{r.low, r.high}
	for i := 1; i < steps; i++ {
		sizes = append(sizes, int(float64(r.low)*math.Pow(float64(r.high)/float64(r.low), float64(i)/steps)))
	}
	return sizes
}
