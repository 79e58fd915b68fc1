package tabular

import (
	"errors"
	"iter"
	"strings"
)

var errOpenQuote = errors.New(`a quotation mark opens a cell and is never closed; close it or remove it`)

// splitRows cuts text into cells. encoding/csv will not do: it knows no bare CR,
// and the one mode that allows 5" inside a cell also lets an unclosed quotation
// mark swallow the rows below it.
func splitRows(text string, separator byte) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		s := splitter{rest: text, separator: separator, line: 1}
		var row Row
		for s.rest != "" {
			row = Row{Line: s.line, Cells: row.Cells[:0]}
			for more := true; more && len(row.Cells) <= MaxColumns; more = s.advance() {
				cell, _, err := s.cell()
				if err != nil {
					yield(Row{Line: s.line}, err)
					return
				}
				row.Cells = append(row.Cells, cell)
			}
			if !yield(row, nil) {
				return
			}
		}
	}
}

type splitter struct {
	rest      string
	separator byte
	line      int
}

func (s *splitter) endsCell(b byte) bool { return b == s.separator || b == '\n' || b == '\r' }

func (s *splitter) cell() (text string, quoted bool, err error) {
	if body, ok := strings.CutPrefix(strings.TrimLeft(s.rest, " "), `"`); ok {
		end := closingQuote(body)
		if end < 0 {
			return "", false, errOpenQuote
		}
		cell, after := body[:end], strings.TrimLeft(body[end+1:], " ")
		breaks := strings.Count(cell, "\n") + strings.Count(cell, "\r") - strings.Count(cell, "\r\n")
		if after == "" || s.endsCell(after[0]) {
			s.rest, s.line = after, s.line+breaks
			return strings.ReplaceAll(cell, `""`, `"`), true, nil
		}
		if breaks > 0 {
			return "", false, errOpenQuote
		}
		// The marks are part of the text, as in: "Acme" report.
	}
	end := 0
	for end < len(s.rest) && !s.endsCell(s.rest[end]) {
		end++
	}
	cell := s.rest[:end]
	s.rest = s.rest[end:]
	return cell, false, nil
}

func closingQuote(body string) int {
	for i := 0; i < len(body); i++ {
		if body[i] == '"' {
			if i+1 == len(body) || body[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// advance steps over what ended a cell and reports whether the row goes on.
func (s *splitter) advance() bool {
	if s.rest == "" {
		return false
	}
	end := s.rest[0]
	s.rest = s.rest[1:]
	if end == s.separator {
		return true
	}
	if end == '\r' {
		s.rest = strings.TrimPrefix(s.rest, "\n")
	}
	s.line++
	return false
}
