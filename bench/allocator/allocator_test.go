package allocator_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/auditgame/auditgame/bench/allocator"
)

// rounding is what floating point may cost a sum of chances.
const rounding = 1e-12

func firm(weight, evidence float64) allocator.Firm {
	return allocator.Firm{Weight: weight, Evidence: evidence, Last: -1}
}

func listed(f allocator.Firm) allocator.Firm {
	f.Listed = true
	return f
}

func weighing(weights ...float64) (firms []allocator.Firm) {
	for _, weight := range weights {
		firms = append(firms, firm(weight, 1))
	}
	return firms
}

func period(budget int, firms ...allocator.Firm) allocator.Period {
	return allocator.Period{Budget: budget, Firms: firms}
}

type example struct {
	name   string
	period allocator.Period
	want   []float64
}

func checkExamples(t *testing.T, a allocator.Allocator, examples []example) {
	t.Helper()
	for _, e := range examples {
		if got := a.Chances(e.period); !floats.EqualApprox(got, e.want, rounding) {
			t.Errorf("%s: the chances are %v, want %v", e.name, got, e.want)
		}
	}
}

func TestARotaGoesOnWhereItLeftOff(t *testing.T) {
	p := period(2, firm(1, 1), listed(firm(1, 500)), firm(9, 1), firm(1, 30), firm(1, 1))
	for _, want := range [][]float64{
		{1, 1, 0, 0, 0}, {0, 0, 1, 1, 0}, {1, 0, 0, 0, 1}, {0, 1, 1, 0, 0}, {0, 0, 0, 1, 1}, {1, 1, 0, 0, 0},
	} {
		checkExamples(t, allocator.Rota{}, []example{{fmt.Sprint("period ", p.T), p, want}})
		p.T++
	}
}

func TestALotteryGoesByWeight(t *testing.T) {
	checkExamples(t, allocator.Lottery{}, []example{
		{"in proportion", period(2, weighing(1, 2, 3, 4)...), []float64{0.2, 0.4, 0.6, 0.8}},
		{"findings do not count", period(1, listed(firm(1, 900)), firm(3, 0.1)), []float64{0.25, 0.75}},
		{"one firm is certain", period(2, weighing(1, 16, 3)...), []float64{0.25, 1, 0.75}},
		// The second has 3 * 6/110 at first, and 2 * 6/10 once the first is out.
		{"its excess makes another certain", period(3, weighing(100, 6, 3, 1)...), []float64{1, 1, 0.75, 0.25}},
		{"two are certain at once", period(3, weighing(50, 1, 50, 4)...), []float64{1, 0.2, 1, 0.8}},
		{"no weight, no chance", period(1, weighing(0, 1, 1)...), []float64{0, 0.5, 0.5}},
		{"unless audits are left over", period(2, weighing(0, 5, 0)...), []float64{0.5, 1, 0.5}},
	})
}

func TestMostSuspectTakesTheHighestEvidenceTimesWeight(t *testing.T) {
	checkExamples(t, allocator.MostSuspect{}, []example{
		{"neither alone decides", period(1, firm(1, 10), firm(4, 4), firm(10, 1)), []float64{0, 1, 0}},
		{"the first of equals", period(3, firm(1, 1), firm(1, 2), firm(2, 1), firm(1, 2), firm(1, 7)),
			[]float64{0, 1, 1, 0, 1}},
		{"listed firms come last", period(2, listed(firm(9, 900)), firm(1, 0), firm(1, 3)), []float64{0, 1, 1}},
		{"and take what is left", period(2, listed(firm(1, 50)), listed(firm(1, 900)), firm(1, 1)), []float64{1, 0, 1}},
	})
}

// Evidence of 1, 9 and 81 is a suspicion of 0.1, 0.5 and 0.9, whose squares are as 1, 25 and 81.
func TestFollowUpSharesWhatTheFloorLeaves(t *testing.T) {
	checkExamples(t, allocator.FollowUp{Floor: 0.4, Cap: 0.7}, []example{
		{"by weight and squared suspicion", period(1, firm(1, 1), firm(1, 9), firm(1, 81), firm(13, 1)),
			[]float64{0.1 + 0.6*1/120, 0.1 + 0.6*25/120, 0.1 + 0.6*81/120, 0.1 + 0.6*13/120}},
		// Of the 1.2 above the floors, the suspect can take 0.5.
		{"up to the cap", period(2, firm(1, 81), firm(3, 1), firm(4, 1), listed(firm(1, 900))),
			[]float64{0.7, 0.5, 0.6, 0.2}},
		{"listed firms take what is left", period(2, firm(1, 1), listed(firm(1, 50)), listed(firm(7, 900)), firm(1, 1)),
			[]float64{0.7, 0.3, 0.3, 0.7}},
		{"a cap below the even chance", period(3, firm(1, 81), firm(1, 1), firm(1, 1), listed(firm(1, 900))),
			[]float64{0.75, 0.75, 0.75, 0.75}},
	})
}

func TestFollowUpFillsInItsDefaults(t *testing.T) {
	p := period(2, firm(1, 81), firm(1, 1), firm(1, 1), listed(firm(1, 900)))
	checkExamples(t, allocator.FollowUp{}, []example{{"both", p, []float64{0.75, 0.5375, 0.5375, 0.175}}})
	checkExamples(t, allocator.FollowUp{Cap: 0.9}, []example{{"floor", p, []float64{0.9, 0.4625, 0.4625, 0.175}}})
}

func TestAFuncSharesByItsOwnScore(t *testing.T) {
	overdue := allocator.Func("overdue", func(p allocator.Period) []float64 {
		return p.Share(func(f allocator.Firm) float64 { return float64(p.T - f.Last) })
	})
	p := allocator.Period{T: 4, Budget: 1, Firms: []allocator.Firm{{Last: -1}, {Last: 0}, {Last: 3}}}
	checkExamples(t, overdue, []example{{"since the latest audit", p, []float64{0.5, 0.4, 0.1}}})
}

func TestShareRefusesAScoreThatIsNoAmount(t *testing.T) {
	for _, score := range []float64{-0.1, math.NaN(), math.Inf(1)} {
		t.Run(fmt.Sprint(score), func(t *testing.T) {
			defer func() {
				if err, _ := recover().(error); err == nil || !strings.Contains(err.Error(), fmt.Sprint("not ", score)) {
					t.Errorf("the error is %v, want one that names the score", err)
				}
			}()
			period(1, weighing(1, 1)...).Share(func(allocator.Firm) float64 { return score })
		})
	}
}

func TestNames(t *testing.T) {
	mine := allocator.Labelled(allocator.Rota{}, "mine")
	for _, c := range []struct {
		allocator.Allocator
		want string
	}{
		{allocator.Rota{}, "rota"},
		{allocator.Lottery{}, "lottery"},
		{allocator.MostSuspect{}, "most_suspect"},
		{allocator.FollowUp{}, "follow_up"},
		{allocator.Func("own", allocator.Rota{}.Chances), "own"},
		{mine, "mine"},
		{allocator.Labelled(mine, "yours"), "yours"},
		{allocator.Labelled(mine, ""), "rota"},
	} {
		if got := c.Name(); got != c.want {
			t.Errorf("the name is %q, want %q", got, c.want)
		}
	}
}

func TestALabelChangesNoChance(t *testing.T) {
	a, p := allocator.FollowUp{Floor: 0.9}, period(1, firm(1, 81), firm(2, 1), firm(1, 1))
	if got, want := allocator.Labelled(a, "mine").Chances(p), a.Chances(p); !slices.Equal(got, want) {
		t.Errorf("the chances are %v, want %v", got, want)
	}
}
