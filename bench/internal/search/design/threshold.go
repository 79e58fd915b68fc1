package design

import (
	"context"
	"errors"
	"math"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/probe"
)

const lowestThreshold, highestThreshold = 0.01, 1000

var errOutOfReach = errors.New("no threshold keeps the false alarms within the limit")

// calibrate gives r the lowest threshold, from a value up, at which each firm's false alarms
// are far enough inside the limit to keep it on other seeds too. It returns those of the
// firm that set the threshold.
func (p *Problem) calibrate(
	ctx context.Context, r *recipe, firms []probe.Probe, seeds engine.Seeds, from float64,
) (engine.Estimate, error) {
	trials := float64(seeds.Len())
	expected := trials * p.FalseAlarms
	allowed := int(expected - byChance*math.Sqrt(expected*(1-p.FalseAlarms)))
	r.threshold = from
	most := 0
	for _, firm := range firms {
		flagged, err := p.raise(ctx, r, firm, seeds, allowed)
		if err != nil {
			return engine.Estimate{}, err
		}
		most = max(most, flagged)
	}
	rate := float64(most) / trials
	return engine.Estimate{Mean: rate, SE: math.Sqrt(rate * (1 - rate) / trials)}, nil
}

// raise lifts r's threshold until a firm is flagged in at most the allowed trials, and returns
// how many they are. The bisection plays only the trials whose verdict is still open.
func (p *Problem) raise(
	ctx context.Context, r *recipe, firm probe.Probe, seeds engine.Seeds, allowed int,
) (int, error) {
	open, _, err := p.split(ctx, *r, firm, seeds)
	if err != nil || len(open) <= allowed {
		return len(open), err
	}
	low, high, flaggedAtHigh := r.threshold, float64(highestThreshold), 0
	for {
		r.threshold = roundedDown(math.Sqrt(low * high))
		if r.threshold <= low {
			break
		}
		flagged, passed, err := p.split(ctx, *r, firm, engine.Seeds{List: open})
		if err != nil {
			return 0, err
		}
		if flaggedAtHigh+len(flagged) > allowed {
			low, open = r.threshold, flagged
		} else {
			high, open = r.threshold, passed
			flaggedAtHigh += len(flagged)
		}
	}
	if high == highestThreshold {
		return 0, errOutOfReach
	}
	r.threshold = high
	return flaggedAtHigh, nil
}

// split returns the seeds on which r's policy flags a firm, and the others.
func (p *Problem) split(
	ctx context.Context, r recipe, firm probe.Probe, seeds engine.Seeds,
) (flagged, passed []uint64, err error) {
	ready, err := p.prepare(p.policyOf(r), firm)
	if err != nil {
		return nil, nil, err
	}
	detected := make([]bool, seeds.Len())
	err = ready.Record(ctx, seeds, p.Workers, func(i int, trial *engine.Recording) {
		detected[i] = trial.Outcome[engine.Detected] > 0
	})
	for i, wasFlagged := range detected {
		if wasFlagged {
			flagged = append(flagged, seeds.At(i))
		} else {
			passed = append(passed, seeds.At(i))
		}
	}
	return flagged, passed, err
}
