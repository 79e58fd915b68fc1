package policy

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/prose"
)

// Situation is all that the chance of an audit may depend on, under [ChanceFunc].
type Situation struct {
	T       int // the round, from 0
	Horizon int // the rounds of a trial
	State   int // where the findings so far have led; always 0 without [WithStates]

	audits, wait int
	// read notes which of those two were asked for. The others need no place in a table.
	read *outline.Memory
}

// Audits returns how many earlier rounds were audited.
func (s Situation) Audits() int {
	if s.read != nil {
		s.read.ByAudits = true
	}
	return s.audits
}

// Wait returns the rounds since the last audit: 1 if the round before was audited,
// and T + 1 if none was.
func (s Situation) Wait() int {
	if s.read != nil {
		s.read.ByLast = true
	}
	return s.wait
}

// ChanceFunc makes a policy of a function that returns the chance of an audit, from
// 0 to 1. Unlike a [Func], it gets an upper bound from bench.Attack. Like any policy
// it is public, so the firm is told the outcome of the draws unless you use [Private].
//
// Before a run the function is asked about every situation, even some that cannot
// arise, and the table of its answers is what plays and what is bounded. It must be
// pure: one that gives two answers to the same question is refused.
func ChanceFunc(name string, chance func(Situation) float64) Policy {
	return chanceFunction{name, chance, states{}, newWitness()}
}

// ChanceFuncWith is [ChanceFunc] with one parameter, as in [FuncWith]. If it is called
// "rate", "k", "audits" or "period", bench.Leaderboard turns it to meet the budget.
func ChanceFuncWith[T int | float64](name, parameter string, value T, chance func(Situation, T) float64) Policy {
	return chanceFunctionWith[T]{name, parameter, value, chance, states{}, newWitness()}
}

// WithStates returns p, which [ChanceFunc] or [ChanceFuncWith] made, with a state
// that findings move. The state starts at 0, and can be up to 15.
//
// The rising cuts divide an audit's score, in standard errors, into bands: a score's
// band is the number of cuts below it. After each audit, next gives the new state.
// Higher states are more suspect. So a score of 0 must keep state 0 as it is, and a score
// further from 0 must never lead to a lower state than a nearer one on its side.
func WithStates(p Policy, cuts []float64, next func(state, band int) int) Policy {
	c := configure(p)
	if function, ok := param.BuiltInAs[interface{ with(states) Policy }](c.Policy); ok {
		c.Policy = function.with(states{true, slices.Clone(cuts), next})
	} else {
		c.Policy = misplacedStates{c.Name()}
	}
	return c
}

// misplacedStates keeps a wrong use of [WithStates] until there is a way to report it.
type misplacedStates struct{ name string }

func (m misplacedStates) Name() string     { return m.name }
func (m misplacedStates) Audit(Round) bool { return unprepared(m) }
func (misplacedStates) Check(env.Terms) error {
	return errors.New("policy.WithStates needs a policy made by policy.ChanceFunc or policy.ChanceFuncWith")
}

type chanceFunction struct {
	name    string
	chance  func(Situation) float64
	states  states
	witness witness
}

func (f chanceFunction) Name() string     { return f.name }
func (f chanceFunction) Audit(Round) bool { return unprepared(f) }

func (f chanceFunction) with(s states) Policy {
	f.states, f.witness = s, newWitness()
	return f
}

func (f chanceFunction) Prepare(terms env.Terms) (Policy, error) {
	if f.chance == nil {
		return nil, errors.New("no function is given")
	}
	return f.prepare(terms.Horizon, 0)
}

func (f chanceFunction) prepare(horizon int, parameter float64) (Policy, error) {
	table, err := tabulate(f.chance, f.states, horizon)
	if err != nil {
		return nil, err
	}
	if !f.witness(question{horizon, parameter}, table.digest()) {
		return nil, fmt.Errorf("its answers have changed since it was last used; %s", bePure)
	}
	return &tabled{name: f.name, table: table}, nil
}

func (f chanceFunction) describeIn(words prose.Direction) string {
	return describeChanceFunction(f, f.states, words)
}

type chanceFunctionWith[T int | float64] struct {
	name, parameter string
	Value           T `param:"value" namedby:"parameter" doc:"handed to the function"`
	chance          func(Situation, T) float64
	states          states
	witness         witness
}

func (f chanceFunctionWith[T]) Name() string     { return f.name }
func (f chanceFunctionWith[T]) Audit(Round) bool { return unprepared(f) }

func (f chanceFunctionWith[T]) Check(env.Terms) error {
	return param.CheckFunction(f.parameter, f.chance != nil)
}

func (f chanceFunctionWith[T]) with(s states) Policy {
	f.states, f.witness = s, newWitness()
	return f
}

func (f chanceFunctionWith[T]) Prepare(terms env.Terms) (Policy, error) {
	chance := func(s Situation) float64 { return f.chance(s, f.Value) }
	ready, err := chanceFunction{f.name, chance, f.states, f.witness}.prepare(terms.Horizon, float64(f.Value))
	if err != nil {
		return nil, fmt.Errorf("with %s = %v, %w", f.parameter, f.Value, err)
	}
	return ready, nil
}

func (f chanceFunctionWith[T]) describeIn(words prose.Direction) string {
	return describeChanceFunction(f, f.states, words)
}

func describeChanceFunction(p Policy, s states, words prose.Direction) string {
	return fmt.Sprintf("Audit each round with the chance given by the function %s. Make a new draw for each round.%s",
		prose.Part(p), s.describe(words))
}

// witness reports whether a table is the one that was first made for a question. An analysis
// prepares a policy many times, and what it plays must be what it bounds.
type witness func(q question, digest uint64) (same bool)

type question struct {
	horizon   int
	parameter float64
}

func newWitness() witness {
	var digests sync.Map
	return func(q question, digest uint64) bool {
		first, _ := digests.LoadOrStore(q, digest)
		return first == digest
	}
}
