package signs

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestCountsRoundedToFiveAreNoRepeats(t *testing.T) {
	random := rand.NewPCG(1, 1)
	firms := make([]Series, 40)
	for i := range firms {
		size := 40 + 5*i
		for range 36 {
			count := 5 * math.Round(distuv.Binomial{N: float64(size), P: 0.85, Src: random}.Rand()/5)
			firms[i].Reports, firms[i].Sizes = append(firms[i].Reports, count/float64(size)), append(firms[i].Sizes, size)
		}
	}
	panel := NewPanel(firms, 12)
	for i, firm := range firms {
		if found := panel.Repeat(firm); found.Untested == "" && found.P < 0.05/40 {
			t.Errorf("firm %d: %+v", i, found)
		}
	}
}
