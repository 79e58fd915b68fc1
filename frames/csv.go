package frames

import (
	"bufio"
	"io"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/incell"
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
	_, staysText := parseLiteral(text).(string)
	if staysText && text[0] != ' ' && !strings.ContainsAny(text, ",;|\t\"\r\n\x00"+byteOrderMark) {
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

// SaveExcelCSV saves the frame as [Frame.WriteCSV] writes it, after a byte-order
// mark. Without the mark, Excel garbles every letter outside ASCII.
func (f *Frame) SaveExcelCSV(path string) (err error) {
	defer incell.ReportUnsaved(&err)
	return atomicfile.Write(path, func(w io.Writer) error {
		if _, err := io.WriteString(w, byteOrderMark); err != nil {
			return err
		}
		return f.WriteCSV(w)
	})
}
