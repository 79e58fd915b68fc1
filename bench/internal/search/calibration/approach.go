package calibration

import (
	"errors"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/internal/engine"
)

// mostSteps bounds the bisection.
const mostSteps = 30

// errOutOfReach comes with the value that is nearest to the target.
var errOutOfReach = errors.New("the lowest that it reaches")

// Measure gives what a value leads to.
type Measure func(value float64) (engine.Estimate, error)

// Approach bisects between two values for the one whose measure is nearest to
// target without passing it. The measure may rise or fall from one to the other.
func Approach(within, beyond, target float64, measure Measure) (float64, engine.Estimate, error) {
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
		return within, best, fmt.Errorf("%w is %.3g, at %v", errOutOfReach, best.Mean, within)
	case other.Mean <= target:
		return beyond, other, nil
	}
	// Going closer than a fraction of the standard error would only fit noise.
	for step := 0; step < mostSteps && target-best.Mean > best.SE/8; step++ {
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
