package tabular

import (
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
)

// Marks reads a column of yes or no, in which an empty cell is no. It returns nil if there is no column.
func (t *Table) Marks(c *Column) (marks []bool, err error) {
	if c == nil {
		return nil, nil
	}
	var odd []int
	marks = make([]bool, len(c.Cells))
	for row, cell := range c.Cells {
		switch strings.ToLower(strings.TrimSpace(cell.Text)) {
		case "yes", "y", "true", "t", "1", "1.0", "x":
			marks[row] = true
		case "no", "n", "false", "f", "0", "0.0", "", "na", "-":
		default:
			odd = append(odd, row)
		}
	}
	for _, row := range odd {
		fault := t.Errorf(c.Cells[row], "%.40q is neither yes nor no; write one of those, 1 or 0, or leave the cell empty",
			c.Cells[row].Text)
		if !t.few(lists.Map(odd, t.groupOf), len(marks)) {
			return nil, fault
		}
		t.groupOf(row).SetAside = append(t.groupOf(row).SetAside, Fault{Err: fault})
	}
	return marks, nil
}
