package stackelberg

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/testkit"
)

// By hand: at one half the follower is indifferent, and picks the leader's favourite.
func TestTwoByTwo(t *testing.T) {
	got, err := Solve([][]float64{{2, 4}, {1, 3}}, [][]float64{{1, 0}, {0, 1}})
	if err != nil || !floats.Equal(got.Mix, []float64{0.5, 0.5}) || got.Response != 1 || got.Leader != 3.5 ||
		got.Follower != 0.5 {
		t.Errorf("got %+v, %v; want a mix of halves, response 1 and a value of 3.5", got, err)
	}
}

// Small whole payoffs give many ties, which is where a simplex goes wrong.
func TestNoMixDoesBetter(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		rows, columns := rapid.IntRange(1, 5).Draw(t, "rows"), rapid.IntRange(1, 6).Draw(t, "columns")
		cell := rapid.Map(rapid.IntRange(-3, 3), func(i int) float64 { return float64(i) })
		matrix := rapid.SliceOfN(rapid.SliceOfN(cell, columns, columns), rows, rows)
		leader, follower := matrix.Draw(t, "leader"), matrix.Draw(t, "follower")
		got, err := Solve(leader, follower)
		if err != nil {
			t.Fatal(err)
		}
		play := func(mix []float64) (led, followed float64) {
			led, followed = math.Inf(-1), math.Inf(-1)
			for j := range columns {
				l, f := floats.Dot(mix, column(leader, j)), floats.Dot(mix, column(follower, j))
				if f > followed || f == followed && l > led {
					led, followed = l, f
				}
			}
			return led, followed
		}
		if _, best := play(got.Mix); best > got.Follower+1e-5 || math.Abs(floats.Sum(got.Mix)-1) > 1e-12 {
			t.Fatalf("%+v: the follower could get %v", got, best)
		}
		for range 50 {
			mix := make([]float64, rows)
			for range 8 {
				mix[rapid.IntRange(0, rows-1).Draw(t, "action")] += 1.0 / 8
			}
			if value, _ := play(mix); value > got.Leader+1e-5 {
				t.Fatalf("%v gives %v, more than %+v", mix, value, got)
			}
		}
	})
}
