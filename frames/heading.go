package frames

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
)

// heading names the column in words: by its label, or else as "False alarms" for false_alarms.
func (c Column) heading() string {
	if c.meta.Label != "" {
		return c.meta.Label
	}
	words := strings.ReplaceAll(c.name, "_", " ")
	first, _, _ := strings.Cut(words, " ")
	isWord := len(first) > 1 && !strings.ContainsFunc(first, func(r rune) bool { return r < 'a' || r > 'z' })
	if !isWord || c.spanner != "" { // Symbols such as n and m0 keep their case, as do the values that head a pivot.
		return words
	}
	return string(unicode.ToUpper(rune(words[0]))) + words[1:]
}

// spannerOf says what the columns of a pivot are, as "Detection rate, by probe".
func spannerOf(cells, across Column) string {
	by := cmp.Or(strings.ToLower(across.meta.Label), strings.ReplaceAll(across.name, "_", " "))
	return cells.heading() + ", by " + by
}

// spannedRuns groups neighbours that stand under one spanner. Any other column is alone.
func spannedRuns(columns []displayColumn) (runs [][]displayColumn) {
	for i, c := range columns {
		if i == 0 || c.spanner == "" || c.spanner != columns[i-1].spanner {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], c)
	}
	return runs
}

// notesWithSpanners is for the formats in which no heading can span columns.
func (f *Frame) notesWithSpanners(columns []displayColumn) (notes []string) {
	for _, run := range spannedRuns(columns) {
		switch first, last := run[0], run[len(run)-1]; {
		case len(run) > 1:
			notes = append(notes, fmt.Sprintf("%s: columns %q to %q.", first.spanner, first.name, last.name))
		case first.spanner != "":
			notes = append(notes, fmt.Sprintf("%s: column %q.", first.spanner, first.name))
		}
	}
	return append(notes, f.notes...)
}
