package rng

import (
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/testkit"
)

type outsideValues struct {
	Normals []struct {
		Seed  uint64
		First []float64
		CRC   uint32
	}
	Samples []struct {
		Seed uint64
		N, K int
		CRC  uint32
	}
}

func readOutside(t *testing.T) (v outsideValues) {
	data, err := os.ReadFile("testdata/outside.json")
	if err == nil {
		err = json.Unmarshal(data, &v)
	}
	if err != nil || len(v.Normals) == 0 || len(v.Samples) == 0 {
		t.Fatal("no outside values:", err)
	}
	return v
}

func TestSeedingMatchesNumPy(t *testing.T) {
	state := seedSequence(42)
	if want := []uint32{3444837047, 2669555309, 2046530742, 3581440988}; !slices.Equal(state[:4], want) {
		t.Errorf("SeedSequence(42) = %v, want %v", state[:4], want)
	}
	var p PCG64
	p.Seed(12345)
	if got := unit(p.Uint64()); got != 0.22733602246716966 {
		t.Errorf("default_rng(12345).random() = %v", got)
	}
}

// 100,000 draws a seed pass through the wedges and the tail many times.
func TestNormalsMatchNumPy(t *testing.T) {
	for _, want := range readOutside(t).Normals {
		var p PCG64
		p.Seed(want.Seed)
		var raw []byte
		for i := range 100_000 {
			x := p.Normal()
			if i < len(want.First) && x != want.First[i] {
				t.Errorf("seed %d, draw %d = %v, want %v", want.Seed, i, x, want.First[i])
			}
			raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(x))
		}
		if crc32.ChecksumIEEE(raw) != want.CRC {
			t.Errorf("seed %d: the draws differ from NumPy's", want.Seed)
		}
	}
}

func TestSamplesMatchCPython(t *testing.T) {
	twisters := new(Twisters)
	for _, vectors := range []bool{false, hasVectors} {
		for _, want := range readOutside(t).Samples {
			twisters.seed([]Key{{}, ScheduleKey(42, 0, want.Seed)}, vectors)
			chosen := make([]uint64, want.N)
			twisters.Sample(1, want.K, chosen)
			var raw []byte
			for _, lanes := range chosen {
				raw = append(raw, byte(lanes>>1))
			}
			if crc32.ChecksumIEEE(raw) != want.CRC {
				t.Errorf("vectors=%v: seed %d, %d of %d differs from CPython's", vectors, want.Seed, want.K, want.N)
			}
		}
	}
}

func TestVectorSeedingEqualsPortable(t *testing.T) {
	portable, vector := new(Twisters), new(Twisters)
	testkit.Property(t, func(t *rapid.T) {
		var keys []Key
		for _, seed := range rapid.SliceOfN(rapid.Uint64(), Lanes, Lanes).Draw(t, "seeds") {
			keys = append(keys, ScheduleKey(42, 100, seed))
		}
		portable.seed(keys, false)
		vector.seed(keys, hasVectors)
		if portable.state != vector.state {
			t.Fatal("the states differ")
		}
	})
}

func TestBinomialFollowsItsDistribution(t *testing.T) {
	const draws = 100_000
	for _, d := range []distuv.Binomial{{N: 1, P: 0.5}, {N: 20, P: 0.5}, {N: 100, P: 0.03}, {N: 100, P: 0.3}, {N: 1000, P: 0.98}, {N: 1e7, P: 0.4}} {
		noise, counts := NewNoise(1, ForProbe, 0), map[int]float64{}
		for range draws {
			counts[noise.Binomial(int(d.N), d.P)]++
		}
		seen, expected, worst := 0.0, 0.0, 0.0
		for k := max(0, int(d.Mean()-8*d.StdDev())); k <= int(min(d.N, d.Mean()+8*d.StdDev())); k++ {
			seen, expected = seen+counts[k]/draws, expected+d.Prob(float64(k))
			worst = max(worst, math.Abs(seen-expected))
		}
		if limit := 1.95 / math.Sqrt(draws); worst > limit { // Kolmogorov's 0.1% point
			t.Errorf("Binomial(%v, %v) is %.4f from its distribution; limit %.4f", d.N, d.P, worst, limit)
		}
	}
}

func TestLargestNormalIsTheLargestOfTheSameDraws(t *testing.T) {
	one, other := NewNoise(1, ForProbe, 0), NewNoise(1, ForProbe, 0)
	for i := range 10_000 {
		want := math.Inf(-1)
		for range i % 6 {
			want = max(want, one.Normal())
		}
		if got := other.LargestNormal(i % 6); got != want {
			t.Fatalf("draw %d: %v, want %v", i, got, want)
		}
	}
}

func TestNoiseStreamsAreUncorrelated(t *testing.T) {
	const seeds = 50_000
	first := func(shift uint64, purpose Purpose, metric int) (xs []float64) {
		for seed := range uint64(seeds) {
			noise := NewNoise(seed+shift, purpose, metric)
			xs = append(xs, noise.Normal())
		}
		return xs
	}
	base := first(0, ForProbe, 0)
	for name, other := range map[string][]float64{
		"next seed": first(1, ForProbe, 0), "purpose": first(0, ForPolicy, 0), "metric": first(0, ForProbe, 1),
	} {
		if r := stat.Correlation(base, other, nil); math.Abs(r) > 4/math.Sqrt(seeds) {
			t.Errorf("%s: correlation %v", name, r)
		}
	}
}

func BenchmarkSeedTwisters(b *testing.B) {
	for name, vectors := range map[string]bool{"portable": false, "vector": hasVectors} {
		b.Run(name, func(b *testing.B) {
			twisters, keys := new(Twisters), make([]Key, Lanes)
			for b.Loop() {
				twisters.seed(keys, vectors)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*Lanes), "ns/seed")
		})
	}
}
