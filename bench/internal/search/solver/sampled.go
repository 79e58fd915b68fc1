package solver

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/quick"
)

// sampledJudge is a rule without memory, against a sampled reference. Each report then
// has a chance of a flag. Those chances are cut into bands, and a report in a band
// gets the band's largest gap for its lowest chance.
type sampledJudge struct {
	*Game
	chances []float64    // the top of each band; the last is 1
	gaps    [][]envelope // by round and band
}

func (j *sampledJudge) cut(float64) {
	const lowest, highest = -13, 6 // log odds
	step := 0.4 / float64(j.grid.pieces)
	j.chances = j.chances[:0]
	for odds := float64(lowest); odds < highest; odds += step {
		j.chances = append(j.chances, 1/(1+math.Exp(-odds)))
	}
	j.chances = append(j.chances, 1)
}

func (j *sampledJudge) cells(*state) int { return 1 }

func (j *sampledJudge) effort() int { return len(j.chances) / 8 }

func (j *sampledJudge) settle(*state, float64, []float64) {}

func (j *sampledJudge) prepare() {
	test := j.newCeilings().testOf(testKey{looks: j.mostLooks})
	highest := func(truth float64) []float64 { return j.highest(test, truth) }
	known := map[float64][]float64{}
	for _, nodes := range j.nodes {
		j.gaps = append(j.gaps, j.coverBands(nodes, len(j.chances), known, highest))
	}
}

// coverBands covers the gaps of some bands of reports. tops returns the top of each band but the
// last, which reaches 1, at a truth or any lower one. known keeps its answers from round to round.
func (g *Game) coverBands(
	nodes []float64, bands int, known map[float64][]float64, tops func(truth float64) []float64,
) []envelope {
	room, lattice := roomAt(nodes), newLattice(nodes, g.grid.pieces)
	reports := make([][]float64, len(lattice.truths))
	for i, truth := range lattice.truths {
		if known[truth] == nil {
			known[truth] = tops(truth)
		}
		reports[i] = known[truth]
	}
	gaps := slices.Repeat([]envelope{room}, bands)
	for band := range bands - 1 {
		gaps[band] = lowerOf(room, lattice.envelope(func(i int) float64 { return reports[i][band] }))
	}
	// Memory stays flat over a long horizon.
	const mostKnown = 4096
	if len(known) > mostKnown {
		clear(known)
	}
	return gaps
}

// highest returns, for each band but the last, a report above which the chance of a
// flag is over the band's top: the highest that passes at that quantile of the reference.
func (j *sampledJudge) highest(test *test, truth float64) []float64 {
	references := j.referenceQuantiles(truth, j.chances[:len(j.chances)-1])
	reports := make([]float64, len(references))
	for band, reference := range references {
		if band > 0 && reference == references[band-1] {
			reports[band] = reports[band-1]
		} else {
			reports[band] = test.highest(reference)
		}
	}
	return reports
}

// referenceQuantiles returns, for each of some rising chances, a value that the sampled
// reference stays at or below with more than that chance.
func (g *Game) referenceQuantiles(truth float64, chances []float64) []float64 {
	quantiles, size := make([]float64, len(chances)), float64(g.terms.ReferenceN)
	truth = min(max(truth, 1e-15), 1-1e-15)
	// Leaving out the counts below this raises the quantiles, which favours the firm.
	count := max(math.Floor(size*truth-7*math.Sqrt(size*truth*(1-truth))-20), 0)
	// Not gonum's distuv, which every notebook cell would then have to link.
	logWays := quick.LogFactorial(size) - quick.LogFactorial(count) - quick.LogFactorial(size-count)
	logMass := logWays + count*math.Log(truth) + (size-count)*math.Log1p(-truth)
	sum, logOdds := math.Exp(logMass), math.Log(truth)-math.Log1p(-truth)
	for i, chance := range chances {
		for sum <= chance && count < size {
			logMass += logOdds + math.Log((size-count)/(count+1))
			sum, count = sum+math.Exp(logMass), count+1
		}
		quantiles[i] = count / size
	}
	return quantiles
}

func (j *sampledJudge) improve(c choice, values []float64) {
	passed, chance := c.audited[0].in(c.ahead)[0], 0.0
	for band, gaps := range j.gaps[c.at.T] {
		// If a flag is better than passing, a report of 1 is best, and that is counted already.
		values[0] = max(values[0], gaps[c.node]+c.chance*(passed+chance*(c.flagged-passed)))
		chance = j.chances[band]
	}
}

func (j *sampledJudge) locate(*state, standing) (int, float64) { return 0, 0 }
