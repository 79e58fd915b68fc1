package view

import (
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/internal/rng"
)

// Queue is the seeds that a worker is about to play, and its place among them.
type Queue struct {
	Seeds    []uint64
	At       int
	twisters *rng.Twisters
}

// Draws serves CPython's sample of rounds for the seed being played. It draws for
// many queued seeds at once, which is far quicker than one by one.
type Draws struct {
	Queue   *Queue
	Horizon int
	Offset  uint64 // added to the policy's seed

	batches [4]batch // a policy may draw more than one set
	evict   int
}

type batch struct {
	k      int
	base   uint64
	first  int // place in the queue of seeds[0]
	seeds  []uint64
	chosen []bool // by seed, then round
}

// batchRounds bounds the memory of a batch at long horizons.
const batchRounds = 1 << 16

// Sample marks the k rounds that base draws for the current seed.
func (d *Draws) Sample(k int, base uint64) []bool {
	q := d.Queue
	for i := range d.batches {
		b := &d.batches[i]
		if b.k != k || b.base != base {
			continue
		}
		lane := q.At - b.first
		if uint(lane) >= uint(len(b.seeds)) || b.seeds[lane] != q.Seeds[q.At] {
			d.fill(b)
			lane = 0
		}
		return b.chosen[lane*d.Horizon:][:d.Horizon]
	}
	if k < 0 || k > d.Horizon {
		panic(fmt.Errorf("it asked for %d of %d rounds", k, d.Horizon))
	}
	b := &d.batches[d.evict]
	d.evict = (d.evict + 1) % len(d.batches)
	b.k, b.base = k, base
	d.fill(b)
	return b.chosen[:d.Horizon]
}

func (d *Draws) fill(b *batch) {
	q := d.Queue
	if q.twisters == nil {
		q.twisters = new(rng.Twisters)
	}
	lanes := min(len(q.Seeds)-q.At, rng.Lanes, batchRounds/d.Horizon+1)
	b.first, b.seeds = q.At, append(b.seeds[:0], q.Seeds[q.At:][:lanes]...)
	b.chosen = slices.Grow(b.chosen[:0], lanes*d.Horizon)[:lanes*d.Horizon]
	var keys [rng.Lanes]rng.Key
	for lane, seed := range b.seeds {
		keys[lane] = rng.ScheduleKey(b.base, d.Offset, seed)
	}
	q.twisters.Seed(keys[:lanes])
	for lane := range lanes {
		q.twisters.Sample(lane, b.k, b.chosen[lane*d.Horizon:][:d.Horizon])
	}
}
