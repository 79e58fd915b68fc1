package view

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// Draws serves CPython's sample of rounds for the seeds in play, drawing for all
// lanes at once.
type Draws struct {
	Horizon int
	Offset  uint64 // added to the policy's seed
	// Secret, if set, draws lane 0's k rounds in place of CPython's sample.
	Secret func(k int, base uint64) []int

	seeds    []uint64
	latest   sample
	samples  []sample
	twisters *rng.Twisters
}

type sample struct {
	k      int
	base   uint64
	chosen []uint64
}

// mostSamples bounds what is kept for a policy that asks for ever new ones.
const mostSamples = 2 * rng.Lanes

// Begin forgets the samples of earlier seeds.
func (d *Draws) Begin(seeds []uint64) {
	d.seeds, d.samples, d.latest.chosen = seeds, d.samples[:0], nil
}

// Sample returns, by round, the lanes whose k rounds drawn with base include it.
func (d *Draws) Sample(k int, base uint64) []uint64 {
	if d.latest.k != k || d.latest.base != base || d.latest.chosen == nil {
		d.find(k, base)
	}
	return d.latest.chosen
}

func (d *Draws) find(k int, base uint64) {
	for _, known := range d.samples {
		if known.k == k && known.base == base {
			d.latest = known
			return
		}
	}
	if k < 0 || k > d.Horizon {
		panic(fmt.Errorf("it asked for %d of %d rounds", k, d.Horizon))
	}
	if d.Secret != nil {
		d.latest = sample{k, base, make([]uint64, d.Horizon)}
		for _, t := range d.Secret(k, base) {
			d.latest.chosen[t] = 1
		}
		return
	}
	if d.twisters == nil {
		d.twisters, d.samples = new(rng.Twisters), make([]sample, 0, mostSamples)
	}
	slot := len(d.samples) % mostSamples
	d.samples = d.samples[:slot+1]
	s := &d.samples[slot]
	s.k, s.base = k, base
	if s.chosen == nil {
		s.chosen = make([]uint64, d.Horizon)
	}
	clear(s.chosen)
	var keys [rng.Lanes]rng.Key
	for lane, seed := range d.seeds {
		keys[lane] = rng.ScheduleKey(base, d.Offset, seed)
	}
	d.twisters.Seed(keys[:len(d.seeds)])
	for lane := range d.seeds {
		d.twisters.Sample(lane, k, s.chosen)
	}
	d.latest = *s
}
