package rng

import (
	"math/bits"
	"slices"
)

// Sample sets a lane's bit, which must be clear, in chosen[v] for each v of its
// sample(range(len(chosen)), k). It uses the lane up: seed again before another.
func (t *Twisters) Sample(lane, k int, chosen []uint64) {
	n, used, bit := len(chosen), uint(0), uint64(1)<<lane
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
			j := below(n)
			if chosen[j]&bit == 0 {
				chosen[j] |= bit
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
		chosen[pool[j]] |= bit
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
