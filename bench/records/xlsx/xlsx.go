// Package xlsx lets packages records and frames read Excel workbooks. Import it
// for that effect alone:
//
//	import _ "github.com/auditgame/auditgame/bench/records/xlsx"
//
// It stands apart because whatever a notebook imports is linked on every run.
// Cells are read at their stored precision, whatever their format shows.
package xlsx

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

func init() { tabular.OpenWorkbook = open }

func open(data []byte) (source tabular.Source, err error) {
	defer survive(&err)
	contents, err := inspect(data)
	if err != nil {
		return source, err
	}
	if contents.unsaved > 0 {
		source.Notes = []option.Text{option.Textf("%d formulas have no saved result and were read as empty; "+
			"to compute them, open the workbook and save it.", contents.unsaved)}
	}
	// With equal limits nothing is unpacked to disk.
	limits := excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped}
	book, err := excelize.OpenReader(bytes.NewReader(data), limits)
	if err != nil {
		return source, damaged(err)
	}
	if err := simplifyFormats(book); err != nil {
		return source, damaged(err)
	}
	for _, name := range book.GetSheetList() {
		visible, err := book.GetSheetVisible(name)
		if err != nil {
			return source, damaged(err)
		}
		sheet := contents.layoutOf(name)
		placeholders := contents.placeholders(sheet)
		grid := tabular.Grid{
			Sheet: name, Hidden: !visible, Typed: contents.typed,
			From1904: contents.from1904, HiddenRows: sheet.hiddenRows, Merged: sheet.merged,
			Rows: func(yield func(tabular.Row, error) bool) { readRows(book, name, placeholders, yield) },
		}
		source.Grids = append(source.Grids, grid)
	}
	if source.Grids == nil {
		return source, damaged(errors.New("it has no worksheet"))
	}
	return source, nil
}

func damaged(cause error) error {
	return fmt.Errorf("not a readable .xlsx workbook (%w); save it again as .xlsx, or as CSV", cause)
}

// survive turns excelize's panics on malformed workbooks into errors.
func survive(err *error) {
	if r := recover(); r != nil {
		*err = damaged(fmt.Errorf("%v", r))
	}
}

func readRows(book *excelize.File, name string, placeholders map[int][]int, yield func(tabular.Row, error) bool) {
	rows, err := book.Rows(name)
	if err != nil {
		yield(tabular.Row{}, damaged(err))
		return
	}
	defer rows.Close()
	for line := 1; ; line++ {
		cells, more, err := nextRow(rows)
		for _, column := range placeholders[line] {
			if column <= len(cells) {
				cells[column-1] = tabular.Uncomputed
			}
		}
		if !more && err == nil || !yield(tabular.Row{Line: line, Cells: cells}, err) || err != nil {
			return
		}
	}
}

// padded is a number in one of our own formats: what to keep, and its sign.
var padded = regexp.MustCompile(`^(-?[0-9]+\.(?:[0-9]{6}|[0-9]{` + fmt.Sprint(percentDigits) + `}))([%‰$])$`)

// unpad removes the zeros that our own formats add.
func unpad(text string) string {
	if !strings.HasSuffix(text, "%") && !strings.HasSuffix(text, "$") && !strings.HasSuffix(text, "‰") {
		return text
	}
	match := padded.FindStringSubmatch(text)
	if match == nil {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(match[1], "0"), ".") + match[2]
}

func nextRow(rows *excelize.Rows) (cells []string, more bool, err error) {
	defer survive(&err)
	if !rows.Next() {
		return nil, false, rows.Error()
	}
	if cells, err = rows.Columns(); err != nil {
		return nil, false, damaged(err)
	}
	for i, text := range cells {
		cells[i] = strings.TrimSuffix(unpad(text), " 00:00:00")
	}
	return cells, true, nil
}
