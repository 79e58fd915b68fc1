// Package pacing decides when the sequential policy audits, and finds the pace
// at which an honest firm gets a given mean number of audits.
package pacing

import "math"

// The shape of the schedule, tuned on the paper's environment.
var (
	// The chance of an audit grows by exp(urgency * floor) in each round of waiting.
	urgency = 2.5
	// Before the first audit it starts at headStart times the floor.
	headStart = 2.5

	// A finding with score z adds z + curve * z * z - allowance to the suspicion.
	curve, allowance = 0.6, 1.0
	trigger          = 0.4
)

// Pace is the chance of a routine audit, as a trial goes on.
type Pace struct{ chance, floor, growth, allowance float64 }

func newPace(floor float64, metrics int) Pace {
	return Pace{
		chance: headStart * floor, floor: floor, growth: math.Exp(urgency * floor),
		// Any metric can start a follow-up, so each must be slower to.
		allowance: allowance + 2*math.Log(float64(metrics)),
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
	return max(suspicion+score+curve*score*score-p.allowance, 0)
}

// FollowsUp reports whether a suspicion is enough to audit the next round.
func FollowsUp(suspicion float64) bool { return suspicion > trigger }
