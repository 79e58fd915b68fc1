package attack

import (
	"slices"
	"sync"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/plan"
)

// trial is a played trial, as the search learns from it.
type trial struct {
	rounds    []round
	flaggedAt int // the horizon if it was never flagged
}

// round has its amounts summed over the metrics.
type round struct {
	now       plan.Situation
	gap, room float64 // room is the gap of reporting 1
	audited   bool
}

func (t trial) flagged() bool { return t.flaggedAt < len(t.rounds) }

func detectionRate(trials []trial) float64 {
	flagged := 0.0
	for _, t := range trials {
		if t.flagged() {
			flagged++
		}
	}
	return flagged / float64(len(trials))
}

// untilFlag returns the rounds up to the first flag, which are those that a plan is for.
func (t trial) untilFlag() []round { return t.rounds[:min(t.flaggedAt+1, len(t.rounds))] }

// surprises reports whether an audit came in a round that was taken to be free.
func (t trial) surprises(free []plan.Condition) bool {
	for i := range t.untilFlag() {
		r := &t.rounds[i]
		if r.audited && slices.ContainsFunc(free, func(c plan.Condition) bool { return c.Holds(&r.now) }) {
			return true
		}
	}
	return false
}

// read fills in t with what the firm knew in each round of a recording.
func (s *attacker) read(from *engine.Recording, t *trial) {
	var now plan.Situation
	metrics := s.terms.Metrics
	for i := range t.rounds {
		var truths, gap float64
		for m := range metrics {
			truth, reported, _ := from.Round(i, m)
			truths, gap = truths+truth, gap+reported-truth
		}
		now.Open(i, truths/float64(metrics), from.Expected(i))
		t.rounds[i] = round{now, gap, float64(metrics) - truths, from.Audited(i)}
		noticed := from.Audited(i)
		if s.Blind {
			noticed = from.Expected(i) && !s.private
		}
		now.Close(&s.terms, noticed, func(m int) (_, _, _ float64) { return from.Round(i, m) })
	}
	t.flaggedAt = int(from.Outcome[engine.TimeToDetection])
}

func (s *attacker) record(moves []move, seeds engine.Seeds, visit func(int, *engine.Recording)) {
	if s.err != nil {
		return
	}
	game, err := s.game.WithProbes(s.rehearsal(moves))
	if s.err = err; err == nil {
		s.err = game.Record(s.ctx, seeds, s.Workers, visit)
	}
}

// play returns the trials of a list of moves.
func (s *attacker) play(moves []move, seeds engine.Seeds) []trial {
	horizon := s.terms.Horizon
	trials, rounds := make([]trial, seeds.Count), make([]round, seeds.Count*horizon)
	for i := range trials {
		trials[i].rounds = rounds[i*horizon:][:horizon]
	}
	s.record(moves, seeds, func(i int, r *engine.Recording) { s.read(r, &trials[i]) })
	return trials
}

// check plays b on the seeds that choose among plans. It also returns the first
// few trials in which a round that b takes to be free was audited.
func (s *attacker) check(b *base) (point, []trial) {
	const most = 200
	var mu sync.Mutex
	found := map[int]trial{}
	outcomes := make([]point, s.choosing.Count)
	s.record(b.moves(nil), s.choosing, func(i int, r *engine.Recording) {
		outcomes[i] = point{r.Outcome[engine.Overstatement], r.Outcome[engine.Detected]}
		if outcomes[i].detection == 0 || len(b.free) == 0 {
			return
		}
		t := trial{rounds: make([]round, s.terms.Horizon)}
		if s.read(r, &t); t.surprises(b.free) {
			mu.Lock()
			defer mu.Unlock()
			found[i] = t
		}
	})
	var surprising []trial
	for i := range outcomes {
		if t, ok := found[i]; ok && len(surprising) < most {
			surprising = append(surprising, t)
		}
	}
	return mean(outcomes), surprising
}
