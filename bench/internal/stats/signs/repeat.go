package signs

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Repeat tests whether reports equal the one before more often, or move less, than fresh samples
// of their size could, however steady the truth. Rounding is given the benefit of every doubt.
// Size is how far they move, as a share of what sampling alone would give. At holds the
// repeats or, if their number is not the clearer sign, nothing.
func (p *Panel) Repeat(s Series) Result {
	const fewestSteps, fewestEvents = 6, 5
	var repeats []int
	var steps, chance, moved, pairs, pairSquares float64
	rounding, paired := p.rounding(s), -1
	for t := 1; t < len(s.Reports); t++ {
		before, now := s.Reports[t-1], s.Reports[t]
		level, n, nBefore := (before+now)/2, float64(s.Sizes[t]), float64(s.Sizes[t-1])
		perCase := level * (1 - level)
		if !(perCase*min(n, nBefore) >= fewestEvents) {
			continue
		}
		variance, grain := perCase/n+perCase/nBefore, max(rounding, s.grain(t-1))
		steps++
		moved += (now - before) * (now - before) / variance
		// No value is likelier than the grain times the peak of the normal density.
		chance += min(grain/math.Sqrt(2*math.Pi*perCase/n), 1)
		if now == before {
			repeats = append(repeats, t)
		}
		if paired < t-1 { // Steps that share a report would not be independent.
			most := math.Abs(now-before) + max(grain, s.grain(t))
			pairs, pairSquares, paired = pairs+1, pairSquares+most*most/variance, t
		}
	}
	if steps < fewestSteps {
		return Result{Untested: fmt.Sprintf("too short: it takes %d reports in a row, each with a size and %d events",
			fewestSteps+1, fewestEvents)}
	}
	tooOften := 1.0
	if share := chance / steps; share < 1 && repeats != nil {
		tooOften = mathext.RegIncBeta(float64(len(repeats)), steps-float64(len(repeats))+1, share)
	}
	tooSteady := distuv.ChiSquared{K: pairs}.CDF(pairSquares)
	result := Result{P: min(2*min(tooOften, tooSteady), 1), Size: math.Sqrt(moved / steps)}
	if tooOften < tooSteady {
		result.At = repeats
	}
	return result
}

// grain is the distance from report t to the next value that the firm could have given.
func (s Series) grain(t int) float64 {
	step, oneCase := decimalStep(s.Reports[t]), 1/float64(s.Sizes[t])
	if s.Sizes[t] > 0 && onGrid(s.Reports[t], oneCase, step/2+1e-12) {
		return max(step, oneCase)
	}
	return step
}
