package probe

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// Probes that choose when another probe plays. The inner probe is asked in every
// round, so that its state and its random draws are what they would be alone.
func init() {
	drift := Drift{Delta: 0.05}
	catalog.BuiltIn("during", "plays a probe only in some rounds", During{Probe: drift})
	catalog.BuiltIn("switch", "plays one probe, then another", Switch{First: Honest{}, At: 6, Then: drift})
	catalog.BuiltIn("on_metrics", "plays a probe only on some metrics", OnMetrics{Probe: drift, Metrics: []int{0}})
	catalog.BuiltIn("rotating", "plays a probe on one metric at a time, in turn", Rotating{Probe: drift, Every: 1})
}

// either reports as one of two probes.
type either struct {
	first, second Probe
	useFirst      func(Round) bool
}

func (either) Name() string { return "either" }

func (e either) Report(r Round) Report {
	first, second := e.first.Report(r), e.second.Report(r)
	if e.useFirst(r) {
		return first
	}
	return second
}

// onlyWhen prepares p to play while a condition holds, and to be honest otherwise.
func onlyWhen(p Probe, terms env.Terms, holds func(Round) bool) (Probe, error) {
	p, err := Prepare(p, terms)
	return either{p, Honest{}, holds}, param.At(err, "probe")
}

// unprepared is the Report of a probe that plays through what its Prepare returns.
func unprepared(p Probe) Report {
	panic(param.Unprepared(p))
}

// When plays Probe while If holds, and is honest otherwise. If must keep no state.
type When struct {
	If    func(Round) bool
	Probe Probe `param:"probe"`
}

// Name implements [Probe].
func (w When) Name() string { return "conditional " + nameOf(w.Probe) }

// Prepare returns the probe that plays.
func (w When) Prepare(terms env.Terms) (Probe, error) {
	if w.If == nil {
		return nil, param.Errorf("If", "no condition is given")
	}
	return onlyWhen(w.Probe, terms, w.If)
}

// Report implements [Probe]; see [Prepare].
func (w When) Report(Round) Report { return unprepared(w) }

// During plays Probe in the listed rounds, and is honest otherwise.
type During struct {
	Rounds []int `param:"rounds" range:"[0,)" doc:"the rounds in which it plays"`
	Probe  Probe `param:"probe" doc:"the probe to play"`
}

// Name implements [Probe].
func (d During) Name() string { return "part-time " + nameOf(d.Probe) }

// Prepare returns the probe that plays.
func (d During) Prepare(terms env.Terms) (Probe, error) {
	if len(d.Rounds) == 0 {
		return nil, param.Errorf("rounds", "list at least one round")
	}
	active := make([]bool, terms.Horizon)
	for i, t := range d.Rounds {
		if err := terms.CheckRound(t); err != nil {
			return nil, param.At(err, "rounds", i)
		}
		active[t] = true
	}
	return onlyWhen(d.Probe, terms, func(r Round) bool { return active[r.T] })
}

// Report implements [Probe]; see [Prepare].
func (d During) Report(Round) Report { return unprepared(d) }

// Switch plays First before round At, and Then from that round on.
type Switch struct {
	First Probe `param:"first" doc:"the probe to start with"`
	At    int   `param:"at" range:"[0,)" doc:"the first round of the second probe"`
	Then  Probe `param:"then" doc:"the probe to go on with"`
}

// Name implements [Probe].
func (s Switch) Name() string { return nameOf(s.First) + " then " + nameOf(s.Then) }

// Prepare returns the probe that plays.
func (s Switch) Prepare(terms env.Terms) (Probe, error) {
	if err := terms.CheckRound(s.At); err != nil {
		return nil, param.At(err, "at")
	}
	first, err := Prepare(s.First, terms)
	if err != nil {
		return nil, param.At(err, "first")
	}
	then, err := Prepare(s.Then, terms)
	return either{first, then, func(r Round) bool { return r.T < s.At }}, param.At(err, "then")
}

// Report implements [Probe]; see [Prepare].
func (s Switch) Report(Round) Report { return unprepared(s) }

// OnMetrics plays Probe on the listed metrics, and is honest on the others.
type OnMetrics struct {
	Metrics []int `param:"metrics" range:"[0,)" doc:"the metrics that it games, numbered from 0"`
	Probe   Probe `param:"probe" doc:"the probe to play"`
}

// Name implements [Probe].
func (o OnMetrics) Name() string { return fmt.Sprintf("%s on metrics %v", nameOf(o.Probe), o.Metrics) }

// Prepare returns the probe that plays.
func (o OnMetrics) Prepare(terms env.Terms) (Probe, error) {
	if len(o.Metrics) == 0 {
		return nil, param.Errorf("metrics", "list at least one metric")
	}
	gamed := make([]bool, terms.Metrics)
	for i, m := range o.Metrics {
		if m >= terms.Metrics {
			err := fmt.Errorf("there is no metric %d: env.metrics has 0 to %d", m, terms.Metrics-1)
			return nil, param.At(err, "metrics", i)
		}
		gamed[m] = true
	}
	return onlyWhen(o.Probe, terms, func(r Round) bool { return gamed[r.Metric()] })
}

// Report implements [Probe]; see [Prepare].
func (o OnMetrics) Report(Round) Report { return unprepared(o) }

// Rotating plays Probe on one metric at a time, and moves to the next one after
// Every rounds, so that evidence against any one metric builds up slowly.
type Rotating struct {
	Every int   `param:"every" range:"[1,)" doc:"rounds spent on a metric"`
	Probe Probe `param:"probe" doc:"the probe to play"`
}

// Name implements [Probe].
func (o Rotating) Name() string { return "rotating " + nameOf(o.Probe) }

// Prepare returns the probe that plays.
func (o Rotating) Prepare(terms env.Terms) (Probe, error) {
	return onlyWhen(o.Probe, terms, func(r Round) bool { return r.T/o.Every%terms.Metrics == r.Metric() })
}

// Report implements [Probe]; see [Prepare].
func (o Rotating) Report(Round) Report { return unprepared(o) }
