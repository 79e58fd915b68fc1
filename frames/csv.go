package frames

import (
	"bufio"
	"io"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/incell"
	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/tabular"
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
	text = tabular.Escaped(text)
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
	if v, ok := number.Literal(text); ok {
		return v
	}
	return text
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
