package records

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/rounding"
)

// rare is the share below which digits and advice follow the scale of the data.
const rare = 0.01

// typicalShare returns the median of the shares between 0 and 1, or a half if there are none.
func typicalShare(shares []float64) float64 {
	inside := slices.DeleteFunc(slices.Clone(shares), func(x float64) bool { return !(x > 0 && x < 1) })
	if len(inside) == 0 {
		return 0.5
	}
	slices.Sort(inside)
	return inside[len(inside)/2]
}

// level is the typical share among the reports and references.
func (f *Findings) level() float64 {
	var shares []float64
	for _, r := range f.Rounds {
		shares = append(shares, r.Reported, r.referenceOrNaN())
	}
	return typicalShare(shares)
}

// decimalsFor returns how many decimals show shares of about this size.
func decimalsFor(level float64) int {
	if level >= rare {
		return 4
	}
	const most = 15 // A band takes two more, and a frame shows up to 17.
	return min(rounding.FirstPlace(level)+3, most)
}

// upToDecimals returns a column with so many decimals, less the zeros that all its values end in.
func upToDecimals(most int, name string, values ...float64) frames.Column {
	needed := 0
	for _, v := range values {
		_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', most, 64), ".")
		needed = max(needed, len(strings.TrimRight(fraction, "0")))
	}
	return frames.Floats(name, values).WithDecimals(needed)
}

// roundingUnit is the last digit that the reports show, but no finer than their third.
func (f *Findings) roundingUnit() float64 {
	level := f.level()
	place := 2
	if level < rare {
		place = rounding.FirstPlace(level) + 1
	}
	goesOn := func(r Finding) bool {
		shifted := r.Reported * math.Pow10(place)
		return math.Abs(shifted-math.Round(shifted)) > 1e-9
	}
	for place < rounding.FirstPlace(level)+2 && f.count(goesOn) > 0 {
		place++
	}
	return math.Pow10(-place)
}

// toDigits writes x to so many significant digits, with no exponent.
func toDigits(x float64, digits int) string { return rounding.Exact(rounding.Near(x, digits)) }

func threeDigits(x float64) string { return toDigits(x, 3) }
