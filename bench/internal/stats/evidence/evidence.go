// Package evidence weighs one audit against the hypothesis that the report is an
// honest sample: as a normal score, as an exact tail and as an e-value.
package evidence

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/quick"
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

// Set makes c the evidence that a report lies over the reference by more than
// epsilon. For the evidence that it lies under, pass one minus each. A referenceN
// of 0 stands for the truth. It works in place, as copying a Count costs as much again.
func (c *Count) Set(reported float64, n int, reference float64, referenceN int, epsilon float64, e honest.Error) {
	size, m := quick.AtLeast(e.Cases(n), 1), float64(referenceN)
	c.n, c.m, c.extra = size, m, 0
	if referenceN == 0 {
		c.x, c.y = reported*size, 0
		c.share, c.variance = binomialLaw(size, reference, epsilon)
	} else {
		// This shift makes any two shares that are epsilon apart equal, and keeps both in [0, 1].
		c.x, c.y = size*reported/(1+epsilon), m*(reference+epsilon)/(1+epsilon)
		c.share = quick.AtMost((c.x+c.y)/(size+m), 1)
		c.variance = size * c.share * (1 - c.share) * m / (size + m - 1)
	}
	c.root = math.Sqrt(c.variance)
	if e.ExtraSD > 0 {
		c.widen(e.ExtraSD, epsilon)
	}
}

// binomialLaw is that of a count whose mean is as far over the truth as epsilon allows.
func binomialLaw(n, truth, epsilon float64) (share, variance float64) {
	share = quick.AtMost(truth+epsilon, 1)
	return share, n * share * (1 - share)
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
	c.unclip()
}

// unclip lowers a count of 0. Clipping raised that report, which would bias every sum
// and bet upwards. Whatever the sample was, the mean before clipping is no lower than this.
func (c *Count) unclip() {
	if c.x == 0 {
		c.x -= halfNormalMean * c.extra
	}
}

// setReport puts another report in a count that was set against the truth.
func (c *Count) setReport(reported float64) {
	c.x = reported * c.n
	c.unclip()
}

// certain is the score of a count that an honest sample cannot give. It is finite
// so that sums stay numbers.
const certain = 1e6

func (c *Count) impossible() bool { return c.share == 0 && c.x > 0 && c.root == 0 }

// Score returns the count's distance above its honest mean, in honest standard deviations.
func (c *Count) Score() float64 {
	if c.root != 0 {
		return standardised(c.x-c.n*c.share, c.root)
	}
	if c.impossible() {
		return certain
	}
	return 0
}

func standardised(excess, deviation float64) float64 {
	return quick.AtMost(quick.AtLeast(excess/deviation, -certain), certain)
}

// Score is that of the Count with these settings. The commonest case needs no Count.
func Score(reported float64, n int, reference float64, referenceN int, epsilon float64, e honest.Error) float64 {
	size := e.Cases(n)
	share, variance := binomialLaw(size, reference, epsilon)
	if referenceN == 0 && e.ExtraSD == 0 && size >= 1 && variance > 0 {
		return standardised(float64(reported*size)-size*share, math.Sqrt(variance))
	}
	var c Count
	c.Set(reported, n, reference, referenceN, epsilon, e)
	return c.Score()
}

// Spread returns the gap between report and reference that has a score of 1.
func (c *Count) Spread() float64 {
	if c.m == 0 {
		return c.root / c.n
	}
	return c.root * (1/c.n + 1/c.m)
}
