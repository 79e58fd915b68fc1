package tabular

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
)

// Row is a line of a file or a row of a sheet. Cells is valid until the next row
// is read.
type Row struct {
	Line  int
	Cells []string
}

// Grid is one way to see a file as rows: a sheet, or a text under one separator.
// Rows starts from the top each time.
type Grid struct {
	Sheet  string
	Hidden bool
	Rows   iter.Seq2[Row, error]
	// Typed holds the spellings such as 1.250 that a workbook stores as text. Any
	// other is a number cell, whose point is a decimal mark.
	Typed map[string]bool
	// From1904 tells that the sheet counts days from 1904, and not from 1900.
	From1904   bool
	HiddenRows []int
	Merged     []Area
	separator  byte
}

func (r Row) cell(i int) string {
	if i >= 0 && i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

func (r Row) clone() Row { return Row{r.Line, slices.Clone(r.Cells)} }

// excerpt is how a note shows a row that was left out.
func (r Row) excerpt() string {
	return fmt.Sprintf("%d (%.40q)", r.Line, strings.TrimSpace(strings.Join(r.Cells, " ")))
}

func (r Row) filled() int {
	n := 0
	for _, c := range r.Cells {
		if c != "" {
			n++
		}
	}
	return n
}

var errTooWide = option.Errorf("more than the limit of %d columns; keep only the columns that you need", MaxColumns)

// filledRows yields the tidied rows that hold anything, within the limits.
func (g Grid) filledRows(yield func(Row, error) bool) {
	rows, cells := 0, 0
	for row, err := range g.Rows {
		rows++
		cells += len(row.Cells)
		switch {
		case err != nil:
		case len(row.Cells) > MaxColumns:
			err = errTooWide
		case slices.ContainsFunc(row.Cells, func(c string) bool { return len(c) > MaxCellBytes }):
			err = option.Errorf("a cell is longer than the limit of %d KiB; check that this is a table", MaxCellBytes>>10)
		case rows > MaxRows || cells > MaxCells:
			err = option.Errorf("more than the limit of %d rows or %d cells; keep only the rows that you need",
				MaxRows, MaxCells)
		}
		if err != nil {
			yield(row, err)
			return
		}
		for i, c := range row.Cells {
			row.Cells[i] = tidy(Unescaped(c))
		}
		if row.filled() > 0 && !yield(row, nil) {
			return
		}
	}
}

// top returns the rows that a header can be among, and any fault that cut them short.
func (g Grid) top() (rows []Row, faultLine int, fault error) {
	for row, err := range g.filledRows {
		if err != nil {
			return rows, row.Line, err
		}
		rows = append(rows, row.clone())
		if len(rows) > headerRows+deepestHeader {
			break
		}
	}
	return rows, 0, nil
}

// parse reads a cell of g as a number with any status flag.
func (g Grid) parse(text string) (number.Number, string, error) {
	n, flag, err := number.ParseFlagged(text)
	if n.Doubt == '.' && g.Sheet != "" && flag == "" && !g.Typed[text] {
		n.Mark, n.Doubt = '.', 0
	}
	return n, flag, err
}

func isNumber(text string) bool {
	if !strings.ContainsFunc(text, unicode.IsDigit) {
		return false
	}
	_, _, err := number.ParseFlagged(text)
	return err == nil
}

// isWords reports whether text is neither a number nor a missing one.
func isWords(text string) bool {
	_, _, err := number.ParseFlagged(text)
	return err != nil
}

// List joins the first few items and counts the rest.
func List(items []string) string { return listUpTo(8, items) }

func listUpTo(shown int, items []string) string {
	if len(items) <= shown {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
}

func quoted(items []string) []string {
	var out []string
	for _, item := range items {
		if item != "" {
			out = append(out, fmt.Sprintf("%.60q", item))
		}
	}
	return out
}

// tidy removes what cannot be seen at either end of a cell.
func tidy(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return r <= ' ' || r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r))
	})
}

// fold makes texts equal that differ only in case, spacing or Unicode form.
func fold(text string) string {
	if len(text) > 4096 { // No name is this long, and normalising can multiply a text.
		return text
	}
	text = strings.ToLower(norm.NFKC.String(text))
	if strings.ContainsAny(text, "\t\r\n") || strings.Contains(text, "  ") {
		return strings.Join(strings.Fields(text), " ")
	}
	return text
}
