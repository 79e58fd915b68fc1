package tabular

import (
	"fmt"

	"github.com/auditgame/auditgame/internal/number"
)

// parse reads the cells of c, once. One that is no number fails its group and is
// then missing.
func (t *Table) parse(c *Column) []number.Number {
	if c.numbers != nil {
		return c.numbers
	}
	c.numbers = make([]number.Number, len(c.Cells))
	var flags []string
	for i, cell := range c.Cells {
		n, flag, err := cell.file.grid.parse(cell.Text)
		if err != nil {
			t.Reject(i, cell, "%w", err)
			n.Missing = true
		}
		if flag != "" {
			flags = append(flags, fmt.Sprintf("%s in %s", flag, t.Periods[i].Label))
		}
		c.numbers[i] = n
	}
	if flags != nil {
		t.notef(nil, "Set aside the status flags of %q: %s. Look them up in the publisher's key, "+
			"since a flag can mark a break in the series or a provisional value.", c.Name, List(flags))
	}
	return c.numbers
}

// part is the numbers that one file gives a column. Each file has its own unit and
// decimal mark.
type part struct {
	*Column
	file  *file
	rows  []int
	clues clues
}

func (t *Table) parts(c *Column) []part {
	if c.parts != nil {
		return c.parts
	}
	numbers := t.parse(c)
	rows := map[*file][]int{}
	for i, cell := range c.Cells {
		if !numbers[i].Missing {
			rows[cell.file] = append(rows[cell.file], i)
		}
	}
	c.parts = []part{}
	for _, f := range t.files {
		if rows[f] != nil {
			c.parts = append(c.parts, part{c, f, rows[f], f.header.sources[c.field].clues})
		}
	}
	return c.parts
}

// first returns the first row whose number passes test, or -1.
func (p part) first(test func(number.Number) bool) int {
	for _, i := range p.rows {
		if test(p.numbers[i]) {
			return i
		}
	}
	return -1
}

func (p part) count(test func(number.Number) bool) int {
	n := 0
	for _, i := range p.rows {
		if test(p.numbers[i]) {
			n++
		}
	}
	return n
}

// Counts reads c as amounts of at least 0, with NaN for a missing one. A heading
// such as "cases (thousands)" multiplies them.
func (t *Table) Counts(c *Column) ([]float64, error) {
	counts := missing(len(c.Cells))
	for _, p := range t.parts(c) {
		mark, err := t.decimalMark(p)
		if err != nil {
			return nil, err
		}
		magnitude := p.clues.magnitude()
		if magnitude > 0 {
			t.notef(p.file, "Read %q in %s, as its heading says.", c.Name, magnitudeNames[magnitude])
		} else if p.clues.multiple != "" {
			t.notef(p.file, "Took the counts as they stand, although the file says %.60q. If that holds for them, "+
				"sample sizes are too small; add it to the columns' headings, as in \"cases (thousands)\".",
				p.clues.multiple)
		}
		for _, i := range p.rows {
			n := c.numbers[i]
			counts[i] = number.Shift(n.Value(mark), -magnitude)
			if n.Percent || counts[i] < 0 || counts[i] > 1e15 {
				t.Reject(i, c.Cells[i], "%s is not a count from 0 to 1e15; correct it, name another column, or %s",
					c.Cells[i].Text, t.SkipRemedy(i))
			}
		}
	}
	return counts, nil
}

var magnitudeNames = map[int]string{3: "thousands", 6: "millions", 9: "billions"}
