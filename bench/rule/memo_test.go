package rule

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/evidence"
)

// The firm overstates and then understates, so that bets are put off and caught up with.
func TestAMemoChangesNoBitOfTheWealth(t *testing.T) {
	const horizon = 40
	terms := env.Terms{Horizon: horizon, NMin: 100, NMax: 1000, Metrics: 1, Tests: 1}
	ready, err := Prepare(EProcess{}, terms)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	caughtUp := 0
	for _, memoRounds := range []int{1, horizon} {
		memo := make(evidence.Memo, memoRounds)
		for trial := range 200 {
			plain := *ready.(*bets)
			remembering := plain.WithMemo(&memo).(*bets)
			for round := range horizon {
				a := Audit{T: round, Look: round, N: 100, Reference: 0.3 + 0.01*float64(round), ExtraSD: 0.01}
				if random.IntN(2) == 0 {
					a.N = terms.NMax
				}
				score := random.NormFloat64() + math.Copysign(2.5, float64(trial%20-round))
				a.Reported = a.Reference + score*a.StandardError()
				waiting := remembering.waiting
				if remembering.Flag(a) != plain.Flag(a) {
					t.Fatalf("trial %d, round %d: the verdicts differ", trial, round)
				}
				if remembering.waiting > 0 {
					continue
				}
				caughtUp += waiting
				wealth := func(b *bets) [4]float64 { return [4]float64{b.over, b.under, b.scatter, b.stale} }
				if got, want := wealth(remembering), wealth(&plain); got != want {
					t.Fatalf("trial %d, round %d: wealth %v, want %v", trial, round, got, want)
				}
			}
		}
	}
	if caughtUp == 0 {
		t.Error("no bet was ever put off")
	}
}
