package records

import (
	"errors"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// Groups holds a series, a history or a fit for each value of a column, such as
// each firm.
type Groups[T any] struct {
	Column string
	// List is sorted by name.
	List []Group[T]
	// Notes tell how the file was read, once for all.
	Notes []string

	// blank has, by name, the periods of a history's rows with neither report nor reference.
	blank map[string][]string
	// spellings has, by name, the ways in which the rows write it.
	spellings map[string][]string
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
	return readHistory(file, columns, by)
}

func groupsOf[T any](t *tabular.Table, by string, build func(*tabular.Group) (*T, error)) *Groups[T] {
	groups := &Groups[T]{Column: by, Notes: t.Notes}
	for _, g := range t.Groups {
		group := Group[T]{Name: g.Name, Err: g.Err}
		if g.Err == nil {
			group.Data, group.Err = build(g)
		}
		groups.List = append(groups.List, group)
	}
	return groups
}

// only unpacks the one group of a file that was not split by a column.
func only[T any](groups *Groups[T], err error) (data *T, notes []string, fault error) {
	if err != nil {
		return nil, nil, err
	}
	return groups.List[0].Data, groups.Notes, groups.List[0].Err
}

// checkAdvice says what to check if a series is empty. One of many may just be so.
func checkAdvice(g *tabular.Group, namedBy option.Option) string {
	if g.Name != "" {
		return ""
	}
	return fmt.Sprintf("; check %s and %s", namedBy, option.Where)
}

const setAsideLead = "Set aside: "

// setAside names the group's rows and cells that could not be read.
func setAside(t *tabular.Table, g *tabular.Group) []string {
	const mostNamed = 3
	faults := lists.Map(g.SetAside, func(f tabular.Fault) error { return f.Err })
	for row := g.From; row < g.To; row++ {
		for _, c := range t.Columns {
			if fault := c.Fault(row); fault != nil {
				faults = append(faults, fault)
			}
		}
	}
	notes := slices.Compact(lists.Map(faults, func(fault error) string { return setAsideLead + fault.Error() + "." }))
	if len(notes) > mostNamed {
		return append(notes[:mostNamed], fmt.Sprintf("%s%d more rows or cells.", setAsideLead, len(notes)-mostNamed))
	}
	return notes
}
