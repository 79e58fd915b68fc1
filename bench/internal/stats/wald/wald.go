// Package wald is the one definition of the paper's test, shared by the Wald
// rules and by the Bonferroni columns of every result.
package wald

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

const (
	// Z is the paper's critical value: exactly 1.96, not the normal quantile.
	Z = 1.96
	// Alpha is the family-wise error rate of the paper's Bonferroni variant.
	Alpha = 0.05
)

// Variance is the sampling variance of a share estimated from n cases. It is 0
// for n = 0, which stands for a value that is known exactly.
func Variance(share float64, n int) float64 {
	if n == 0 {
		return 0
	}
	return share * (1 - share) / float64(n)
}

// Score is the square of the gap beyond epsilon, in standard errors. A round is
// flagged when Score > z*z, which needs no root.
func Score(reported, n, reference, referenceVariance, epsilon float64) float64 {
	excess := math.Abs(reported-reference) - epsilon
	excess += math.Abs(excess) // Twice the positive part, without a branch.
	// tiny keeps a gap of 0 at a report of 0 or 1 from giving 0/0.
	const tiny = 1e-300
	return excess * excess * n / (4*(float64(reported*(1-reported))+float64(referenceVariance*n)) + tiny)
}

// Critical returns the z that a standard normal value exceeds in size with
// probability alpha.
func Critical(alpha float64) float64 { return -mathext.NormalQuantile(alpha / 2) }

// Level returns the probability that a standard normal value exceeds z in size.
func Level(z float64) float64 { return math.Erfc(z / math.Sqrt2) }

// Tail returns the probability that a standard normal value is above z.
func Tail(z float64) float64 { return Level(z) / 2 }

// Split returns the critical value that shares the error rate of z among tests.
func Split(z float64, tests int) float64 {
	alpha := Level(z)
	if tests <= 1 || alpha < 1e-290 {
		return z
	}
	return Critical(alpha / float64(tests))
}
