package tabular

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
)

// IsMissing reports whether a cell is empty, or an unquoted mark such as NA.
func (t Token) IsMissing() bool {
	n, err := number.Parse(t.Text)
	return !t.Quoted && err == nil && n.Missing
}

// IsWords reports whether a cell is neither a number nor a missing one.
func (t Token) IsWords() bool { return isWords(t.Text) }

// Numbers reads column c with the file's own decimal mark, giving NaN for a missing
// number, and reports whether all are written as whole ones. It returns nil if the
// column holds anything but unquoted numbers without a unit. If asked, it also
// reads quoted numbers, units and status flags, and anything else is an error.
func (w *Whole) Numbers(c int, asked bool) (values []float64, whole bool, err error) {
	if w.Literal && !asked && !w.quotesOnlyCommas(c) {
		return nil, false, nil
	}
	numbers, err := w.parse(c, asked)
	if numbers == nil {
		return nil, false, err
	}
	mark, ok := w.markOf(c, numbers)
	if !ok {
		row := slices.IndexFunc(numbers, inDoubt)
		n := numbers[row]
		return nil, false, option.Errorf(
			`column %q, row %d: %s could be %v or %v; give ReadOptions.Decimal, "point" or "comma"`,
			w.Names[c].Text, row, w.Columns[c][row].Text, n.Value(0), n.Value(n.Doubt))
	}
	values, whole = make([]float64, len(numbers)), true
	for i, n := range numbers {
		values[i] = n.Value(mark)
		decimal := n.Mark != 0 || n.Percent || n.Doubt != 0 && n.Doubt == mark
		exact := math.Abs(values[i]) < 1<<53 && values[i] == math.Trunc(values[i])
		whole = whole && (n.Missing || !decimal && exact)
	}
	return values, whole, nil
}

// quotesOnlyCommas reports whether column c has plain numbers beside cells that are
// quoted for their commas alone, as a spreadsheet writes 900 and "1,250". A column
// of text that we wrote has no plain numbers.
func (w *Whole) quotesOnlyCommas(c int) bool {
	commas, numbers := false, false
	for _, token := range w.Columns[c] {
		if token.Quoted && !strings.Contains(token.Text, ",") {
			return false
		}
		commas = commas || token.Quoted
		numbers = numbers || !token.Quoted && token.Text != "" && strings.Trim(token.Text, "0123456789") == "" &&
			!isIdentifier(token.Text)
	}
	return commas && numbers
}

func (w *Whole) parse(c int, asked bool) ([]number.Number, error) {
	numbers := make([]number.Number, len(w.Columns[c]))
	found, flags := false, 0
	for i, token := range w.Columns[c] {
		n, flag, err := w.grid.parse(token.Text)
		// A workbook's percent and money are numbers, whatever they show.
		decorated := flag != "" || (n.Percent || n.Money) && w.grid.Sheet == ""
		switch {
		case err != nil && asked:
			return nil, option.Errorf("column %q, row %d: %w", w.Names[c].Text, i, err)
		case !asked && (err != nil || token.Quoted && !w.Literal || decorated || isIdentifier(token.Text)):
			return nil, nil //nolint:nilerr // A column that is not all numbers is text.
		case flag != "":
			flags++
		}
		numbers[i], found = n, found || !n.Missing
	}
	if flags > 0 {
		w.Notes = append(w.Notes, fmt.Sprintf("Set aside the status flags of %d values of %q.", flags, w.Names[c].Text))
	}
	if !found && !asked {
		return nil, nil
	}
	return numbers, nil
}

// isIdentifier reports whether text has a leading zero or plus, or more digits than
// a float holds.
func isIdentifier(text string) bool {
	padded := len(text) > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9'
	return padded || strings.HasPrefix(text, "+") || len(text) > 15 && strings.Trim(text, "-0123456789") == ""
}

var totalWord = regexp.MustCompile(`(?i)(^|[^a-z])(totals?|size|population)($|[^a-z])`)

// markOf returns the decimal mark for the numbers of column c that have two readings.
func (w *Whole) markOf(c int, numbers []number.Number) (mark byte, ok bool) {
	first := slices.IndexFunc(numbers, inDoubt)
	if first < 0 || w.mark != 0 {
		return w.mark, true
	}
	column := doubtful{numbers: numbers, elsewhere: w.provenMarks, separator: w.grid.separator}
	mark, proven, ok := column.settle()
	if !ok || proven {
		return mark, ok
	}
	column.counts = seemCounts(w.Names[c].Text, numbers)
	if ofCounts, _, settled := column.settle(); settled {
		mark = ofCounts
	}
	reading := numbers[first].Value(mark)
	w.Notes = append(w.Notes, fmt.Sprintf("Read %s in %q as %v. If that takes the wrong decimal mark, "+
		"give ReadOptions.Decimal.", w.Columns[c][first].Text, w.Names[c].Text, reading))
	return mark, true
}

// seemCounts reports whether a column's name, or a large whole number in it, speaks for counts.
func seemCounts(name string, numbers []number.Number) bool {
	const large = 100
	isLarge := func(n number.Number) bool { return n.Doubt == 0 && n.Value(0) >= large }
	return countWord.MatchString(name) || totalWord.MatchString(name) || slices.ContainsFunc(numbers, isLarge)
}

func (w *Whole) provenMarks() []byte {
	if w.proven == nil {
		w.proven = []byte{}
		for c := range w.Columns {
			numbers, _ := w.parse(c, false)
			w.proven = marksIn(numbers, w.proven)
		}
	}
	return w.proven
}
