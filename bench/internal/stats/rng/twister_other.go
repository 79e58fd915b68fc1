//go:build !amd64 || purego

package rng

const hasVectors = false

func mixKeysVector(*[stateWords]row, *[keyRows]row, *[stateWords]uint32) {}

func mixIndicesVector(*[stateWords]row) {}
