package tabular

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
)

// Area is a rectangle of cells. Its lines count from 1, and its columns from 0.
type Area struct{ Top, Bottom, Left, Right int }

// Uncomputed stands in a workbook's grid for the placeholder result of a formula.
const Uncomputed = "#UNCOMPUTED"

const computeRemedy = "open the workbook in a spreadsheet program, recalculate it and save it"

func (t *Table) checkComputed() error {
	for _, c := range t.present() {
		if i := slices.IndexFunc(c.Cells, func(cell Cell) bool { return cell.Text == Uncomputed }); i >= 0 {
			return t.Errorf(c.Cells[i], "this formula was never computed, and its 0 is a placeholder; %s", computeRemedy)
		}
	}
	return nil
}

// from1900 turns a sheet's number for a day into the one that most workbooks have for it.
func (g Grid) from1900(text string) string {
	const daysBetween = 1462
	day, err := strconv.Atoi(text)
	if !g.From1904 || err != nil || !period.Serial(strconv.Itoa(day+daysBetween)) {
		return text
	}
	return strconv.Itoa(day + daysBetween)
}

// columnsRead tests for the columns whose empty cells are taken as empty.
func (h *header) columnsRead(filledDown []string) func(column int) bool {
	read := slices.Concat(h.valueColumns(), h.time, []int{h.by})
	for _, name := range filledDown {
		read = slices.DeleteFunc(read, func(c int) bool { return slices.Contains(h.matches(name), c) })
	}
	return func(column int) bool { return slices.Contains(read, column) }
}

// sheetNotes tell of what a reader of the sheet g sees otherwise than we do.
func sheetNotes(sheets []Grid, g Grid, headerLine int, isRead func(column int) bool) (notes []string) {
	add := func(format string, items []string) {
		if items != nil {
			notes = append(notes, fmt.Sprintf(format, List(items)))
		}
	}
	var unread, merged []string
	for _, other := range sheets {
		if other.Hidden && other.Sheet != g.Sheet {
			unread = append(unread, other.Sheet)
		}
	}
	for _, area := range g.Merged {
		if area.Bottom > headerLine && area.touches(isRead) {
			merged = append(merged, area.lines())
		}
	}
	if g.Hidden {
		add("Read the sheet %s, which is hidden.", quoted([]string{g.Sheet}))
	}
	add("Did not read the hidden sheet %s.", quoted(unread))
	if hidden := lists.Filter(g.HiddenRows, func(line int) bool { return line > headerLine }); hidden != nil {
		add("Hidden rows were read like the rest: line %s.", lists.Map(hidden, strconv.Itoa))
	}
	add("Cells are merged in line %s. Only the first of each has the value, and the others were read as empty.", merged)
	return notes
}

// touches reports whether the area empties a cell of a column that is read.
func (a Area) touches(isRead func(column int) bool) bool {
	for column := a.Left; column <= a.Right; column++ {
		if isRead(column) && (a.Bottom > a.Top || column > a.Left) {
			return true
		}
	}
	return false
}

func (a Area) lines() string {
	if a.Top == a.Bottom {
		return strconv.Itoa(a.Top)
	}
	return fmt.Sprintf("%d to %d", a.Top, a.Bottom)
}
