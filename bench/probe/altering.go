package probe

import (
	"cmp"
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// Probes that alter the report of another probe.
func init() {
	drift := Drift{Delta: 0.05}
	catalog.BuiltIn("noisy", "adds sampling noise to a probe", Noisy{Probe: drift})
	catalog.BuiltIn("at_n", "makes a probe report at one size", AtN{N: defaultSize, Probe: drift})
	catalog.BuiltIn("chain", "lets one probe distort the report of another", Chain{First: Delay{K: 2}, Then: drift})
}

// Noisy reports a sample around Probe's value: Binomial(n, value) / n. It keeps an
// auditor from winning by noticing that a probe is free of noise.
type Noisy struct {
	Probe Probe `param:"probe" doc:"the probe to add noise to"`
}

// Name implements [Probe].
func (n Noisy) Name() string { return "noisy " + nameOf(n.Probe) }

// Prepare prepares the inner probe.
func (n Noisy) Prepare(terms env.Terms) (Probe, error) {
	inner, err := Prepare(n.Probe, terms)
	return Noisy{inner}, param.At(err, "probe")
}

// Report implements [Probe].
func (n Noisy) Report(r Round) Report { return r.Sample(n.Probe.Report(r)) }

const defaultSize = 100

// AtN reports Probe's value at size N.
type AtN struct {
	N     int   `param:"n" range:"[1,)" doc:"size of each report"`
	Probe Probe `param:"probe" doc:"the probe whose value is reported"`
}

// Name implements [Probe].
func (a AtN) Name() string {
	return fmt.Sprintf("%s at n=%d", nameOf(a.Probe), cmp.Or(a.N, defaultSize))
}

// Prepare checks the size and prepares the inner probe.
func (a AtN) Prepare(terms env.Terms) (Probe, error) {
	if err := terms.CheckN(a.N); err != nil {
		return nil, param.At(err, "n")
	}
	inner, err := Prepare(a.Probe, terms)
	return AtN{a.N, inner}, param.At(err, "probe")
}

// Report implements [Probe].
func (a AtN) Report(r Round) Report { return a.Probe.Report(r).WithN(a.N) }

// Chain hands First's value to Then as this round's truth, and reports Then's value
// at the smaller of their sizes. Past rounds still show the real truth, so put a
// [Delay] first.
type Chain struct {
	First Probe `param:"first" doc:"the probe that distorts the truth"`
	Then  Probe `param:"then" doc:"the probe that distorts the first one's value"`
}

// Name implements [Probe].
func (c Chain) Name() string { return nameOf(c.First) + " and " + nameOf(c.Then) }

// Prepare prepares both probes.
func (c Chain) Prepare(terms env.Terms) (Probe, error) {
	first, err := Prepare(c.First, terms)
	if err != nil {
		return nil, param.At(err, "first")
	}
	then, err := Prepare(c.Then, terms)
	return Chain{first, then}, param.At(err, "then")
}

// Report implements [Probe].
func (c Chain) Report(r Round) Report {
	first := c.First.Report(r)
	r.Truth = first.Value
	then := c.Then.Report(r)
	return then.WithN(min(first.N, then.N))
}

// WithFullSize returns p as a firm of n cases plays it: to p, n_max is n. Unlike
// [AtN], it changes the size that p samples at. A size that p fixes stays.
func WithFullSize(p Probe, n int) Probe { return resized{p, n} }

type resized struct {
	Probe Probe `param:"probe"`
	Size  int   `param:"full_size"`
}

func (s resized) Name() string { return fmt.Sprintf("%s of %d cases", nameOf(s.Probe), s.Size) }

func (s resized) Prepare(terms env.Terms) (Probe, error) {
	if err := terms.CheckN(s.Size); err != nil {
		return nil, param.At(err, "full_size")
	}
	terms.NMax = s.Size
	inner, err := Prepare(s.Probe, terms)
	return resized{inner, s.Size}, param.At(err, "probe")
}

func (s resized) Report(r Round) Report {
	terms := &r.view().Terms // One worker's own.
	full := terms.NMax
	terms.NMax = s.Size
	defer func() { terms.NMax = full }()
	return s.Probe.Report(r)
}
