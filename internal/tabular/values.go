package tabular

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
)

// parse reads the cells of c, once. One that is no number is rejected, and then missing.
func (t *Table) parse(c *Column) []number.Number {
	if c.numbers != nil {
		return c.numbers
	}
	c.numbers = make([]number.Number, len(c.Cells))
	var flags []string
	unread := map[int]error{}
	for i, cell := range c.Cells {
		n, flag, err := cell.file.grid.parse(cell.Text)
		switch {
		case t.meansMissing(cell.Text):
			n, flag = number.Number{Missing: true}, ""
		case err != nil:
			n.Missing, unread[i] = true, err
		}
		if flag != "" {
			flags = append(flags, fmt.Sprintf("%s in %s", flag, t.Periods[i].Label))
		}
		c.numbers[i] = n
	}
	t.rejectWords(c, unread)
	if flags != nil {
		t.notef(nil, "Set aside the status flags of %q: %s. Look them up in the publisher's key, "+
			"since a flag can mark a break in the series or a provisional value.", c.Name, List(flags))
	}
	return c.numbers
}

func (t *Table) meansMissing(text string) bool {
	return slices.ContainsFunc(t.query.Missing, func(word string) bool { return fold(tidy(word)) == fold(text) })
}

// rejectWords names all of a column's words in one remedy, since a publisher may have
// several for a missing number.
func (t *Table) rejectWords(c *Column, unread map[int]error) {
	const mostWords = 4
	rows := slices.Sorted(maps.Keys(unread))
	var remedies []option.Setting
	for _, row := range rows {
		remedy := option.Missing.Is(c.Cells[row].Text)
		isWord := len(c.Cells[row].Text) < 80 && !strings.ContainsFunc(c.Cells[row].Text, unicode.IsDigit)
		if isWord && len(remedies) < mostWords && !slices.Contains(remedies, remedy) {
			remedies = append(remedies, remedy)
		}
	}
	for _, row := range rows {
		if t.query.By != "" || remedies == nil { // One firm's note must not quote another's cells.
			t.Reject(c, row, "%w", unread[row])
		} else {
			t.Reject(c, row, "%w; if it means that there is no number, give %s", unread[row], option.Join(remedies, " "))
		}
	}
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
			c.parts = append(c.parts, t.withoutStrays(part{c, f, rows[f], f.header.sources[c.field].clues}))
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
		mark, err := t.decimalMark(&p)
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
				t.Reject(c, i, "%s is not a count from 0 to 1e15; correct it, name another column, or %s",
					c.Cells[i].Text, t.SkipRemedy(i))
			}
		}
	}
	return c.withoutFaults(counts), nil
}

var magnitudeNames = map[int]string{3: "thousands", 6: "millions", 9: "billions"}
