package records

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Fitted is the paper's random walk fitted to a series.
type Fitted struct {
	Rounds int
	// M0 is where the simulated truth starts: the first value or, if Latest, the last.
	M0     float64
	Latest bool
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
		return nil, option.Errorf("sigma needs at least %d periods with a value, and the series has %d; select more rows",
			fewestValues, len(s.Values))
	case len(s.Periods) != len(s.Values) || s.Sizes != nil && len(s.Sizes) != len(s.Values):
		return nil, option.Errorf("the series has %d values, but %d periods and %d sizes",
			len(s.Values), len(s.Periods), len(s.Sizes))
	}
	steps := make([]float64, len(s.Values)-1)
	for i, v := range s.Values {
		if !record.IsShare(v) {
			return nil, option.Errorf("the value of %s is %v, not a share from 0 to 1", s.Periods[i], v)
		}
		if i > 0 {
			steps[i-1] = v - s.Values[i-1]
		}
	}
	e := &Fitted{Rounds: len(s.Values), M0: s.Values[0], Size: record.MedianSize(s.Sizes)}
	e.periods, e.values = slices.Clone(s.Periods), slices.Clone(s.Values)
	e.Trend, e.Sigma = stat.MeanStdDev(steps, nil)
	e.Warnings = slices.Concat(s.Notes, s.Warnings)
	for _, doubt := range []option.Text{e.trendWarning(), e.boundWarning(), e.lengthWarning(), e.sizeWarning(), e.scaleWarning()} {
		if text := doubt.For(option.ReaderOf(s)); text != "" {
			e.Warnings = append(e.Warnings, text)
		}
	}
	return e, nil
}

// FromLatest returns a copy of e whose simulated truth starts from the series'
// last value, and so describes the periods to come.
func (e *Fitted) FromLatest() *Fitted {
	next := *e
	if len(e.values) > 0 {
		next.M0, next.Latest = e.values[len(e.values)-1], true
	}
	return &next
}

// Table has one row, with columns rounds, m0, sigma, trend and size, and the
// warnings as notes.
func (e *Fitted) Table() *frames.Frame {
	decimals := e.decimals()
	f := tables.Of(
		frames.Ints("rounds", []int{e.Rounds}),
		upToDecimals(decimals, "m0", e.M0),
		upToDecimals(decimals, "sigma", e.Sigma),
		upToDecimals(decimals, "trend", e.Trend),
		frames.Ints("size", []int{e.Size}).WithMissing(func(int) bool { return e.Size == 0 }),
	).WithNotes(e.Warnings...)
	if len(e.periods) == 0 {
		return f
	}
	title := fmt.Sprintf("A random walk fitted to %s through %s", e.periods[0], e.periods[len(e.periods)-1])
	if e.Latest {
		title += ", starting from the latest value"
	}
	return f.WithTitle(title)
}

// decimals keep the digits of a rare event's level and of its steps.
func (e *Fitted) decimals() int {
	const usual, most = 6, 15
	decimals := usual
	if e.scale() < 1 {
		decimals = max(decimals, rounding.FirstPlace(e.room())+3)
	}
	if e.Sigma > negligibleStep {
		decimals = max(decimals, rounding.FirstPlace(e.Sigma)+2)
	}
	return min(decimals, most)
}

// MarshalJSON gives rounds, m0, sigma, trend, size (null if unknown), warnings,
// and the series as periods and values. After [Fitted.FromLatest], start is "latest".
func (e *Fitted) MarshalJSON() ([]byte, error) { return json.Marshal(e.asJSON()) }

type fittedJSON struct {
	Rounds   int       `json:"rounds"`
	M0       float64   `json:"m0"`
	Start    string    `json:"start,omitempty"`
	Sigma    float64   `json:"sigma"`
	Trend    float64   `json:"trend"`
	Size     *int      `json:"size"`
	Warnings []string  `json:"warnings"`
	Periods  []string  `json:"periods"`
	Values   []float64 `json:"values"`
}

func (e *Fitted) asJSON() *fittedJSON {
	out := &fittedJSON{
		Rounds: e.Rounds, M0: e.M0, Sigma: e.Sigma, Trend: e.Trend,
		Warnings: append([]string{}, e.Warnings...), Periods: e.periods, Values: e.values,
	}
	if e.Size > 0 {
		out.Size = &e.Size
	}
	if e.Latest {
		out.Start = "latest"
	}
	return out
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
