package tabular

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/auditgame/auditgame/internal/option"
)

// Fault is a row that was set aside.
type Fault struct {
	Err error
	// Audited tells that the row has something in the column of references.
	Audited bool
}

// Reject gives a cell its fault, unless it has one. Among many groups the cell is then
// read as empty: whoever writes the cells must gain nothing by spoiling one.
func (t *Table) Reject(c *Column, row int, format string, args ...any) {
	if c.faults[row] != nil {
		return
	}
	if c.faults == nil {
		c.faults = map[int]error{}
	}
	c.faults[row] = t.Errorf(c.Cells[row], format, args...)
	if t.query.By == "" {
		t.Groups[0].Err = cmp.Or(t.Groups[0].Err, c.faults[row])
	}
}

// Fault returns why a row's cell was read as empty, or nil. The column may be nil.
func (c *Column) Fault(row int) error {
	if c == nil {
		return nil
	}
	return c.faults[row]
}

func (c *Column) withoutFaults(values []float64) []float64 {
	for row := range c.faults {
		if row < len(values) {
			values[row] = math.NaN()
		}
	}
	return values
}

// CheckFaults refuses a column of which most cells have a fault in most groups: that is
// no slip, but the wrong column or unit.
func (t *Table) CheckFaults() error {
	for _, c := range t.present() {
		filled := 0
		for row, n := range t.parse(c) {
			if !n.Missing || c.faults[row] != nil {
				filled++
			}
		}
		spoilt := map[*Group]bool{}
		for row := range c.faults {
			spoilt[t.groupOf(row)] = true
		}
		if t.query.By != "" && 2*len(c.faults) > filled && 2*len(spoilt) > len(t.Groups) {
			return c.faults[slices.Min(slices.Collect(maps.Keys(c.faults)))]
		}
	}
	return nil
}

func (t *Table) groupOf(row int) *Group {
	i, _ := slices.BinarySearchFunc(t.Groups, row+1, func(g *Group, end int) int { return g.To - end })
	return t.Groups[i]
}

// caps reports whether a share is to be taken as 1, and records it. Among many series,
// some pass 1 by a little where the total is an estimate.
func (t *Table) caps(row int, share float64) bool {
	if t.query.By == "" || !(share > 1 && share <= Report.largestFraction()) {
		return false
	}
	g := t.groupOf(row)
	g.Capped = append(g.Capped, t.Periods[row].Label)
	return true
}

func (t *Table) reject(g *Group, c Cell, format string, args ...any) {
	if g.Err == nil {
		g.Err = t.Errorf(c, format, args...)
	}
}

// setAside takes a row out of its group. Without Query.By its fault is the group's.
func (t *Table) setAside(row *selected, fault error) {
	g := row.group
	switch {
	case t.query.By == "":
		g.Err = cmp.Or(g.Err, fault)
	case !row.setAside:
		row.setAside = true
		g.SetAside = append(g.SetAside, Fault{fault, t.isAudited(row)})
	}
}

// isAudited reports whether a row has anything but a missing number among the references.
func (t *Table) isAudited(row *selected) bool {
	return slices.ContainsFunc(row.group.entries, func(e entry) bool { return e.row == row && t.holdsReference(e) })
}

func (t *Table) holdsReference(e entry) bool {
	text := e.cell().Text
	return t.query.Fields[e.field].Holds == Reference && (isNumber(text) || isWords(text)) && !t.meansMissing(text)
}

// SkipRemedy tells how to read on without a row.
func (t *Table) SkipRemedy(row int) option.Text {
	label := t.Periods[row].Label
	if t.query.By != "" {
		return option.Textf("leave the period out of every series with %s", option.Skip.Is(label))
	}
	return option.Textf("leave the period out with %s", option.Skip.Is(label))
}
