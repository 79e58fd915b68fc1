package signs

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

const months, seasons = 36, 12

// A p-value below plain shows a sign beyond doubt. One above quiet would not be listed even alone.
const plain, quiet = 0.001, 0.01

// honest returns firms at levels and sizes of their own, with a little noise, and every third month audited.
func honest(count int) []Series {
	random := rand.New(rand.NewPCG(1, 1))
	firms := make([]Series, count)
	for i := range firms {
		s := &firms[i]
		for t := range months {
			s.Reports = append(s.Reports, 0.6+0.01*float64(i)+0.003*random.NormFloat64())
			s.Sizes = append(s.Sizes, int(float64(5000+500*i)*(1+0.02*random.NormFloat64())))
			s.Audited = append(s.Audited, t%3 == 1)
		}
	}
	return firms
}

func nearly(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

func TestTheCommonPath(t *testing.T) {
	nan := math.NaN()
	all := func(count int, values ...float64) [][]float64 { return slices.Repeat([][]float64{values}, count) }
	for _, c := range []struct {
		name  string
		firms [][]float64
		want  []float64
	}{
		{"steps add up", all(8, 5, 7, 4), []float64{0, 2, -1}},
		{"seven firms are too few", all(7, 5, 7, 4), []float64{0, 0, 0}},
		{"the mean of the middle half",
			[][]float64{{0, 90}, {10, 11}, {0, -50}, {20, 22}, {0, 0}, {30, 33}, {0, 70}, {40, 50}}, []float64{0, 4}},
		{"a shock outlasts a gap", all(8, 5, 6, nan, 2), []float64{0, 1, 1, -3}},
		{"a newcomer is no shock", append(all(8, 5, 6, 7), all(8, nan, 50, 51)...), []float64{0, 1, 2}},
	} {
		if got := commonPath(c.firms); !floats.EqualApprox(got, c.want, 1e-12) {
			t.Errorf("%s: the path is %v, want %v", c.name, got, c.want)
		}
	}
}
