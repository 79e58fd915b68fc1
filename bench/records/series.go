package records

import (
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/sheet"
)

// SeriesColumns names the columns of a published series. Where the periods run
// across the header, Value and Total name rows instead.
type SeriesColumns struct {
	// Time is one column, or several such as year and quarter. If it is empty,
	// usual names are tried: period, date, year and quarter, and so on.
	Time []string
	// Value holds a share or, with Total, a count. It defaults to "value".
	Value string
	// Total, if not empty, holds the count that Value is part of.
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
	t, err := file.read(columns.Time, field("--value", columns.Value, false, "value"), field("--total", columns.Total, true))
	if err != nil {
		return nil, err
	}
	values, sizes, err := sharesAndSizes(t, t.Columns[0], t.Columns[1])
	if err != nil {
		return nil, err
	}
	s := &Series{Notes: t.Notes}
	var periods []period.Period
	var missing []string
	for i, p := range t.Periods {
		if math.IsNaN(values[i]) {
			missing = append(missing, p.Label)
			continue
		}
		periods, s.Periods, s.Values = append(periods, p), append(s.Periods, p.Label), append(s.Values, values[i])
		if sizes != nil {
			s.Sizes = append(s.Sizes, sizes[i])
		}
	}
	if periods == nil {
		return nil, t.Errorf(t.Columns[0].Cells[0], "no selected row has a value; check --value and --where")
	}
	s.Warnings = slices.Concat(listed("Left out for want of a value", missing), gapWarning(periods))
	return s, nil
}

func sharesAndSizes(t *sheet.Table, value, total *sheet.Column) (shares, sizes []float64, err error) {
	if total != nil {
		if sizes, err = t.Counts(total); err != nil {
			return nil, nil, err
		}
	}
	if total == nil || t.HoldsShares(value) {
		if total != nil {
			t.Notes = append(t.Notes, fmt.Sprintf("%q holds shares already, so %q gives only their size.", value.Name, total.Name))
		}
		shares, err = t.Shares(value)
		return shares, sizes, err
	}
	if shares, err = t.Counts(value); err != nil {
		return nil, nil, err
	}
	for i, part := range shares {
		if part > sizes[i] {
			return nil, nil, t.Errorf(value.Cells[i], "in %s, %s of %s is a share above 1; check that --total names what this column is part of, "+
				"or leave the row out with --where COLUMN!=VALUE", t.Periods[i].Label, plain(part), plain(sizes[i]))
		}
		shares[i] = part / sizes[i] // 0 of 0 is missing.
	}
	return shares, sizes, nil
}

func gapWarning(periods []period.Period) []string {
	var steps []string
	for _, i := range period.Uneven(periods) {
		steps = append(steps, periods[i-1].Label+" to "+periods[i].Label)
	}
	if steps == nil {
		return nil
	}
	return []string{fmt.Sprintf("There are gaps or uneven steps in time: %s. Each counts as one round, which can distort sigma; "+
		"select an evenly spaced stretch with --where.", sheet.List(steps))}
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
