// Package quick has the elementary functions that every audit and every noisy report
// pass through. They use tables, take at most half the time of package math's,
// and agree with those to a few units in the last place.
package quick

import "math"

// steps is the number of table entries in a unit.
const steps = 256

var (
	powersOfTwo   [steps]uint64 // the bits of 2^(i/steps)
	logs          [2*steps + 1]struct{ value, slope float64 }
	logFactorials [4096]float64
)

func init() {
	for i := range powersOfTwo {
		powersOfTwo[i] = math.Float64bits(math.Exp2(float64(i) / steps))
	}
	for i := range logs {
		x := float64(i) / steps
		logs[i].value, logs[i].slope = math.Log1p(x), 1/(1+x)
	}
	for k := range logFactorials {
		logFactorials[k] = logGamma(float64(k) + 1)
	}
}

// Adding rounder to a small number rounds it to a whole one, which the low bits of the sum then hold.
const rounder = 3 << 51

// exponentShift is where the exponent starts among the bits of a float64.
const exponentShift = 52

// Exp returns e^x.
func Exp(x float64) float64 {
	if !(x > -700 && x < 700) {
		return math.Exp(x)
	}
	// x is k steps of log(2) / steps, and a rest. The step has a short part, whose multiples are exact.
	const step, short = math.Ln2 / steps, 0x1.62e42fefp-1 / steps
	rounded := float64(x*(1/step)) + rounder
	k, kBits := rounded-rounder, math.Float64bits(rounded)
	rest := x - k*short - k*(step-short)

	power := math.Float64frombits(powersOfTwo[kBits%steps] + kBits/steps<<exponentShift)
	square := rest * rest
	series := rest + square*(1.0/2+rest*(1.0/6)+square*(1.0/24))
	return power + power*series
}

// Log1p returns log(1 + x). It is quick for x from 0 to 2.
func Log1p(x float64) float64 {
	if !(x >= 0 && x < 2) {
		return math.Log1p(x)
	}
	// 1 + x is (1 + nearest) * (1 + rest), where the table has the first factor.
	const toStep = rounder / steps
	rounded := x + toStep
	nearest := &logs[uint16(math.Float64bits(rounded))]
	rest := (x - (rounded - toStep)) * nearest.slope

	square := rest * rest
	series := -1.0/2 + rest*(1.0/3) + square*(-1.0/4+rest*(1.0/5)+square*(-1.0/6))
	return nearest.value + (rest + square*series)
}

// Log returns the logarithm of x. Unlike math's, its error is small beside 1, and
// not beside the tiny result for an x just under 1.
func Log(x float64) float64 {
	if !(x >= 0x1p-1022 && x <= math.MaxFloat64) {
		return math.Log(x)
	}
	const bias = 1023
	bits := math.Float64bits(x)
	exponent := int64(bits>>exponentShift) - bias
	fraction := math.Float64frombits(bits - uint64(exponent)<<exponentShift)
	return float64(exponent)*math.Ln2 + Log1p(fraction-1)
}

// LogFactorial returns log(k!) for a whole k, with the very bits of math.Lgamma(k + 1).
func LogFactorial(k float64) float64 {
	if k >= 0 && k < float64(len(logFactorials)) {
		return logFactorials[int(k)]
	}
	return logGamma(k + 1)
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// AtMost is min for a limit that seldom binds, where a branch beats the built-in's care for NaN and -0.
func AtMost(x, limit float64) float64 {
	if x > limit {
		return limit
	}
	return x
}

// AtLeast is max, as [AtMost] is min.
func AtLeast(x, limit float64) float64 {
	if x < limit {
		return limit
	}
	return x
}
