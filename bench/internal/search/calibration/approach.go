package calibration

import (
	"errors"
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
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
	b := bisect.Bracket{Holds: within, Fails: beyond, ByRatio: true}
	keepsTarget := func(value float64) bool {
		var at engine.Estimate
		at, err = measure(value)
		if err != nil || at.Mean > target {
			return false
		}
		best = at
		return true
	}
	// Going closer than a fraction of the standard error would only fit noise.
	for step := 0; err == nil && step < mostSteps && target-best.Mean > best.SE/8; step++ {
		b.Halve(keepsTarget)
	}
	return b.Holds, best, err
}
