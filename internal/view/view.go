// Package view holds the state of a running trial. The trial loop writes it;
// probe.Round and policy.Round read from it what their side may know.
//
// Reads leave marks. A probe that never asked about the auditor would report the
// same under every policy, and a policy that never asked about the past would
// audit the same under every probe, so the loop can play each of them just once.
package view

import (
	"fmt"
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/rng"
)

// Round is one round of one metric.
type Round struct {
	Truth, Reference, ReferenceVariance float64

	Reported float64
	N        int
	Exposure float64 // N * |Reported - Truth|
	Score    float64 // see wald.Score
}

// Schedule is the audits of a trial.
type Schedule struct {
	Audited []bool // by round
	Rounds  []int  // ascending
}

// Side is what the firm's and the auditor's views share.
type Side struct {
	Terms    env.Terms
	Metric   int
	Now      int
	Rounds   []Round
	Schedule *Schedule
	// SawOpponent is set by every read that depends on the other side.
	SawOpponent bool
	Noise       rng.Noise
	Rand        *rand.Rand // draws from Noise
}

// MustBePast panics unless round t is over. The trial loop turns the panic into
// an error that names the part, seed and round.
func (s *Side) MustBePast(t int) {
	if uint(t) >= uint(s.Now) {
		panic(notPast(t))
	}
}

type notPast int

func (t notPast) Error() string {
	return fmt.Sprintf("it asked about round %d, which is not a past round", int(t))
}

// Firm backs probe.Round.
type Firm struct {
	Side
	Private  bool
	Expected []bool        // nil until Disclose has been called
	Disclose func() []bool // the rounds that the firm expects to be audited
}

// Auditor backs policy.Round.
type Auditor struct {
	Side
	LargestGap float64
	Drew       bool // set by every use of randomness
	Draws      *Draws
}

// ProbeRound and PolicyRound wrap a view in its public type, whose link to the
// view is unexported. Packages probe and policy set them.
var (
	ProbeRound  func(*Firm) any
	PolicyRound func(*Auditor) any
)

// Audit is what an audit of this round, which is round t, finds.
func (r *Round) Audit(terms *env.Terms, t, look int) rule.Audit {
	return rule.Audit{
		T: t, Look: look, Reported: r.Reported, N: r.N,
		Reference: r.Reference, ReferenceN: terms.ReferenceN, Epsilon: terms.Epsilon,
	}
}
