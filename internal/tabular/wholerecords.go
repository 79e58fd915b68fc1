package tabular

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// record is a row of tokens.
type record struct {
	line   int
	tokens []Token
}

func (r record) row() Row {
	row := Row{Line: r.line, Cells: make([]string, len(r.tokens))}
	for i, token := range r.tokens {
		row.Cells[i] = tidy(token.Text)
	}
	return row
}

func (r record) filled() int {
	n := 0
	for _, token := range r.tokens {
		if !token.Blank() {
			n++
		}
	}
	return n
}

func (w *Whole) textRecords(data []byte, options WholeOptions) (records []record, err error) {
	if options.Sheet != "" {
		return nil, errors.New("this is a text file, which has no sheets; leave out Sheet")
	}
	// Our own files may hold a zero byte, but only between quotation marks.
	mayBeOurs := utf8.Valid(data) && bytes.HasSuffix(data, []byte("\n")) && data[0] != 0 &&
		bytes.ContainsRune(data, '"')
	var notes []option.Text
	if mayBeOurs && options.Encoding == "" {
		w.text = strings.TrimPrefix(string(data), "\uFEFF")
	} else if w.text, notes, err = decode(data, options.Encoding); err != nil {
		return nil, err
	}
	w.Notes = lists.Map(notes, option.Text.String)
	switch len(options.Separator) {
	case 0:
		w.grid.separator = separatorOf(w.text)
	case 1:
		w.grid.separator = options.Separator[0]
	default:
		return nil, option.Errorf(`the Separator must be one character, such as ";" or "\t", not %q`, options.Separator)
	}
	records, offset, err := splitRecords(w.text, w.grid.separator, -1)
	if err != nil {
		return nil, w.errorAt(record{}, Token{offset: offset}, "%v", err)
	}
	return records, nil
}

// splitRecords cuts text into at most limit records, or into all if that is
// negative. With an error it returns the offset of the fault.
func splitRecords(text string, separator byte, limit int) (records []record, offset int, err error) {
	s := splitter{rest: text, separator: separator, line: 1}
	width := 0
	for s.rest != "" && len(records) != limit {
		r := record{line: s.line, tokens: make([]Token, 0, width)}
		for more := true; more; more = s.advance() {
			token := Token{offset: len(text) - len(s.rest)}
			if token.Text, token.Quoted, err = s.cell(); err != nil {
				return records, token.offset, err
			}
			r.tokens = append(r.tokens, token)
		}
		records, width = append(records, r), len(r.tokens)
	}
	return records, 0, nil
}

func (w *Whole) sheetRecords(data []byte, options WholeOptions) ([]record, error) {
	source, err := openSheets(data, options.Sheet)
	if err != nil {
		return nil, err
	}
	w.Notes = lists.Map(source.Notes, option.Text.String)
	// A cover sheet may come first, so take the visible one with the most at its top.
	most := -1
	var filledSheets []string
	for _, g := range source.Grids {
		top, _, _ := g.top()
		cells := 0
		for _, row := range top {
			cells += row.filled() - 1
		}
		if g.Hidden && len(source.Grids) > 1 || top == nil {
			continue
		}
		filledSheets = append(filledSheets, g.Sheet)
		if cells > most {
			w.grid, most = g, cells
		}
	}
	if filledSheets == nil {
		return nil, nil
	}
	if len(filledSheets) > 1 {
		w.Notes = append(w.Notes, fmt.Sprintf("Read the sheet %q, the fullest of %s. For another, "+
			"give ReadOptions.Sheet.",
			w.grid.Sheet, List(quoted(filledSheets))))
	}
	var records []record
	for row, err := range w.grid.filledRows {
		if err != nil {
			return nil, option.Errorf("sheet %q, line %d: %w", w.grid.Sheet, row.Line, err)
		}
		if slices.Contains(row.Cells, Uncomputed) {
			return nil, option.Errorf("sheet %q, line %d: a formula was never computed; %s", w.grid.Sheet, row.Line,
				computeRemedy)
		}
		r := record{line: row.Line}
		for _, text := range row.Cells {
			r.tokens = append(r.tokens, Token{Text: text})
		}
		records = append(records, r)
	}
	headerLine := records[headerAmong(records, true)].line
	w.Notes = append(w.Notes, sheetNotes(source.Grids, w.grid, headerLine, func(int) bool { return true })...)
	return records, nil
}
