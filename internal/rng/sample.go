package rng

import (
	"math/bits"
	"slices"
)

// Sample marks in chosen the k values of sample(range(len(chosen)), k) from a
// lane. It uses the lane up: seed again before another sample.
func (t *Twisters) Sample(lane, k int, chosen []bool) {
	clear(chosen)
	n, used := len(chosen), uint(0)
	below := func(limit int) int {
		shift := 32 - bits.Len(uint(limit))
		for {
			v := int(t.word(lane, used) >> shift)
			used++
			if v < limit {
				return v
			}
		}
	}
	if n > largestPool(k) {
		for k > 0 {
			if j := below(n); !chosen[j] {
				chosen[j] = true
				k--
			}
		}
		return
	}
	t.pool = slices.Grow(t.pool[:0], n)[:n]
	pool := t.pool
	for i := range pool {
		pool[i] = i
	}
	for left := n; left > n-k; left-- {
		j := below(left)
		chosen[pool[j]] = true
		pool[j] = pool[left-1]
	}
}

// largestPool is the population up to which CPython draws from a shrinking pool.
// Above it, it redraws until it meets a new value.
func largestPool(k int) int {
	if k <= 5 {
		return 21
	}
	table := 1
	for table < 3*k {
		table *= 4
	}
	return 21 + table
}
