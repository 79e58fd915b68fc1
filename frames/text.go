package frames

import (
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// String returns the frame as [Frame.WriteText] writes it.
func (f *Frame) String() string {
	var out strings.Builder
	if f.title != "" {
		out.WriteString(printable(f.title) + "\n\n")
	}
	rule := func(_ displayColumn, size int) string { return strings.Repeat("-", size) }
	columns := f.display()
	lines := alignedLines(columns, shortened, rule)
	for _, cells := range lines {
		out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
	notes := f.notesWithSpanners(columns)
	if len(notes) > 0 {
		out.WriteString("\n")
	}
	for _, note := range notes {
		out.WriteString(printable(note) + "\n")
	}
	return out.String()
}

// WriteText writes the title, aligned columns and notes as plain text.
func (f *Frame) WriteText(w io.Writer) error {
	_, err := io.WriteString(w, f.String())
	return err
}

// widestColumn keeps one long text from widening every row.
const widestColumn = 120

func shortened(text string) string {
	if len(text) <= widestColumn || utf8.RuneCountInString(text) <= widestColumn {
		return text
	}
	return string([]rune(text)[:widestColumn-1]) + "…"
}

// alignedLines returns the header, a rule and the rows, with every cell padded
// to the width of its column.
func alignedLines(
	columns []displayColumn, escape func(string) string, rule func(displayColumn, int) string,
) [][]string {
	if len(columns) == 0 {
		return nil
	}
	lines := make([][]string, 2+len(columns[0].cells))
	for _, c := range columns {
		texts := []string{escape(c.name), ""}
		for _, cell := range c.cells {
			texts = append(texts, escape(cell.text)+strings.Repeat(" ", cell.pad))
		}
		size := 2 // The shortest rule that Markdown can align.
		for _, text := range texts {
			size = max(size, min(textWidth(text), widestColumn))
		}
		texts[1] = rule(c, size)
		for i, text := range texts {
			if gap := strings.Repeat(" ", max(size-textWidth(text), 0)); c.numeric {
				lines[i] = append(lines[i], gap+text)
			} else {
				lines[i] = append(lines[i], text+gap)
			}
		}
	}
	return lines
}

// textWidth counts the cells that text takes in a terminal.
func textWidth(text string) (cells int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			cells += 2
		case r < unicode.MaxASCII || !unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
			cells++
		}
	}
	return cells
}
