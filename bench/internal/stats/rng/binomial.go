package rng

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/quick"
)

// Binomial returns the number of successes in size trials of probability p,
// which is clipped to [0, 1]. It is written here, not taken from gonum, because a
// seed must give the same draw in every release and a trial must not allocate.
func (n *Noise) Binomial(size int, p float64) int {
	if size <= 0 || !(p > 0) {
		return 0
	}
	if p >= 1 {
		return size
	}
	// Count the rarer outcome. A truth near one half would make a branch on that a coin toss.
	rarer := min(p, 1-p)
	var count int
	if float64(size)*rarer < 10 {
		count = n.binomialByWaiting(size, rarer)
	} else {
		count = n.binomialByRejection(float64(size), rarer)
	}
	if p > 0.5 {
		count = size - count
	}
	return count
}

// binomialByWaiting counts how many geometric waits fit into size trials.
func (n *Noise) binomialByWaiting(size int, p float64) int {
	logMiss, used := math.Log1p(-p), 0.0
	for successes := 0; ; successes++ {
		used += math.Floor(math.Log1p(-n.Uniform())/logMiss) + 1
		if used > float64(size) {
			return successes
		}
	}
}

// binomialByRejection is the transformed rejection with squeeze of Hörmann
// (1993), "The generation of binomial random variates". It needs size*p >= 10.
func (n *Noise) binomialByRejection(size, p float64) int {
	deviation := math.Sqrt(size * p * (1 - p))
	b := 1.15 + float64(2.53*deviation)
	a := -0.0873 + float64(0.0248*b) + float64(0.01*p)
	centre, squeeze := float64(size*p)+0.5, 0.92-4.2/b
	for {
		u, v := n.Uniform()-0.5, n.Uniform()
		margin := 0.5 - math.Abs(u)
		k := math.Floor(float64((2*a/margin+b)*u) + centre)
		if k < 0 || k > size {
			continue
		}
		if margin >= 0.07 && v <= squeeze {
			return int(k)
		}
		mode := math.Floor((size + 1) * p)
		hat := quick.Log(v * (2.83 + 5.1/b) * deviation / (a/(margin*margin) + b))
		mass := quick.LogFactorial(mode) + quick.LogFactorial(size-mode) -
			quick.LogFactorial(k) - quick.LogFactorial(size-k)
		if hat <= mass+float64((k-mode)*quick.Log(p/(1-p))) {
			return int(k)
		}
	}
}
