package tabular

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/auditgame/auditgame/internal/number"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// anyPart reports whether test holds for the numbers of c in some file.
func (t *Table) anyPart(c *Column, test func(part) bool) bool {
	return slices.ContainsFunc(t.parts(c), test)
}

func (t *Table) has(c *Column, test func(number.Number) bool) bool {
	return t.anyPart(c, func(p part) bool { return p.first(test) >= 0 })
}

// IsMoney reports whether the cells or the heading of c name a currency.
func (t *Table) IsMoney(c *Column) bool {
	named := t.anyPart(c, func(p part) bool { return namesMoney(p.clues.heading) })
	return c.unit != "count" && (named || t.has(c, func(n number.Number) bool { return n.Money }))
}

// statesShare reports whether a sign or the heading of c gives it a base, such as percent.
func (t *Table) statesShare(c *Column) bool {
	return t.has(c, isSigned) || t.anyPart(c, func(p part) bool { return placesOf(p.clues.heading) > 0 })
}

// Ratio reads value as shares of total, with NaN for a missing one. It also returns
// the totals, and whether those count items.
func (t *Table) Ratio(value, total *Column) (shares, totals []float64, counted bool, err error) {
	if totals, err = t.Counts(total); err != nil {
		return nil, nil, false, err
	}
	unit := cmp.Or(total.unit, value.unit)
	measured := t.shareUnit(value, total) && (t.has(value, isFractional) || t.statesShare(total))
	counted = unit == "count" || unit != "amount" && !t.IsMoney(total) && allWhole(totals) && !measured
	isShare, err := t.holdsShares(value, total, counted)
	switch {
	case err != nil:
	case isShare:
		shares, err = t.Shares(value)
	default:
		shares, err = t.divide(value, total, totals)
	}
	if !counted {
		t.notef(nil, "%q holds amounts, not a number of items, so it gives no sample size.", total.Name)
	}
	return shares, totals, counted, err
}

// bracketed captures a unit such as (GWh), but not a footnote's mark or a year.
var bracketed = regexp.MustCompile(`[(\[]([^()\[\]]*[^()\[\]0-9 ][^()\[\]]*)[)\]]\**$`)

// shareUnit reports whether both headings end in the same unit, as a part and its total do.
func (t *Table) shareUnit(value, total *Column) bool {
	own, whole := bracketed.FindStringSubmatch(value.Name), bracketed.FindStringSubmatch(total.Name)
	return own != nil && whole != nil && own[1] == whole[1] && !shareWord.MatchString(value.Name)
}

func allWhole(values []float64) bool {
	for _, v := range values {
		if v-math.Trunc(v) > 0 {
			return false
		}
	}
	return true
}

// holdsShares settles whether a value that comes with a total is a share already.
func (t *Table) holdsShares(value, total *Column, counted bool) (bool, error) {
	_, scaled := scalePlaces[value.unit]
	sized := t.anyPart(value, func(p part) bool { return p.clues.magnitude() > 0 })
	named := t.anyPart(value, func(p part) bool { return shareWord.MatchString(p.clues.heading) })
	labelled := t.anyPart(value, func(p part) bool { return p.clues.label != "" })
	fractional := t.has(value, isFractional)
	aboveOne := t.has(value, func(n number.Number) bool { return n.Value(0) > 1 })
	switch {
	case value.unit == "count" || value.unit == "amount" || len(t.parts(value)) == 0:
		return false, nil
	case !scaled && t.shareUnit(value, total) && !t.has(value, isSigned):
		return false, nil
	case scaled || t.statesShare(value):
	case t.IsMoney(value) && !named || sized:
		return false, nil
	case fractional && (named || labelled || counted && !aboveOne):
	case !named && (!fractional || t.has(value, bareAbove(100)) || !counted && aboveOne):
		return false, nil
	default:
		return false, t.shareOrAmount(value, total, aboveOne, fractional)
	}
	remedy := option.Textf(" To divide by it, give %s.", option.Scale.Is("count"))
	if scaled || t.has(value, isSigned) {
		remedy = option.Text{}
	}
	if counted {
		t.notef(nil, "%q holds shares already, so %q gives only their size.%s", value.Name, total.Name, remedy)
	}
	return true, nil
}

func (t *Table) shareOrAmount(value, total *Column, aboveOne, fractional bool) error {
	share, amount := "fraction", "count"
	if aboveOne {
		share = "percent"
	}
	if fractional {
		amount = "amount"
	}
	p := t.parts(value)[0]
	cell := p.Cells[p.rows[0]]
	return t.Errorf(cell, "%s could be a share already, or a part of %q; give %s to take it as it is, "+
		"or %s to divide", cell.Text, total.Name, option.Scale.Is(share), option.Scale.Is(amount))
}

func (t *Table) divide(value, total *Column, totals []float64) ([]float64, error) {
	parts, err := t.Counts(value)
	if err != nil {
		return nil, err
	}
	t.shareMagnitude(value, total, parts, totals)
	shares := make([]float64, len(parts))
	for i, part := range parts {
		if t.caps(i, part/totals[i]) {
			part = totals[i]
		}
		if part > totals[i] {
			t.Reject(value, i, "in %s, %s of %s is a share above 1; "+
				"check that %s names what this is part of, or %s",
				t.Periods[i].Label, rounding.Exact(part), rounding.Exact(totals[i]), option.Total, t.SkipRemedy(i))
		}
		shares[i] = part / totals[i] // 0 of 0 is missing.
	}
	return value.withoutFaults(shares), nil
}

// shareMagnitude gives parts of no stated magnitude that of their total, as in
// "repaid" beside "owed ($M)", unless they would then exceed it.
func (t *Table) shareMagnitude(value, total *Column, parts, totals []float64) {
	own, whole := 0, 0
	for _, p := range t.parts(value) {
		own = cmp.Or(own, p.clues.magnitude())
	}
	for _, p := range t.parts(total) {
		whole = cmp.Or(whole, p.clues.magnitude())
	}
	if own > 0 || whole == 0 || value.unit == "count" {
		return
	}
	for i, part := range parts {
		if number.Shift(part, -whole) > totals[i] {
			return
		}
	}
	for i, part := range parts {
		parts[i] = number.Shift(part, -whole)
	}
	t.notef(nil, "Took %q to be in %s too, like %q. If it counts single items, give %s.",
		value.Name, magnitudeNames[whole], total.Name, option.Scale.Is("count"))
}
