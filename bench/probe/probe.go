// Package probe holds the firm's side of the game: what it reports in each round.
//
// The quickest way to write a probe is [Func], or [FuncWith] for one with a
// parameter. Any type with the two methods of [Probe] is one too, and can do more:
//
//   - Parameters. An exported field with a tag such as
//     `param:"delta" range:"[-1,1]" doc:"the bias"` is checked before a run, can be
//     swept, is saved with results, and after [Register] can be set in a config.
//   - State. Pass a pointer. Each trial, and each metric, starts from a copy of the
//     value that you passed, with its slices, maps and nested probes. Other pointers
//     are shared, and parameters are read-only.
//   - Check(env.Terms) error, if it has that method, is called before a run.
//   - Prepare(env.Terms) (Probe, error), likewise, returns the probe that plays in
//     its place: one with tables worked out, say.
//   - Traits() Traits says that it is honest, or that it ignores audits.
//
// Trials run in parallel, and a probe's reports are reused among policies when it
// asks nothing about the auditor. So it must depend only on its [Round] and its
// own state, and take randomness only from the Round.
//
// In a config, a parameter that is left out takes the paper's value. In a Go
// literal it does so only where zero is out of range: Drift{} adds no bias.
package probe

import (
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// Probe is a way of reporting. Name labels its results.
type Probe interface {
	Name() string
	Report(Round) Report
}

// Report is what the firm publishes in a round. Value is clipped to [0, 1]; N
// must lie between the environment's NMin and NMax.
type Report struct {
	Value float64
	N     int
}

// WithN returns the same value, resting on n cases.
func (r Report) WithN(n int) Report { return Report{r.Value, n} }

// Func makes a probe of a function, which must keep no state.
func Func(name string, report func(Round) Report) Probe { return function{name, report} }

type function struct {
	name   string
	report func(Round) Report
}

func (f function) Name() string          { return f.name }
func (f function) Report(r Round) Report { return f.report(r) }

// FuncWith is [Func] with one parameter, whose value is handed to report. It can be
// swept with bench.Vary, changed with Config.Set, and is saved with results.
func FuncWith[T int | float64](name, parameter string, value T, report func(Round, T) Report) Probe {
	return functionWith[T]{name, parameter, value, report}
}

type functionWith[T any] struct {
	name, parameter string
	Value           T `param:"value" namedby:"parameter" doc:"handed to the function"`
	report          func(Round, T) Report
}

func (f functionWith[T]) Name() string          { return f.name }
func (f functionWith[T]) Report(r Round) Report { return f.report(r, f.Value) }

func (f functionWith[T]) Check(env.Terms) error {
	return param.CheckFunction(f.parameter, f.report != nil)
}

// Labelled returns p under another name.
func Labelled(p Probe, label string) Probe {
	if l, ok := p.(labelled); ok {
		p = l.Probe
	}
	return labelled{p, label}
}

type labelled struct {
	Probe
	Label string `param:"label" omit:"zero" doc:"shown in results in place of the name"`
}

func (l labelled) Name() string {
	if l.Label == "" {
		return nameOf(l.Probe)
	}
	return l.Label
}

// nameOf names a probe as it will play, before it has been checked.
func nameOf(p Probe) string {
	if param.Missing(p) {
		return "nothing"
	}
	return param.Complete(p).Name()
}

var catalog = param.NewCatalog[Probe]("probe", labelled{})

// Register lets configs and [Named] use a probe by name. The values of its
// parameters become the defaults.
func Register(name, about string, defaults Probe) error {
	return catalog.Register(name, about, defaults)
}

// Named returns a built-in or registered probe, with params in place of its defaults.
func Named(name string, params map[string]any) (Probe, error) {
	return param.Named[Probe](name, params)
}

// Prepare checks p against the terms of a game and returns the probe that plays.
// Only a probe that holds another needs to call it, from its own Prepare.
func Prepare(p Probe, terms env.Terms) (Probe, error) {
	if l, ok := p.(labelled); ok {
		p = l.Probe
	}
	return param.Prepare(p, terms)
}
