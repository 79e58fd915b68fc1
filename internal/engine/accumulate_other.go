//go:build !amd64 || purego

package engine

func accumulate(values, pivot, sums, squares []float64) {
	accumulatePortable(values, pivot, sums, squares)
}
