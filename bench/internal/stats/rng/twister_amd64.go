//go:build !purego

package rng

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2

// mixKeysVector is Twisters.mixKeys on all lanes.
//
//go:noescape
func mixKeysVector(state *[stateWords]row, keys *[keyRows]row, start *[stateWords]uint32)

// mixIndicesVector is Twisters.mixIndices on all lanes.
//
//go:noescape
func mixIndicesVector(state *[stateWords]row)
