//go:build !purego

package engine

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2

// acceptVector returns the lane at which acceptFrom is to go on.
//
//go:noescape
func acceptVector(r *row, s *settings, sum *totals) int

//go:noescape
func tallyVector(in *tallying, out *tallied, lanes int)

//go:noescape
func accumulateVector(columns []perLane, lanes int, pivots []float64, sums []partialSums)
