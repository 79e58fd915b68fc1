// Package bisect closes in on the point at which a condition stops holding.
package bisect

import "math"

// Bracket is a point at which a condition holds and one at which it fails. Either may be
// the higher. The condition is never asked about these two: the caller vouches for them.
type Bracket struct {
	Holds, Fails float64
	// ByRatio halves the ratio of the ends, in place of their distance, while both are above 0.
	ByRatio bool
}

func (b *Bracket) middle() float64 {
	if b.ByRatio && b.Holds > 0 && b.Fails > 0 {
		return math.Sqrt(b.Holds * b.Fails)
	}
	return (b.Holds + b.Fails) / 2
}

// Halve asks about the middle, and moves one end there.
func (b *Bracket) Halve(holds func(float64) bool) {
	middle := b.middle()
	if holds(middle) {
		b.Holds = middle
	} else {
		b.Fails = middle
	}
}

// Within halves a bracket until its ends are within a tolerance, or no number lies between them.
func Within(holdsAt, failsAt, tolerance float64, holds func(float64) bool) Bracket {
	b := Bracket{Holds: holdsAt, Fails: failsAt}
	for math.Abs(b.Fails-b.Holds) > tolerance && b.middle() != b.Holds && b.middle() != b.Fails {
		b.Halve(holds)
	}
	return b
}
