package evidence

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/quick"
)

// Bet returns an e-value: its mean is at most 1 if the report is honest. It grows
// fastest against reports whose score is about shift, which must not be negative.
// The shift may depend on earlier audits, and on Share and Spread.
func (c *Count) Bet(shift float64) float64 { return c.Pays(c.odds(shift)) }

// Odds are the costly part of a bet, which depends on the honest law and not on the report.
type Odds struct{ tilt, logMGF float64 }

func (l *law) odds(shift float64) Odds {
	if l.root == 0 {
		return Odds{}
	}
	// Any tilt is valid. This one is shift / root for large counts, and stays
	// moderate for rare ones.
	u := quick.AtMost(shift/l.root, 1e50)
	growth := u + u*u/2
	tilt := quick.Log1p(growth)
	var logMGF float64
	if l.m == 0 {
		logMGF = l.n * quick.Log1p(l.share*growth)
	} else {
		// Bennett's bound: a hypergeometric count is a sum of independent Bernoullis.
		logMGF = tilt*l.n*l.share + l.variance*(growth-tilt)
	}
	return Odds{tilt, logMGF + tilt*l.extra*tilt*l.extra/2}
}

// Pays returns the e-value of a bet whose odds were set for c's law.
func (c *Count) Pays(o Odds) float64 {
	const largestLog = 200 // keeps products finite
	if c.impossible() {
		return math.Exp(largestLog)
	}
	return quick.Exp(quick.AtMost(o.tilt*c.x-o.logMGF, largestLog))
}

// Standing is the odds of the bets that are placed on every audit: on a small
// overstatement, and on a large gap to either side.
type Standing struct {
	SmallOver, LargeOver, LargeUnder Odds

	over, under law // what they were set for
}

// The shifts of the standing bets, in standard errors. They were tuned for power; any are valid.
const SmallShift, LargeShift = 1.1, 2.5

// Set works out the odds for an audit, unless s holds them already.
func (s *Standing) Set(over, under *Count) {
	if s.over == over.law && s.under == under.law {
		return
	}
	s.over, s.under = over.law, under.law
	s.SmallOver = over.odds(SmallShift)
	s.LargeOver = over.odds(LargeShift)
	s.LargeUnder = under.odds(LargeShift)
}

// Memo keeps the standing odds for one seed's truth, which all probes and policies
// meet: by round, for a report of full size and for a smaller one. It changes no result.
type Memo [][2]Standing
