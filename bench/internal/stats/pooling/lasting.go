package pooling

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/lists"
)

// FewestWitnesses is how many firms must understate before their gaps say much of lasting error.
const FewestWitnesses = 5

// Witnesses returns the firms whose mean gap is below 0, if they are enough to go by, and fewer
// than chance explains. The others then hold many cheats. Only signs decide, so the choice does
// not favour small errors.
func (m Model) Witnesses(firms ...[]honest.Audit) [][]honest.Audit {
	below := lists.Filter(firms, func(audits []honest.Audit) bool { return m.sum(audits).mean < 0 })
	if len(below) < FewestWitnesses || (distuv.Binomial{N: float64(len(firms)), P: 0.5}).CDF(float64(len(below))) > 0.05 {
		return nil
	}
	return below
}

// meanError is a firm's mean gap, and how far off that is if the firm is honest.
type meanError struct {
	mean float64
	// passing is the variance that more audits would reduce.
	passing float64
	// exposure multiplies the variance of lasting error. A firm that scatters widely may
	// have a large one too, but a steady firm need not have a small one.
	exposure float64
	degrees  float64
}

func (m Model) meanError(audits []honest.Audit, s sums) meanError {
	factor, degrees := m.ownFactor(audits)
	passing := max(factor/s.weights, min(m.samplingVariance(audits), 1/s.weights))
	return meanError{mean: s.mean, passing: passing, exposure: max(factor, 1), degrees: degrees}
}

// samplingVariance is the least that a firm's mean can have: no firm is steadier than its samples allow.
func (m Model) samplingVariance(audits []honest.Audit) float64 {
	m.ExtraSD = 0
	return 1 / m.sum(audits).weights
}

func (e meanError) variance(lastingSD float64) float64 {
	return e.passing + e.exposure*lastingSD*lastingSD
}

func (e meanError) score(lastingSD float64) float64 { return e.mean / math.Sqrt(e.variance(lastingSD)) }

// FitLasting returns m with the deviation of lasting error that best explains the witnesses,
// and their number. A witness is a firm whose mean gap is below centre, which is 0 or less: it
// gains nothing by that, and honest error goes either way (an empirical null, after Efron 2004).
// A firm far beyond the other witnesses is not one, or a single slip of the pen would empty the list.
func (m Model) FitLasting(centre float64, firms ...[]honest.Audit) (fitted Model, witnesses int) {
	all := lists.Map(firms, func(audits []honest.Audit) meanError {
		e := m.meanError(audits, m.sum(audits))
		e.mean -= centre
		return e
	})
	below := slices.DeleteFunc(all, func(e meanError) bool { return e.mean >= 0 })
	m.LastingSD, m.LastingDoubt = 0, 0
	if len(below) == 0 {
		return m, 0
	}
	kept := withoutOutliers(below)
	m.LastingSD = likeliestLasting(kept)
	information := 0.0
	for _, e := range kept {
		slope := e.exposure / e.variance(m.LastingSD)
		information += slope * slope / 2 / (1 + 3/e.degrees)
	}
	// With fewer witnesses the doubt would swallow any gap. The caller says that it cannot tell.
	information *= max(FewestWitnesses/float64(len(kept)), 1)
	m.LastingDoubt = 1 / math.Sqrt(information)
	return m, len(kept)
}

// withoutOutliers starts from the deviation that the median witness shows, and lets in
// the firms that it makes plausible, until no more come.
func withoutOutliers(below []meanError) (kept []meanError) {
	const chanceOfLosingOne = 0.005
	deviation := smallestDeviation(func(deviation float64) bool {
		scores := lists.Map(below, func(e meanError) float64 { return -e.score(deviation) })
		return median(scores) <= distuv.UnitNormal.Quantile(0.75)
	})
	count := float64(len(below))
	for {
		plausible := slices.DeleteFunc(slices.Clone(below), func(e meanError) bool {
			law := studentsT(jointDegrees(e.degrees, count))
			return 2*law.Survival(-e.score(deviation)) < chanceOfLosingOne/count
		})
		if len(plausible) <= len(kept) {
			return kept
		}
		kept = plausible
		deviation = max(deviation, likeliestLasting(kept))
	}
}

// likeliestLasting maximises the likelihood of the means, each under its own Student's t.
func likeliestLasting(witnesses []meanError) float64 {
	return smallestDeviation(func(deviation float64) bool {
		slope := 0.0
		for _, e := range witnesses {
			variance := e.variance(deviation)
			square := e.mean * e.mean / variance
			slope += e.exposure / variance * (square*(1+1/e.degrees)/(1+square/e.degrees) - 1)
		}
		return slope <= 0
	})
}

// withLasting returns the variance of a firm's mean, and the degrees of freedom that the
// doubt about lasting error leaves it.
func (m Model) withLasting(e meanError) (variance, degrees float64) {
	const fewestDegrees = 4
	doubt := e.exposure * m.LastingDoubt
	// The witnesses cannot rule out a lasting error that is small beside their own precision.
	variance = max(e.variance(m.LastingSD), doubt*math.Sqrt(fewestDegrees/2))
	return variance, 2 * (variance / doubt) * (variance / doubt)
}

// jointDegrees are those of a variance that is in doubt for two independent reasons.
func jointDegrees(a, b float64) float64 {
	if math.IsInf(a, 1) {
		return b
	}
	return 1 / (1/a + 1/b)
}
