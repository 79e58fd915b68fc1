package number

import "regexp"

// A status flag is a short code in brackets, a footnote sign, or the letters of
// Eurostat and other statistical offices. Letters that could be a unit (k, m, B,
// bn, pc, pp) are none.
var (
	flagged = regexp.MustCompile(`^(.*[0-9%:.])` +
		`(?:\s*[(\[]([A-Za-z]{1,3})[)\]]|\s*([*†‡]{1,3})|\s+([bcdefnprsuz]{1,3}|[EFPR])|([epr]))$`)
	withheld = regexp.MustCompile(`^(?:\[([a-z])\]|(\*{1,3}))$`)
)

// ParseFlagged is [Parse] for a cell that may end in a status flag, as in
// "12.6 b" or "7.1 (p)". A flag alone, such as "[x]", is a missing value.
func ParseFlagged(text string) (n Number, flag string, err error) {
	n, err = Parse(text)
	if err == nil || len(text) > longestNumber {
		return n, "", err
	}
	if match := withheld.FindStringSubmatch(text); match != nil {
		return Number{Missing: true}, match[1] + match[2], nil
	}
	match := flagged.FindStringSubmatch(text)
	if match == nil {
		return n, "", err
	}
	flag = match[2] + match[3] + match[4] + match[5]
	bare, bareErr := Parse(match[1])
	if bareErr != nil || flag == "bn" || flag == "pc" || flag == "pp" || flag == "bps" {
		return n, "", err
	}
	return bare, flag, nil
}
