package frames

import (
	"io"
	"strings"
	"unicode"
)

// WriteMarkdown writes a pipe table, with the title in bold above it and the
// notes below.
func (f *Frame) WriteMarkdown(w io.Writer) error {
	var out strings.Builder
	if title := strings.TrimSpace(printable(f.title)); title != "" {
		out.WriteString("**" + escapeMarkdown(title) + "**\n\n")
	}
	columns := f.display()
	lines := alignedLines(columns, escapeMarkdown, func(c displayColumn, size int) string {
		if c.numeric {
			return strings.Repeat("-", size-1) + ":"
		}
		return ":" + strings.Repeat("-", size-1)
	})
	for _, cells := range lines {
		out.WriteString("| " + strings.Join(cells, " | ") + " |\n")
	}
	for _, note := range f.notesWithSpanners(columns) {
		out.WriteString("\n" + markdownParagraph(note) + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func escapeMarkdown(text string) string {
	var out strings.Builder
	runes := []rune(text)
	inWord := func(i int) bool {
		return i >= 0 && i < len(runes) && (unicode.IsLetter(runes[i]) || unicode.IsDigit(runes[i]))
	}
	for i, r := range runes {
		switch {
		case r == '<': // Not every renderer honours a backslash here.
			out.WriteString("&lt;")
		case r == '&':
			out.WriteString("&amp;")
		case strings.ContainsRune("\\`*[]|~$", r), r == '_' && (!inWord(i-1) || !inWord(i+1)):
			out.WriteString(`\` + string(r))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// markdownParagraph also keeps text from starting a heading, quote or list.
func markdownParagraph(text string) string {
	text = escapeMarkdown(strings.TrimSpace(printable(text)))
	rest := strings.TrimLeft(text, "0123456789")
	markers := "#>+-="
	if rest != text {
		markers = ".)"
	}
	if rest != "" && strings.Contains(markers, rest[:1]) {
		return text[:len(text)-len(rest)] + `\` + rest
	}
	return text
}
