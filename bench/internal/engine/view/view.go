// Package view holds the state of the trials in play. The trial loop writes it;
// probe.Round and policy.Round read from it what their side may know.
//
// Up to 64 seeds are played side by side, each in a lane. A set of lanes is the
// bits of a uint64.
//
// Reads leave marks: see [FirmMarks] and [AuditorMarks]. Where a mark is absent the
// loop reuses an answer, so a method of a Round that forgets one gives wrong numbers.
// The engine's tests find every such method by reflection, and check its marks.
package view

import (
	"fmt"
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// Side is what all lanes of the firm, or of the auditor, share for one metric.
type Side struct {
	Terms    env.Terms
	Metric   int
	Now      int
	History  *History
	Schedule *Schedule
}

// Past returns where a lane's round t is in the history, and panics unless that
// round is over. The trial loop turns the panic into an error.
func (s *Side) Past(t, lane int) int {
	if uint(t) >= uint(s.Now) {
		panic(notPast(t))
	}
	return t*s.History.Stride + lane
}

type notPast int

func (t notPast) Error() string {
	return fmt.Sprintf("it asked about round %d, which is not a past round", int(t))
}

// Own is what each lane has to itself.
type Own struct {
	Lane  int
	Bit   uint64 // 1 << Lane
	Noise rng.Noise
	Rand  *rand.Rand // draws from Noise, but over a real record from the secret key
}

// Init makes o the given lane.
func (o *Own) Init(lane int) {
	o.Lane = lane
	o.Bit = 1 << lane
	o.Rand = rand.New(&o.Noise)
}
