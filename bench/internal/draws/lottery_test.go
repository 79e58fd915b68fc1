package draws

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The streams and samples come from ChaCha8Rand (c2sp.org/chacha8rand) written in Python,
// seeded by the sign of signer_test.go.

func firstTwo(source rand.Source) [2]uint64 { return [2]uint64{source.Uint64(), source.Uint64()} }

func TestAReleasedKeyKeepsItsStreams(t *testing.T) {
	s, mixed := released(), released().Mixed("Draw 7: 04, 11, 23")
	for _, c := range []struct {
		name   string
		source rand.Source
		want   [2]uint64
	}{
		{"round 0", s.Lottery("acme ltd").Source(0), [2]uint64{0x66781294c0901d51, 0x77b679dcaab152d4}},
		{"round 11", s.Lottery("acme ltd").Source(11), [2]uint64{0xcd703c67345d12d0, 0x0ad7aac279c29e96}},
		{"another spelling", s.Lottery(" ACME \t Ltd\n").Source(0), [2]uint64{0x66781294c0901d51, 0x77b679dcaab152d4}},
		{"another firm", s.Lottery("Ärzte\u00a0Nord").Source(0), [2]uint64{0x4fdfe11261c30eac, 0x3dd90e90f3bc1702}},
		{"a campaign's period", s.Period("2024Q1"), [2]uint64{0x940c1f7f0b078d58, 0xa0013674ea1a849e}},
		{"a mixed round", mixed.Lottery("acme ltd").Source(0), [2]uint64{0x3f8bfc37b1377ddf, 0x05838b8e0780e47b}},
		{"a mixed period", mixed.Period("2024Q1"), [2]uint64{0x2ef19764db7fe627, 0x099988b26f35267d}},
	} {
		if got := firstTwo(c.source); got != c.want {
			t.Errorf("%s starts %#x, want %#x", c.name, got, c.want)
		}
	}
}

func TestAReleasedKeyKeepsItsSamples(t *testing.T) {
	lottery := released().Lottery("Acme Ltd")
	for _, c := range []struct {
		k, horizon int
		seed       uint64
		want       []int
	}{
		{4, 12, 0, []int{1, 5, 7, 11}},
		{4, 12, 1, []int{0, 4, 8, 10}},
		{3, 12, 0, []int{0, 1, 7}},
		{12, 40, math.MaxUint64, []int{1, 4, 10, 11, 14, 15, 18, 21, 22, 26, 30, 33}},
		{5, 5, 0, []int{0, 1, 2, 3, 4}},
	} {
		if got := slices.Sorted(slices.Values(lottery.Sample(c.k, c.horizon, c.seed))); !slices.Equal(got, c.want) {
			t.Errorf("%d of %d with the seed %d are %v, want %v", c.k, c.horizon, c.seed, got, c.want)
		}
	}
}

func TestEarlierDrawsHaveNoBearingOnARound(t *testing.T) {
	busy := released().Lottery("acme")
	busy.Sample(2, 6, 0)
	firstTwo(busy.Source(2))
	firstTwo(busy.Source(3))
	if got, want := firstTwo(busy.Source(3)), firstTwo(released().Lottery("acme").Source(3)); got != want {
		t.Errorf("the round starts %#x, want %#x", got, want)
	}
}

func TestALotteryIsUsedOnlyOnceItIsDrawnFrom(t *testing.T) {
	for name, c := range map[string]struct {
		do   func(*Lottery)
		want bool
	}{
		"taking a source": {func(l *Lottery) { l.Source(0) }, false},
		"drawing from it": {func(l *Lottery) { l.Source(0).Uint64() }, true},
		"taking a sample": {func(l *Lottery) { l.Sample(1, 2, 0) }, true},
	} {
		lottery := released().Lottery("acme")
		c.do(lottery)
		if lottery.Used != c.want {
			t.Errorf("after %s, Used is %v", name, lottery.Used)
		}
	}
}
