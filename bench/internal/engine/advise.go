package engine

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/internal/engine/view"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/policy"
)

// Observed is one round of a real record.
type Observed struct {
	honest.Audit
	Audited bool
}

// Chance is all the randomness of a policy that plays over a real record.
type Chance interface {
	// Source is what Round.Rand draws from in round t.
	Source(t int) rand.Source
	// Sample returns the k of the horizon's rounds for which Round.Drawn is true.
	Sample(k, horizon int, seed uint64) []int
}

// Advise plays a prepared policy over one metric's record, with the audits as they
// really were. It returns whether the policy asks for an audit in each round of
// the record and in the one that follows, which must lie within the horizon.
// It also returns the size below which each audit of the record is flagged.
func Advise(ready policy.Policy, terms env.Terms, record []Observed, chance Chance) (asked []bool, floors []int, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			asked, floors, err = nil, nil, fmt.Errorf("policy %q failed in round %d: %v", ready.Name(), len(asked), cause)
		}
	}()
	auditor := newRealAuditor(terms, len(record)+1, chance)
	playing := fresh.Copy(ready, new(fresh.Resets))
	var round policy.Round
	view.LinkAuditor(&round, auditor)
	floors = make([]int, len(record))
	for t := range min(len(record)+1, terms.Horizon) {
		auditor.Now, round.T = t, t
		auditor.Rand = rand.New(chance.Source(t))
		wanted := playing.Audit(round)
		if t < len(record) {
			floor, hasFloor := playing.(sizeFloor)
			if hasFloor && record[t].Audited {
				floors[t] = floor.SizeFloor(round)
			}
			reveal(auditor, t, record[t])
		}
		asked = append(asked, wanted)
	}
	return asked, floors, nil
}

// newRealAuditor returns a view of one lane, in which nothing has happened yet.
func newRealAuditor(terms env.Terms, rounds int, chance Chance) *view.Auditor {
	schedule := view.NewSchedule(rounds, 1)
	history := &view.History{
		Stride:   1,
		Reported: make([]float64, rounds), N: make([]float64, rounds),
		Reference: make([]float64, rounds), ReferenceN: make([]int, rounds),
	}
	draws := &view.Draws{Horizon: terms.Horizon}
	draws.Secret = func(k int, seed uint64) []int { return chance.Sample(k, terms.Horizon, seed) }
	auditor := &view.Auditor{AuditorSide: &view.AuditorSide{Draws: draws}}
	auditor.Side = view.Side{Terms: terms, History: history, Schedule: &schedule}
	auditor.Init(0)
	return auditor
}

func reveal(auditor *view.Auditor, t int, seen Observed) {
	history := auditor.History
	history.Reported[t], history.N[t] = seen.Reported, float64(seen.N)
	if !seen.Audited {
		return
	}
	history.Reference[t], history.ReferenceN[t] = seen.Reference, seen.ReferenceN
	auditor.Schedule.Add(t, auditor.Bit)
	auditor.LargestGaps[0] = max(auditor.LargestGaps[0], math.Abs(seen.Reported-seen.Reference))
}
