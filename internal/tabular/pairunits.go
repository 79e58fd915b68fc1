package tabular

import (
	"cmp"
	"math"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// settleUnits tells counts from percentages, by the scale that was given and each column's own heading
// and values. How well the columns agree is what an audit tests, so that only ever raises a question.
func (t *Table) settleUnits(report, reference Sized) error {
	bare := report.unit != "" && !report.ownUnit && !reference.ownUnit
	if bare && report.unit != "count" && t.stateOtherBases(report.Column, reference.Column) {
		each := t.adviseScales(report.Column, scaleOf(t.statedPlaces(report.Column)),
			reference.Column, scaleOf(t.statedPlaces(reference.Column)))
		return t.Errorf(Cell{}, "the headings %q and %q name different units, and %s gives them one; leave it out, "+
			"or give %s", report.Name, reference.Name, option.Scale.Is(report.unit), each)
	}
	if err := cmp.Or(t.settleAlone(report), t.settleAlone(reference)); err != nil {
		return err
	}
	return cmp.Or(t.settleBesideCounts(report, reference), t.settleBesideCounts(reference, report),
		t.askIfMixed(report, reference), t.askIfMixed(reference, report))
}

func (t *Table) settleAlone(c Sized) error {
	switch {
	case c.ownUnit || len(t.parts(c.Column)) == 0:
	case c.unit == "count" && t.cannotCount(c.Column):
		c.unit = "" // The scale is then for the other column.
	case c.unit == "count" && t.statedPlaces(c.Column) > 0:
		return t.twoReadings(c, "its heading disagrees with the scale that was given")
	case c.unit == "percent" && t.plainlyCounts(c.Column):
		return t.twoReadings(c, "most of its numbers are too large for the scale that was given")
	case c.unit == "" && t.plainlyCounts(c.Column):
		t.takeAsCounts(c.Column)
	}
	return nil
}

// settleBesideCounts is for whole numbers that could be percentages, where the other column has counts.
func (t *Table) settleBesideCounts(c, other Sized) error {
	if c.unit != "" || other.unit != "count" || !t.mayCount(c.Column) || !t.has(c.Column, bareAbove(0)) {
		return nil
	}
	tooLarge := t.anyPart(c.Column, func(p part) bool { return p.count(wholeAbove(100)) > 0 && !t.areStrays(p, wholeAbove(100)) })
	named := t.anyPart(c.Column, func(p part) bool { return countHeading.MatchString(p.clues.heading) })
	if !tooLarge && !named {
		return t.twoReadings(c, "nothing gives its unit")
	}
	t.takeAsCounts(c.Column)
	return nil
}

func (t *Table) takeAsCounts(c *Column) {
	c.unit = "count"
	t.Assume(c, "counts out of its sample")
	t.notef(nil, "Read %q as counts out of its sample sizes.", c.Name)
}

// cannotCount reports whether c plainly holds shares and not counts of items.
func (t *Table) cannotCount(c *Column) bool {
	return !t.has(c, isBare) || t.has(c, isFractional) && (t.statesShare(c) || !t.has(c, bareAbove(1)))
}

// mayCount reports whether c holds whole numbers of no stated unit.
func (t *Table) mayCount(c *Column) bool {
	mentioned := t.anyPart(c, func(p part) bool {
		return p.clues.mention != "" || shareWord.MatchString(p.clues.heading) || measureIn(p.clues.heading) != ""
	})
	return !mentioned && !t.statesShare(c) && !t.IsMoney(c) && !t.has(c, isFractional)
}

func wholeAbove(limit float64) func(number.Number) bool {
	return func(n number.Number) bool { return n.Value(0) > limit }
}

// plainlyCounts reports whether most of those numbers are too large for percentages.
func (t *Table) plainlyCounts(c *Column) bool {
	limit := 100 * t.query.Fields[c.field].Holds.largestFraction()
	large, all := 0, 0
	for _, p := range t.parts(c) {
		large += p.count(wholeAbove(limit))
		all += len(p.rows)
	}
	return 2*large > all && t.mayCount(c)
}

// askIfMixed asks whether one column holds counts and the other percentages, if they would then agree.
func (t *Table) askIfMixed(counted, percent Sized) error {
	const near, far = 1.3, 1.6
	open := counted.unit != "count" && !counted.ownUnit || percent.unit == "count" && !percent.ownUnit
	if !open || !t.mayCount(counted.Column) || t.plainlyCounts(percent.Column) || !(t.typicalBare(percent.Column) > 1) ||
		t.statedPlaces(percent.Column) > 2 {
		return nil
	}
	var mixed, alike []float64
	for i, count := range t.parse(counted.Column) {
		share := t.parse(percent.Column)[i]
		if count.Value(0) > 0 && bareAbove(0)(share) && counted.Sizes[i] > 0 {
			mixed = append(mixed, math.Log(count.Value(0)/counted.Sizes[i]/(plain(share)/100)))
			ratio := count.Value(0) / plain(share)
			if percent.unit == "count" && percent.Sizes[i] > 0 {
				ratio *= percent.Sizes[i] / counted.Sizes[i]
			}
			alike = append(alike, math.Log(ratio))
		}
	}
	if !(math.Abs(lists.Median(mixed)) < math.Log(near) && math.Abs(lists.Median(alike)) > math.Log(far)) {
		return nil
	}
	asMixed := t.adviseScales(counted.Column, "count", percent.Column, "percent")
	if percent.unit == "count" {
		t.notef(nil, "%q was read as counts, and would agree with %q as percentages. If it holds those, give %s.",
			percent.Name, counted.Name, asMixed)
		return nil
	}
	return t.Errorf(Cell{}, "%q and %q agree only if the first holds counts and the second percentages; "+
		"if so, give %s; if they are in one unit and do differ that much, give %s", counted.Name, percent.Name,
		asMixed, t.adviseScales(counted.Column, "percent", percent.Column, "percent"))
}

// twoReadings refuses a column that could hold counts or shares, and shows a cell under each reading.
func (t *Table) twoReadings(c Sized, why string) error {
	p := t.parts(c.Column)[0]
	row := p.rows[0]
	for _, i := range p.rows {
		if p.numbers[i].Value(0) > 0 && c.Sizes[i] > 0 {
			row = i
			break
		}
	}
	value, places := p.numbers[row].Value(0), cmp.Or(t.statedPlaces(c.Column), 2)
	asCount := "a count"
	if size := c.Sizes[row]; size > 0 {
		asCount += " out of " + rounding.Exact(size) + ", which is " + rounding.Digits(100*value/size, 3) + "%"
	}
	return t.Errorf(c.Cells[row], "%s could be %s, or a share of %s%%, and %s; give %s or %s",
		c.Cells[row].Text, asCount, rounding.Exact(number.Shift(value, places-2)), why,
		t.adviseOwnScale(c.Column, "count"), t.adviseOwnScale(c.Column, scaleOf(places)))
}
