//go:build !purego

package engine

import "golang.org/x/sys/cpu"

// accumulate gives the bits of accumulatePortable, four columns at a time.
func accumulate(values, pivot, sums, squares []float64) {
	done := 0
	if cpu.X86.HasAVX && len(values) >= 4 {
		done = len(values) &^ 3
		accumulateVector(&values[0], &pivot[:done][0], &sums[:done][0], &squares[:done][0], done)
	}
	accumulatePortable(values[done:], pivot[done:], sums[done:], squares[done:])
}

//go:noescape
func accumulateVector(values, pivot, sums, squares *float64, n int)
