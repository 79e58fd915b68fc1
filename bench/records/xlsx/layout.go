package xlsx

import (
	"cmp"
	"encoding/xml"
	"path"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/internal/tabular"
	"github.com/xuri/excelize/v2"
)

// book is what a workbook's XML says beside the values. excelize would have to hold
// each sheet in memory to tell it.
type book struct {
	// recalculates tells that the writer asks for the formulas to be computed on opening.
	recalculates, from1904 bool
	sheetIDs               map[string]string  // by the sheet's name
	parts                  map[string]string  // by ID
	layouts                map[string]*layout // by part
}

func newBook() book {
	return book{sheetIDs: map[string]string{}, parts: map[string]string{}, layouts: map[string]*layout{}}
}

// layout is that of one sheet. Lines and columns count from 1.
type layout struct {
	hiddenRows []int
	merged     []tabular.Area
	// zeros are the cells whose formula gives 0, and computed the columns where one gives more.
	zeros    []cell
	computed map[int]bool
	current  cell
}

type cell struct{ line, column int }

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isSet(element xml.StartElement, name string) bool {
	value := attribute(element, name)
	return value == "1" || value == "true"
}

func (b *book) noteElement(part string, sheet *layout, element xml.StartElement) {
	switch element.Name.Local {
	case "c":
		sheet.current.column++
		if column, _, err := excelize.CellNameToCoordinates(attribute(element, "r")); err == nil {
			sheet.current.column = column
		}
	case "row":
		line, _ := strconv.Atoi(attribute(element, "r"))
		sheet.current = cell{line: max(line, sheet.current.line+1)}
		if isSet(element, "hidden") {
			sheet.hiddenRows = append(sheet.hiddenRows, sheet.current.line)
		}
	case "mergeCell":
		first, last, _ := strings.Cut(attribute(element, "ref"), ":")
		left, top, firstErr := excelize.CellNameToCoordinates(first)
		right, bottom, lastErr := excelize.CellNameToCoordinates(last)
		if firstErr == nil && lastErr == nil {
			sheet.merged = append(sheet.merged, tabular.Area{Top: top, Bottom: bottom, Left: left - 1, Right: right - 1})
		}
	case "calcPr":
		b.recalculates = isSet(element, "fullCalcOnLoad")
	case "workbookPr":
		b.from1904 = b.from1904 || isSet(element, "date1904")
	case "sheet":
		b.sheetIDs[attribute(element, "name")] = attribute(element, "id")
	case "Relationship":
		if path.Base(part) == "workbook.xml.rels" {
			target := attribute(element, "Target")
			if !path.IsAbs(target) {
				target = path.Join(path.Dir(path.Dir(part)), target)
			}
			b.parts[attribute(element, "Id")] = strings.TrimPrefix(target, "/")
		}
	}
}

func (l *layout) noteResult(result string) {
	if result == "0" {
		l.zeros = append(l.zeros, l.current)
	} else {
		l.computed[l.current.column] = true
	}
}

func (b *book) layoutOf(sheet string) *layout {
	return cmp.Or(b.layouts[b.parts[b.sheetIDs[sheet]]], &layout{})
}

// placeholders returns the columns, by line, in which a writer that computes nothing put a 0.
func (b *book) placeholders(sheet *layout) map[int][]int {
	columns := map[int][]int{}
	for _, zero := range sheet.zeros {
		if b.recalculates && !sheet.computed[zero.column] {
			columns[zero.line] = append(columns[zero.line], zero.column)
		}
	}
	return columns
}
