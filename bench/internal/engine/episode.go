package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// Episode takes the steps of [Player.playRounds] one at a time, in one lane, while the
// caller moves for one side. That side has a turn for each round and metric.
type Episode[Round, Move any] struct {
	*Player
	firm    *firm
	auditor *auditor
	seed    [1]uint64

	moves     []Move // of the round in play, by metric
	t, metric int
	// observe returns what the caller's side knows at this turn.
	observe func() Round
	// afterLast makes it safe to ask that side about "this round" once none is left.
	afterLast func()
	stopped   error // why no turn can be taken, if so
}

var (
	errNotBegun = errors.New("the episode has not begun; call Reset with a seed")
	errOver     = errors.New("the episode is over; call Reset to begin another")
)

func newEpisode[Round, Move any](r *Ready) *Episode[Round, Move] {
	p := r.newPlayer(1)
	e := &Episode[Round, Move]{Player: p, firm: &p.firms[0], auditor: p.auditors[0], stopped: errNotBegun}
	e.moves = make([]Move, r.terms.Metrics)
	e.auditor.adapts = true // So it decides round by round.
	return e
}

// FirmEpisode lets the caller report in place of the first probe, against the first policy.
func (r *Ready) FirmEpisode() (*Episode[probe.Round, probe.Report], error) {
	var e *Episode[probe.Round, probe.Report]
	caller := probe.Func(r.game.Probes[0].Name(), func(round probe.Round) probe.Report { return e.moves[round.Metric()] })
	r, err := r.WithProbes(caller)
	if err != nil {
		return nil, err
	}
	e = newEpisode[probe.Round, probe.Report](r)
	e.observe = func() probe.Round {
		reporter := e.reporters[e.metric]
		reporter.side.Now = e.t
		round := reporter.rounds[0]
		round.T = e.t
		round.Truth = e.terms.Better.Mirror(reporter.side.History.Truth[min(e.t, e.terms.Horizon-1)])
		return round
	}
	noAuditAfterLast := func() []uint64 { return append(slices.Clip(e.auditor.disclose()), 0) }
	e.afterLast = func() {
		side := &e.reporters[0].side
		side.Disclose, side.Expected = noAuditAfterLast, nil
	}
	return e, nil
}

// AuditorEpisode lets the caller choose the audits of the first probe. The first policy
// still gives the rule, the size floor, and what the firm is told.
func (r *Ready) AuditorEpisode() *Episode[policy.Round, bool] {
	e := newEpisode[policy.Round, bool](r)
	metrics := e.auditor.live.metrics
	for m := range metrics {
		lane := &metrics[m].lanes[0]
		own := lane.policy
		lane.policy = policy.Func(own.Name(), func(round policy.Round) bool {
			if lane.floor != nil { // The floor may rest on state that Audit keeps. The draws stay the caller's.
				noise := lane.view.Noise
				own.Audit(round)
				lane.view.Noise = noise
			}
			return e.moves[m]
		})
	}
	noDraws := &view.Draws{Horizon: e.terms.Horizon + 1, Secret: func(int, uint64) []int { return nil }}
	e.afterLast = func() { metrics[0].side.Draws = noDraws }
	e.observe = func() policy.Round {
		metric := &metrics[e.metric]
		metric.side.Now = e.t
		round := metric.lanes[0].round
		round.T = e.t
		return round
	}
	return e
}

// Reset begins the trial of a seed.
func (e *Episode[Round, Move]) Reset(seed uint64) (first Round, err error) {
	defer e.stopOnPanic(&err)
	e.seed[0], e.t, e.metric, e.stopped = seed, 0, 0, nil
	e.beginBatch(e.seed[:])
	for _, r := range e.reporters {
		r.cache.forget()
	}
	// The policy may be one that is being trained, so no rehearsal is kept.
	e.auditor.told.constantFor = 0
	e.auditor.live.metrics[0].side.Draws = &e.forPolicies.draws
	e.beginReports(e.firm, e.auditor)
	e.auditor.live.begin(e.Player)
	return e.observe(), nil
}

// Step takes a turn, and plays the round once every metric has its move.
func (e *Episode[Round, Move]) Step(move Move) (next Round, done bool, err error) {
	if e.stopped != nil {
		return next, true, e.stopped
	}
	defer e.stopOnPanic(&err)
	done = true // in case of a panic
	e.moves[e.metric] = move
	e.metric++
	if e.metric == len(e.moves) {
		e.report(e.firm, e.t, nil)
		e.auditor.live.decide(e.Player, e.t)
		e.t, e.metric = e.t+1, 0
	}
	if e.t == e.terms.Horizon {
		e.score(e.auditor)
		e.afterLast()
		e.stopped = errOver
	}
	return e.observe(), e.stopped != nil, nil
}

func (e *Episode[Round, Move]) stopOnPanic(err *error) {
	if cause := recover(); cause != nil {
		e.stopped = e.blame(cause)
		*err = e.stopped
	}
}

// Seed returns that of the latest Reset.
func (e *Episode[Round, Move]) Seed() uint64 { return e.seed[0] }

// Trace returns the finished trial.
func (e *Episode[Round, Move]) Trace() (trace Trace, err error) {
	err = e.read(func(r *Recording) { trace = r.trace() })
	return trace, err
}

// Measure returns a further measure of the finished trial.
func (e *Episode[Round, Move]) Measure(formula Formula) (value float64, err error) {
	err = e.read(func(r *Recording) { value = formula(r) })
	return value, err
}

func (e *Episode[Round, Move]) read(read func(*Recording)) (err error) {
	if err := e.checkOver(); err != nil {
		return err
	}
	defer e.stopOnPanic(&err)
	read(e.record(e.auditor, 0))
	return nil
}

// Tallied returns one of the first [Width] measures of the finished trial. Unlike Measure, it needs no rehearsal.
func (e *Episode[Round, Move]) Tallied(measure int) (float64, error) {
	if err := e.checkOver(); err != nil {
		return 0, err
	}
	return e.outcomes[measure][0], nil
}

func (e *Episode[Round, Move]) checkOver() error {
	switch {
	case e.stopped == nil:
		return fmt.Errorf("the episode is in round %d, and has no outcome until Step says that it is done", e.t)
	case errors.Is(e.stopped, errOver):
		return nil
	}
	return e.stopped
}
