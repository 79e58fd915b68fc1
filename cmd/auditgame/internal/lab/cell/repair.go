package cell

import (
	"go/token"
	"iter"
	"regexp"
	"slices"
	"strings"
)

// draft is a cell that is being typed, split at the cursor.
type draft struct{ before, after string }

var selectorsAtEnd = regexp.MustCompile(`[\pL\pN_.]*\(?$`)

// repairs yields versions of the draft that may parse, the most faithful first:
// all of it, then what is before the cursor, then less and less of that.
func (d draft) repairs() iter.Seq[draft] {
	word := wordAtStart.FindString(d.after)
	line := d.before[strings.LastIndexByte(d.before, '\n')+1:]
	starts := []string{d.before, "%%\n" + d.before}
	if !endsInsideToken(d.before) && !endsInsideText(line) {
		starts = append(starts, "%%\n"+line, "%%\n"+selectorsAtEnd.FindString(line))
	}
	return func(yield func(draft) bool) {
		if !yield(d) {
			return
		}
		for _, before := range starts {
			for _, ending := range endings(before) {
				if !yield(draft{before, word + ending}) {
					return
				}
			}
		}
	}
}

// endsInsideText reports whether a line stops within a string or a comment.
func endsInsideText(line string) bool {
	const mark = " ?" // An illegal character, which is a token unless it is swallowed.
	kinds := scan(line+mark, nil)
	return !slices.Contains(kinds[max(0, len(kinds)-2):], token.ILLEGAL)
}

// endings close the brackets that code leaves open. An unfinished if, for or case
// also needs a body or a colon, somewhere among them.
func endings(code string) []string {
	closers := map[token.Token]string{token.LPAREN: ")", token.LBRACK: "]", token.LBRACE: "}"}
	var open []string
	for _, kind := range scan(code, nil) {
		switch kind {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			open = append([]string{closers[kind]}, open...)
		case token.RPAREN, token.RBRACK, token.RBRACE:
			open = open[min(1, len(open)):]
		}
	}
	found := []string{strings.Join(open, "")}
	for _, filler := range []string{"{}", ":", ";{}"} {
		for i := range len(open) + 1 {
			found = append(found, strings.Join(open[:i], "")+filler+strings.Join(open[i:], ""))
		}
	}
	return found
}

// cursor returns the cursor's place, as the line directives of cell number call it.
func (d draft) cursor(number int) token.Position {
	return token.Position{
		Filename: cellName(number),
		Line:     strings.Count(d.before, "\n") + 1,
		Column:   len(d.before) - strings.LastIndexByte(d.before, '\n'),
	}
}
