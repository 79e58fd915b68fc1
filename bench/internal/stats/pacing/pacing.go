// Package pacing decides when the sequential policy audits, and finds the pace
// at which an honest firm gets a given mean number of audits.
package pacing

import "math"

// Setting is what a pace is worked out from.
type Setting struct {
	Audits           float64 // the mean for an honest firm
	Horizon, Metrics int
	// Trigger is the overstatement, in standard errors, that one finding needs to be followed up.
	Trigger float64
	// Urgency makes the chance of an audit grow by exp(Urgency * floor) in each round of waiting.
	Urgency float64
}

// These were tuned on the paper's environment.
const (
	// headStart is the chance of an audit in round 0, over the floor.
	headStart = 1.6
	// followUp is the suspicion above which the next round is audited.
	followUp = 0.28
)

// weight is what a finding adds to the suspicion. The square makes a large gap
// count on either side, so understating does not shake off a follow-up.
func weight(score float64) float64 { return score + 0.9*score*score }

// Pace is the chance of a routine audit, as a trial goes on.
type Pace struct{ chance, floor, growth, allowance float64 }

func (s Setting) pace(floor float64) Pace {
	return Pace{
		chance: headStart * floor, floor: floor, growth: math.Exp(s.Urgency * floor),
		// Any metric can start a follow-up, so each must be slower to.
		allowance: weight(s.Trigger) - followUp + 2.5*math.Log(float64(s.Metrics)),
	}
}

// Due reports whether a uniform draw brings a routine audit, and lets a round pass.
func (p *Pace) Due(uniform float64) bool {
	due := uniform < p.chance
	p.chance *= p.growth
	return due
}

// Restart notes that the last round was audited.
func (p *Pace) Restart() { p.chance = p.floor }

// Suspect returns the suspicion after a finding with the given score. It is never
// negative, so clean findings build no credit.
func (p *Pace) Suspect(suspicion, score float64) float64 {
	return max(suspicion+weight(score)-p.allowance, 0)
}

// FollowsUp reports whether a suspicion is enough to audit the next round.
func FollowsUp(suspicion float64) bool { return suspicion > followUp }
