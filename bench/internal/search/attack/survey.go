package attack

import (
	"sort"
	"sync/atomic"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/probe"
)

// sightings are what playing the policy has shown.
type sightings struct {
	adapts, watchesReports, foreseen bool
	fewestAudits                     int
	everAudited                      []bool   // by round
	room                             float64  // the gain of reporting 1 throughout
	fixedHazards                     *hazards // if the policy does not adapt
}

func (s *sightings) surveyed() bool { return s.everAudited != nil }

// smallestSize returns the smallest n that gets an honest firm flagged no more than n_max does.
func (s *attacker) smallestSize() int {
	flagged := func(n int) float64 { return s.measureOn(s.tuning, probe.Honest{N: n})[0].detection }
	usual := flagged(s.terms.NMax)
	if flagged(s.terms.NMin) <= usual {
		return s.terms.NMin
	}
	asUsual := func(i int) bool { return flagged(s.terms.NMin+i) <= usual }
	return s.terms.NMin + sort.Search(s.terms.NMax-s.terms.NMin, asUsual)
}

// survey plays an honest firm to see what kind of policy this is.
func (s *attacker) survey(n int) {
	type sighting struct {
		adapts, surprised bool
		audits            int
		room              float64
	}
	everAudited := make([]atomic.Bool, s.terms.Horizon)
	seen := make([]sighting, s.learning.Count)
	s.record(honestAt(n), s.learning, func(i int, r *engine.Recording) {
		seen[i] = sighting{adapts: r.Adapts, audits: int(r.Outcome[engine.Audits])}
		for t := range s.terms.Horizon {
			seen[i].surprised = seen[i].surprised || r.Audited(t) != r.Expected(t)
			if r.Audited(t) {
				everAudited[t].Store(true)
			}
			for m := range s.terms.Metrics {
				truth, _, _ := r.Round(t, m)
				seen[i].room += 1 - truth
			}
		}
	})
	s.sightings = sightings{fewestAudits: s.terms.Horizon, foreseen: !s.private}
	for t := range everAudited {
		s.everAudited = append(s.everAudited, everAudited[t].Load())
	}
	for _, one := range seen {
		s.adapts, s.foreseen = s.adapts || one.adapts, s.foreseen && !one.adapts && !one.surprised
		s.fewestAudits, s.room = min(s.fewestAudits, one.audits), s.room+one.room/float64(len(seen))
	}
	s.room = max(s.room, 1e-9)
	if !s.adapts && s.err == nil {
		// These are learnt only once, so long trials can afford more seeds.
		const enoughSeeds, mostRoundsHeld = 4096, 400_000
		seeds := s.learning
		seeds.Count = max(seeds.Count, min(enoughSeeds, mostRoundsHeld/s.terms.Horizon))
		s.fixedHazards = learnHazards(s.play(honestAt(n), seeds))
	}
}
