package allocator_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/internal/testkit"
)

// amounts are often equal, so that there are ties, and otherwise far apart.
var amounts = rapid.OneOf(rapid.SampledFrom([]float64{0, 1, 1, 2, 9}), rapid.Float64Range(1e-6, 1e6))

func anyPeriod(t *rapid.T) allocator.Period {
	firms := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) allocator.Firm {
		f := firm(amounts.Draw(t, "weight"), amounts.Draw(t, "evidence"))
		f.Listed = rapid.IntRange(0, 3).Draw(t, "listed") == 3
		return f
	}), 1, 30).Draw(t, "firms")
	return allocator.Period{
		T: rapid.IntRange(0, 100).Draw(t, "period"), Budget: rapid.IntRange(1, len(firms)).Draw(t, "budget"), Firms: firms,
	}
}

func anyFollowUp(t *rapid.T) allocator.FollowUp {
	share := rapid.Map(rapid.IntRange(1, 20), func(n int) float64 { return float64(n) / 20 })
	return allocator.FollowUp{Floor: share.Draw(t, "floor"), Cap: share.Draw(t, "cap")}
}

func builtIns(t *rapid.T) []allocator.Allocator {
	return []allocator.Allocator{allocator.Rota{}, allocator.Lottery{}, allocator.MostSuspect{}, anyFollowUp(t)}
}

// limits returns the least and the greatest chance that f promises.
func limits(f allocator.FollowUp, p allocator.Period) (floor, ceiling float64) {
	even := float64(p.Budget) / float64(len(p.Firms))
	return f.Floor * even, max(f.Cap, even)
}

func within(chances []float64, least, most float64) bool {
	return floats.Min(chances) >= least && floats.Max(chances) <= most
}

func TestChancesAddUpToTheBudget(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p := anyPeriod(t)
		before := slices.Clone(p.Firms)
		for _, a := range builtIns(t) {
			chances := a.Chances(p)
			if len(chances) != len(p.Firms) || !within(chances, 0, 1) ||
				!(math.Abs(floats.Sum(chances)-float64(p.Budget)) <= rounding) {
				t.Fatalf("%s shares %d audits as %v", a.Name(), p.Budget, chances)
			}
			if !slices.Equal(p.Firms, before) {
				t.Fatalf("%s changed the firms to %v", a.Name(), p.Firms)
			}
		}
	})
}

func TestMoreEvidenceOrWeightMovesAuditsOnlyTowardsAFirm(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p := anyPeriod(t)
		raised, later := rapid.IntRange(0, len(p.Firms)-1).Draw(t, "raised"), p
		later.Firms = slices.Clone(p.Firms)
		later.Firms[raised].Evidence += amounts.Draw(t, "more evidence")
		later.Firms[raised].Weight += amounts.Draw(t, "more weight")
		for _, a := range builtIns(t) {
			before, after := a.Chances(p), a.Chances(later)
			for i, gain := range floats.SubTo(make([]float64, len(after)), after, before) {
				if i == raised && gain < -rounding || i != raised && gain > rounding {
					t.Fatalf("%s: the chance of firm %d goes from %v to %v", a.Name(), i, before[i], after[i])
				}
			}
		}
	})
}

func TestARotaAuditsAllFirmsEquallyOften(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p := anyPeriod(t)
		audits := make([]float64, len(p.Firms))
		for range 2 * len(p.Firms) {
			floats.Add(audits, allocator.Rota{}.Chances(p))
			if floats.Max(audits)-floats.Min(audits) > 1 {
				t.Fatalf("after period %d the firms have had %v audits", p.T, audits)
			}
			p.T++
		}
	})
}

func TestALotteryIsProportionalBelowCertainty(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p := anyPeriod(t)
		chances := allocator.Lottery{}.Chances(p)
		for i, f := range p.Firms {
			for j, other := range p.Firms {
				if f.Weight == 0 || chances[i] == 1 {
					continue
				}
				if want := min(chances[i]/f.Weight*other.Weight, 1); !(math.Abs(chances[j]-want) <= rounding) {
					t.Fatalf("by firm %d, firm %d should have %v: %v", i, j, want, chances)
				}
			}
		}
	})
}

func TestMostSuspectPassesOverNoStrongerCase(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p := anyPeriod(t)
		chances := allocator.MostSuspect{}.Chances(p)
		for i, f := range p.Firms {
			for j, other := range p.Firms {
				lead := float64(f.Evidence*f.Weight) - float64(other.Evidence*other.Weight)
				ahead := !f.Listed && (other.Listed || lead > 0 || lead == 0 && i < j)
				if ahead && chances[i] < chances[j] {
					t.Fatalf("firm %d is audited before firm %d: %v", j, i, chances)
				}
			}
		}
	})
}

func TestFollowUpKeepsBetweenItsFloorAndCap(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p, f := anyPeriod(t), anyFollowUp(t)
		floor, ceiling := limits(f, p)
		if chances := f.Chances(p); !within(chances, floor, ceiling) {
			t.Fatalf("%v are not all from %v to %v", chances, floor, ceiling)
		}
	})
}

func TestAListedFirmGetsTheFloorWhileASuspectHasRoom(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p, f := anyPeriod(t), anyFollowUp(t)
		p.Firms = append(p.Firms, listed(firm(1e6, 1e6)))
		floor, ceiling := limits(f, p)
		chances := f.Chances(p)
		got := chances[len(chances)-1]
		for i, other := range p.Firms {
			if !other.Listed && other.Weight*other.Evidence > 0 && chances[i] < ceiling && got != floor {
				t.Fatalf("the listed firm has %v, not %v, though firm %d has only %v", got, floor, i, chances[i])
			}
		}
	})
}

func TestTheOrderOfTheFirmsChangesNoShare(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		p := anyPeriod(t)
		reversed := period(p.Budget, slices.Clone(p.Firms)...)
		slices.Reverse(reversed.Firms)
		for _, a := range []allocator.Allocator{allocator.Lottery{}, anyFollowUp(t)} {
			got, want := a.Chances(reversed), a.Chances(p)
			slices.Reverse(got)
			if !floats.EqualApprox(got, want, rounding) {
				t.Fatalf("%s gives %v, and %v in the other order", a.Name(), want, got)
			}
		}
	})
}
