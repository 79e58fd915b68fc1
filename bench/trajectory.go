package bench

import (
	"errors"
	"strconv"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
)

// trajectory is a trial as sweep.json holds it: one array for each column of
// Trial.Table, with a metric's rounds together.
type trajectory struct {
	Probe      string  `json:"strategy"`
	Policy     string  `json:"policy"`
	Seed       uint64  `json:"seed"`
	Epsilon    float64 `json:"detection_epsilon,omitzero"`
	ReferenceN int     `json:"reference_n,omitzero"`

	DesignEffect float64 `json:"design_effect,omitzero"`
	ExtraSD      float64 `json:"extra_sd,omitzero"`

	Metric    []string  `json:"metric,omitempty"` // only with several
	T         []int     `json:"t"`
	Truth     []float64 `json:"truth"`
	Reported  []float64 `json:"reported"`
	N         []int     `json:"n"`
	Reference []float64 `json:"reference,omitempty"` // only where it is not the truth
	Expected  []bool    `json:"expected"`
	Audited   []bool    `json:"audited"`
	Flagged   []bool    `json:"flagged"`
}

// trace plays one seed of a prepared config and returns every cell's trajectory.
func (c Config) trace(player *engine.Player, seed uint64) ([]trajectory, error) {
	traces, err := player.Trace(seed)
	if err != nil {
		return nil, err
	}
	return c.trajectories(traces, seed), nil
}

// trajectories turns the trace of each cell into real values.
func (c Config) trajectories(traces []engine.Trace, seed uint64) []trajectory {
	realValues := func(played []float64) []float64 { return lists.Map(played, c.Env.Better.Mirror) }
	out := make([]trajectory, len(traces))
	for pair, trace := range traces {
		t := &out[pair]
		t.Probe = c.Probes[pair/len(c.Policies)].Name()
		t.Policy = c.Policies[pair%len(c.Policies)].Name()
		t.Seed, t.Epsilon, t.ReferenceN = seed, c.Epsilon, c.Env.ReferenceN
		t.DesignEffect, t.ExtraSD = c.Env.DesignEffect, c.game().Terms().ExtraSD
		for m, path := range trace.Metrics {
			for round := range path.Truth {
				t.T = append(t.T, round)
				if len(trace.Metrics) > 1 {
					t.Metric = append(t.Metric, c.metricName(m))
				}
			}
			t.Truth = append(t.Truth, realValues(path.Truth)...)
			t.Reported = append(t.Reported, realValues(path.Reported)...)
			t.N = append(t.N, path.N...)
			t.Expected = append(t.Expected, trace.Expected...)
			t.Audited = append(t.Audited, trace.Audited...)
			t.Flagged = append(t.Flagged, path.Flagged...)
			if t.ReferenceN > 0 {
				t.Reference = append(t.Reference, realValues(path.Reference)...)
			}
		}
	}
	return out
}

func (c Config) metricName(m int) string {
	name := c.Env.Metrics[m].Name
	if name != "" {
		return name
	}
	return "metric " + strconv.Itoa(m)
}

func (t trajectory) check() error {
	rounds := len(t.T)
	fits := rounds > 0
	for _, n := range []int{len(t.Truth), len(t.Reported), len(t.N), len(t.Expected), len(t.Audited), len(t.Flagged)} {
		fits = fits && n == rounds
	}
	if !fits || t.Metric != nil && len(t.Metric) != rounds || t.Reference != nil && len(t.Reference) != rounds {
		return errors.New("its arrays must have one value for each round")
	}
	return nil
}

func (t trajectory) trial() *Trial {
	trial := &Trial{Probe: t.Probe, Policy: t.Policy, Seed: t.Seed}
	trial.terms = rule.Audit{
		Epsilon: t.Epsilon, ReferenceN: t.ReferenceN, DesignEffect: t.DesignEffect, ExtraSD: t.ExtraSD,
	}
	for i, round := range t.T {
		r := Round{
			T: round, Truth: t.Truth[i], Reported: t.Reported[i], N: t.N[i], Reference: t.Truth[i],
			Expected: t.Expected[i], Audited: t.Audited[i], Flagged: t.Flagged[i],
		}
		if t.Metric != nil {
			r.Metric = t.Metric[i]
		}
		if t.Reference != nil {
			r.Reference = t.Reference[i]
		}
		trial.Rounds = append(trial.Rounds, r)
	}
	return trial
}
