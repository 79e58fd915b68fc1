package pooling

import (
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/lists"
)

// Clustering looks for a design effect that m lacks. The extra deviation then stands
// in for it, which is too little for small samples and too much for large ones. It
// returns a design effect at which both scatter alike, or 0 if they do already.
func (m Model) Clustering(firms ...[]honest.Audit) float64 {
	m.Epsilon = 0
	firms = lists.Map(firms, m.centre)
	small, large := bySize(firms)
	ofSmall, ofLarge := m.Scatter(small...), m.Scatter(large...)
	if ofSmall.Degrees == 0 || ofLarge.Squares == 0 {
		return 0
	}
	ratio := ofSmall.Ratio() / ofLarge.Ratio()
	law := distuv.F{D1: float64(ofSmall.Degrees), D2: float64(ofLarge.Degrees)}
	if ofSmall.Ratio() <= 1 || ratio*ratio <= 1.5 || law.Survival(ratio*ratio) >= 0.01 {
		return 0
	}
	given := m.DesignEffect
	for _, factor := range []float64{1.5, 2, 3, 4, 6, 8, 12, 16} {
		m.DesignEffect = given * factor
		m = m.FitWithin(firms...)
		if m.Scatter(small...).Ratio() <= max(m.Scatter(large...).Ratio(), 1) {
			break
		}
	}
	return m.DesignEffect
}

// centre adds a firm's mean gap to its references. A firm that reports several times
// a rare rate varies more for that reason alone, which is no sign of a larger error.
func (m Model) centre(audits []honest.Audit) []honest.Audit {
	mean := m.sum(audits).mean
	return lists.Map(audits, func(a honest.Audit) honest.Audit {
		a.Reference += mean
		return a
	})
}

// bySize parts the third of the firms with the smallest samples from the rest.
func bySize(firms [][]honest.Audit) (small, large [][]honest.Audit) {
	inverses := make([]float64, len(firms))
	for i, audits := range firms {
		for _, a := range audits {
			inverses[i] += 1 / float64(a.N) / float64(len(audits))
		}
	}
	// Where many firms share the smallest size, all of them count as small.
	const rounding = 1e-9
	sorted := slices.Sorted(slices.Values(inverses))
	limit := min(sorted[2*len(firms)/3]*(1+rounding), sorted[len(firms)-1]*(1-rounding))
	for i, audits := range firms {
		if inverses[i] > limit {
			small = append(small, audits)
		} else {
			large = append(large, audits)
		}
	}
	return small, large
}
