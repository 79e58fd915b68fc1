package tabular

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/charset"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/suggest"
)

// Source is an opened file.
type Source struct {
	Grids []Grid
	Notes []option.Text
}

// OpenWorkbook is set during initialisation by the package that reads xlsx, so
// that programs without workbooks do not link it.
var OpenWorkbook func(data []byte) (Source, error)

// openFile opens one of the query's files and finds its header.
func (t *Table) openFile(path string, filter []condition) (*file, error) {
	q, several := t.query, len(t.query.More) > 0
	source, err := t.open(path)
	if err != nil {
		return nil, err
	}
	f := &file{path: path, namePeriod: periodOfName(path)}
	for _, note := range source.Notes {
		t.notef(f, "%s", note)
	}
	r := request{Query: q, filter: filter, dated: f.namePeriod != ""}
	r.Fields = q.fieldsIn(path)
	grid, h, rivals := r.chooseGrid(source.Grids)
	if several && h != nil && h.fault != nil {
		r.partial = true
		grid, h, rivals = r.chooseGrid(source.Grids)
	}
	if h != nil && h.keysFault != nil && q.By != "" && len(q.Time) == 0 && !several {
		r.undated = true
		if otherGrid, other, otherRivals := r.chooseGrid(source.Grids); other.fault == nil && other.across == nil {
			other.undated = h.fault
			grid, h, rivals = otherGrid, other, otherRivals
		}
	}
	switch {
	case h == nil:
		return nil, t.Errorf(f.line(0), "the file is empty; it needs a header and a row for each period")
	case rivals != nil:
		return nil, t.Errorf(f.line(0), "sheets %s each hold such a table; choose one, as in %s",
			List(quoted(rivals)), option.Sheet.Is(rivals[0]))
	}
	f.grid, f.header = grid, h
	if h.fault != nil {
		return nil, t.Errorf(f.line(h.Line), "%w", h.fault)
	}
	for _, note := range sheetNotes(source.Grids, grid, h.Line, h.columnsRead(q.FillDown)) {
		t.notef(f, "%s", note)
	}
	if len(h.rows) > 1 {
		t.notef(f, "Read line %d to line %d as one header.", h.rows[0].Line, h.Line)
	}
	if slices.Contains(h.time, fromFileName) {
		t.notef(f, "Took the period %s from the file's name.", f.namePeriod)
	}
	return f, nil
}

// fieldsIn applies names such as "audits.csv:rate", which hold for one file alone.
func (q Query) fieldsIn(path string) []Field {
	fields := slices.Clone(q.Fields)
	for i, f := range fields {
		if len(f.Names) != 1 {
			continue
		}
		for _, other := range append([]string{q.Path}, q.More...) {
			name, named := strings.CutPrefix(f.Names[0], other+":")
			if !named {
				name, named = strings.CutPrefix(f.Names[0], filepath.Base(other)+":")
			}
			if named && other == path {
				fields[i] = Field{Option: f.Option, Part: f.Part, Names: []string{name}, Holds: f.Holds}
				break
			}
			if named {
				fields[i] = Field{Optional: true}
			}
		}
	}
	return fields
}

// open reads a file. Among several, a text file ignores the name of a sheet.
func (t *Table) open(path string) (source Source, err error) {
	q, data := t.query, t.query.Data
	if data == nil || path != q.Path {
		if data, err = readFile(path); err != nil {
			return Source{}, err
		}
		t.Inputs = append(t.Inputs, Input{filepath.Base(path), sha256.Sum256(data)})
	}
	switch {
	case isWorkbook(data):
		source, err = openSheets(data, q.Sheet)
	case q.Sheet != "" && len(q.More) == 0:
		err = errNoSheets
	default:
		source, err = openText(data, q.Encoding)
	}
	if err != nil {
		return Source{}, option.Errorf("%s: %w", path, err)
	}
	return source, nil
}

var errNoSheets = option.Sheet.Errorf("was given, but this is a text file, which has no sheets")

const oldWorkbook = "\xD0\xCF\x11\xE0"

func isWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte(oldWorkbook))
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
		return nil, option.Errorf("%s: larger than the limit of %d MiB; keep only the rows that you need",
			path, MaxFileBytes>>20)
	}
	return data.Bytes(), RefuseKey(path, data.Bytes())
}

var secretKey = regexp.MustCompile(`^\x{FEFF}?\s*[0-9a-fA-F]{64}\s*$`)

// RefuseKey keeps a campaign's secret key from any reader, whose error would quote it.
func RefuseKey(path string, data []byte) error {
	if secretKey.Match(data) {
		return fmt.Errorf("%s is a key, and not a table or a config", path)
	}
	return nil
}

func openSheets(data []byte, name string) (Source, error) {
	if bytes.HasPrefix(data, []byte(oldWorkbook)) {
		return Source{}, errors.New("this is an old .xls workbook or one with a password; " +
			"save it as .xlsx without a password, or as CSV")
	}
	if OpenWorkbook == nil {
		return Source{}, errors.New(
			`to read a workbook, add: import _ "github.com/auditgame/auditgame/bench/records/xlsx"`)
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

// openText gives a grid for each separator, the likeliest first.
func openText(data []byte, encoding string) (Source, error) {
	text, notes, err := decode(data, encoding)
	source := Source{Notes: notes}
	likeliest := string(separatorOf(text))
	for _, separator := range []byte(likeliest + strings.Replace(separators, likeliest, "", 1)) {
		source.Grids = append(source.Grids, Grid{Rows: splitRows(text, separator), separator: separator})
	}
	return source, err
}

// decode returns data as text, with a note if it had to guess.
func decode(data []byte, encoding string) (text string, notes []option.Text, err error) {
	if encoding == "" && charset.Guessed(data) {
		notes = []option.Text{option.Textf("The file is not UTF-8 and was read as %s. If names look wrong, give %s.",
			charset.Fallback, option.Encoding)}
	}
	text, err = charset.Decode(data, encoding)
	return text, notes, err
}
