package tabular

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/auditgame/auditgame/internal/option"
)

// WholeOptions are those of frames.ReadOptions that concern the file.
type WholeOptions struct {
	Sheet, Encoding, Separator, Decimal string
	HeaderLine                          int
	// DropEmptyRows passes over rows such as ",,", which a frame keeps as missing values.
	DropEmptyRows bool
}

// Whole is a file's table with all its rows and columns, as written.
type Whole struct {
	Names   []Token
	Columns [][]Token
	// Notes tell what was assumed or left out.
	Notes []string
	// Literal tells that commas separate the cells, as in a file that we wrote. Spaces
	// around a cell are then part of it, and so are commas in a number.
	Literal bool

	grid Grid
	text string
	// mark is the decimal mark that was given, and proven holds those that the file shows.
	mark   byte
	proven []byte
}

// Token is the text of a cell, and whether it stood in quotation marks.
type Token struct {
	Text   string
	Quoted bool
	offset int
}

// Blank reports whether the cell is empty, as against holding an empty text.
func (t Token) Blank() bool { return t.Text == "" && !t.Quoted }

// ReadWhole is [ParseWhole] for the file at path, which its errors name.
func ReadWhole(path string, options WholeOptions) (*Whole, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	w, err := ParseWhole(data, options)
	if err != nil {
		return nil, option.Errorf("%s: %w", path, err)
	}
	return w, nil
}

// ParseWhole reads a text or a workbook as one table.
func ParseWhole(data []byte, options WholeOptions) (*Whole, error) {
	if err := checkChoice(option.Decimal, options.Decimal, decimalNames); err != nil {
		return nil, err
	}
	w := &Whole{mark: markNamed(options.Decimal)}
	read := w.textRecords
	if isWorkbook(data) {
		read = w.sheetRecords
	}
	records, err := read(data, options)
	if err != nil {
		return nil, err
	}
	header, start, err := w.findHeader(records, options.HeaderLine)
	if err != nil {
		return nil, err
	}
	rows := w.withoutFootnotes(append([]record{header}, records[start:]...))[1:]
	if options.DropEmptyRows {
		rows = slices.DeleteFunc(rows, func(r record) bool { return r.row().filled() == 0 })
	}
	return w, w.fill(header, rows)
}

// findHeader returns the names of the columns, and the index of the first record below them.
func (w *Whole) findHeader(records []record, line int) (header record, start int, err error) {
	if len(records) == 0 {
		return header, 0, errors.New("line 1, column 1: there is no header")
	}
	if start = afterKeys(records); start > 0 && line == 0 {
		w.noteLeftOut("above the table", records[:start])
		return record{line: records[start].line - 1, tokens: make([]Token, 2)}, start, nil
	}
	i := headerAmong(records, w.grid.Sheet != "")
	if line != 0 {
		i = slices.IndexFunc(records, func(r record) bool { return r.line == line })
	}
	if i < 0 {
		return header, 0, option.Errorf("HeaderLine is %d, but no row starts on that line", line)
	}
	header = records[i]
	if i > 0 && records[i-1].line == header.line-1 {
		header = completed(header, records[i-1])
	}
	w.noteLeftOut("above the header", records[:i])
	return header, i + 1, nil
}

// withoutFootnotes drops the remarks below a table. In a file that may be ours,
// only a row that is too short can be one.
func (w *Whole) withoutFootnotes(records []record) []record {
	width, end := len(records[0].tokens), len(records)
	for i := len(records) - 1; i > 0 && width > 1; i-- {
		r := records[i]
		short := len(r.tokens) < width
		alone := r.filled() == 1 && !r.tokens[0].Blank() && isWords(r.tokens[0].Text)
		afterGap := records[i-1].filled() == 0 || w.grid.Sheet != "" && records[i-1].line < r.line-1
		switch {
		case (short || w.grid.separator != ',') && (isRemark(r.row()) && r.filled() < width || alone && afterGap):
			end = i
		case r.filled() > 0 && (!alone || !short):
			i = 0
		}
	}
	for end < len(records) && end > 1 && records[end-1].filled() == 0 {
		end--
	}
	w.noteLeftOut("below the table", records[end:])
	return records[:end]
}

func (w *Whole) noteLeftOut(where string, records []record) {
	var lines []string
	for _, r := range records {
		if r.filled() > 0 {
			lines = append(lines, r.row().excerpt())
		}
	}
	if lines != nil {
		w.Notes = append(w.Notes, fmt.Sprintf("Left out %s: line %s.", where, List(lines)))
	}
}

// fill sets the names and columns.
func (w *Whole) fill(header record, rows []record) error {
	isSheet := w.grid.Sheet != ""
	width := len(header.tokens)
	for _, r := range rows {
		if isSheet {
			width = max(width, len(r.tokens))
		}
	}
	if isSheet && width*len(rows) > MaxCells {
		return option.Errorf("sheet %q spans more than the limit of %d cells; keep only the rows that you need",
			w.grid.Sheet, MaxCells)
	}
	w.Names, w.Columns = make([]Token, width), make([][]Token, width)
	copy(w.Names, header.tokens)
	for _, r := range rows {
		switch {
		case width > 1 && len(r.tokens) == 1 && !r.tokens[0].Quoted && tidy(r.tokens[0].Text) == "":
			continue
		case len(r.tokens) != width && !isSheet:
			return w.errorAt(r, r.tokens[min(width, len(r.tokens)-1)],
				"the header has %d fields, but this row has %d; "+
					"if line %d is not the header, give ReadOptions.HeaderLine", width, len(r.tokens), header.line)
		}
		for c := range w.Columns {
			var token Token
			if c < len(r.tokens) {
				token = r.tokens[c]
			}
			w.Columns[c] = append(w.Columns[c], token)
		}
	}
	spaced := width > 1 && !slices.ContainsFunc(w.Names[1:], func(t Token) bool {
		return t.Quoted || !strings.HasPrefix(t.Text, " ")
	})
	w.Literal = w.grid.separator == ',' && !spaced
	if !w.Literal {
		for _, tokens := range append([][]Token{w.Names}, w.Columns...) {
			tidyTokens(tokens)
		}
	}
	return w.settleNames(header)
}

func tidyTokens(tokens []Token) {
	for i, token := range tokens {
		if !token.Quoted {
			tokens[i].Text = tidy(token.Text)
		}
	}
}

// settleNames refuses a name that stands twice. It drops the empty columns
// that have no name, and calls other such columns by their position.
func (w *Whole) settleNames(header record) error {
	unnamed := len(w.Names) - record{tokens: w.Names}.filled()
	seen := map[string]bool{}
	names, columns := w.Names, w.Columns
	w.Names, w.Columns = nil, nil
	for c, name := range names {
		if name.Blank() && (record{tokens: columns[c]}).filled() == 0 {
			continue
		}
		if name.Blank() && (unnamed > 1 || !w.Literal) {
			name.Text = fmt.Sprint("#", c+1)
		}
		if seen[name.Text] {
			return w.errorAt(header, name, "a second column is named %q", name.Text)
		}
		seen[name.Text] = true
		w.Names, w.Columns = append(w.Names, name), append(w.Columns, columns[c])
	}
	return nil
}

// errorAt places a fault by its line and, in a text, its character, both from 1.
func (w *Whole) errorAt(r record, token Token, format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	if w.grid.Sheet != "" {
		return option.Errorf("sheet %q, line %d: %s", w.grid.Sheet, r.line, message)
	}
	before := w.text[:token.offset]
	line := 1 + cmp.Or(strings.Count(before, "\n"), strings.Count(before, "\r"))
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:])
	return option.Errorf("line %d, column %d: %s", line, column, message)
}
