package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
)

// lineAt is the height at x of the straight lines through the values.
func lineAt(nodes, values []float64, x float64) float64 {
	k := min(max(sort.SearchFloat64s(nodes, x), 1), len(nodes)-1)
	return values[k-1] + (values[k]-values[k-1])*(x-nodes[k-1])/(nodes[k]-nodes[k-1])
}

func covers(t *testing.T, what string, nodes, values []float64, f func(float64) float64) {
	t.Helper()
	const points = 400
	for i := range points + 1 {
		x := float64(i) / points
		if got, want := lineAt(nodes, values, x), f(x); got < want-1e-5 {
			t.Fatalf("%s: at %v the line is at %v, below %v", what, x, got, want)
		}
	}
}

func TestEnvelopesCoverEveryTruth(t *testing.T) {
	nodes := []float64{0, 0.13, 0.4, 0.47, 0.8, 1}
	bowed := func(x float64) float64 { return math.Sqrt(x * (1 - x)) }
	room := func(x float64) float64 { return 1 - x }
	covers(t, "concave", nodes, smoothEnvelope(nodes, bowed), bowed)
	covers(t, "the lower of two", nodes, lowerOf(smoothEnvelope(nodes, bowed), roomAt(nodes)), func(x float64) float64 {
		return min(bowed(x), room(x))
	})
	stairs := func(x float64) float64 { return math.Ceil(30*math.Sqrt(x)) / 30 }
	l := newLattice(nodes, 4)
	covers(t, "stairs", nodes, l.envelope(func(i int) float64 { return stairs(l.truths[i]) }), func(x float64) float64 {
		return stairs(x) - x
	})
}

// The mean of any values after a step, by a fine sum, lies on or below the lines
// through the means at the nodes.
func TestAStepOfTheTruthCoversEveryStart(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, e := range map[string]env.Env{
		"walk":     {Horizon: 2, M0: 0.5, Sigma: 0.05},
		"clipped":  {Horizon: 2, M0: 0.9, Sigma: 0.1, Trend: 0.07},
		"resample": {Horizon: 2, M0: 0.4, Resample: []float64{0.5, 0.43, 0.56, 0.55}},
	} {
		law := newTruthLaw(e)
		nodes := law.nodes(8, 1)
		values, means := newTable(len(nodes[1]), 1), newTable(len(nodes[0]), 1)
		for k := range values.values {
			values.values[k] = random.Float64()
		}
		step := law.transition(1, nodes[0], nodes[1])
		step.apply(means, values)
		covers(t, name, nodes[0], means.values, func(before float64) (mean float64) {
			const width = 0.005
			for _, step := range law.steps {
				for z := -6 + width/2; z < 6; z += width {
					weight := width * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / float64(len(law.steps))
					mean += weight * lineAt(nodes[1], values.values, law.next(1, before, step, z))
				}
			}
			return mean
		})
	}
}

func TestASweepFindsTheBestOfAllPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	draw := func(count int) []float64 {
		values := make([]float64, count)
		for i := range values {
			values[i] = 4 * random.NormFloat64()
		}
		return values
	}
	for range 200 {
		a := &sumAudit{step: outline.Step{Weight: 0.5}, carried: draw(9), tops: draw(14)}
		slices.Sort(a.carried)
		slices.Sort(a.tops)
		limits := draw(2)
		least, most := slices.Min(limits), slices.Max(limits)
		s := sweep{sumAudit: a, scratch: &scratch{}, values: draw(9), after: draw(14), chance: 0.3}
		want := slices.Clone(s.values)
		for i, carried := range a.carried {
			for k, top := range a.tops {
				score := (top - carried) / a.step.Weight
				if score >= most {
					want[i] = max(want[i], 1.5+s.chance*s.after[k])
				} else if score >= least {
					want[i] = max(want[i], 0.1+0.2*score+s.chance*s.after[k])
				}
			}
		}
		s.findBestAbove()
		s.level(most, 1.5)
		s.slope(least, most, 0.1, 0.2)
		if !slices.EqualFunc(s.values, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Fatalf("got %v, want %v", s.values, want)
		}
	}
}

// Every report, at every size and truth, is among those that the prices of scores allow.
func TestScoresBuyNoMoreThanTheirPrice(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, g := range sumGames(t) {
		nodes, sizes := g.nodes[1], g.sizes[0]
		prices := g.scorePrices(nodes, sizes)
		least := prices.leastScores(g, g.findings[0][0])
		for range 1500 {
			truth, n := random.Float64(), sizes.low+random.IntN(sizes.high-sizes.low+1)
			report := max(truth+random.NormFloat64()*math.Pow(0.2, float64(random.IntN(4))), 1e-9)
			score := g.rule.Sum.Score(outline.Audit{Reported: min(report, 1), N: n, Reference: truth})
			slopes := prices.steepest
			if score < 0 {
				slopes = prices.flattest
			}
			most := lineAt(nodes, prices.base, truth) + score*lineAt(nodes, slopes, truth)
			k := sort.SearchFloat64s(nodes, truth)
			tooLow := max(score, g.rule.Sum.LeastScore, -largestScore) < max(least[k], least[k-1])
			// A bet stops growing at a score far beyond any limit.
			if score < 100 && min(report, 1)-truth > most+1e-9 || tooLow {
				t.Fatalf("%s, %+v: a report of %v on %d scores %v at a truth of %v, which buys %v",
					g.Rule.Name(), g.Terms, report, n, score, truth, most)
			}
		}
	}
}

func TestNoSizePassesMoreThanTheCeiling(t *testing.T) {
	for _, terms := range someTerms() {
		for _, scan := range []int{0, 3, 200} {
			test := newGame(t, exactRule, terms).newCeilings().testOf(testKey{})
			test.scan = scan
			for truth := 0.004; truth < 1; truth += 0.083 {
				above := test.highest(truth) + 1e-9
				for n := terms.NMin; above < 1 && n < 3*terms.NMin; n++ {
					if test.passes(outline.Audit{Reported: above, N: n, Reference: truth}) {
						t.Fatalf("%+v: %v passes on %d cases at a truth of %v", terms, above, n, truth)
					}
				}
			}
		}
	}
}
