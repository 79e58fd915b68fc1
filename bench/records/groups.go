package records

import (
	"errors"

	"github.com/auditgame/auditgame/bench/records/internal/record"
)

// Groups holds a series, a history or a fit for each value of a column, such as
// each firm.
type Groups[T any] struct {
	Column string
	// List is sorted by name.
	List []Group[T]
	// Notes tell how the file was read, once for all.
	Notes []string

	origin
	// read has, by name, what a history's rows showed beside its rounds.
	read map[string]record.Firm
}

// Group is one member of [Groups]. It has either Data or an Err.
type Group[T any] struct {
	Name string
	Data *T
	// Err is the fault in this member's own rows, with its place.
	Err error
}

var errNoColumn = errors.New("name the column that tells the firms apart")

// ReadSeriesBy reads a series for each value of the column by, in one pass. Units
// and the order of dates are settled on all of them together. A row or a cell that
// cannot be read is set aside and named in the warnings, and the rest of its group stands.
func ReadSeriesBy(file File, columns SeriesColumns, by string) (*Groups[Series], error) {
	if by == "" {
		return nil, errNoColumn
	}
	return readSeries(file, columns, by)
}

// ReadHistoryBy is [ReadSeriesBy] for histories.
func ReadHistoryBy(file File, columns HistoryColumns, by string) (*Groups[History], error) {
	if by == "" {
		return nil, errNoColumn
	}
	return readHistories(file, columns, by, record.ReportsAndAudits)
}
