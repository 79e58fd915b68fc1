// Package view holds the state of the trials in play. The trial loop writes it;
// probe.Round and policy.Round read from it what their side may know.
//
// Up to 64 seeds are played side by side, each in a lane. A set of lanes is the
// bits of a uint64.
//
// Reads leave marks. A probe that never asked about the auditor would report the
// same under every policy, and a policy that never asked about the firm would
// audit the same under every probe, so the loop can play each of them just once.
package view

import (
	"fmt"
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/rng"
)

// Side is what all lanes of one side share for one metric.
type Side struct {
	Terms    env.Terms
	Metric   int
	Now      int
	Sheet    *Sheet
	Schedule *Schedule
	// SawOpponent is set by every read that depends on the other side.
	SawOpponent bool
}

// Past returns where a lane's round t is in the sheet, and panics unless that
// round is over. The trial loop turns the panic into an error.
func (s *Side) Past(t, lane int) int {
	if uint(t) >= uint(s.Now) {
		panic(notPast(t))
	}
	return t*s.Sheet.Stride + lane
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
	Rand  *rand.Rand // draws from Noise
}

// Init makes o the given lane.
func (o *Own) Init(lane int) { o.Lane, o.Bit, o.Rand = lane, 1<<lane, rand.New(&o.Noise) }

// FirmSide is the firm's Side.
type FirmSide struct {
	Side
	// Sheets, by metric, and Seeds, by lane, let a plan act as one firm on all metrics.
	Sheets []*Sheet
	Seeds  []uint64

	// AskedAbout is the latest round in which AskNow was called, or -1. That one
	// question does not set SawOpponent.
	AskedAbout int
	// Personal is set by every use of the firm's own randomness or past reports.
	Personal bool

	Private  bool
	Expected []uint64        // nil until Disclose has been called
	Disclose func() []uint64 // by round, the lanes in which the firm expects an audit
}

// Firm backs probe.Round.
type Firm struct {
	*FirmSide
	Own
}

// AskNow returns the lanes that expect an audit in this round.
func (f *FirmSide) AskNow() uint64 {
	if f.Expected == nil {
		f.Expected = f.Disclose()
	}
	f.AskedAbout = f.Now
	return f.Expected[f.Now]
}

// Expects returns the lanes that expect an audit in any round t.
func (f *FirmSide) Expects(t int) uint64 {
	if now := f.AskNow(); t == f.Now {
		return now
	}
	if f.SawOpponent = true; uint(t) >= uint(len(f.Expected)) {
		return 0
	}
	return f.Expected[t]
}

// AuditorSide is the auditor's Side.
type AuditorSide struct {
	Side
	Draws *Draws
	// Drew is set by every use of randomness, and Personal by every read but
	// LargestGap that could differ between lanes.
	Drew, Personal bool
}

// Auditor backs policy.Round.
type Auditor struct {
	*AuditorSide
	Own
	LargestGap float64
}

// ProbeRound and PolicyRound wrap a view in its public type, whose link to the
// view is unexported. Packages probe and policy set them.
var (
	ProbeRound  func(*Firm) any
	PolicyRound func(*Auditor) any
)
