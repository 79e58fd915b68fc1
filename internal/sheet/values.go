package sheet

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/auditgame/auditgame/internal/number"
)

var percentName = regexp.MustCompile(`(?i)%|per ?cent|prozent|(^|[^a-z])pct($|[^a-z])`)

func (t *Table) parse(c *Column) ([]number.Number, error) {
	numbers := make([]number.Number, len(c.Cells))
	for i, cell := range c.Cells {
		var err error
		if numbers[i], err = number.Parse(cell.Text); err != nil {
			return nil, t.Errorf(cell, "%w", err)
		}
	}
	return numbers, nil
}

// HoldsShares reports whether c is plainly a share and not a count: it has a
// percent sign, or fractions and nothing above 1.
func (t *Table) HoldsShares(c *Column) bool {
	numbers, _ := t.parse(c) // Reading the column reports the fault.
	fractions, large := false, false
	for _, n := range numbers {
		if n.Percent {
			return true
		}
		v := n.Value(n.Doubt)
		fractions, large = fractions || v > 0 && v < 1, large || v > 1
	}
	return fractions && !large || t.query.Scale != "" || percentName.MatchString(c.Name)
}

// Shares reads c as numbers from 0 to 1, with NaN for a missing one.
func (t *Table) Shares(c *Column) ([]float64, error) {
	numbers, err := t.parse(c)
	if err != nil {
		return nil, err
	}
	percent, err := t.bareArePercent(c, numbers)
	if err != nil {
		return nil, err
	}
	shares := make([]float64, len(numbers))
	for i, n := range numbers {
		v := n.Value(n.Doubt) // No share is in the thousands.
		if percent && !n.Percent && !n.Missing {
			v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'f', -1, 64)+"e-2", 64)
		}
		switch cell := c.Cells[i]; {
		case v > 1 && !n.Percent && !percent:
			return nil, t.Errorf(cell, "%s is above 1, so it is not a share; if the column is in percent give --scale percent, "+
				"and if it is a count give the column of its total to fit's --total", cell.Text)
		case v < 0 || v > 1:
			return nil, t.Errorf(cell, "%s is not a share from 0 to 100%%; correct it, or leave the row out with --where COLUMN!=VALUE", cell.Text)
		}
		shares[i] = v
	}
	return shares, nil
}

// bareArePercent settles the scale of the numbers that have no percent sign.
func (t *Table) bareArePercent(c *Column, numbers []number.Number) (bool, error) {
	if t.query.Scale != "" {
		return t.query.Scale == "percent", nil
	}
	bare := func(above float64) int {
		return slices.IndexFunc(numbers, func(n number.Number) bool { return !n.Percent && n.Value(n.Doubt) > above })
	}
	named := percentName.MatchString(c.Name)
	if named && bare(1) >= 0 {
		return true, nil
	}
	signed := slices.ContainsFunc(numbers, func(n number.Number) bool { return n.Percent })
	if i := bare(0); i >= 0 && bare(1) < 0 && (named || signed) {
		return false, t.Errorf(c.Cells[i], "%[1]s could be the share %[1]s or %[1]s%%, since the column mentions percent; give --scale fraction or --scale percent", c.Cells[i].Text)
	}
	return false, nil
}

// Counts reads c as amounts of at least 0, with NaN for a missing one.
func (t *Table) Counts(c *Column) ([]float64, error) {
	numbers, err := t.parse(c)
	if err != nil {
		return nil, err
	}
	mark, err := t.decimalMark(c, numbers)
	if err != nil {
		return nil, err
	}
	counts := make([]float64, len(numbers))
	for i, n := range numbers {
		counts[i] = n.Value(mark)
		if n.Percent || counts[i] < 0 || counts[i] > 1e15 {
			return nil, t.Errorf(c.Cells[i], "%s is not a count from 0 to 1e15; correct it, or name another column", c.Cells[i].Text)
		}
	}
	return counts, nil
}

// decimalMark settles whether a count such as 1.250 is in the thousands. It is,
// unless the file uses that mark for decimals.
func (t *Table) decimalMark(c *Column, numbers []number.Number) (byte, error) {
	if t.query.Decimal != "" {
		return map[string]byte{"point": '.', "comma": ','}[t.query.Decimal], nil
	}
	first := slices.IndexFunc(numbers, func(n number.Number) bool { return n.Doubt != 0 })
	if first < 0 {
		return 0, nil
	}
	doubt := numbers[first].Doubt
	mixed := slices.ContainsFunc(numbers, func(n number.Number) bool { return n.Doubt != 0 && n.Doubt != doubt })
	if own := provenMarks(numbers); len(own) == 1 {
		return own[0], nil
	} else if len(own) == 0 && !mixed && !slices.Contains(t.marksElsewhere(), doubt) {
		return 0, nil
	}
	return 0, t.Errorf(c.Cells[first], "%s could be %v or %v; name the decimal mark with --decimal point or --decimal comma",
		c.Cells[first].Text, numbers[first].Value(0), numbers[first].Value(doubt))
}

func provenMarks(numbers []number.Number) []byte {
	var marks []byte
	for _, n := range numbers {
		if n.Mark != 0 && !slices.Contains(marks, n.Mark) {
			marks = append(marks, n.Mark)
		}
	}
	return marks
}

// marksElsewhere returns the decimal marks of the other columns or, if they show
// none, the one that goes with the kind of file.
func (t *Table) marksElsewhere() []byte {
	var all []number.Number
	for _, c := range t.Columns {
		if c != nil {
			numbers, _ := t.parse(c) // Reading that column reports the fault.
			all = append(all, numbers...)
		}
	}
	if marks := provenMarks(all); marks != nil {
		return marks
	}
	return map[byte][]byte{0: {'.'}, ',': {'.'}, ';': {','}}[t.grid.separator]
}
