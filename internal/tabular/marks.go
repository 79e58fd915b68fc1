package tabular

import "strings"

// Marks reads a column of yes or no, in which an empty cell is no. It returns nil if there is no column.
func (t *Table) Marks(c *Column) (marks []bool, err error) {
	if c == nil {
		return nil, nil
	}
	for _, cell := range c.Cells {
		switch strings.ToLower(strings.TrimSpace(cell.Text)) {
		case "yes", "y", "true", "t", "1", "1.0", "x":
			marks = append(marks, true)
		case "no", "n", "false", "f", "0", "0.0", "", "na", "-":
			marks = append(marks, false)
		default:
			return nil, t.Errorf(cell, "%.40q is neither yes nor no; write one of those, 1 or 0, or leave the cell empty",
				cell.Text)
		}
	}
	return marks, nil
}
