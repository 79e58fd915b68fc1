//go:build !purego

package engine

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2

// settleVector returns the lane at which settleFrom is to go on.
//
//go:noescape
func settleVector(r *row, l *limits, sum *totals) int

//go:noescape
func tallyVector(in *tallying, out *cellOutcomes, lanes int)

//go:noescape
func accumulateVector(values []float64, pivot float64, p *partialSums)
