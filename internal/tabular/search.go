package tabular

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

func (h *header) betterThan(other *header) bool {
	if other == nil {
		return true
	}
	if (h.fault == nil) != (other.fault == nil) {
		return h.fault == nil
	}
	return cmp.Or(cmp.Compare(h.found, other.found), cmp.Compare(h.filled(), other.filled())) > 0
}

// findHeader returns the first rows with every wanted column, else a row of
// periods, else the nearest miss with its fault. It is nil for an empty grid.
func (r request) findHeader(g Grid) *header {
	top, faultLine, fault := g.top()
	if h := r.headerByPosition(top); h != nil && top != nil {
		return h
	}
	var best, sideways *header
	widest, lastFound := 0, -deepestHeader
	for i, row := range top[:min(len(top), headerRows+1)] {
		h := r.matchDown(top[i : i+1])
		if h.found > 0 {
			lastFound = i
		}
		if i-lastFound < deepestHeader {
			h = r.withRowsAbove(h, top, i)
		}
		h.titles = top[:i+1-len(h.rows)]
		if h.fault == nil {
			return r.withRowsBelow(h, top, i)
		}
		if h.betterThan(best) {
			best = h
		}
		if sideways == nil && row.filled() > widest {
			widest = row.filled()
			sideways = r.matchAcross(top, i)
		}
	}
	// Names among a row of periods and its sub-headings are those of sub-columns.
	within := sideways != nil && best.Line >= sideways.rows[0].Line && best.Line <= sideways.Line
	switch {
	case fault != nil && (best == nil || best.found == 0):
		return &header{Row: Row{Line: faultLine}, fault: fault, keysFault: fault}
	case within || sideways != nil && best.found <= sideways.found:
		return sideways
	}
	return best
}

// withRowsAbove adds to h, which is row i alone, the rows above it that mend its fault.
func (r request) withRowsAbove(h *header, top []Row, i int) *header {
	for first := i - 1; h.fault != nil && first >= max(i+1-deepestHeader, 0); first-- {
		if isTitle(top[first]) || !isHeading(top[i]) || !isHeading(top[first]) {
			break
		}
		taller := r.matchDown(top[first : i+1])
		_, missing := h.fault.(missingName) //nolint:errorlint // It is never wrapped here.
		if taller.fault == nil || taller.found > h.found || taller.found == h.found && !missing {
			h = taller
		}
	}
	return h
}

// withRowsBelow adds to a header that ends in row i any sub-headings or units
// that stand under its fields.
func (r request) withRowsBelow(h *header, top []Row, i int) *header {
	first, last := i+1-len(h.rows), i
	for last+1 < len(top) && last+1-first < deepestHeader && h.continuesIn(top[last+1]) {
		last++
	}
	if last == i {
		return h
	}
	taller := r.matchDown(top[first : last+1])
	taller.titles = h.titles
	return taller
}

func (h *header) continuesIn(row Row) bool {
	underField := slices.ContainsFunc(h.valueColumns(), func(c int) bool { return isWords(row.cell(c)) })
	hasPeriod := slices.ContainsFunc(h.time, func(c int) bool { return period.Plausible(row.cell(c)) })
	namedByFile := slices.Contains(h.time, fromFileName) && row.cell(0) != ""
	return underField && !hasPeriod && !namedByFile && isHeading(row) && !isRemark(row) && !h.repeatedIn(row)
}

// isHeading reports whether a row holds no number and no period, as far as its
// first cells show.
func isHeading(row Row) bool {
	const mostTested = 200
	return !slices.ContainsFunc(row.Cells[:min(len(row.Cells), mostTested)], func(text string) bool {
		return strings.ContainsAny(text, "0123456789") && (isNumber(text) || period.Dated(text))
	})
}

// headerByPosition serves a query that names no column but by its position. The
// header is then whatever stands just above the first period, or nothing.
func (r request) headerByPosition(top []Row) *header {
	names := slices.Clone(r.Time)
	for _, f := range r.Fields {
		if !f.Optional {
			names = append(names, f.Names...)
		}
	}
	width := 0
	for _, name := range names {
		column, ok := position(name)
		if !ok || len(r.Time) == 0 {
			return nil
		}
		width = max(width, column+1)
	}
	for i, row := range top {
		hasPeriod := slices.ContainsFunc(r.Time, func(name string) bool {
			column, _ := position(name)
			return period.Plausible(row.cell(column))
		})
		if len(row.Cells) < width || !hasPeriod {
			continue
		}
		first := i
		for first > max(i-deepestHeader, 0) && isHeading(top[first-1]) && !isTitle(top[first-1]) {
			first--
		}
		blank := Row{Line: row.Line - 1, Cells: make([]string, len(row.Cells))}
		rows := []Row{blank}
		if first < i {
			rows = top[first:i]
		}
		h := r.matchDown(rows)
		h.titles = top[:first]
		return h
	}
	fault := option.Errorf("no row of at least %d columns has a period in column %s; check %s",
		width, List(r.Time), option.Time)
	return &header{fault: fault, keysFault: fault}
}

// isTitle reports whether a row holds one text, in its first cell.
func isTitle(row Row) bool { return row.filled() == 1 && row.cell(0) != "" }

// chooseGrid takes the separator or sheet under which the wanted columns appear.
// If there are several such sheets it returns their names.
func (r request) chooseGrid(grids []Grid) (grid Grid, best *header, rivals []string) {
	// A hidden sheet is a last resort.
	grids = slices.Concat(
		slices.DeleteFunc(slices.Clone(grids), func(g Grid) bool { return g.Hidden }),
		slices.DeleteFunc(slices.Clone(grids), func(g Grid) bool { return !g.Hidden }))
	var down, sideways []string
	for _, g := range grids {
		if g.Hidden && len(down)+len(sideways) > 0 {
			break
		}
		if _, line, fault := g.top(); errors.Is(fault, errTooWide) && g.Sheet == "" && best == nil {
			return g, &header{Row: Row{Line: line}, fault: fault}, nil
		}
		h := r.findHeader(g)
		if h != nil && h.fault != nil && h.keysFault == nil && h.across == nil {
			h = r.withFieldsInRows(g, h)
		}
		if h == nil {
			continue
		}
		if h.betterThan(best) {
			grid, best = g, h
		}
		switch {
		case h.fault != nil:
		case h.across != nil:
			sideways = append(sideways, g.Sheet)
		case g.Sheet == "":
			return g, h, nil
		default:
			down = append(down, g.Sheet)
		}
	}
	if best != nil && best.across != nil {
		down = sideways
	}
	if len(down) > 1 && grid.Sheet != "" {
		rivals = down
	}
	return grid, best, rivals
}
