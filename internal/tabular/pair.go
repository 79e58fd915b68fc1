package tabular

import (
	"cmp"
	"math"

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

func (t *Table) sharesOf(c Sized) (shares []float64, err error) {
	switch c.unit {
	case "amount":
		return nil, option.Errorf("%s gives no sample size to judge by; "+
			"put the shares in the file, and give the number of items with %s", option.Scale.Is("amount"), option.N)
	case "count":
		shares, err = t.sharesOfCounts(c)
	default:
		shares, err = t.Shares(c.Column)
	}
	return t.withSigned(c.Column, shares), err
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
