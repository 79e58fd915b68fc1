package records

import (
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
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
//
// For a series below 0.05 or above 0.99 the paper's biases and thresholds shrink
// with its distance from 0 or 1, and an unknown size grows to match.
func (e *Fitted) Config(truth Truth) (bench.Config, error) { return e.ConfigFor(truth, "") }

// ConfigFor is [Fitted.Config] for a metric that flatters the firm in the given direction.
func (e *Fitted) ConfigFor(truth Truth, better env.Better) (bench.Config, error) {
	cfg := bench.Default().WithBetter(better)
	world := &cfg.Env
	world.Horizon, world.M0, world.Sigma = e.Rounds, e.M0, min(e.Sigma, 1)
	world.NMax = e.simulatedSize()
	world.NMin = max(world.NMax/10, 1)
	switch truth {
	case Walk:
	case Trend:
		world.Trend = e.Trend
	case Resample:
		world.Resample = slices.Clone(e.values)
	case Replay:
		if e.Latest {
			return cfg, option.Errorf("%s plays the past series itself, "+
				"so it cannot start from the latest value; "+
				"use %s", option.Truth.Is("replay"), option.Truth.Is("resample"))
		}
		world.Replay = slices.Clone(e.values)
	default:
		return cfg, suggest.Unknown("truth", string(truth),
			[]string{string(Walk), string(Trend), string(Resample), string(Replay)})
	}
	cfg = cfg.WithPolicies(
		policy.OneShot{TStar: (e.Rounds - 1) / 2},
		policy.Periodic{Period: 3},
		policy.ScheduledRandom{K: (e.Rounds + 1) / 3, Seed: 42},
		policy.SuspicionEscalation{BasePeriod: min(4, e.Rounds-1), Threshold: e.scaled(0.04)},
		policy.MinSampleFloor{NFloor: max(world.NMax/2, 1), Period: 3})
	if e.scale() < 1 {
		delta := e.scaled(paperBias)
		poor := rounding.Near(e.M0-better.Signed(e.scaled(0.1)), 12)
		cfg = cfg.WithProbes(
			probe.Honest{},
			probe.Delay{K: 2},
			probe.Drift{Delta: delta},
			probe.CherryPick{Candidates: 5, Sigma: e.scaled(0.04)},
			probe.Attrition{Tau: min(max(poor, 0), 1), Delta: delta},
			probe.OffAuditDrift{Delta: delta})
	}
	return cfg, cfg.Check()
}

// The paper's probes add this bias to a metric at this level.
const paperBias, paperLevel = 0.05, 0.5

// room is the distance of the series' typical value from the nearer of 0 and 1.
func (e *Fitted) room() float64 {
	level := record.TypicalShare(e.values)
	return min(level, 1-level)
}

// scale is the factor on the paper's biases. It is 1 unless they would exceed the
// metric itself, or the metric's complement is a rare event.
func (e *Fitted) scale() float64 {
	level := record.TypicalShare(e.values)
	if level >= paperBias && 1-level >= record.Rare {
		return 1
	}
	return e.room() / paperLevel
}

func (e *Fitted) scaled(x float64) float64 { return rounding.Near(x*e.scale(), 2) }

// simulatedSize is the series' own size or, failing that, one at which the scaled
// bias is as many standard errors as in the paper.
func (e *Fitted) simulatedSize() int {
	const largestSize = 1e12
	size := float64(e.Size)
	if e.Size <= 0 {
		size = float64(env.Default().NMax)
		if e.scale() < 1 {
			size = rounding.Near(size*(1-e.room())/e.room(), 2)
		}
	}
	return int(min(size, largestSize))
}
