package evidence

import "math"

// Rarer reports whether an honest sample gives at least this count with
// probability at most level, which must be below one half. Counts that are not
// whole are rounded in the firm's favour.
func (c *Count) Rarer(level float64) bool {
	if c.variance == 0 {
		return c.impossible()
	}
	// A count within one deviation of the mean has a tail above a tenth.
	if score := c.Score(); score <= 0 || score < 1 && level < 0.1 {
		return false
	}
	k := math.Floor(c.x + slack(c.n))
	if c.m == 0 {
		odds := c.share / (1 - c.share)
		first := logChoose(c.n, k) + k*math.Log(c.share) + (c.n-k)*math.Log1p(-c.share)
		return tailAtMost(level, first, k, func(j float64) float64 { return odds * (c.n - j) / (j + 1) })
	}
	total := k + math.Ceil(c.y-slack(c.m))
	first := logChoose(c.n, k) + logChoose(c.m, total-k) - logChoose(c.n+c.m, total)
	return tailAtMost(level, first, k, func(j float64) float64 {
		return (c.n - j) * (total - j) / ((j + 1) * (c.m - total + j + 1))
	})
}

// slack is the rounding error that a whole count may have after count / n * n.
func slack(n float64) float64 { return 1e-9 + n*1e-15 }

// tailAtMost sums probabilities from count k up, until the answer is plain. ratio
// gives P(j+1) / P(j); it falls with j, so a geometric series bounds what is left.
func tailAtMost(level, logFirst, k float64, ratio func(j float64) float64) bool {
	term, sum := math.Exp(logFirst), 0.0
	if term == 0 && ratio(k) >= 1 {
		return false // Rounding has put the count far below the mode.
	}
	for ; ; k++ {
		if sum += term; !(sum <= level) {
			return false
		}
		r := ratio(k)
		if term *= r; r < 1 && term <= (level-sum)*(1-r) {
			return true
		}
	}
}

func logChoose(n, k float64) float64 { return logFactorial(n) - logFactorial(k) - logFactorial(n-k) }

func logFactorial(n float64) float64 {
	value, _ := math.Lgamma(n + 1)
	return value
}
