package frames

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"
)

const byteOrderMark = "\ufeff"

// WriteCSV writes the names and values at full precision. A missing value is an
// empty field, a whole float ends in ".0", and text that looks like anything
// else is quoted. Text that a spreadsheet would run as a formula gets a leading
// apostrophe, which [ReadCSV] removes.
func (f *Frame) WriteCSV(w io.Writer) error {
	if len(f.columns) == 0 {
		return nil
	}
	out := bufio.NewWriter(w)
	fields := make([]string, len(f.columns))
	for row := -1; row < f.Len(); row++ {
		for j, c := range f.columns {
			if row < 0 {
				fields[j] = csvField(c.name)
			} else {
				fields[j] = csvField(c.values[row])
			}
		}
		if _, err := out.WriteString(strings.Join(fields, ",") + "\n"); err != nil {
			return err
		}
	}
	return out.Flush()
}

func csvField(v any) string {
	text, isText := v.(string)
	if !isText {
		return literal(v)
	}
	if formulaLike(text) {
		text = "'" + text
	}
	if _, ok := parseLiteral(text).(string); ok && !strings.ContainsAny(text, ",;\t\"\r\n"+byteOrderMark) {
		return text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}

// literal spells a value so that a float does not read back as an int.
func literal(v any) string {
	text := exactText(v)
	if _, ok := v.(float64); ok && !strings.ContainsAny(text, ".eI") {
		return text + ".0"
	}
	return text
}

// formulaLike reports whether text, after any apostrophes and spaces, starts
// like a formula. Looking past apostrophes makes the escape reversible.
func formulaLike(text string) bool {
	text = strings.TrimLeft(text, "' ")
	if text == "" || !strings.ContainsRune("=+-@\t\r\n", rune(text[0])) {
		return false
	}
	_, isNumber := parseNumber(text)
	return !isNumber
}

// parseLiteral reads an unquoted field.
func parseLiteral(text string) any {
	switch text {
	case "":
		return nil
	case "true", "false":
		return text == "true"
	case "Inf", "-Inf":
		v, _ := strconv.ParseFloat(text, 64)
		return v
	}
	if v, ok := parseNumber(text); ok {
		return v
	}
	return text
}

// parseNumber accepts plain decimal numbers only. Digits with a leading zero,
// or too many for an int64, are an identifier.
func parseNumber(text string) (any, bool) {
	digits := strings.TrimPrefix(text, "-")
	if digits == "" || digits[0] == '+' || strings.Trim(digits, "0123456789.eE+-") != "" ||
		len(digits) > 1 && digits[0] == '0' && digits[1] >= '0' && digits[1] <= '9' {
		return nil, false
	}
	if !strings.ContainsAny(digits, ".eE") {
		v, err := strconv.ParseInt(text, 10, 64)
		return v, err == nil
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil
}

// ReadCSV reads comma-separated UTF-8 with a header, such as [Frame.WriteCSV]
// writes. A column holds numbers or bools only if every field is an unquoted
// one, so "007" and "NA" stay text. An unquoted empty field is missing, and a
// column with no values holds floats. A byte-order mark is dropped. Errors give
// the line and the column, both counted from 1.
func ReadCSV(r io.Reader) (*Frame, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	in := csvScanner{text: strings.TrimPrefix(string(data), byteOrderMark)}
	if in.done() {
		return nil, errors.New("line 1, column 1: there is no header")
	}
	header, err := in.record()
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for _, name := range header {
		if seen[name.text] {
			return nil, in.errorAt(name.offset, "a second column is named %q", name.text)
		}
		seen[name.text] = true
	}
	fields := make([][]csvToken, len(header))
	for !in.done() {
		record, err := in.record()
		if err != nil {
			return nil, err
		}
		if len(header) > 1 && len(record) == 1 && record[0].blank() {
			continue
		}
		if len(record) != len(header) {
			at := record[min(len(header), len(record)-1)].offset
			return nil, in.errorAt(at, "the header has %d fields, but this row has %d", len(header), len(record))
		}
		for j, field := range record {
			fields[j] = append(fields[j], field)
		}
	}
	columns := make([]Column, len(header))
	for j, name := range header {
		columns[j] = csvColumn(name.text, fields[j])
	}
	return New(columns...)
}

func csvColumn(name string, fields []csvToken) Column {
	values := make([]any, len(fields))
	for i, field := range fields {
		if values[i] = field.text; !field.quoted {
			values[i] = parseLiteral(field.text)
		}
	}
	if c, err := inferColumn(name, values); err == nil {
		return c
	}
	return columnOf(name, String, fields, func(field csvToken) any {
		if field.blank() {
			return nil
		}
		return field.text
	})
}

type csvToken struct {
	text   string
	quoted bool // Or escaped with an apostrophe: text either way.
	offset int
}

func (t csvToken) blank() bool { return t.text == "" && !t.quoted }

// csvScanner splits RFC 4180 text. encoding/csv cannot round-trip a frame: it
// hides which fields were quoted, drops empty lines and rewrites CRLF in text.
type csvScanner struct {
	text   string
	offset int
}

func (s *csvScanner) done() bool { return s.offset == len(s.text) }

func (s *csvScanner) skip(prefix string) bool {
	found := strings.HasPrefix(s.text[s.offset:], prefix)
	if found {
		s.offset += len(prefix)
	}
	return found
}

// until consumes the text before the first of stops, or all that is left.
func (s *csvScanner) until(stops string) string {
	rest := s.text[s.offset:]
	if i := strings.IndexAny(rest, stops); i >= 0 {
		rest = rest[:i]
	}
	s.offset += len(rest)
	return rest
}

func (s *csvScanner) record() (record []csvToken, err error) {
	for {
		field, err := s.field()
		if err != nil {
			return nil, err
		}
		record = append(record, field)
		if s.done() || s.skip("\r\n") || s.skip("\n") || s.skip("\r") {
			return record, nil
		}
		if !s.skip(",") {
			return nil, s.errorAt(s.offset, "a comma or the end of the line must follow a closing quote")
		}
	}
}

func (s *csvScanner) field() (csvToken, error) {
	field := csvToken{offset: s.offset}
	if field.quoted = s.skip(`"`); field.quoted {
		s.until(`"`)
		for s.skip(`""`) {
			s.until(`"`)
		}
		if !s.skip(`"`) {
			return field, s.errorAt(field.offset, "this quote is never closed")
		}
		field.text = strings.ReplaceAll(s.text[field.offset+1:s.offset-1], `""`, `"`)
	} else {
		field.text = s.until(",\r\n")
	}
	if !utf8.ValidString(field.text) {
		return field, s.errorAt(field.offset, "this field is not UTF-8")
	}
	if text, escaped := strings.CutPrefix(field.text, "'"); escaped && formulaLike(text) {
		field.text, field.quoted = text, true
	}
	return field, nil
}

func (s *csvScanner) errorAt(offset int, format string, args ...any) error {
	before := s.text[:offset]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return fmt.Errorf("line %d, column %d: %s",
		strings.Count(before, "\n")+1, utf8.RuneCountInString(line)+1, fmt.Sprintf(format, args...))
}
