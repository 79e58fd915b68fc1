// Package rng holds the random streams of a trial: NumPy's for the truth,
// CPython's for the paper's schedule, and the project's own for everything else.
//
// Products that feed a sum are wrapped in float64(), which stops the compiler
// from fusing them on arm64 and so keeps every platform on the same digits.
package rng

import "math/bits"

// PCG64 is the generator of numpy.random.default_rng: O'Neill's 128-bit
// generator with the XSL-RR output, seeded through SeedSequence.
type PCG64 struct{ hi, lo, incHi, incLo uint64 }

// Seed starts the stream of default_rng(seed).
func (p *PCG64) Seed(seed uint64) {
	w := seedSequence(seed)
	word := func(i int) uint64 { return uint64(w[2*i]) | uint64(w[2*i+1])<<32 }
	p.incHi, p.incLo = word(2)<<1|word(3)>>63, word(3)<<1|1
	var carry uint64
	p.lo, carry = bits.Add64(p.incLo, word(1), 0)
	p.hi = p.incHi + word(0) + carry
	p.Uint64()
}

// Uint64 returns the next 64 bits.
func (p *PCG64) Uint64() uint64 {
	const mulHi, mulLo = 0x2360ed051fc65da4, 0x4385df649fccf645
	hi, lo := bits.Mul64(p.lo, mulLo)
	lo, carry := bits.Add64(lo, p.incLo, 0)
	hi += p.hi*mulLo + p.lo*mulHi + p.incHi + carry
	p.hi, p.lo = hi, lo
	return bits.RotateLeft64(hi^lo, -int(hi>>58))
}

// Normal returns the next value of Generator.standard_normal.
func (p *PCG64) Normal() float64 {
	word := p.Uint64()
	if x, ok := insideLayer(word); ok {
		return x
	}
	return outsideLayer(word, p)
}

// seedSequence returns SeedSequence(seed).generate_state(8).
func seedSequence(seed uint64) (state [8]uint32) {
	multiplier := uint32(0x43b0d7e5)
	hash := func(v uint32) uint32 {
		v ^= multiplier
		multiplier *= 0x931e8875
		v *= multiplier
		return v ^ v>>16
	}
	mix := func(into, from uint32) uint32 {
		v := 0xca01f9dd*into - 0x4973f715*hash(from)
		return v ^ v>>16
	}
	a, b, c, d := hash(uint32(seed)), hash(uint32(seed>>32)), hash(0), hash(0)
	b, c, d = mix(b, a), mix(c, a), mix(d, a)
	a, c, d = mix(a, b), mix(c, b), mix(d, b)
	a, b, d = mix(a, c), mix(b, c), mix(d, c)
	a, b, c = mix(a, d), mix(b, d), mix(c, d)

	pool := [4]uint32{a, b, c, d}
	multiplier = 0x8b51f9dd
	for i := range state {
		v := pool[i%4] ^ multiplier
		multiplier *= 0x58f38ded
		v *= multiplier
		state[i] = v ^ v>>16
	}
	return state
}
