// Package env describes the world of a trial: how long it runs, how the truth
// moves, and how precisely the auditor can measure it.
package env

import (
	"errors"
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
)

// Env is the environment of an experiment. Start from [Default].
//
// In each round, round 0 included, the truth takes a normal step of deviation
// Sigma, plus Trend and any shock, and is clipped to [0, 1]. At most one of
// Replay, Resample and Path may replace that step.
type Env struct {
	Horizon int     `param:"horizon" alias:"T" range:"[1,100000]" doc:"rounds in a trial"`
	M0      float64 `param:"m0" range:"[0,1]" doc:"the truth before round 0"`
	Sigma   float64 `param:"sigma" range:"[0,1]" doc:"standard deviation of the truth's step"`
	NMax    int     `param:"n_max" range:"[1,1e12]" doc:"size of a full report"`
	NMin    int     `param:"n_min" range:"[1,1e12]" doc:"smallest size that a report may rest on"`

	// Better is Lower for a metric that a firm would sooner understate, such as an error rate.
	Better Better `param:"better" oneof:"higher lower" omit:"zero" doc:"which way the metric flatters the firm; default higher"`

	Trend  float64 `param:"trend" range:"[-1,1]" omit:"zero" doc:"added to the truth in every round"`
	Shocks []Shock `param:"shocks" doc:"lasting shifts of the truth"`

	// Replay is the truth itself, the same for every seed.
	Replay []float64 `param:"replay" range:"[0,1]" doc:"an observed series, used as the truth of rounds 0, 1, ..."`
	// Resample is a series from whose steps each round draws one, with replacement.
	Resample []float64 `param:"resample" range:"[0,1]" doc:"an observed series whose steps are drawn with replacement"`
	// Path returns the truth of a round. It must keep no state.
	Path func(Step) float64 `param:"path" doc:"set from Go only"`

	// ReferenceN makes the auditor's reference Binomial(ReferenceN, truth) / ReferenceN.
	ReferenceN int `param:"reference_n" range:"[0,1e12]" omit:"zero" doc:"size of the auditor's own sample; 0 means it sees the truth"`

	// An honest report of size n has the variance DesignEffect * truth * (1 - truth) / n + ExtraSD²,
	// before it is clipped to [0, 1]. Its errors in different rounds are independent. The noisy probes
	// make that error, and the rules allow for it. DesignEffect is 1 or more; 0 stands for 1.
	DesignEffect float64 `param:"design_effect" range:"[0,1e6]" omit:"zero" doc:"multiplies the sampling variance of an honest report; at least 1, and 0 means 1"`
	ExtraSD      float64 `param:"extra_sd" range:"[0,0.5]" omit:"zero" doc:"standard deviation of the honest error that no sample size removes"`
	// LastingSD adds one more normal error, which is the same in all of a trial's honest reports on a metric.
	LastingSD float64 `param:"lasting_sd" range:"[0,0.5]" omit:"zero" doc:"standard deviation of the honest error that a firm repeats in every round"`

	// Metrics is nil for the paper's single metric. One schedule audits them all.
	Metrics     []Metric `param:"metrics" doc:"several metrics: a count, or a list of {name, m0, sigma}"`
	Correlation float64  `param:"correlation" range:"[-1,1]" omit:"zero" doc:"correlation between the steps of any two metrics"`
}

// Shock shifts the truth from one round on.
type Shock struct {
	Round int     `param:"round" range:"[0,)" doc:"first round that is shifted"`
	Size  float64 `param:"size" range:"[-1,1]" doc:"added to the truth"`
}

// Metric is one of several reported metrics. A nil M0 or Sigma takes the Env's.
type Metric struct {
	Name  string   `param:"name" omit:"zero" doc:"shown in trajectories"`
	M0    *float64 `param:"m0" range:"[0,1]" doc:"the truth before round 0; default env.m0"`
	Sigma *float64 `param:"sigma" range:"[0,1]" doc:"standard deviation of its step; default env.sigma"`
}

// Step is what an [Env.Path] function makes the truth of a round from.
type Step struct {
	T, Metric int
	Previous  float64    // the truth of the round before, or M0
	Normal    float64    // the standard normal draw that the default step would use
	Rand      *rand.Rand // further randomness, the same for a seed in every cell
}

const maxMetrics = 1000

// Default returns the paper's environment.
func Default() Env { return Env{Horizon: 12, M0: 0.5, Sigma: 0.02, NMax: 1000, NMin: 100} }

// Check reports the first setting that is out of range or at odds with another.
func (e Env) Check() error {
	honestError := honest.Error{DesignEffect: e.DesignEffect, ExtraSD: e.ExtraSD}
	if err := honestError.Check(); err != nil {
		return err
	}
	if err := param.Check(e); err != nil {
		return err
	}
	if e.NMin > e.NMax {
		return param.Errorf("n_min", "%d is above n_max, %d; lower n_min", e.NMin, e.NMax)
	}
	for i, shock := range e.Shocks {
		if err := (Terms{Horizon: e.Horizon}).CheckRound(shock.Round); err != nil {
			return param.At(err, "shocks", i, "round")
		}
	}
	if err := e.checkMetrics(); err != nil {
		return err
	}
	return e.checkPath()
}

func (e Env) checkMetrics() error {
	count := len(e.Metrics)
	switch {
	case count > maxMetrics:
		return param.Errorf("metrics", "%d is over the limit of %d", count, maxMetrics)
	case count < 2 && e.Correlation != 0:
		return param.Errorf("correlation", "needs two or more metrics")
	case e.Correlation*float64(count-1) < -1:
		return param.Errorf("correlation", "%d metrics cannot all be correlated below %.4g", count, -1/float64(count-1))
	case count > 1 && (e.Replay != nil || e.Resample != nil):
		return param.Errorf("metrics", "replay and resample hold one series, so they need a single metric")
	}
	return nil
}

func (e Env) checkPath() error {
	switch {
	case e.Replay != nil && e.Resample != nil, e.Path != nil && (e.Replay != nil || e.Resample != nil):
		return errors.New("give only one of replay, resample and a path function")
	case e.Replay != nil && len(e.Replay) < e.Horizon:
		return param.Errorf("replay", "has %d values for a horizon of %d; shorten the horizon, or use resample",
			len(e.Replay), e.Horizon)
	case e.Replay != nil && (e.Trend != 0 || len(e.Shocks) > 0):
		return param.Errorf("replay", "is the whole truth, so it takes no trend or shocks")
	case e.Resample != nil && len(e.Resample) < 2:
		return param.Errorf("resample", "needs two or more values to have a step")
	}
	return nil
}
