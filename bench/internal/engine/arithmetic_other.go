//go:build !amd64 || purego

package engine

var hasVectors = false

func settleVector(*row, *limits, *totals) int { return 0 }

func tallyVector(*tallying, *cellOutcomes, int) {}

func accumulateVector([]float64, float64, *partialSums) {}
