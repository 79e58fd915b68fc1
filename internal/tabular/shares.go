package tabular

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
)

func missing(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// plain is the value of a number that is not in the thousands, as no share is.
func plain(n number.Number) float64 { return n.Value(n.Doubt) }

func bareAbove(limit float64) func(number.Number) bool {
	return func(n number.Number) bool { return !n.Percent && plain(n) > limit }
}

func isSigned(n number.Number) bool { return n.Percent }

func isFractional(n number.Number) bool { return n.Value(0) != math.Trunc(n.Value(0)) }

// Shares reads c as numbers from 0 to 1, with NaN for a missing one. A [Report] may
// be larger.
func (t *Table) Shares(c *Column) ([]float64, error) {
	shares := missing(len(c.Cells))
	holds := t.query.Fields[c.field].Holds
	for _, p := range t.parts(c) {
		places, assumed, err := t.scale(p)
		if err != nil {
			return nil, err
		}
		c.assumed, c.places = c.assumed || assumed, places
		if assumed {
			t.Assume(c, "fractions, so that 0.5 is 50%")
		}
		mark, err := t.markOfRates(&p, places)
		if err != nil {
			return nil, err
		}
		for _, i := range p.rows {
			n, cell := c.numbers[i], c.Cells[i]
			switch {
			case n.Percent:
				shares[i] = plain(n)
			case places > 2:
				shares[i] = number.Shift(n.Value(mark), places)
			default:
				shares[i] = number.Shift(plain(n), places)
			}
			switch {
			case holds == Share && t.caps(i, shares[i]):
				shares[i] = 1
			case assumed && !n.Percent && shares[i] > holds.largestFraction():
				t.Reject(c, i, "%w", t.tooLarge(p, i))
			case n.Money || shares[i] < 0 || shares[i] > 1 && holds != Report:
				t.Reject(c, i, "%s is not a share from 0 to 100%%; correct it, or %s", cell.Text, t.SkipRemedy(i))
			}
		}
	}
	return c.withoutFaults(shares), nil
}

// markOfRates settles the decimal mark of rates on a large base, which unlike
// other shares may be in the thousands.
func (t *Table) markOfRates(p *part, places int) (byte, error) {
	if places <= 2 {
		return 0, nil
	}
	return t.decimalMark(p)
}

// scale settles the power of ten by which to divide the numbers that have no
// percent sign. If nothing speaks for another unit, they are assumed to be fractions.
func (t *Table) scale(p part) (places int, assumed bool, err error) {
	first := p.first(bareAbove(0))
	if first < 0 {
		return 0, false, nil
	}
	if units := p.clues.units; units != nil {
		column := p.file.header.handle(p.clues.unitColumn)
		return 0, false, t.Errorf(p.Cells[first], "the selected rows are in different units, %q and %q; "+
			"keep one, as in %s", units[0], units[1], option.Where.Is(column+"="+units[0]))
	}
	if places, given := scalePlaces[p.unit]; given {
		return places, false, nil
	}
	if unit := measureIn(p.clues.heading); unit != "" {
		return 0, false, t.Errorf(p.Cells[first], "%s %s is a measurement and not a share; name a column of shares, "+
			"or if this is one, give its unit with %s", p.Cells[first].Text, unit, option.Scale)
	}
	peers := t.peersOf(p)
	said := p.clues.heading
	if placesOf(said) == 0 {
		said = p.clues.label
	}
	places = placesOf(said)
	tooLarge := p.count(bareAbove(1)) > t.straysSelected(p) || peers.percent && (said == p.clues.heading || p.clues.stated)
	switch {
	case places > 2 && someRate.MatchString(said) && p.count(bareAbove(1)) == 0:
		return 0, false, t.doubt(p, first, fmt.Sprintf("the file says %.60q", said), places)
	case places > 2 || places == 2 && tooLarge:
		t.notef(p.file, "Read %q on the scale %s, since the file says %.60q.", p.Name, scaleOf(places), said)
		return places, false, nil
	case places == 2 && said == p.clues.label && peers.fractions && !strings.Contains(said, "%"):
		t.notef(p.file, "Read %q as fractions like the column's other metrics, although the file says %.60q. "+
			"If it is in percent, give %s.", p.Name, said, t.adviseScale(p.Column, "percent"))
		return 0, true, nil
	case places == 2:
		return 0, false, t.doubt(p, first, fmt.Sprintf("the file says %.60q", said), places)
	}
	return 0, true, t.checkFractions(p, first, peers)
}

// straysSelected is how many selected numbers may be too large and fail only their
// own groups.
func (t *Table) straysSelected(p part) int {
	if t.query.By == "" {
		return 0
	}
	return min(t.straysAmong(len(p.rows)), len(p.rows)-1)
}

// checkFractions refuses numbers of no stated unit if anything speaks against
// their being fractions.
func (t *Table) checkFractions(p part, first int, peers peers) error {
	tooLarge := bareAbove(t.query.Fields[p.field].Holds.largestFraction())
	switch {
	case p.count(tooLarge) > t.straysSelected(p):
		i := p.first(tooLarge)
		return t.Errorf(p.Cells[i], "%w", t.tooLarge(p, i))
	case p.count(isSigned) > 0:
		return t.doubt(p, first, "other cells of the column have a percent sign", 2)
	case fractionWord.MatchString(p.clues.heading):
	case p.clues.mention != "":
		return t.doubt(p, first, fmt.Sprintf("the file says %.60q", p.clues.mention), placesOf(p.clues.mention))
	case peers.doubt.file != nil:
		return t.doubt(p, first, fmt.Sprintf("%s has %s", lineOf(peers.doubt, p.file), peers.doubt.Text), 2)
	case peers.stray.file != nil:
		t.notef(p.file, "Read %q as fractions, although %s has %s. If it is in percent, give %s.",
			p.Name, lineOf(peers.stray, p.file), peers.stray.Text, t.adviseScale(p.Column, "percent"))
	default:
		t.notef(p.file, "Read the shares as fractions, so 0.5 is 50%%. "+
			"If they have another unit, name it with %s.", option.Scale)
	}
	if i := p.first(bareAbove(1)); i >= 0 && !tooLarge(p.numbers[i]) {
		t.notef(p.file, "Read %q as fractions, so the %s of line %d is a report above 100%%. "+
			"If the file is in percent, give %s.",
			p.Name, p.Cells[i].Text, p.Cells[i].Line, t.adviseScale(p.Column, "percent"))
	}
	return nil
}

// lineOf names the line of c for a message about the file f.
func lineOf(c Cell, f *file) string {
	if c.file == f {
		return fmt.Sprint("line ", c.Line)
	}
	return fmt.Sprintf("line %d of %s", c.Line, c.file.path)
}

func (t *Table) doubt(p part, row int, reason string, places int) error {
	cell := p.Cells[row]
	other := cell.Text + "%"
	if places > 2 {
		other = fmt.Sprintf("%s in %.0f", cell.Text, math.Pow10(places))
	}
	return t.Errorf(cell, "%s could be the share %[1]s or %s, since %s; give %s or %s",
		cell.Text, other, reason, t.adviseScale(p.Column, "fraction"), t.adviseScale(p.Column, scaleOf(places)))
}

// tooLarge explains a number that cannot be a fraction, with the remedies that
// could hold for it.
func (t *Table) tooLarge(p part, row int) error {
	holds := t.query.Fields[p.field].Holds
	limit := holds.largestFraction()
	var remedies []option.Text
	if 2*p.count(bareAbove(100*limit)) < len(p.rows) {
		remedies = append(remedies, option.Textf("if the column is in percent, give %s", t.adviseScale(p.Column, "percent")))
	}
	switch {
	case holds == Share:
		remedies = append(remedies, option.Textf("if it is part of a total, name the column of that with %s",
			option.Total))
	case p.count(isFractional) == 0:
		remedies = append(remedies, option.Textf("if it counts items of the sample, give %s",
			t.adviseScale(p.Column, "count")))
	}
	largeReference := slices.ContainsFunc(t.Columns, func(c *Column) bool {
		return c != nil && t.query.Fields[c.field].Holds == Reference && t.has(c, bareAbove(1))
	})
	switch {
	case holds == Report && !largeReference:
		remedies = append(remedies, option.Textf("if the firm did claim that much, give %s",
			t.adviseScale(p.Column, "fraction")))
	case p.count(bareAbove(limit)) == 1 && len(p.rows) > 1:
		remedies = append(remedies, option.Textf("if it is a slip, %s", t.SkipRemedy(row)))
	case t.query.By != "" && 2*p.count(bareAbove(limit)) < len(p.rows):
		remedies = append(remedies, option.Textf("if only the series with such numbers are wrong, "+
			"give %s to read the rest", t.adviseScale(p.Column, "fraction")))
	case remedies == nil:
		remedies = append(remedies, option.Textf("correct it"))
	}
	return option.Errorf("%s is above 1, so it is not a share; %s", p.Cells[row].Text, option.Join(remedies, "; "))
}
