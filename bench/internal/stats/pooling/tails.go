package pooling

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/lists"
)

// FitTails returns m with the Tails under which the firms' scatters are most likely.
// Each firm's variance is taken as the model's times a factor of its own, drawn from an
// inverse gamma law with mean 1 (after Smyth 2004). One audit far from a firm's others
// looks the same as a large factor, so this allows for heavy tails too.
func (m Model) FitTails(firms ...[]honest.Audit) Model {
	scatters := lists.Map(firms, m.ownScatter)
	var all Scatter
	for _, s := range scatters {
		all.Squares += s.Squares
		all.Degrees += s.Degrees
	}
	m.Tails = 0
	if all.Squares == 0 {
		return m
	}
	unit := all.Squares / float64(all.Degrees)
	best := -float64(all.Degrees) / 2 // The log likelihood if all firms are alike.
	for _, tails := range []float64{100, 50, 30, 20, 15, 12, 10, 8, 7, 6, 5, 4.5, 4, 3.5, 3} {
		likelihood := 0.0
		for _, s := range scatters {
			likelihood += logLikelihood(s.Squares/unit, float64(s.Degrees), tails)
		}
		if likelihood > best {
			best, m.Tails = likelihood, tails
		}
	}
	return m
}

// logLikelihood is that of a firm's squares, but for a term that tails does not change.
func logLikelihood(squares, degrees, tails float64) float64 {
	after, _ := math.Lgamma((tails + degrees) / 2)
	before, _ := math.Lgamma(tails / 2)
	return after - before - degrees/2*math.Log((tails-2)/2) - (tails+degrees)/2*math.Log1p(squares/(tails-2))
}

// ownScatter is a firm's scatter at the level that it reports, with nothing tolerated.
func (m Model) ownScatter(audits []honest.Audit) Scatter {
	m.Epsilon = 0
	return m.Scatter(m.centre(audits))
}

// ownFactor returns a firm's variance over the model's, shrunk towards the panel's, and
// its degrees of freedom.
func (m Model) ownFactor(audits []honest.Audit) (factor, degrees float64) {
	if m.Tails == 0 {
		return 1, math.Inf(1)
	}
	own := m.ownScatter(audits)
	degrees = m.Tails + float64(own.Degrees)
	return (m.Tails - 2 + own.Squares) / degrees, degrees
}
