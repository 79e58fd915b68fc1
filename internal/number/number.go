// Package number reads shares and counts as people and spreadsheets write them.
package number

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Number is a cell that has been understood, except that 1,250 or 1.250 may
// still have two readings.
type Number struct {
	Missing bool
	// Percent is set by a percent or per-mille sign, and Money by a currency's.
	Percent, Money bool
	// Mark is the decimal mark that the spelling proves, or 0.
	Mark byte
	// Doubt is the mark that could be decimal or could group thousands, or 0.
	Doubt            byte
	decimal, grouped float64
}

const longestNumber = 100

var (
	missingWords = []string{
		"", "n/a", "na", "n.a.", "n.a", "#n/a", "#nv", "nan", "<na>", "null", "none", "-", "--", "–", "—",
		".", "..", "...", ":", "k.a.", "n/d", "not available", "not applicable", "not audited", "not reported",
	}
	signs    = strings.NewReplacer("−", "-", "’", "'", "٫", ".")
	outline  = regexp.MustCompile(`^([+-]?)([0-9.,' ]*[0-9][.,]?)(?:e([+-]?[0-9]{1,3}))?$`)
	doubtful = regexp.MustCompile(`^[1-9][0-9]{0,2}[.,][0-9]{3}$`)
	// Groups of three, or the Indian 12,34,567.
	grouping = regexp.MustCompile(`^(?:[0-9]*|[1-9][0-9]{0,2}(?:_[0-9]{3})+|[1-9][0-9]?(?:_[0-9]{2})+_[0-9]{3})$`)
)

// Parse reads one cell. Its result is finite.
func Parse(text string) (Number, error) {
	if len(text) > longestNumber {
		return Number{}, notANumber(text)
	}
	if n, ok := parsePlain(text); ok {
		return n, nil
	}
	// NFKC would turn the footnote mark of 12² into a digit.
	if strings.ContainsFunc(text, isDecoratedDigit) {
		return Number{}, notANumber(text)
	}
	s := strings.ToLower(strings.TrimSpace(signs.Replace(norm.NFKC.String(text))))
	if slices.Contains(missingWords, s) {
		return Number{Missing: true}, nil
	}
	s, unit := cutUnit(s)
	shift := map[string]int{"%": 2, "‰": 3}[unit]
	n := Number{Percent: shift > 0, Money: shift == 0 && unit != ""}
	match := outline.FindStringSubmatch(strings.TrimSpace(s))
	if match == nil {
		return Number{}, notANumber(text)
	}
	sign, digits := match[1], match[2]
	exponent, _ := strconv.Atoi(match[3])
	exponent -= shift // Exact, where dividing by 100 would round twice.
	point, pointOK := withMark(sign, digits, '.', exponent)
	comma, commaOK := withMark(sign, digits, ',', exponent)
	switch {
	case !pointOK && !commaOK:
		return Number{}, notANumber(text)
	case !commaOK:
		n.Mark, n.decimal = '.', point
	case !pointOK:
		n.Mark, n.decimal = ',', comma
	case !doubtful.MatchString(digits):
		n.decimal = point
	case strings.Contains(digits, "."):
		n.Doubt, n.decimal, n.grouped = '.', point, comma
	default:
		n.Doubt, n.decimal, n.grouped = ',', comma, point
	}
	if match[3] != "" && n.Doubt != 0 { // 1.250E+03 groups nothing.
		n.Mark, n.Doubt = n.Doubt, 0
	}
	return n, nil
}

// parsePlain is a short cut for the commonest cells: digits, with a point that
// cannot group thousands.
func parsePlain(text string) (Number, bool) {
	if text == "" {
		return Number{Missing: true}, true
	}
	whole, fraction, hasPoint := strings.Cut(text, ".")
	mayGroup := len(fraction) == 3 && whole != "0"
	if !isDigits(whole) || hasPoint && (!isDigits(fraction) || mayGroup) {
		return Number{}, false
	}
	value, err := strconv.ParseFloat(text, 64)
	n := Number{decimal: value}
	if hasPoint {
		n.Mark = '.'
	}
	return n, err == nil
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func cutUnit(text string) (rest, unit string) {
	for _, unit := range []string{"%", "‰", "$", "€", "£", "¥", "₹"} {
		if rest, ok := strings.CutSuffix(text, unit); ok {
			return rest, unit
		}
		if rest, ok := strings.CutPrefix(text, unit); ok {
			return rest, unit
		}
	}
	return text, ""
}

// Shift divides x by ten to the power of places, rounding only once.
func Shift(x float64, places int) float64 {
	if places == 0 || math.IsNaN(x) {
		return x
	}
	shifted, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'f', -1, 64)+"e"+strconv.Itoa(-places), 64)
	return shifted
}

func isDecoratedDigit(r rune) bool {
	return r > 127 && (r < '０' || r > '９') && strings.ContainsAny(norm.NFKC.String(string(r)), "0123456789")
}

func notANumber(text string) error {
	return fmt.Errorf("%.100q is not a number; write a single number such as 0.236, 23.6%% or 1,250, "+
		"or leave the cell empty", text)
}

func withMark(sign, digits string, mark byte, exponent int) (float64, bool) {
	whole, fraction, _ := strings.Cut(digits, string(mark))
	if i := strings.IndexAny(whole, ".,' "); i >= 0 {
		whole = strings.ReplaceAll(whole, whole[i:i+1], "_")
	}
	if !grouping.MatchString(whole) {
		return 0, false
	}
	whole = strings.ReplaceAll(whole, "_", "")
	value, err := strconv.ParseFloat(sign+whole+"."+fraction+"e"+strconv.Itoa(exponent), 64)
	return value + 0, err == nil // Adding zero turns -0 into 0.
}

// Value is the number under the given decimal mark, or NaN if it is missing. A
// percent sign has been applied.
func (n Number) Value(mark byte) float64 {
	switch {
	case n.Missing:
		return math.NaN()
	case n.Doubt != 0 && n.Doubt != mark:
		return n.grouped
	}
	return n.decimal
}
