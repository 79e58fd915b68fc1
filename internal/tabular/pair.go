package tabular

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Sized is a column of reports or references, with the size of the sample in each row, or 0.
type Sized struct {
	*Column
	Sizes []float64
}

// Pair reads reports and their references as shares, each in its own unit, and checks
// the one against the other. A missing share is NaN.
func (t *Table) Pair(report, reference Sized) (reports, references []float64, err error) {
	report.partner, reference.partner = reference.Column, report.Column
	if err := t.settleUnits(report, reference); err != nil {
		return nil, nil, err
	}
	reports, reportErr := t.sharesOf(report)
	references, err = t.sharesOf(reference)
	if err = cmp.Or(reportErr, err); err != nil {
		return nil, nil, err
	}
	if t.query.Scale != "" && t.vouchedFor(report.Column) && t.vouchedFor(reference.Column) {
		return reports, references, nil
	}
	return reports, references, cmp.Or(
		t.checkBeside(report.Column, reference.Column, reports, references),
		t.checkBeside(reference.Column, report.Column, references, reports),
		t.checkFactor(report.Column, reference.Column, reports, references),
		t.checkZeros(report, reference.Column, reports, references),
		t.checkZeros(reference, report.Column, references, reports))
}

// vouchedFor reports whether c's unit is beyond doubt: it has signs, or a scale was given for it alone.
func (t *Table) vouchedFor(c *Column) bool {
	return c.ownUnit || !t.has(c, isBare) || !t.has(c.partner, isBare) && c.unit != ""
}

func isBare(n number.Number) bool { return !n.Percent }

// settleUnits finds the columns that hold counts, and those that a bare scale would misread.
func (t *Table) settleUnits(report, reference Sized) error {
	bare := report.unit != "" && !report.ownUnit && !reference.ownUnit
	if bare && report.unit != "count" && t.stateOtherBases(report.Column, reference.Column) {
		return t.Errorf(Cell{}, "the headings %q and %q name different units, and %s gives them one; leave it out, "+
			"or give %s", report.Name, reference.Name, option.Scale.Is(report.unit), t.adviseScales(
			report.Column,
			scaleOf(t.statedPlaces(report.Column)),
			reference.Column,
			scaleOf(t.statedPlaces(reference.Column)),
		))
	}
	for _, c := range []*Column{report.Column, reference.Column} {
		if c.unit == "count" && !c.ownUnit && t.cannotCount(c) {
			c.unit = ""
		}
	}
	// Beside references that are counts, small whole numbers are counts too, and the reverse.
	counts := t.plainlyCounts(reference.Column) || len(t.parts(reference.Column)) == 0 && t.plainlyCounts(report.Column)
	for _, c := range []*Column{report.Column, reference.Column} {
		inferred := t.query.Scale == "" && counts && t.mayCount(c) ||
			c.unit == "" && t.plainlyCounts(c) && !t.mayCount(c.partner)
		if inferred || c.unit == "percent" && !c.ownUnit && t.plainlyCounts(c) && t.typicalBare(c.partner) <= 100 {
			c.unit = "count"
			defer t.noteCounts(c)
		}
	}
	return cmp.Or(t.tryMixed(report, reference), t.tryMixed(reference, report))
}

func (t *Table) noteCounts(c *Column) {
	if c.unit == "count" && len(t.parts(c)) > 0 {
		t.Assume(c, "counts out of its sample")
		t.notef(nil, "Read %q as counts out of its sample sizes.", c.Name)
	}
}

// mayCount reports whether c holds whole numbers of no stated unit.
func (t *Table) mayCount(c *Column) bool {
	mentioned := t.anyPart(c, func(p part) bool { return p.clues.mention != "" || shareWord.MatchString(p.clues.heading) })
	return !mentioned && !t.statesShare(c) && !t.IsMoney(c) && !t.has(c, isFractional)
}

// plainlyCounts reports whether most of those numbers are too large for percentages.
func (t *Table) plainlyCounts(c *Column) bool {
	limit := 100 * t.query.Fields[c.field].Holds.largestFraction()
	large, all := 0, 0
	for _, p := range t.parts(c) {
		large += p.count(func(n number.Number) bool { return n.Value(0) > limit })
		all += len(p.rows)
	}
	return 2*large > all && t.mayCount(c)
}

// tryMixed tests whether one column holds counts and the other percentages: they then
// agree, as they do in no single unit. A firm's gap could mimic that, unless the sizes vary.
func (t *Table) tryMixed(counted, percent Sized) error {
	const near, far = 1.3, 1.6
	settled := counted.unit == "count" && percent.unit == "percent"
	countsAllowed := t.mayCount(counted.Column) && (!counted.ownUnit || counted.unit == "count")
	percentAllowed := !percent.ownUnit || percent.unit == "percent"
	if settled || !countsAllowed || !percentAllowed || !(t.typicalBare(percent.Column) > 1) ||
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
	const clearly = 0.5
	impossible := t.plainlyCounts(counted.Column) || t.has(percent.Column, isFractional) && counted.unit == "count"
	shown := stat.Variance(mixed, nil) < clearly*stat.Variance(alike, nil)
	if t.query.Scale != "" && counted.unit != "count" || !shown && !impossible {
		same := cmp.Or(counted.unit, "percent")
		return t.Errorf(Cell{}, "%q and %q agree only if the first holds counts and the second percentages; "+
			"if so, give %s; if they are in one unit and do differ that much, give %s", counted.Name, percent.Name,
			t.adviseScales(counted.Column, "count", percent.Column, "percent"),
			t.adviseScales(counted.Column, same, percent.Column, same))
	}
	counted.unit, percent.unit = "count", "percent"
	t.notef(nil, "Read %q as counts and %q as percentages, since they agree in no other units. "+
		"If that is wrong, name each column's unit with %s.", counted.Name, percent.Name, option.Scale)
	return nil
}

func (t *Table) sharesOf(c Sized) ([]float64, error) {
	switch c.unit {
	case "amount":
		return nil, option.Errorf("%s gives no sample size to judge by; "+
			"put the shares in the file, and give the number of items with %s", option.Scale.Is("amount"), option.N)
	case "count":
		return t.sharesOfCounts(c)
	}
	return t.Shares(c.Column)
}

func (t *Table) sharesOfCounts(c Sized) ([]float64, error) {
	shares, err := t.Counts(c.Column)
	for i, count := range shares {
		n := c.Sizes[i]
		switch {
		case math.IsNaN(count):
		case n == 0:
			t.Reject(c.Column, i, "a count needs the size of its sample; fill that in, or %s", t.SkipRemedy(i))
		case count != math.Trunc(count):
			t.Reject(c.Column, i, "%s is not a whole number of items; correct it, or %s",
				rounding.Exact(count), t.SkipRemedy(i))
		case count > n && t.query.Fields[c.field].Holds == Reference:
			t.Reject(c.Column, i, "the audit found %s of %s, a share above 1; correct it, or %s",
				rounding.Exact(count), rounding.Exact(n), t.SkipRemedy(i))
		}
		shares[i] = count / n
	}
	return c.withoutFaults(shares), err
}

// Reports is [Table.Pair] for a file that has no references.
func (t *Table) Reports(report Sized) ([]float64, error) {
	none := Sized{Column: &Column{field: report.field, partner: report.Column}}
	report.partner = none.Column
	if err := t.settleUnits(report, none); err != nil {
		return nil, err
	}
	return t.sharesOf(report)
}
