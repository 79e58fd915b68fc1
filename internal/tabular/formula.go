package tabular

import (
	"strings"

	"github.com/auditgame/auditgame/internal/number"
)

// Escaped gives a leading apostrophe to a text that a spreadsheet would run as a formula.
func Escaped(text string) string {
	if formulaLike(text) {
		return "'" + text
	}
	return text
}

// Unescaped undoes [Escaped].
func Unescaped(text string) string {
	if rest, escaped := strings.CutPrefix(text, "'"); escaped && formulaLike(rest) {
		return rest
	}
	return text
}

// formulaLike looks past any apostrophes, which makes the escape reversible.
func formulaLike(text string) bool {
	text = strings.TrimLeft(text, "' ")
	if text == "" || !strings.ContainsRune("=+-@\t\r\n", rune(text[0])) {
		return false
	}
	_, isNumber := number.Literal(text)
	return !isNumber
}
