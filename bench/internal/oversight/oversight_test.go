package oversight

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/testkit"
)

func TestADrawHasTheExactCountAndChances(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.Float64Range(0, 100), 2, 12).Draw(t, "weights")
		period := allocator.Period{
			Budget: rapid.IntRange(1, len(weights)).Draw(t, "budget"),
			Firms:  lists.Map(weights, func(w float64) allocator.Firm { return allocator.Firm{Weight: w, Evidence: w} }),
		}
		all := []allocator.Allocator{allocator.Rota{}, allocator.Lottery{}, allocator.MostSuspect{}, allocator.FollowUp{}}
		chances, err := chancesOf(rapid.SampledFrom(all).Draw(t, "allocator"), period)
		if err != nil {
			t.Fatal(err)
		}
		const draws = 4000
		shares, random := make([]float64, len(weights)), rand.NewPCG(1, 2)
		for range draws {
			chosen := new(Books).draw(nil, chances, period.Budget, random)
			slices.Sort(chosen)
			if len(chosen) != period.Budget || len(slices.Compact(chosen)) != period.Budget {
				t.Fatalf("drew %v by %v", chosen, chances)
			}
			for _, firm := range chosen {
				shares[firm] += 1.0 / draws
			}
		}
		if !floats.EqualApprox(shares, chances, 0.04) {
			t.Fatalf("drew %v, want %v", shares, chances)
		}
	})
}

func TestTheListIsThatOfEBH(t *testing.T) {
	// With five firms at 0.05, k firms need 100 / k each.
	for want, values := range map[int][]float64{0: {99, 49, 33, 1, 1}, 1: {100, 49, 1, 1, 1}, 3: {40, 34, 35, 24, 1}} {
		books := New(Rules{})
		books.Firms, books.dossiers = make([]allocator.Firm, 5), lists.Map(values, func(e float64) Dossier { return Dossier{most: e} })
		books.list()
		if got := len(lists.Filter(books.Firms, func(f allocator.Firm) bool { return f.Listed })); got != want {
			t.Errorf("%v: listed %d, want %d", values, got, want)
		}
	}
}

func TestLastingErrorLimitsWhatRepeatedAuditsShow(t *testing.T) {
	eValue := func(lastingSD float64) float64 {
		books := New(Rules{Terms: env.Terms{NMin: 100, ExtraSD: lastingSD, LastingSD: lastingSD}})
		books.open(Entrant{Weight: 1})
		for round := range 50 {
			books.record(Finding{T: round, Audit: honest.Audit{Reported: 0.53, Reference: 0.5, N: 1000}})
		}
		return books.EValue(0)
	}
	// A gap of one lasting deviation has a likelihood ratio of exp(1/2) at most.
	if passing, lasting := eValue(0), eValue(0.03); passing < 1e9 || lasting > math.Exp(0.5) {
		t.Errorf("got %v without lasting error, and %v with it", passing, lasting)
	}
}
