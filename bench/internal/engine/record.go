package engine

import (
	"context"
	"sync"

	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/parallel"
)

// WithProbes returns the game with other probes, without preparing its policies again.
func (r *Ready) WithProbes(probes ...probe.Probe) (*Ready, error) {
	other := *r
	other.game.Probes, other.probes = probes, make([]probe.Probe, len(probes))
	for i, p := range probes {
		ready, err := prepareProbe(p, r.terms)
		if err != nil {
			return nil, err
		}
		other.probes[i] = ready
	}
	return &other, nil
}

// Rule returns the prepared rule of a policy. Copy it before it judges anything.
func (r *Ready) Rule(policy int) rule.Rule { return r.rules[policy] }

// Recording is a finished trial, valid during the call that it is passed to. Its values are
// those of the game as it is played, in which higher is better.
type Recording struct {
	Outcome Outcome
	// Adapts says that the policy has looked at the firm, in this trial or another.
	Adapts bool

	player   *Player
	auditor  *auditor
	lane     int
	expected []uint64
}

// record returns one lane of the pair that was scored last. The next call overwrites it.
func (p *Player) record(a *auditor, lane int) *Recording {
	r := &p.recording
	r.player, r.auditor, r.lane = p, a, lane
	r.Adapts = a.adapts
	r.expected = a.disclose()
	p.copyOutcome(r.Outcome[:], lane)
	return r
}

// Horizon returns the number of rounds.
func (r *Recording) Horizon() int { return r.player.terms.Horizon }

// Metrics returns the number of metrics.
func (r *Recording) Metrics() int { return r.player.terms.Metrics }

// Audited reports whether round t was audited.
func (r *Recording) Audited(t int) bool { return hasLane(r.auditor.scheduler().Audited[t], r.lane) }

// Expected reports whether the firm was told of an audit in round t, or guessed one.
func (r *Recording) Expected(t int) bool { return hasLane(r.expected[t], r.lane) }

// Round returns round t of a metric.
func (r *Recording) Round(t, metric int) (truth, reported, n float64) {
	return r.player.histories[metric].Round(t, r.lane)
}

// Reference returns what an audit of round t finds for a metric, or would have found.
func (r *Recording) Reference(t, metric int) float64 {
	return r.player.histories[metric].Reference[t*r.player.lanes+r.lane]
}

// Flagged reports whether the policy's own rule, or its size floor, flagged a metric in round t.
func (r *Recording) Flagged(t, metric int) bool {
	row := r.player.auditRow(t, metric)
	return r.Audited(t) && (hasLane(row.forced, r.lane) || row.score[r.lane] > r.auditor.waldLimit)
}

// Floor returns the size below which an audit of round t flagged a metric.
func (r *Recording) Floor(t, metric int) int {
	floors := r.auditor.scheduler().metrics[metric].floors
	if floors == nil {
		return 0
	}
	return int(floors[t*r.player.lanes+r.lane])
}

// Record plays a game of one pair and hands visit each trial with the index of its
// seed. Workers call it at the same time, in no fixed order.
func (r *Ready) Record(ctx context.Context, seeds Seeds, workers int, visit func(i int, trial *Recording)) error {
	lanes := r.laneCount()
	batches := (seeds.Len() + lanes - 1) / lanes
	players := sync.Pool{New: func() any { return r.NewPlayer() }}
	return parallel.Each(batches, workers, func(b int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		p := players.Get().(*Player)
		defer players.Put(p)
		first := b * lanes
		batch := seeds.appendRange(make([]uint64, 0, lanes), first, lanes)
		return p.playBatch(batch, func(_ int, a *auditor) {
			for lane := range batch {
				visit(first+lane, p.record(a, lane))
			}
		})
	})
}
