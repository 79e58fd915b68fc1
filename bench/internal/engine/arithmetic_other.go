//go:build !amd64 || purego

package engine

var hasVectors = false

func acceptVector(*row, *settings, *totals) int { return 0 }

func tallyVector(*tallying, *tallied, int) {}

func accumulateVector([]perLane, int, []float64, []partialSums) {}
