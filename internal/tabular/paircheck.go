package tabular

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// checkBeside refuses numbers of no unit that are much larger than the small percentages
// beside them, since they are probably in percent too.
func (t *Table) checkBeside(c, other *Column, shares, others []float64) error {
	const small, apart = 0.1, 5
	positive := func(share float64) bool { return share > 0 }
	most, typical := slices.Max(append(lists.Filter(others, positive), 0)), lists.Median(lists.Filter(shares, positive))
	if !c.assumed || other.assumed || most == 0 || most > small || !(typical >= apart*most) {
		return nil
	}
	for _, p := range t.parts(c) {
		if first := p.first(bareAbove(0)); first >= 0 {
			return t.doubt(p, first, fmt.Sprintf("%q holds small percentages", other.Name), 2)
		}
	}
	return nil
}

// checkFactor refuses reports that are some hundred times their references, or the reverse.
func (t *Table) checkFactor(report, reference *Column, reports, references []float64) error {
	const suspect = 30
	var ratios []float64
	for i := range reports {
		if reports[i] > 0 && references[i] > 0 {
			ratios = append(ratios, reports[i]/references[i])
		}
	}
	large, small, factor := report, reference, lists.Median(ratios)
	if factor < 1 {
		large, small, factor = reference, report, 1/factor
	}
	if !(factor > suspect) {
		return nil
	}
	remedy := option.Textf("correct the file")
	switch {
	case t.unitRead(small) == "percent" && t.typicalBare(small) <= 1:
		remedy = option.Textf("if %q holds fractions, give %s", small.Name,
			t.adviseScales(large, t.unitRead(large), small, "fraction"))
	case t.unitRead(large) == "fraction" && t.typicalBare(large) > 0:
		remedy = option.Textf("if %q is in percent, give %s", large.Name,
			t.adviseScales(large, "percent", small, t.unitRead(small)))
	}
	return t.Errorf(Cell{}, "%q is about %v times %q, which points to a fault in the units; %s; %s",
		large.Name, rounding.Near(factor, 2), small.Name, remedy, t.confirmation(large, small))
}

// checkZeros refuses a column of zeros where the other leads one to expect several cases.
func (t *Table) checkZeros(c Sized, other *Column, shares, others []float64) error {
	const fewestPairs, expectedCases = 3, 10
	pairs, expected := 0, 0.0
	for i, share := range shares {
		if share > 0 {
			return nil
		}
		if share == 0 && others[i] > 0 {
			pairs, expected = pairs+1, expected+others[i]*c.Sizes[i]
		}
	}
	if pairs < fewestPairs || expected < expectedCases {
		return nil
	}
	return t.Errorf(Cell{}, "%q holds only zeros, and %q does not; if the zeros stand for missing values or for "+
		"formulas that were never computed, correct the file; %s", c.Name, other.Name, t.confirmation(c.Column, other))
}

func (t *Table) confirmation(a, b *Column) option.Text {
	return option.Textf("if the figures are right as read, confirm that with %s",
		t.adviseScales(a, t.unitRead(a), b, t.unitRead(b)))
}

func (t *Table) unitRead(c *Column) string { return cmp.Or(c.unit, scaleOf(c.places)) }
