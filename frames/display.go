package frames

import (
	"strings"
	"unicode"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
)

const (
	missingMark = "–"
	plusMinus   = " ± "
)

// displayColumn is a column as people see it, before any format's escaping.
type displayColumn struct {
	name string
	// heading is the name in words, and spanner is as in [Column].
	heading, spanner string
	numeric          bool
	cells            []displayCell
}

type displayCell struct {
	text string
	// mean and se are the two halves of text, if it has a ±.
	mean, se string
	// pad is the number of digits' worth of space to leave after text, so that
	// the ± signs of a right-aligned column line up.
	pad int
}

// display rounds the values and merges each column with its standard error.
func (f *Frame) display() []displayColumn {
	var shown []displayColumn
	for j := 0; j < len(f.columns); j++ {
		c := f.columns[j]
		d := displayColumn{name: printable(c.name), numeric: c.numeric()}
		d.heading, d.spanner = printable(c.heading()), printable(c.spanner)
		if next := j + 1; next < len(f.columns) && f.columns[next].isErrorOf(c) {
			d.cells = estimateCells(c, f.columns[next])
			j++
		} else {
			d.cells = plainCells(c)
		}
		shown = append(shown, d)
	}
	return shown
}

func plainCells(c Column) []displayCell {
	decimals := rounding.Decimals(lists.Map(c.values, asFloat)...)
	cells := make([]displayCell, c.Len())
	for i, v := range c.values {
		switch {
		case v == nil:
			cells[i].text = missingMark
		case c.fixed && c.numeric():
			cells[i].text = rounding.Fixed(asFloat(v), c.decimals)
		case c.kind == Float:
			cells[i].text = rounding.Plain(asFloat(v), decimals)
		default:
			cells[i].text = printable(exactText(v))
		}
	}
	return cells
}

func estimateCells(means, errs Column) []displayCell {
	cells := make([]displayCell, means.Len())
	tails, longest := make([]int, len(cells)), 0
	for i, v := range means.values {
		if v == nil {
			cells[i].text = missingMark
			continue
		}
		mean, se := asFloat(v), asFloat(errs.values[i])
		meanText, seText := rounding.Estimate(mean, se)
		if means.fixed {
			meanText, seText = rounding.Fixed(mean, means.decimals), rounding.Fixed(se, means.decimals)
		}
		cells[i].text = meanText
		if errs.values[i] != nil {
			cells[i] = displayCell{text: meanText + plusMinus + seText, mean: meanText, se: seText}
			tails[i] = textWidth(plusMinus + seText)
			longest = max(longest, tails[i])
		}
	}
	for i := range cells {
		cells[i].pad = longest - tails[i]
	}
	return cells
}

// printable keeps text on one line, and keeps it from steering a terminal or
// reversing its neighbours.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r' || unicode.In(r, unicode.Zl, unicode.Zp):
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
