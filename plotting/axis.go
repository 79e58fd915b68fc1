package plotting

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// rangePadding is the share of an axis's range that is added at each end.
const rangePadding = 0.04

// CategoryX names the positions 0, 1, 2, … of the x axis, from left to right.
// A figure wraps or slants the names if they would collide.
func CategoryX(p *plot.Plot, names ...string) error {
	if p == nil {
		return errNoPlot
	}
	return setCategories(&p.X, names)
}

// CategoryY names the positions 0, 1, 2, … of the y axis, from top to bottom.
func CategoryY(p *plot.Plot, names ...string) error {
	if p == nil {
		return errNoPlot
	}
	p.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	return setCategories(&p.Y, names)
}

func setCategories(axis *plot.Axis, names []string) error {
	if len(names) == 0 {
		return errors.New("a category axis needs at least one name")
	}
	axis.Tick.Marker = categories(slices.Clone(names))
	axis.Min, axis.Max = min(axis.Min, -0.5), max(axis.Max, float64(len(names))-0.5)
	return nil
}

type categories []string

func (names categories) Ticks(_, _ float64) []plot.Tick {
	ticks := make([]plot.Tick, len(names))
	for i, name := range names {
		ticks[i] = plot.Tick{Value: float64(i), Label: name}
	}
	return ticks
}

// LogX makes the x axis logarithmic. A value that is not positive is an error,
// here if it has been added already and otherwise when the figure is drawn.
func LogX(p *plot.Plot) error {
	if p == nil {
		return errNoPlot
	}
	return setLog(&p.X)
}

// LogY is [LogX] for the y axis.
func LogY(p *plot.Plot) error {
	if p == nil {
		return errNoPlot
	}
	return setLog(&p.Y)
}

func setLog(axis *plot.Axis) error {
	if err := checkPositive(axis.Min); err != nil {
		return err
	}
	axis.Scale, axis.Tick.Marker = logScale{}, logTicks{}
	return nil
}

func checkPositive(least float64) error {
	if least <= 0 {
		return fmt.Errorf("a log axis cannot show %v; leave such points out with NaN, or set the axis's Min above 0",
			least)
	}
	return nil
}

// logScale puts values that are not positive far off the axis, where they are
// clipped like any other value below its Min.
type logScale struct{}

func (logScale) Normalize(low, high, x float64) float64 {
	if x <= 0 {
		return -1e3
	}
	return (math.Log(x) - math.Log(low)) / (math.Log(high) - math.Log(low))
}

// settle gives a copy of a user's axis a range that can be drawn, padded so
// that marks at its ends stay off the edges of the panel.
func settle(axis *plot.Axis) error {
	low, high := axis.Min, axis.Max
	switch {
	case math.IsInf(low, 1) && math.IsInf(high, -1): // No data.
		low, high = 1, 1
	case math.IsInf(low, 1):
		low = high
	case math.IsInf(high, -1):
		high = low
	}
	low, high = min(low, high), max(low, high)

	scale := axis.Scale
	if inverted, ok := scale.(plot.InvertedScale); ok {
		scale = inverted.Normalizer
	}
	_, categorical := axis.Tick.Marker.(categories)
	switch scale.(type) {
	case logScale, plot.LogScale:
		if err := checkPositive(low); err != nil {
			return err
		}
		if constant(low, high) {
			low, high = low/2, high*2
		}
		factor := math.Exp(rangePadding * (math.Log(high) - math.Log(low)))
		low, high = low/factor, high*factor
	case plot.LinearScale:
		_, themed := axis.Tick.Marker.(roundTicks)
		if themed && high-low >= 2 && low == math.Trunc(low) && high == math.Trunc(high) {
			axis.Tick.Marker = roundTicks{leastStep: 1} // Counts and years have no halves.
		}
		if constant(low, high) {
			low, high = widen(low)
		}
		if padding := rangePadding * (high - low); !categorical {
			low, high = low-padding, high+padding
		}
	}
	if span := high - low; math.IsNaN(span) || math.IsInf(span, 0) {
		return fmt.Errorf("the range %v to %v cannot be drawn", axis.Min, axis.Max)
	}
	axis.Min, axis.Max = low, high
	return nil
}

// constant reports whether a range is empty but for rounding error.
func constant(low, high float64) bool {
	return high-low <= max(1e-12*math.Abs(high), 1e-300) && !math.IsInf(high, 0)
}

// widen returns a range around constant data.
func widen(value float64) (low, high float64) {
	if math.Abs(value) < 1e-290 {
		return -1, 1
	}
	return value - math.Abs(value)/10, value + math.Abs(value)/10
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{ leastStep float64 }

func (r roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	const mostSteps = 7
	span := high - low
	if constant(low, high) || math.IsInf(span, 0) || math.IsNaN(span) {
		return nil
	}
	step, power := roundStep(max(span/mostSteps, r.leastStep))
	slack, largest := 1e-10*span, max(math.Abs(low), math.Abs(high))
	for k := math.Ceil((low - slack) / step); k*step <= high+slack; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: tickText(k*step, power, largest)})
	}
	return ticks
}

// roundStep returns the first of 1, 2 or 5 times 10^power that reaches least.
func roundStep(least float64) (step float64, power int) {
	power = int(math.Floor(math.Log10(least)))
	step = math.Pow10(power)
	switch needed := least / step; {
	case needed > 5:
		return 10 * step, power + 1
	case needed > 2:
		return 5 * step, power
	case needed > 1:
		return 2 * step, power
	}
	return step, power
}

// logTicks labels powers of ten, and 2 and 5 times them on a short range.
type logTicks struct{}

func (logTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	if low <= 0 || math.IsInf(high, 0) {
		return nil
	}
	first, last := math.Log10(low), math.Log10(high)
	decades := last - first
	if decades < 0.8 {
		return roundTicks{}.Ticks(low, high)
	}
	stride := int(decades/8) + 1
	for power := int(math.Floor(first)); float64(power) <= last; power++ {
		for digit := 1; digit < 10; digit++ {
			value := float64(digit) * math.Pow10(power)
			switch {
			case value < low || value > high:
			case digit == 1 && power%stride == 0, decades < 2 && (digit == 2 || digit == 5):
				ticks = append(ticks, plot.Tick{Value: value, Label: tickText(value, power, value)})
			case stride == 1:
				ticks = append(ticks, plot.Tick{Value: value})
			}
		}
	}
	return ticks
}

// tickText spells value down to the digit of 10^power. All ticks of an axis
// pass the same largest value, and so get the same notation.
func tickText(value float64, power int, largest float64) string {
	if value == 0 {
		return "0"
	}
	if largest >= 1e9 || largest < 1e-4 {
		digits := int(math.Floor(math.Log10(math.Abs(value))+1e-9)) - power
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', max(digits, 0), 64), "e")
		n, _ := strconv.Atoi(exponent)
		return trueMinus(mantissa + "e" + strconv.Itoa(n))
	}
	text := strconv.FormatFloat(value, 'f', max(-power, 0), 64)
	if largest >= 1e4 && power >= 0 { // Years take no separator.
		for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
			text = text[:i] + "," + text[i:]
		}
	}
	return trueMinus(text)
}

func trueMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }
