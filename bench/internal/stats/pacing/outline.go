package pacing

const (
	// HighestCalm is the highest suspicion that is not followed up.
	HighestCalm = followUp
	// Calmest is the score that adds least to the suspicion.
	Calmest = -1 / 1.8
)

// Chance returns that of a routine audit in the next round. It may be above 1.
func (p *Pace) Chance() float64 { return p.chance }
