package records

import (
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/internal/suggest"
)

// Truth is a way to make the truth of a trial from a [Fitted] series.
type Truth string

// The ways to make the truth.
const (
	// Walk is the paper's random walk, from M0 with steps of deviation Sigma.
	Walk Truth = "walk"
	// Trend adds the estimated trend to each step of that walk.
	Trend Truth = "trend"
	// Resample draws each step from those observed, with replacement.
	Resample Truth = "resample"
	// Replay takes the series itself, the same for every seed.
	Replay Truth = "replay"
)

// Config returns the paper's experiment on an environment like the series. The
// policies keep the paper's cadence where the horizon has room for it, the one
// audit falls in the middle, and the random ones take a third of the rounds. A
// known size becomes n_max, with n_min a tenth and the floor a half of it.
func (e *Fitted) Config(truth Truth) (bench.Config, error) {
	cfg := bench.Default()
	world := &cfg.Env
	world.Horizon, world.M0, world.Sigma = e.Rounds, e.M0, min(e.Sigma, 1)
	if e.Size > 0 {
		const largestSize = 1e12
		world.NMax = int(min(float64(e.Size), largestSize))
		world.NMin = max(world.NMax/10, 1)
	}
	switch truth {
	case Walk:
	case Trend:
		world.Trend = e.Trend
	case Resample:
		world.Resample = slices.Clone(e.values)
	case Replay:
		world.Replay = slices.Clone(e.values)
	default:
		return cfg, suggest.Unknown("truth", string(truth), []string{string(Walk), string(Trend), string(Resample), string(Replay)})
	}
	cfg = cfg.WithPolicies(
		policy.OneShot{TStar: (e.Rounds - 1) / 2},
		policy.Periodic{Period: 3},
		policy.ScheduledRandom{K: (e.Rounds + 1) / 3, Seed: 42},
		policy.SuspicionEscalation{BasePeriod: min(4, e.Rounds-1), Threshold: 0.04},
		policy.MinSampleFloor{NFloor: max(world.NMax/2, 1), Period: 3})
	return cfg, cfg.Check()
}
