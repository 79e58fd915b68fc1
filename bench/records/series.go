package records

import (
	"gonum.org/v1/gonum/floats"

	"cmp"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/tables"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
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

	audience
}

// ReadSeries reads one series, wide or long, and puts it in time order.
func ReadSeries(file File, columns SeriesColumns) (*Series, error) {
	all, err := readSeries(file, columns, "")
	if err == nil {
		err = all.List[0].Err
	}
	if err != nil {
		return nil, err
	}
	all.List[0].Data.Notes = all.Notes
	return all.List[0].Data, nil
}

func readSeries(file File, columns SeriesColumns, by string) (*Groups[Series], error) {
	query, err := file.query(by)
	if err != nil {
		return nil, err
	}
	query.Time, query.Fields = columns.Time, []tabular.Field{
		record.Field(option.Value, columns.Value, tabular.Share, "value", "obs value"),
		record.OptionalField(option.Total, columns.Total),
	}
	t, err := tabular.Read(query)
	if err != nil {
		return nil, err
	}
	value, total := t.Columns[0], t.Columns[1]
	var values, totals []float64
	counted := false
	switch {
	case total != nil:
		values, totals, counted, err = t.Ratio(value, total)
	case file.AddUp != "":
		err = option.AddUp.Errorf("needs the size of each row; name its column with %s", option.Total)
	case value.Unit() == "count" || value.Unit() == "amount":
		err = option.Errorf("%s divides the value by its total; name the column of that with %s",
			option.Scale.Is(value.Unit()), option.Total)
	default:
		values, err = t.Shares(value)
	}
	if err := cmp.Or(err, t.CheckFaults()); err != nil {
		return nil, err
	}
	all := &Groups[Series]{Column: by, origin: file.origin(note.Each(note.Reading, t.Notes))}
	all.Notes = all.notes.Texts()
	for _, g := range t.Groups {
		group := Group[Series]{Name: g.Name, Err: g.Err}
		if g.Err == nil {
			group.Data, group.Err = file.seriesOf(t, g, values, totals, counted)
		}
		all.List = append(all.List, group)
	}
	return all, nil
}

func (f File) seriesOf(t *tabular.Table, g *tabular.Group, values, totals []float64, counted bool) (*Series, error) {
	s := &Series{audience: f.audience}
	var periods []period.Period
	var missing []string
	for from, to := range t.ByPeriod(g) {
		p, value := t.Periods[from], values[from]
		if to > from+1 {
			value = weightedMean(values[from:to], totals[from:to])
		}
		if math.IsNaN(value) {
			missing = append(missing, p.Label)
			continue
		}
		periods, s.Periods, s.Values = append(periods, p), append(s.Periods, p.Label), append(s.Values, value)
		if counted {
			s.Sizes = append(s.Sizes, floats.Sum(totals[from:to]))
		}
	}
	if fault := t.Columns[0].Fault(g.From); periods == nil && fault != nil {
		return nil, fault
	}
	if periods == nil {
		return nil, t.Errorf(t.Columns[0].Cells[g.From], "no period has a value%s", record.CheckAdvice(g, option.Value))
	}
	notes := slices.Concat(record.SetAside(t, g), note.Capped.In(g.Capped), note.NoValue.In(missing), unevenSteps(periods))
	s.Warnings = f.origin(notes).notes.Texts()
	return s, nil
}

// weightedMean is NaN if a part is missing, unless its weight is 0.
func weightedMean(values, weights []float64) float64 {
	sum := 0.0
	for i, weight := range weights {
		if weight != 0 {
			sum += weight * values[i]
		}
	}
	return sum / floats.Sum(weights)
}

func unevenSteps(periods []period.Period) note.List {
	uneven := period.Uneven(periods)
	var steps []string
	for _, i := range uneven {
		steps = append(steps, periods[i-1].Label+" to "+periods[i].Label)
	}
	var longest []period.Period
	start := 0
	for _, end := range append(uneven, len(periods)) {
		if end-start >= len(longest) {
			longest = periods[start:end]
		}
		start = end
	}
	if len(longest) < fewestValues {
		return note.Uneven.In(steps)
	}
	return note.Uneven.In(steps).Remedy("The longest even stretch is %s %s.",
		option.From.Is(longest[0].Label), option.To.Is(longest[len(longest)-1].Label))
}

// Table has a row for each period, with columns period, value and, if known,
// size.
func (s *Series) Table() *frames.Frame {
	columns := []frames.Column{frames.Strings("period", s.Periods), frames.Floats("value", s.Values)}
	if s.Sizes != nil {
		columns = append(columns, frames.Floats("size", s.Sizes).WithDecimals(0))
	}
	return tables.Of(columns...).WithNotes(s.Notes...).WithNotes(s.Warnings...)
}
