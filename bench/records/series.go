package records

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/tabular"
)

// SeriesColumns names the columns of a published series. A column may also be named
// by its position, as "#3". Where a row or a sub-column holds each series, Value and
// Total name those instead.
type SeriesColumns struct {
	// Time is one column, or several such as year and quarter. If it is empty,
	// usual names are tried: period, date, year and quarter, and so on.
	Time []string
	// Value holds a share or, with Total, a count. It defaults to "value".
	Value string
	// Total, if not empty, holds the count or amount that Value is part of.
	Total string
}

// Series is a share observed over time.
type Series struct {
	// Periods and Values are in time order.
	Periods []string
	Values  []float64
	// Sizes holds the number of items behind each value, or is nil.
	Sizes []float64
	// Notes tell how the file was read: an encoding assumed, a total passed over.
	Notes []string
	// Warnings tell of missing values and gaps in time.
	Warnings []string
}

// ReadSeries reads one series, wide or long, and puts it in time order.
func ReadSeries(file File, columns SeriesColumns) (*Series, error) {
	s, notes, err := only(readSeries(file, columns, ""))
	if err != nil {
		return nil, err
	}
	s.Notes = notes
	return s, nil
}

func readSeries(file File, columns SeriesColumns, by string) (*Groups[Series], error) {
	t, err := file.read(by, columns.Time,
		field(option.Value, columns.Value, tabular.Share, "value", "obs value"),
		optionalField(option.Total, columns.Total))
	if err != nil {
		return nil, err
	}
	value, total := t.Columns[0], t.Columns[1]
	var values, sizes []float64
	switch {
	case total != nil:
		values, sizes, err = t.Ratio(value, total)
	case value.Unit() == "count" || value.Unit() == "amount":
		err = fmt.Errorf("%s divides the value by its total; name the column of that with %s",
			option.Scale.Is(value.Unit()), option.Total)
	default:
		values, err = t.Shares(value)
	}
	if err := cmp.Or(err, t.CheckFaults()); err != nil {
		return nil, err
	}
	return groupsOf(t, by, func(g *tabular.Group) (*Series, error) { return seriesOf(t, g, values, sizes) }), nil
}

func seriesOf(t *tabular.Table, g *tabular.Group, values, sizes []float64) (*Series, error) {
	s := &Series{}
	var periods []period.Period
	var missing []string
	for i := g.From; i < g.To; i++ {
		p := t.Periods[i]
		if math.IsNaN(values[i]) {
			missing = append(missing, p.Label)
			continue
		}
		periods, s.Periods, s.Values = append(periods, p), append(s.Periods, p.Label), append(s.Values, values[i])
		if sizes != nil {
			s.Sizes = append(s.Sizes, sizes[i])
		}
	}
	if fault := t.Columns[0].Fault(g.From); periods == nil && fault != nil {
		return nil, fault
	}
	if periods == nil {
		return nil, t.Errorf(t.Columns[0].Cells[g.From], "no period has a value%s", checkAdvice(g, option.Value))
	}
	s.Warnings = slices.Concat(setAside(t, g), listed("Above 100%, and taken as 100%", g.Capped),
		listed("Left out for want of a value", missing), gapWarning(periods))
	return s, nil
}

func gapWarning(periods []period.Period) []string {
	uneven := period.Uneven(periods)
	if uneven == nil {
		return nil
	}
	var steps []string
	for _, i := range uneven {
		steps = append(steps, periods[i-1].Label+" to "+periods[i].Label)
	}
	warning := fmt.Sprintf("There are gaps or uneven steps in time: %s. Each counts as one round, "+
		"which can distort sigma.",
		tabular.List(steps))
	var longest []period.Period
	start := 0
	for _, end := range append(uneven, len(periods)) {
		if end-start >= len(longest) {
			longest = periods[start:end]
		}
		start = end
	}
	if len(longest) >= fewestValues {
		warning += fmt.Sprintf(" The longest even stretch is %s %s.",
			option.From.Is(longest[0].Label), option.To.Is(longest[len(longest)-1].Label))
	}
	return []string{warning}
}

// Table has a row for each period, with columns period, value and, if known,
// size.
func (s *Series) Table() *frames.Frame {
	columns := []frames.Column{frames.Strings("period", s.Periods), frames.Floats("value", s.Values)}
	if s.Sizes != nil {
		columns = append(columns, frames.Floats("size", s.Sizes).WithDecimals(0))
	}
	return table(columns...).WithNotes(s.Notes...).WithNotes(s.Warnings...)
}

// table shows the fault of a value that a caller has put together wrongly, since
// a Table method has no error to return.
func table(columns ...frames.Column) *frames.Frame {
	f, err := frames.New(columns...)
	if err != nil {
		return new(frames.Frame).WithNotes(err.Error())
	}
	return f
}
