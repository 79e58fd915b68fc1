package rng

import (
	"math"
	"math/rand/v2"

	"github.com/auditgame/auditgame/bench/internal/stats/quick"
)

// A word is spent as NumPy spends it: 8 bits choose the layer, 1 the sign, and
// 52 the position in the layer. These are indexed by the first nine.
var (
	layerScale  [512]float64 // from position to x
	layerInside [512]uint64  // positions below this lie wholly under the curve
)

var layerHeights [256]float64

func init() {
	for i, edge := range layerEdges {
		layerScale[i], layerScale[i+256] = edge/(1<<52), -edge/(1<<52)
		layerHeights[i] = math.Exp(-0.5 * edge * edge)
		if i != 1 { // The top layer has no part that is wholly under the curve.
			layerInside[i] = uint64(layerEdges[(i+255)%256] / edge * (1 << 52))
			layerInside[i+256] = layerInside[i]
		}
	}
	layerHeights[0] = 1
}

// insideLayer is the ziggurat's quick case, which settles 99% of words.
func insideLayer(word uint64) (x float64, ok bool) {
	i, position := word&511, word<<3>>12
	return float64(int64(position)) * layerScale[i], position < layerInside[i]
}

// outsideLayer finishes a draw that fell in a wedge or in the tail.
func outsideLayer(word uint64, src rand.Source) float64 {
	for {
		x, ok := insideLayer(word)
		i := uint8(word)
		switch {
		case ok:
			return x
		case i == 0:
			return tail(word>>17&1 == 1, src)
		case float64((layerHeights[i-1]-layerHeights[i])*unit(src.Uint64()))+layerHeights[i] < quick.Exp(-0.5*x*x):
			return x
		}
		word = src.Uint64()
	}
}

func tail(negative bool, src rand.Source) float64 {
	const start, inverse = 3.6541528853610088, 0.27366123732975828
	for {
		x := float64(-inverse * math.Log1p(-unit(src.Uint64())))
		y := -math.Log1p(-unit(src.Uint64()))
		if y+y <= x*x {
			continue
		}
		if negative {
			return -(start + x)
		}
		return start + x
	}
}

// unit maps a word to [0, 1).
func unit(word uint64) float64 { return float64(int64(word>>11)) / (1 << 53) }
