package oversight

import (
	"math"
)

// evidence weighs one firm's audits in version 1. An honest gap is a lasting normal error, plus a normal
// error that is new in each audit. The e-value is the likelihood ratio of a steady bias
// against that, averaged over biases of 1 to 4 standard errors of the firm's first audit.
// It stays valid however the audits were chosen from earlier findings.
type evidence struct {
	unit                float64 // that standard error
	precision, weighted float64 // sums of 1 / variance, and of excess / variance
}

// largestExponent keeps an e-value finite, and far above what any list needs.
const largestExponent = 200

// add takes in an audit and returns the e-value.
func (e *evidence) add(s score, lastingSD float64) float64 {
	lasting := float64(lastingSD * lastingSD)
	if e.unit == 0 {
		e.unit = math.Sqrt(s.variance + lasting)
	}
	e.precision += 1 / s.variance
	e.weighted += s.excess / s.variance
	mean, spread := e.weighted/e.precision, 1/e.precision+lasting
	const biases = 4
	sum := 0.0
	for i := range biases {
		bias := float64(float64(i+1) * e.unit)
		sum += math.Exp(min(bias*(mean-bias/2)/spread, largestExponent))
	}
	return sum / biases
}
