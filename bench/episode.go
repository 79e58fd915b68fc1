package bench

import (
	"errors"
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// Episode is a trial that you step through for one side, as in Gymnasium, to train a
// learner. A seed and the same actions give the trial that [Replay] gives. There is no
// reward: compute your own from the observations and [Episode.Measure].
//
// An observation holds until the next Step or Reset. With several metrics, a round takes
// one step for each. An Episode is not safe for concurrent use.
type Episode[Observation, Action any] struct {
	cfg  Config
	play *engine.Episode[Observation, Action]
}

// FirmEpisode lets you report for the firm, against q in cfg's environment.
func FirmEpisode(cfg Config, q policy.Policy) (*Episode[probe.Round, probe.Report], error) {
	cfg, ready, err := cfg.prepareEpisode(probe.Labelled(probe.Honest{}, "your firm"), q)
	if err != nil {
		return nil, err
	}
	play, err := ready.FirmEpisode()
	if err != nil {
		return nil, err
	}
	return &Episode[probe.Round, probe.Report]{cfg, play}, nil
}

// AuditorEpisode lets you choose which rounds of p to audit, in place of q. The rule, the
// size floor and the audits that the firm expects are still those of q. If p acts on what
// it expects, pass your learner's own policy as q: that is what it will expect in a [Run].
func AuditorEpisode(cfg Config, p probe.Probe, q policy.Policy) (*Episode[policy.Round, bool], error) {
	cfg, ready, err := cfg.prepareEpisode(p, q)
	if err != nil {
		return nil, err
	}
	return &Episode[policy.Round, bool]{cfg, ready.AuditorEpisode()}, nil
}

func (c Config) prepareEpisode(p probe.Probe, q policy.Policy) (Config, *engine.Ready, error) {
	if c.game().Remediation {
		fault := param.Errorf("remediation", "an episode has its flags only after the last round, "+
			"so they cannot make the firm honest; train without it")
		return c, nil, param.At(fault, "payoffs")
	}
	return c.WithProbes(p).WithPolicies(q).prepare()
}

var errNoEpisode = errors.New("the episode is empty; make one with bench.FirmEpisode or bench.AuditorEpisode")

// Reset begins the trial of a seed, at any time, and returns the first observation.
func (e *Episode[Observation, Action]) Reset(seed uint64) (first Observation, err error) {
	if e == nil || e.play == nil {
		return first, errNoEpisode
	}
	return e.play.Reset(seed)
}

// Step takes an action and returns the next observation. After the last round done is
// true, and the observation has the whole past, with T at the horizon. An error ends the trial.
func (e *Episode[Observation, Action]) Step(action Action) (next Observation, done bool, err error) {
	if e == nil || e.play == nil {
		return next, true, errNoEpisode
	}
	return e.play.Step(action)
}

// Measure returns a measure of the finished trial. [DetectionRate] is 1 if it was flagged, and otherwise 0.
func (e *Episode[Observation, Action]) Measure(m Measure) (value float64, err error) {
	switch {
	case e == nil || e.play == nil:
		return 0, errNoEpisode
	case m < 0 || int(m) >= len(measures):
		return 0, fmt.Errorf("there is no measure %d; use one such as bench.Overstatement", int(m))
	case m < engine.Width:
		return e.play.Tallied(int(m))
	}
	return e.play.Measure(measures[m].formula)
}

// Trial returns the finished trial, with all that either side saw.
func (e *Episode[Observation, Action]) Trial() (*Trial, error) {
	if e == nil || e.play == nil {
		return nil, errNoEpisode
	}
	trace, err := e.play.Trace()
	if err != nil {
		return nil, err
	}
	return e.cfg.trajectories([]engine.Trace{trace}, e.play.Seed())[0].trial(), nil
}
