package calibration

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/internal/engine"
)

// MostSteps bounds the bisection.
const MostSteps = 30

// Approach bisects between two values for the one whose measure is nearest to
// target without passing it. The measure may rise or fall from one to the other.
func Approach(within, beyond, target float64, measure func(float64) (engine.Estimate, error)) (float64, engine.Estimate, error) {
	best, err := measure(within)
	if err != nil {
		return 0, best, err
	}
	other, err := measure(beyond)
	if err != nil {
		return 0, best, err
	}
	if other.Mean < best.Mean {
		within, beyond, best, other = beyond, within, other, best
	}
	switch {
	case best.Mean > target:
		return 0, best, fmt.Errorf("the lowest that it reaches is %.3g, at %v", best.Mean, within)
	case other.Mean <= target:
		return beyond, other, nil
	}
	// Going closer than a fraction of the standard error would only fit noise.
	for step := 0; step < MostSteps && target-best.Mean > best.SE/8; step++ {
		middle := (within + beyond) / 2
		if within > 0 && beyond > 0 {
			middle = math.Sqrt(within * beyond)
		}
		at, err := measure(middle)
		if err != nil {
			return 0, best, err
		}
		if at.Mean > target {
			beyond = middle
		} else {
			within, best = middle, at
		}
	}
	return within, best, nil
}
