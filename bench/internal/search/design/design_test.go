package design

import (
	"math"
	"testing"

	"github.com/auditgame/auditgame/bench/internal/engine"
)

func TestARivalHasNearlyTheBoundAndFarMorePower(t *testing.T) {
	candidate := func(bound, power float64, eligible bool) *Candidate {
		return &Candidate{Bound: bound, Outcome: Outcome{Power: engine.Estimate{Mean: power}}, Eligible: eligible}
	}
	winner, rival := candidate(0.49, 0.38, true), candidate(0.52, 0.72, true)
	others := []*Candidate{
		winner, candidate(0.5, 0.45, true), candidate(0.5, 0.9, false),
		candidate(0.7, 0.9, true), candidate(math.Inf(1), 0.9, true),
	}
	if got := Rival(others, winner); got != nil {
		t.Errorf("%+v is no rival", got)
	}
	if got := Rival(append(others, rival), winner); got != rival {
		t.Errorf("the rival is %+v", got)
	}
}
