package engine

import (
	"context"
	"sync"

	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/parallel"
)

// WithProbes returns the game with other probes, without preparing its policies again.
func (r *Ready) WithProbes(probes ...probe.Probe) (*Ready, error) {
	other := *r
	other.game.Probes, other.probes = probes, make([]probe.Probe, len(probes))
	for i, p := range probes {
		var err error
		if other.probes[i], err = probe.Prepare(p, r.terms); err != nil {
			return nil, err
		}
	}
	return &other, nil
}

// Rule returns the prepared rule of a policy. Copy it before it judges anything.
func (r *Ready) Rule(policy int) rule.Rule { return r.rules[policy] }

// Recording is a finished trial, valid during the call that it is passed to.
type Recording struct {
	Outcome Outcome
	// Adapts says that the policy has looked at the firm, in this trial or another.
	Adapts bool

	lane     int
	sheets   []*view.Sheet
	seat     *seat
	expected []uint64
}

// Audited reports whether round t was audited.
func (r *Recording) Audited(t int) bool { return r.seat.Audited[t]>>r.lane&1 != 0 }

// Expected reports whether the firm was told of an audit in round t, or guessed one.
func (r *Recording) Expected(t int) bool { return r.expected[t]>>r.lane&1 != 0 }

// Round returns round t of a metric.
func (r *Recording) Round(t, metric int) (truth, reported, n float64) {
	return r.sheets[metric].Round(t, r.lane)
}

// Floor returns the size below which an audit of round t flagged a metric.
func (r *Recording) Floor(t, metric int) int {
	if floors := r.seat.watchers[metric].floors; floors != nil {
		return int(floors[t*r.sheets[metric].Stride+r.lane])
	}
	return 0
}

// Record plays a game of one cell and hands visit each trial with the index of its
// seed. Workers call it at the same time, in no fixed order.
func (r *Ready) Record(ctx context.Context, seeds Seeds, workers int, visit func(i int, trial *Recording)) error {
	lanes := r.laneCount()
	players := sync.Pool{New: func() any { return r.NewPlayer() }}
	return parallel.Each((seeds.Len()+lanes-1)/lanes, workers, func(b int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		p, batch := players.Get().(*Player), make([]uint64, min(lanes, seeds.Len()-b*lanes))
		defer players.Put(p)
		for lane := range batch {
			batch[lane] = seeds.At(b*lanes + lane)
		}
		return p.playBatch(batch, func(_ int, a *auditor, s *seat) {
			trial := Recording{Adapts: a.adapts, sheets: p.sheets, seat: s, expected: a.disclose()}
			for trial.lane = range batch {
				p.outcomes.copyLane(trial.lane, &trial.Outcome)
				visit(b*lanes+trial.lane, &trial)
			}
		})
	})
}
