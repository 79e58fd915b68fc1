package records

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/frames"
)

// Fitted is the paper's random walk fitted to a series.
type Fitted struct {
	Rounds int
	// M0 is the first value.
	M0 float64
	// Sigma and Trend are the sample deviation and the mean of the steps.
	Sigma, Trend float64
	// Size is the median number of items behind a value, or 0 if unknown.
	Size int
	// Warnings are the series' notes and warnings, and tell where the model fits it badly.
	Warnings []string

	periods []string
	values  []float64
}

// fewestValues give two steps, and so a deviation.
const fewestValues = 3

// Fit estimates the environment from a series of at least three values. It takes
// them for the truth, which a published series need not be.
func Fit(s *Series) (*Fitted, error) {
	switch {
	case s == nil:
		return nil, errors.New("there is no series to fit")
	case len(s.Values) < fewestValues:
		return nil, fmt.Errorf("sigma needs at least 3 periods with a value, and the series has %d; select more rows", len(s.Values))
	case len(s.Periods) != len(s.Values) || s.Sizes != nil && len(s.Sizes) != len(s.Values):
		return nil, fmt.Errorf("the series has %d values, but %d periods and %d sizes", len(s.Values), len(s.Periods), len(s.Sizes))
	}
	steps := make([]float64, len(s.Values)-1)
	for i, v := range s.Values {
		if !isShare(v) {
			return nil, fmt.Errorf("the value of %s is %v, not a share from 0 to 1", s.Periods[i], v)
		}
		if i > 0 {
			steps[i-1] = v - s.Values[i-1]
		}
	}
	e := &Fitted{Rounds: len(s.Values), M0: s.Values[0], Size: medianSize(s.Sizes), periods: slices.Clone(s.Periods), values: slices.Clone(s.Values)}
	e.Trend, e.Sigma = stat.MeanStdDev(steps, nil)
	e.Warnings = slices.Concat(s.Notes, s.Warnings)
	for _, warning := range []string{e.trendWarning(), e.boundWarning(), e.lengthWarning(), e.sizeWarning()} {
		if warning != "" {
			e.Warnings = append(e.Warnings, warning)
		}
	}
	return e, nil
}

func medianSize(sizes []float64) int {
	known := slices.DeleteFunc(slices.Clone(sizes), func(n float64) bool { return !(n > 0 && n <= 1e15) })
	if len(known) == 0 {
		return 0
	}
	slices.Sort(known)
	return max(int(math.Round((known[(len(known)-1)/2]+known[len(known)/2])/2)), 1)
}

func (e *Fitted) trendWarning() string {
	const negligible = 1e-12
	switch se := e.Sigma / math.Sqrt(float64(e.Rounds-1)); {
	case math.Abs(e.Trend) > max(2*se, negligible):
		return fmt.Sprintf("The series has a trend of %+.2g a round (standard error %.2g), which the paper's walk lacks; use --truth trend, resample or replay.", e.Trend, se)
	case e.Sigma < negligible:
		return "The series never moves, so a delayed report looks honest; its values may be too coarsely rounded."
	}
	return ""
}

func (e *Fitted) boundWarning() string {
	room := min(slices.Min(e.values), 1-slices.Max(e.values))
	if room > max(0.05, 2*e.Sigma) {
		return ""
	}
	return fmt.Sprintf("The series comes near 0 or 1 (within %.2g), where simulated paths are clipped and the Wald band is unsound; "+
		"use --truth replay, and the wilson or exact rule.", room)
}

func (e *Fitted) lengthWarning() string {
	if e.Rounds >= 10 {
		return ""
	}
	// The steps' sum of squares is chi-squared if they are normal and independent.
	freedom := float64(e.Rounds - 2)
	bound := func(p float64) float64 { return e.Sigma * math.Sqrt(freedom/(2*mathext.GammaIncRegInv(freedom/2, p))) }
	return fmt.Sprintf("With so few rounds (%d), sigma could be anywhere from %.2g to %.2g (95%% interval); try more than one value.", e.Rounds, bound(0.975), bound(0.025))
}

func (e *Fitted) sizeWarning() string {
	if e.Size == 0 {
		return ""
	}
	variance := wald.Variance(stat.Mean(e.values, nil), e.Size)
	switch noise := math.Sqrt(2 * variance); {
	case e.Sigma > 0 && noise > e.Sigma/math.Sqrt2:
		return fmt.Sprintf("At a size of %d, sampling noise alone would give steps of about %.2g, so sigma overstates how far the truth moves.", e.Size, noise)
	case wald.Z*math.Sqrt(variance) < negligibleBand:
		return fmt.Sprintf("At a size of %d the Wald band all but vanishes, and mere rounding is flagged; "+
			"set detection_epsilon in the config, or env.reference_n to the audit's own sample size.", e.Size)
	}
	return ""
}

// Table has one row, with columns rounds, m0, sigma, trend and size, and the
// warnings as notes.
func (e *Fitted) Table() *frames.Frame {
	f := table(
		frames.Ints("rounds", []int{e.Rounds}),
		frames.Floats("m0", []float64{e.M0}).WithDecimals(6),
		frames.Floats("sigma", []float64{e.Sigma}).WithDecimals(6),
		frames.Floats("trend", []float64{e.Trend}).WithDecimals(6),
		frames.Ints("size", []int{e.Size}).WithMissing(func(int) bool { return e.Size == 0 }),
	).WithNotes(e.Warnings...)
	if len(e.periods) == 0 {
		return f
	}
	return f.WithTitle(fmt.Sprintf("A random walk fitted to %s through %s", e.periods[0], e.periods[len(e.periods)-1]))
}

// MarshalJSON gives rounds, m0, sigma, trend, size (null if unknown), warnings,
// and the series as periods and values.
func (e *Fitted) MarshalJSON() ([]byte, error) {
	var size *int
	if e.Size > 0 {
		size = &e.Size
	}
	return json.Marshal(struct {
		Rounds   int       `json:"rounds"`
		M0       float64   `json:"m0"`
		Sigma    float64   `json:"sigma"`
		Trend    float64   `json:"trend"`
		Size     *int      `json:"size"`
		Warnings []string  `json:"warnings"`
		Periods  []string  `json:"periods"`
		Values   []float64 `json:"values"`
	}{e.Rounds, e.M0, e.Sigma, e.Trend, size, append([]string{}, e.Warnings...), e.periods, e.values})
}
