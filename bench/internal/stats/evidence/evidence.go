// Package evidence weighs one audit against the hypothesis that the report is an
// honest sample: as a normal score, as an exact tail and as an e-value.
package evidence

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// Count is the number of cases that a report claims, with its law if the report
// is honest. It is one-sided: only a high count is evidence.
//
// Against the truth that law is binomial. Against a sampled reference it is
// hypergeometric, given the total of both samples, whatever the truth is. A design
// effect makes each cluster one case, and an extra deviation adds a normal error.
type Count struct {
	x, n           float64
	y, m           float64 // the reference's count and size; m is 0 for the truth
	share          float64 // the honest mean of x / n
	variance, root float64 // of x in a sample, and the deviation of x with the extra error too
	extra          float64 // the deviation that the extra error gives x - n * share
}

// Sides returns the evidence that a report lies over the reference by more than
// epsilon, and that it lies under it. A referenceN of 0 stands for the truth.
func Sides(
	reported float64, n int, reference float64, referenceN int, epsilon float64, e honest.Error,
) (over, under Count) {
	size, referenceSize := max(e.Cases(n), 1), float64(referenceN)
	over.set(reported, size, reference, referenceSize, epsilon)
	under.set(1-reported, size, 1-reference, referenceSize, epsilon)
	if e.ExtraSD > 0 {
		over.widen(e.ExtraSD, epsilon)
		under.widen(e.ExtraSD, epsilon)
	}
	return over, under
}

func (c *Count) set(reported, n, reference, m, epsilon float64) {
	c.n, c.m = n, m
	if m == 0 {
		c.x, c.share = reported*n, min(reference+epsilon, 1)
		c.variance = n * c.share * (1 - c.share)
	} else {
		// This shift makes any two shares that are epsilon apart equal, and keeps both in [0, 1].
		c.x, c.y = n*reported/(1+epsilon), m*(reference+epsilon)/(1+epsilon)
		c.share = min((c.x+c.y)/(n+m), 1)
		c.variance = n * c.share * (1 - c.share) * m / (n + m - 1)
	}
	c.root = math.Sqrt(c.variance)
}

// halfNormalMean is the mean size of a standard normal value.
const halfNormalMean = math.Sqrt2 / math.SqrtPi

// widen allows for an extra error of deviation sd in the report.
func (c *Count) widen(sd, epsilon float64) {
	c.extra = sd * c.n
	if c.m > 0 {
		c.extra *= c.m / (c.n + c.m) / (1 + epsilon)
		// The extra error can carry the pooled share towards 0 or 1, where the variance is too small.
		reference := min(c.y/c.m, 1)
		c.variance = max(c.variance, c.n*reference*(1-reference)*c.m/(c.n+c.m-1))
	}
	c.root = math.Sqrt(c.variance + c.extra*c.extra)
	if c.x == 0 {
		// Clipping raised this report, which would bias every sum and bet upwards. Whatever
		// the sample was, the mean before clipping is no lower than this.
		c.x = -halfNormalMean * c.extra
	}
}

// certain is the score of a count that an honest sample cannot give. It is finite
// so that sums stay numbers.
const certain = 1e6

func (c *Count) impossible() bool { return c.share == 0 && c.x > 0 && c.root == 0 }

// Score returns the count's distance above its honest mean, in honest standard deviations.
func (c *Count) Score() float64 {
	switch {
	case c.impossible():
		return certain
	case c.root == 0:
		return 0
	}
	return min(max((c.x-c.n*c.share)/c.root, -certain), certain)
}

// Spread returns the gap between report and reference that has a score of 1.
func (c *Count) Spread() float64 {
	if c.m == 0 {
		return c.root / c.n
	}
	return c.root * (1/c.n + 1/c.m)
}

// Share returns the honest mean of the report.
func (c *Count) Share() float64 { return c.share }

// Bet returns an e-value: its mean is at most 1 if the report is honest. It grows
// fastest against reports whose score is about shift, which must not be negative.
// The shift may depend on earlier audits, and on Share and Spread.
func (c *Count) Bet(shift float64) float64 {
	const largestLog = 200 // keeps products finite
	switch {
	case c.impossible():
		return math.Exp(largestLog)
	case c.root == 0:
		return 1
	}
	// Any tilt is valid. This one is shift / root for large counts, and stays
	// moderate for rare ones.
	u := min(shift/c.root, 1e50)
	growth := u + u*u/2
	tilt := math.Log1p(growth)
	var logMGF float64
	if c.m == 0 {
		logMGF = c.n * math.Log1p(c.share*growth)
	} else {
		// Bennett's bound: a hypergeometric count is a sum of independent Bernoullis.
		logMGF = tilt*c.n*c.share + c.variance*(growth-tilt)
	}
	logMGF += tilt * c.extra * tilt * c.extra / 2
	return math.Exp(min(tilt*c.x-logMGF, largestLog))
}
