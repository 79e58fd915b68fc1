package tabular

import (
	"slices"
	"strings"
)

// separators are those that a text file may use, in the order that settles a tie.
const separators = "\t;,|"

// separatorOf returns the separator under which most of the first rows are as wide
// as a header. A comma loses a tie, since it may be a decimal mark.
func separatorOf(text string) byte {
	best, most := byte(','), 0
	byCommas, _, fault := splitRecords(text, ',', 2*headerRows)
	for _, separator := range []byte(separators) {
		if separator != ',' && fault == nil && !standsUnquoted(separator, byCommas) {
			continue
		}
		records, _, _ := splitRecords(text, separator, 2*headerRows)
		if len(records) == 0 {
			continue
		}
		records = records[headerAmong(records, false):]
		width, agreeing := len(records[0].tokens), 0
		for _, r := range records {
			if len(r.tokens) == width && width > 1 {
				agreeing++
			}
		}
		if width > MaxColumns {
			return separator
		}
		if agreeing > most {
			best, most = separator, agreeing
		}
	}
	if most == 0 && hasOnlyDecimalCommas(byCommas) {
		return ';'
	}
	return best
}

func standsUnquoted(separator byte, records []record) bool {
	return slices.ContainsFunc(records, func(r record) bool {
		return slices.ContainsFunc(r.tokens, func(t Token) bool {
			return !t.Quoted && strings.IndexByte(t.Text, separator) >= 0
		})
	})
}

// hasOnlyDecimalCommas reports whether records are one column of numbers such as 0,5.
func hasOnlyDecimalCommas(records []record) bool {
	split := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return len(r.tokens) == 1 })
	return len(split) > 0 && !slices.ContainsFunc(split, func(r record) bool {
		return len(r.tokens) > 2 || !isNumber(r.tokens[0].Text+","+r.tokens[1].Text)
	})
}
