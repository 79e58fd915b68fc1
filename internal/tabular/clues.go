package tabular

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
)

var (
	unitColumn   = regexp.MustCompile(`^(units?( of measure(ment)?| measure)?|uom|currency|einheit|unité)$`)
	metricColumn = regexp.MustCompile(`metric|measure|indicator|variable|series|statistic|type|unit|item|kennzahl`)
)

// clues are what a file says about the unit of a field, apart from its numbers.
type clues struct {
	// heading is the field's own name, with any unit that a column or row gives it.
	heading string
	// label mentions a base that every selected row has among its labels.
	label string
	// stated tells that the label comes from a row such as "Unit,%".
	stated bool
	// mention is any other text that mentions a base, which proves nothing.
	mention string
	// multiple is a title or label such as "(in thousands)", which need not be about this field.
	multiple string
	// units are two that a column of units gives the selected rows, if it gives several.
	units      []string
	unitColumn int
}

func (t *Table) cluesOf(f *file, s *source, rows []*selected) clues {
	h := f.header
	c := clues{heading: s.name}
	if len(s.slots) == 0 || len(rows) == 0 {
		return c
	}
	if s.labels != nil && h.across == nil {
		c.heading += " " + h.cell(s.slots[0].column)
	} else if s.labels != nil {
		c.heading += " " + s.slots[0].series
	}
	for _, column := range h.labelColumns() {
		if column != h.by {
			c.weighLabels(h, column, t.withoutOddLabels(f, column, rows))
		}
	}
	for _, row := range slices.Concat(h.titles, f.asides) {
		isUnits := unitColumn.MatchString(strings.TrimRight(nameKey(row.cell(0)), ": "))
		if row.Line > h.Line && row.cell(h.by) != "" && row.filled() > 2 { // It is one group's, with no period.
			continue
		}
		for column, text := range row.Cells {
			// Of the texts in a row of a table, only that in the field's column is about it.
			relevant := isUnits || row.Line < h.Line || row.filled() == 1 || column == s.slots[0].column
			if relevant && pluralMagnitude.MatchString(text) {
				c.multiple = cmp.Or(c.multiple, text)
			}
			if relevant && placesOf(text) > 0 {
				c.mention = cmp.Or(c.mention, text)
				if isUnits && row.filled() == 2 {
					c.label, c.stated = cmp.Or(c.label, text), true
				}
			}
		}
	}
	if corner := h.rows[0].cell(0); h.across != nil && placesOf(corner) > 0 {
		c.mention = cmp.Or(c.mention, corner)
	}
	c.heading = strings.TrimSpace(c.heading)
	return c
}

// withoutOddLabels leaves out the few rows that mention another base, and sets them aside if that is their unit.
func (t *Table) withoutOddLabels(f *file, column int, rows []*selected) []*selected {
	odd := map[*selected]bool{}
	for _, row := range t.oddLabels(rows, column) {
		odd[row] = true
		if unitColumn.MatchString(f.header.whole.keys[column]) {
			row.fault = cmp.Or(row.fault, t.Errorf(f.at(row.Row, column), "the unit %q is not that of the other rows", row.cell(column)))
		}
	}
	if len(odd) == 0 {
		return rows
	}
	return lists.Filter(rows, func(row *selected) bool { return !odd[row] })
}

// isFigure reports whether a label is a number, or nothing.
func isFigure(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > '9' }) && text != "%"
}

// weighLabels looks for a unit in one column of the selected rows.
func (c *clues) weighLabels(h *header, column int, rows []*selected) {
	isUnits := unitColumn.MatchString(h.whole.keys[column])
	places := map[string]int{}
	var units []string
	mention, agreed := "", true
	for _, row := range rows {
		text := row.cell(column)
		if _, seen := places[text]; seen {
			continue
		}
		if isFigure(text) {
			agreed = false
			continue
		}
		places[text] = placesOf(text)
		if pluralMagnitude.MatchString(text) {
			c.multiple = cmp.Or(c.multiple, text)
		}
		if places[text] > 0 {
			mention = cmp.Or(mention, text)
		}
		agreed = agreed && places[text] > 0 && places[text] == places[mention]
		if isUnits && len(units) < 2 {
			units = append(units, text)
		}
	}
	c.mention = cmp.Or(c.mention, mention)
	if agreed {
		c.label = cmp.Or(c.label, mention)
	}
	switch {
	case mention != "" && isUnits && len(units) > 1 && !agreed:
		other := slices.IndexFunc(units, func(unit string) bool { return places[unit] != places[mention] })
		if other >= 0 {
			c.units, c.unitColumn = []string{mention, units[other]}, column
		}
	case len(units) == 1 && mention == "":
		c.heading += " " + units[0]
	}
}

// magnitude returns the power of ten of a heading such as "cases (thousands)".
func (c clues) magnitude() int {
	match := magnitudeWord.FindStringSubmatch(someAmount.ReplaceAllString(c.heading, ""))
	if match == nil || placesOf(c.heading) > 0 {
		return 0
	}
	word := strings.ToLower(match[1] + match[2] + match[3])
	return map[byte]int{'t': 3, '0': 3, 'k': 3, 'm': 6, 'b': 9}[word[0]]
}
