package rng

import "math"

// Purpose separates the project's own streams of one seed.
type Purpose uint64

// The values are part of every stored result: add to them, never renumber.
const (
	ForProbe Purpose = iota + 1
	ForPolicy
	ForGuess
	ForReference
	ForTruth
	ForLasting
	ForFirm
)

// Noise is the project's own stream: SplitMix64 (Steele, Lea and Flood 2014),
// which costs next to nothing to seed. It is a math/rand/v2 Source.
type Noise struct{ state uint64 }

const golden = 0x9e3779b97f4a7c15

func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// NewNoise starts the stream of a seed, a purpose and a metric.
func NewNoise(seed uint64, purpose Purpose, metric int) Noise {
	return Noise{scramble(scramble(seed+golden) + (uint64(purpose)<<32+uint64(metric))*golden)}
}

// Uint64 returns the next 64 bits.
func (n *Noise) Uint64() uint64 {
	n.state += golden
	return scramble(n.state)
}

// Uniform returns a value in [0, 1).
func (n *Noise) Uniform() float64 { return unit(n.Uint64()) }

// Normal returns a standard normal value.
func (n *Noise) Normal() float64 {
	word := n.Uint64()
	if x, ok := insideLayer(word); ok {
		return x
	}
	return outsideLayer(word, n)
}

// LargestNormal returns the largest of count values of Normal, or -Inf of none.
func (n *Noise) LargestNormal(count int) float64 {
	best := ordered(math.Inf(-1))
	for count > 0 {
		// A loop without calls keeps everything in registers.
		state, word := n.state, uint64(0)
		for ; count > 0; count-- {
			state += golden
			word = scramble(state)
			x, ok := insideLayer(word)
			if !ok {
				break
			}
			best = max(best, ordered(x))
		}
		n.state = state
		if count > 0 {
			best = max(best, ordered(outsideLayer(word, n)))
			count--
		}
	}
	return math.Float64frombits(uint64(flipNegative(best)))
}

// ordered maps floats to integers in the same order, whose max needs no branch.
func ordered(x float64) int64 { return flipNegative(int64(math.Float64bits(x))) }

func flipNegative(bits int64) int64 { return bits ^ int64(uint64(bits>>63)>>1) }
