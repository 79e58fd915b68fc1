package bench

import (
	"context"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/search/calibration"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// honestProbe returns how an honest firm of n cases reports: as c.Honest does, or
// else as probe.HonestNoisy. With n = 0 it has its own size, by default n_max.
func (c Config) honestProbe(n int) probe.Probe {
	if c.Honest == nil {
		return probe.HonestNoisy{N: n}
	}
	if n == 0 {
		return c.Honest
	}
	// A size among its parameters would override the firm's. It need not have one.
	sized, _ := Config{Honest: c.Honest}.Set("n", n)
	return probe.WithFullSize(sized.Honest, n)
}

// isHonest reports whether p says that it is honest, or is c.Honest, however wrapped.
func (c Config) isHonest(p probe.Probe) bool {
	resolved := probe.Resolve(p)
	if resolved.Honest || param.Same(resolved.Probe, probe.Resolve(c.Honest).Probe) {
		return true
	}
	// A wrapper cannot know c.Honest, so it is asked about the built-in honest probe.
	standIn := resolved.Probe
	for _, held := range param.Held(resolved.Probe) {
		if held.Key != "" && c.isHonest(held.Part) {
			standIn, _ = param.With(standIn, held.Key, probe.Honest{}) // Held has found the key.
		}
	}
	return probe.Resolve(standIn).Honest
}

func (c Config) checkHonest() error {
	if c.Honest == nil {
		return nil
	}
	_, err := probe.Prepare(c.Honest, c.game().Terms())
	return param.At(err, "honest")
}

// tuner tries policies on c's seeds against one probe, such as c.honestProbe(n) or
// twiceTheError(c.honestProbe(n)).
func (c Config) tuner(honest probe.Probe) calibration.Tuner {
	return calibration.Tuner{Game: c.WithProbes(honest).game(), Seeds: engine.Seeds(c.Seeds), Workers: c.Workers}
}

// falseAlarms measures p on c's seeds against each honest firm.
func (c Config) falseAlarms(ctx context.Context, p policy.Policy, firms ...probe.Probe) (rates []Estimate, err error) {
	for _, firm := range firms {
		outcome, err := c.tuner(firm).Measure(ctx, p)
		if err != nil {
			return nil, err
		}
		rates = append(rates, Estimate(outcome.FalseAlarms))
	}
	return rates, nil
}
