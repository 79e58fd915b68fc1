package evidence

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/quick"
)

// Bet returns an e-value: its mean is at most 1 if the report is honest. It grows
// fastest against reports whose score is about shift, which must not be negative.
// The shift may depend on earlier audits, and on the honest law.
func (c *Count) Bet(shift float64) float64 { return c.Pays(c.odds(shift)) }

// Odds are the costly part of a bet, which depends on the honest law and not on the report.
type Odds struct{ tilt, logMGF float64 }

func (c *Count) odds(shift float64) Odds {
	if c.root == 0 {
		return Odds{}
	}
	// Any tilt is valid. This one is shift / root for large counts, and stays
	// moderate for rare ones.
	u := quick.AtMost(shift/c.root, 1e50)
	growth := u + u*u/2
	tilt := quick.Log1p(growth)
	var logMGF float64
	if c.m == 0 {
		logMGF = c.n * quick.Log1p(c.share*growth)
	} else {
		// Bennett's bound: a hypergeometric count is a sum of independent Bernoullis.
		logMGF = tilt*c.n*c.share + c.variance*(growth-tilt)
	}
	return Odds{tilt, logMGF + tilt*c.extra*tilt*c.extra/2}
}

// Pays returns the e-value of a bet whose odds were set for c's law.
func (c *Count) Pays(o Odds) float64 {
	const largestLog = 200 // keeps products finite
	if c.impossible() {
		return math.Exp(largestLog)
	}
	return quick.Exp(quick.AtMost(o.tilt*c.x-o.logMGF, largestLog))
}
