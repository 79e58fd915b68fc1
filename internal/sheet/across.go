package sheet

import (
	"slices"

	"github.com/auditgame/auditgame/internal/period"
)

// readAcross reads a series with one column for each period. A field then
// names a row, by any of its labels.
func (t *Table) readAcross(h *header, rows []selected) error {
	texts := make([]string, len(h.across))
	for i, c := range h.across {
		texts[i] = h.Cells[c]
	}
	periods, fault := period.Parse(texts, t.query.DateOrder)
	if fault != nil {
		return t.Errorf(h.at(h.Row, h.across[fault.Index]), "%w", fault)
	}
	order, clash := timeOrder(periods)
	if clash != nil {
		return t.Errorf(h.at(h.Row, h.across[clash[1]]), "the period overlaps that of column %q; remove one of the two", texts[clash[0]])
	}
	for _, i := range order {
		t.Periods = append(t.Periods, periods[i])
	}
	t.Columns = make([]*Column, len(t.query.Fields))
	labels, owners := h.rowLabels(rows)
	for f, field := range t.query.Fields {
		row, name, err := t.findRow(h, rows, labels, owners, field)
		if err != nil {
			return err
		}
		if row == nil {
			continue
		}
		t.Columns[f] = &Column{Name: name}
		for _, i := range order {
			t.Columns[f].Cells = append(t.Columns[f].Cells, h.at(*row, h.across[i]))
		}
	}
	return nil
}

// rowLabels gathers the cells outside the period columns, as the header that
// the table would have if turned, with the row that each came from.
func (h *header) rowLabels(rows []selected) (labels *header, owners []int) {
	var texts []string
	for r, row := range rows {
		for c, text := range row.Cells {
			if _, isPeriod := slices.BinarySearch(h.across, c); !isPeriod && text != "" && len(texts) < 10*MaxPeriods {
				texts, owners = append(texts, text), append(owners, r)
			}
		}
	}
	return newHeader(Row{Cells: texts}), owners
}

func (t *Table) findRow(h *header, rows []selected, labels *header, owners []int, f Field) (*Row, string, error) {
	for _, name := range f.Names {
		found := labels.matches(name)
		if found == nil {
			continue
		}
		first, last := &rows[owners[found[0]]].Row, &rows[owners[found[len(found)-1]]].Row
		if first != last {
			return nil, "", t.Errorf(Cell{Line: last.Line}, "%q also names line %d; %s", name, first.Line, h.tellApart(*first, *last, h.across))
		}
		return first, labels.Cells[found[0]], nil
	}
	switch {
	case f.Optional:
		return nil, "", nil
	case nameKey(f.Names[0]) != "value":
		return nil, "", t.Errorf(Cell{}, "the periods run across line %d, so a row holds each series: %w", h.Line, missingName{f, "row", labels.Cells})
	}
	// Nothing names the row, so the filter must have left just one.
	rows = slices.DeleteFunc(slices.Clone(rows), func(r selected) bool { return isRemark(r.Row) || !hasNumber(r.Row, h.across) })
	switch len(rows) {
	case 0:
		return nil, "", t.Errorf(Cell{Line: h.Line}, "no row has a number below these periods")
	case 1:
		return &rows[0].Row, "value", nil
	}
	return nil, "", t.Errorf(Cell{Line: rows[1].Line}, "line %d holds a series too; %s", rows[0].Line, h.tellApart(rows[0].Row, rows[1].Row, h.across))
}
