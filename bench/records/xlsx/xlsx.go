// Package xlsx lets package records read Excel workbooks. Import it for that
// effect alone:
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

	"github.com/auditgame/auditgame/internal/tabular"
)

func init() { tabular.OpenWorkbook = open }

func open(data []byte) (source tabular.Source, err error) {
	defer survive(&err)
	if source.Notes, err = inspect(data); err != nil {
		return source, err
	}
	// With equal limits nothing is unpacked to disk.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped})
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
		source.Grids = append(source.Grids, tabular.Grid{Sheet: name, Hidden: !visible, Rows: func(yield func(tabular.Row, error) bool) {
			readRows(book, name, yield)
		}})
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

func readRows(book *excelize.File, name string, yield func(tabular.Row, error) bool) {
	rows, err := book.Rows(name)
	if err != nil {
		yield(tabular.Row{}, damaged(err))
		return
	}
	defer rows.Close()
	for line := 1; ; line++ {
		cells, more, err := nextRow(rows)
		if !more && err == nil || !yield(tabular.Row{Line: line, Cells: cells}, err) || err != nil {
			return
		}
	}
}

var paddedPercent = regexp.MustCompile(`^(-?[0-9]+\.[0-9]{` + fmt.Sprint(percentDigits) + `})%$`)

func nextRow(rows *excelize.Rows) (cells []string, more bool, err error) {
	defer survive(&err)
	if !rows.Next() {
		return nil, false, rows.Error()
	}
	if cells, err = rows.Columns(); err != nil {
		return nil, false, damaged(err)
	}
	for i, text := range cells {
		if strings.HasSuffix(text, "0%") && paddedPercent.MatchString(text) {
			text = strings.TrimSuffix(strings.TrimRight(text, "0%"), ".") + "%"
		}
		cells[i] = strings.TrimSuffix(text, " 00:00:00")
	}
	return cells, true, nil
}
