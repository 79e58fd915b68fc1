package rng

import "math/bits"

// Lanes is how many Mersenne Twisters are seeded side by side. Seeding one is a
// chain of 1,247 dependent multiplications, so only many chains at once keep a
// processor busy.
const Lanes = 64

const (
	stateWords = 624
	// keyRows is a common multiple of the key lengths 1, 2 and 3, so that lanes
	// with keys of different lengths can cycle through one table.
	keyRows = 6

	keyMultiplier   = 1664525
	indexMultiplier = 1566083941
)

type row = [Lanes]uint32

// Twisters are MT19937 generators (Matsumoto and Nishimura 1998), seeded by
// array as CPython's random.Random seeds them.
type Twisters struct {
	state [stateWords]row
	keys  [keyRows]row
	pool  []int
}

// unkeyed is the state that seeding by array starts from.
var unkeyed = func() (s [stateWords]uint32) {
	s[0] = 19650218
	for i := 1; i < stateWords; i++ {
		s[i] = spread(s[i-1], 1812433253) + uint32(i)
	}
	return s
}()

func spread(previous, multiplier uint32) uint32 { return (previous ^ previous>>30) * multiplier }

// Key is a non-negative Python integer of up to 96 bits.
type Key struct{ Hi, Lo uint64 }

// ScheduleKey returns base + offset + 1009*seed without overflow.
func ScheduleKey(base, offset, seed uint64) Key {
	hi, lo := bits.Mul64(1009, seed)
	lo, first := bits.Add64(lo, base, 0)
	lo, second := bits.Add64(lo, offset, 0)
	return Key{hi + first + second, lo}
}

// Seed starts lane i as random.Random(keys[i]). At most Lanes keys fit.
func (t *Twisters) Seed(keys []Key) { t.seed(keys, hasVectors) }

func (t *Twisters) seed(keys []Key, vectors bool) {
	for lane, key := range keys {
		words, length := [3]uint32{uint32(key.Lo), uint32(key.Lo>>32) + 1, uint32(key.Hi) + 2}, 1
		if key.Hi != 0 {
			length = 3
		} else if key.Lo>>32 != 0 {
			length = 2
		}
		for r, j := 0, 0; r < keyRows; r++ {
			t.keys[r][lane] = words[j]
			j++
			if j == length {
				j = 0
			}
		}
		t.state[0][lane] = unkeyed[0]
	}
	second, last := &t.state[1], &t.state[stateWords-1]
	if vectors {
		mixKeysVector(&t.state, &t.keys, &unkeyed)
	} else {
		t.mixKeys(len(keys))
	}
	for lane := range keys {
		second[lane] = second[lane] ^ spread(last[lane], keyMultiplier) + t.keys[(stateWords-1)%keyRows][lane]
	}
	if vectors {
		mixIndicesVector(&t.state)
	} else {
		t.mixIndices(len(keys))
	}
	for lane := range keys {
		second[lane] = second[lane] ^ spread(last[lane], indexMultiplier) - 1
		t.state[0][lane] = 1 << 31
	}
}

func (t *Twisters) mixKeys(lanes int) {
	for i := 1; i < stateWords; i++ {
		current, key, start := &t.state[i], &t.keys[(i-1)%keyRows], unkeyed[i]
		for lane, previous := range t.state[i-1][:lanes] {
			current[lane] = start ^ spread(previous, keyMultiplier) + key[lane]
		}
	}
}

func (t *Twisters) mixIndices(lanes int) {
	for i := 2; i < stateWords; i++ {
		current := &t.state[i]
		for lane, previous := range t.state[i-1][:lanes] {
			current[lane] = current[lane] ^ spread(previous, indexMultiplier) - uint32(i)
		}
	}
}

// word twists and tempers word i of a lane. Words must be taken in order; a
// schedule needs only a handful, so the rest are never computed.
func (t *Twisters) word(lane int, i uint) uint32 {
	next, far := i+1, i+397
	if far >= stateWords {
		i, next, far = i%stateWords, next%stateWords, far%stateWords
	}
	here := &t.state[i][lane]
	y := *here&(1<<31) | t.state[next][lane]&(1<<31-1)
	y = t.state[far][lane] ^ y>>1 ^ -(y&1)&0x9908b0df
	*here = y
	y ^= y >> 11
	y ^= y << 7 & 0x9d2c5680
	y ^= y << 15 & 0xefc60000
	return y ^ y>>18
}
