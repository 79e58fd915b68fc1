package frames

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/suggest"
	"github.com/auditgame/auditgame/internal/tabular"
)

// ReadOptions settle what [ReadFile] would otherwise work out from the file.
type ReadOptions struct {
	// Sheet names a workbook's sheet. The default is the fullest.
	Sheet string
	// Encoding names a code page such as "windows-1251". Unicode is recognised.
	Encoding string
	// Separator is the character between cells, such as ";" or "\t".
	Separator string
	// Decimal is "point" or "comma", for numbers such as 1.250.
	Decimal string
	// HeaderLine is the line that holds the names, counted from 1.
	HeaderLine int
	// Numbers names columns to read as numbers even if they are quoted or written
	// like 23.6%, "1,250", $80 or 12.6 b. A percentage becomes a fraction.
	Numbers []string
}

// ReadFile reads the table in a CSV or TSV file as [ReadCSV] does. It also reads an
// xlsx workbook, once package bench/records/xlsx is imported.
func ReadFile(path string, options ...ReadOptions) (*Frame, error) {
	if len(options) > 1 {
		return nil, errors.New("give one ReadOptions, with all the fields that you need")
	}
	o := append(slices.Clone(options), ReadOptions{})[0]
	whole, err := tabular.ReadWhole(path, tabular.WholeOptions{
		Sheet: o.Sheet, Encoding: o.Encoding, Separator: o.Separator, Decimal: o.Decimal, HeaderLine: o.HeaderLine,
	})
	if err != nil {
		return nil, err
	}
	f, err := frameOf(whole, o.Numbers)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// ReadCSV reads a table with a header, such as [Frame.WriteCSV] writes. It works
// out the encoding, the separator and the decimal mark, and passes over titles and
// footnotes; the frame's notes tell what it assumed or left out.
//
// A column holds numbers or bools only if every field is an unquoted one, or is
// missing: empty, or a mark such as NA. So "007" stays text, and so does NA in a
// column of text. A column with no values holds floats. Errors give the line and
// the column, both counted from 1.
func ReadCSV(r io.Reader) (*Frame, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	whole, err := tabular.ParseWhole(data, tabular.WholeOptions{})
	if err != nil {
		return nil, err
	}
	return frameOf(whole, nil)
}

func frameOf(whole *tabular.Whole, numbers []string) (*Frame, error) {
	dropIdleQuotes(whole)
	names := lists.Map(whole.Names, func(name tabular.Token) string { return unescaped(name).Text })
	for _, name := range numbers {
		if !slices.Contains(names, name) {
			return nil, suggest.Unknown("column", name, names)
		}
	}
	columns := make([]Column, len(names))
	for c, name := range names {
		var err error
		if columns[c], err = readColumn(whole, c, name, slices.Contains(numbers, name)); err != nil {
			return nil, err
		}
	}
	f, err := New(columns...)
	if err != nil {
		return nil, err
	}
	return f.WithNotes(whole.Notes...), nil
}

// dropIdleQuotes forgets the quotation marks of a file that has them round every
// cell, needed or not, since they then do not tell text from numbers.
func dropIdleQuotes(whole *tabular.Whole) {
	bare := func(t tabular.Token) bool { return !t.Quoted }
	anyBare := func(tokens []tabular.Token) bool { return slices.ContainsFunc(tokens, bare) }
	needless := slices.ContainsFunc(whole.Names, func(t tabular.Token) bool {
		return !strings.HasPrefix(csvField(unescaped(t).Text), `"`)
	})
	if len(whole.Names) < 2 || !needless || anyBare(whole.Names) || slices.ContainsFunc(whole.Columns, anyBare) {
		return
	}
	for _, tokens := range whole.Columns {
		for i := range tokens {
			tokens[i].Quoted = false
		}
	}
}

// unescaped removes the apostrophe that keeps a spreadsheet from running a text.
func unescaped(token tabular.Token) tabular.Token {
	if text := tabular.Unescaped(token.Text); text != token.Text {
		token.Text, token.Quoted = text, true
	}
	return token
}

func readColumn(whole *tabular.Whole, c int, name string, asNumbers bool) (Column, error) {
	tokens := whole.Columns[c]
	for i, token := range tokens {
		tokens[i] = unescaped(token)
	}
	literal, isLiteral := literalColumn(name, tokens)
	// Only a point can mean something else in another country.
	if isLiteral && !asNumbers && (whole.Literal || literal.kind != Float) {
		return literal, nil
	}
	values, integers, err := whole.Numbers(c, asNumbers)
	switch {
	case err != nil:
		return Column{}, err
	case values != nil && integers:
		return columnOf(name, Int, values, func(v float64) any {
			if math.IsNaN(v) {
				return nil
			}
			return int64(v)
		}), nil
	case values != nil:
		return Floats(name, values), nil
	case isLiteral:
		return literal, nil
	}
	return columnOf(name, String, tokens, func(token tabular.Token) any {
		if token.Blank() {
			return nil
		}
		return token.Text
	}), nil
}

// literalColumn reads a column of plain numbers or of bools.
func literalColumn(name string, tokens []tabular.Token) (Column, bool) {
	values := make([]any, len(tokens))
	marks, found := false, false
	for i, token := range tokens {
		if token.Quoted {
			return Column{}, false
		}
		values[i] = parseLiteral(token.Text)
		if _, isText := values[i].(string); isText {
			if !token.IsMissing() {
				return Column{}, false
			}
			values[i], marks = nil, true
		}
		found = found || values[i] != nil
	}
	c, err := inferColumn(name, values)
	return c, err == nil && (found || !marks)
}
