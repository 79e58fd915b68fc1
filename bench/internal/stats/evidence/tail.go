package evidence

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/quick"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// Rarer reports whether an honest sample gives at least this count with
// probability at most level, which must be below one half. Counts that are not
// whole are rounded in the firm's favour. With both a sampled reference and an
// extra error the answer is approximate.
func (c *Count) Rarer(level float64) bool {
	if c.root == 0 {
		return c.impossible()
	}
	// A count within one deviation of the mean has a tail above a tenth.
	score := c.Score()
	if score < 1 && (level < 0.1 || score <= 0) {
		return false
	}
	switch {
	case c.extra == 0:
		return c.rarerInSample(level)
	case c.m == 0:
		return c.rarerWithExtra(level)
	}
	// No exact test is free of the truth here. Each of these is right where its part of the error
	// is the larger, so both must agree.
	return wald.Tail(score-halfCase/c.root) <= level && (c.share == 1 || c.rarerInSample(level))
}

// halfCase is the correction for continuity.
const halfCase = 0.5

// rarerInSample is Rarer without the extra error. A last, smaller cluster counts as a whole one.
func (c *Count) rarerInSample(level float64) bool {
	n, k := c.wholeCases(), math.Floor(c.x+slack(c.n))
	if c.m == 0 {
		if leastTail(k, n, c.share) > level {
			return false
		}
		odds := c.share / (1 - c.share)
		first := logBinomial(k, n, c.share)
		return tailAtMost(level, first, k, func(j float64) float64 { return odds * (n - j) / (j + 1) })
	}
	total := k + math.Ceil(c.y-slack(c.m))
	first := logChoose(n, k) + logChoose(c.m, total-k) - logChoose(n+c.m, total)
	return tailAtMost(level, first, k, func(j float64) float64 {
		return (n - j) * (total - j) / ((j + 1) * (c.m - total + j + 1))
	})
}

// leastTail is a quick lower bound on the chance of k or more in n cases, which spares
// most honest audits the sum. By Zubkov and Serov (2013) that chance is at least the normal
// tail beyond the root of 2n times the divergence of k/n from p, and that is at most z² here.
func leastTail(k, n, p float64) float64 {
	excess := k - n*p
	squaredZ := excess * excess / min(n*p*(1-p), k*(n-k)/n)
	step := squaredZ * tailSteps
	if !(step >= 0 && step < float64(len(normalTails)-1)) {
		return 0
	}
	return normalTails[int(step)+1]
}

const tailSteps = 8

// normalTails are those beyond z, in tailSteps steps for each unit of z².
var normalTails = func() (tails [32 * tailSteps]float64) {
	for i := range tails {
		tails[i] = wald.Tail(math.Sqrt(float64(i) / tailSteps))
	}
	return tails
}()

func (c *Count) wholeCases() float64 { return math.Ceil(c.n - slack(c.n)) }

// rarerWithExtra is Rarer for a binomial count plus a normal error. Two bounds
// settle most cases, and spare a large sample the sum over its counts.
func (c *Count) rarerWithExtra(level float64) bool {
	n, p := c.wholeCases(), c.share
	variance := n * p * (1 - p)
	root := math.Sqrt(variance + c.extra*c.extra)
	tail := wald.Tail((c.x - n*p) / root)
	// The Berry-Esseen bound for unlike terms; a normal term adds nothing to it.
	const berryEsseen, negligible = 0.56, 0.001
	doubt := berryEsseen * variance / root / root / root * (1 - 2*p*(1-p))
	switch {
	case tail+doubt <= level:
		return true
	case tail-doubt > level, doubt < negligible*level:
		return false
	case c.Bet(c.Score())*level >= 1: // Markov's inequality
		return true
	}
	return c.tailWithExtra(n, level*1e-12) <= level
}

// tailWithExtra sums over the counts of n cases, from the mode outwards, while
// their probability is above least.
func (c *Count) tailWithExtra(n, least float64) float64 {
	odds, mode := c.share/(1-c.share), min(math.Floor((n+1)*c.share), n)
	peak, sum := math.Exp(logBinomial(mode, n, c.share)), 0.0
	for k, chance := mode, peak; chance > least; k++ {
		sum += chance * wald.Tail((c.x-k)/c.extra)
		chance *= odds * (n - k) / (k + 1)
	}
	for k, chance := mode, peak; k > 0 && chance > least; k-- {
		chance *= k / (odds * (n - k + 1))
		sum += chance * wald.Tail((c.x-k+1)/c.extra)
	}
	return sum
}

func logBinomial(k, n, p float64) float64 {
	return logChoose(n, k) + k*math.Log(p) + (n-k)*math.Log1p(-p)
}

// slack is the rounding error that a whole count may have after count / n * n.
func slack(n float64) float64 { return 1e-9 + n*1e-15 }

// tailAtMost sums probabilities from count k up, until the answer is plain. ratio
// gives P(j+1) / P(j); it falls with j, so a geometric series bounds what is left.
func tailAtMost(level, logFirst, k float64, ratio func(j float64) float64) bool {
	term, sum := math.Exp(logFirst), 0.0
	if term == 0 && ratio(k) >= 1 {
		return false // Rounding has put the count far below the mode.
	}
	for ; ; k++ {
		sum += term
		if !(sum <= level) {
			return false
		}
		r := ratio(k)
		term *= r
		if r < 1 && term <= (level-sum)*(1-r) {
			return true
		}
	}
}

func logChoose(n, k float64) float64 {
	return quick.LogFactorial(n) - quick.LogFactorial(k) - quick.LogFactorial(n-k)
}
