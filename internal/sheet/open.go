package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/auditgame/auditgame/internal/charset"
	"github.com/auditgame/auditgame/internal/suggest"
)

// Source is an opened file.
type Source struct {
	Grids []Grid
	Notes []string
}

// OpenWorkbook is set during initialisation by the package that reads xlsx, so
// that programs without workbooks do not link it.
var OpenWorkbook func(data []byte) (Source, error)

func open(q Query) (Source, error) {
	data, err := readFile(q.Path)
	if err != nil {
		return Source{}, err
	}
	var source Source
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		source, err = openSheets(data, q.Sheet)
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		err = errors.New("this is an old .xls workbook or one with a password; save it as .xlsx without a password, or as CSV")
	case q.Sheet != "":
		err = errors.New("this is a text file, which has no sheets; leave out --sheet")
	default:
		source, err = openText(data, q.Encoding)
	}
	if err != nil {
		return Source{}, fmt.Errorf("%s: %w", q.Path, err)
	}
	return source, nil
}

func readFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	var data bytes.Buffer
	if info.Size() <= MaxFileBytes { // A pipe has no size, hence the second limit.
		data.Grow(int(info.Size()) + bytes.MinRead)
		if _, err := data.ReadFrom(io.LimitReader(f, MaxFileBytes+1)); err != nil {
			return nil, err
		}
	}
	if max(info.Size(), int64(data.Len())) > MaxFileBytes {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB; keep only the rows that you need", path, MaxFileBytes>>20)
	}
	return data.Bytes(), nil
}

func openSheets(data []byte, name string) (Source, error) {
	if OpenWorkbook == nil {
		return Source{}, errors.New(`to read a workbook, add: import _ "github.com/auditgame/auditgame/bench/records/xlsx"`)
	}
	source, err := OpenWorkbook(data)
	if err != nil || name == "" {
		return source, err
	}
	var names []string
	for _, g := range source.Grids {
		names = append(names, g.Sheet)
	}
	i := slices.IndexFunc(names, func(sheet string) bool { return fold(tidy(sheet)) == fold(tidy(name)) })
	if i < 0 {
		return Source{}, suggest.Unknown("sheet", name, names)
	}
	source.Grids = source.Grids[i : i+1]
	return source, nil
}

func openText(data []byte, encoding string) (Source, error) {
	var source Source
	if encoding == "" && charset.Guessed(data) {
		source.Notes = []string{"The file is not UTF-8 and was read as " + charset.Fallback + ". If names look wrong, give --encoding."}
	}
	text, err := charset.Decode(data, encoding)
	if err != nil {
		return Source{}, err
	}
	for _, separator := range []byte(",;\t|") {
		source.Grids = append(source.Grids, Grid{Rows: splitRows(text, separator), separator: separator})
	}
	return source, nil
}
