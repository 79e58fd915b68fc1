package tabular

import (
	"slices"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/number"
)

// Among many groups, a few odd cells are slips. They are set aside, and have no say in how the rest is read.

// few reports whether some rows, given by their groups, are slips among so many in all: about one
// in a hundred, or any number in one or two groups among several.
func (t *Table) few(groups []*Group, all int) bool {
	if t.query.By == "" || len(groups) == 0 || len(groups) == all {
		return false
	}
	distinct := map[*Group]bool{}
	for _, g := range groups {
		distinct[g] = true
	}
	return len(groups) <= t.straysAmong(all) && 2*len(groups) < all || len(distinct) <= min(len(t.Groups)/3, 2)
}

func (p part) where(test func(number.Number) bool) []int {
	return lists.Filter(p.rows, func(row int) bool { return test(p.numbers[row]) })
}

func (t *Table) areStrays(p part, test func(number.Number) bool) bool {
	if t.query.By == "" {
		return false
	}
	odd := lists.Map(p.where(test), t.groupOf)
	if !t.few(odd, len(p.rows)) {
		return false
	}
	// A column may be filled in for a few groups only, as that of references is.
	plain := lists.Map(p.where(func(n number.Number) bool { return !test(n) }), t.groupOf)
	return len(plain) > len(odd) || len(slices.Compact(plain)) > len(slices.Compact(odd))
}

// setAsideStrays takes the cells of a form that few have out of the part.
func (t *Table) setAsideStrays(p *part, test func(number.Number) bool, form string) {
	if !t.areStrays(*p, test) {
		return
	}
	for _, row := range p.where(test) {
		t.setAsideCell(p.Column, row, form)
	}
	p.rows = slices.DeleteFunc(p.rows, func(row int) bool { return p.numbers[row].Missing })
}

func (t *Table) setAsideCell(c *Column, row int, form string) {
	t.Reject(c, row, "%s %s, unlike the rest of the column; write it as they are written", c.Cells[row].Text, form)
	c.numbers[row] = number.Number{Missing: true}
	c.strays++
}

// setApartSigned takes the few percentages out of the part. An audited one is still read, or a firm
// could void its audits with a sign.
func (t *Table) setApartSigned(p *part) {
	for _, row := range p.where(isSigned) {
		audited := slices.ContainsFunc(t.present(), func(c *Column) bool {
			return t.query.Fields[c.field].Holds == Reference && isNumber(c.Cells[row].Text)
		})
		if audited {
			p.signed, p.strays = append(p.signed, row), p.strays+1
		} else {
			t.setAsideCell(p.Column, row, "has a percent sign")
		}
	}
	p.rows = slices.DeleteFunc(p.rows, func(row int) bool { return p.numbers[row].Missing || p.numbers[row].Percent })
}

// withSigned adds those percentages to a column's shares.
func (t *Table) withSigned(c *Column, shares []float64) []float64 {
	for _, row := range c.signed {
		share := plain(c.numbers[row])
		if share < 0 || share > 1 && t.query.Fields[c.field].Holds != Report {
			t.Reject(c, row, "%s is not a share from 0 to 100%%; correct it", c.Cells[row].Text)
		} else if row < len(shares) {
			shares[row] = share
		}
	}
	return shares
}

// withoutStrays sets aside the odd cells that would put the unit of the others in doubt.
func (t *Table) withoutStrays(p part) part {
	holds := t.query.Fields[p.field].Holds
	if p.unit != "amount" && !namesMoney(p.clues.heading) {
		t.setAsideStrays(&p, func(n number.Number) bool { return n.Money }, "has a currency's sign")
	}
	if counts := holds == Count || p.unit == "count"; counts && p.count(inDoubt) > p.count(provesMark) {
		t.setAsideStrays(&p, provesMark, "has decimals")
	}
	_, scaled := scalePlaces[p.unit]
	if scaled || placesOf(p.clues.heading)+placesOf(p.clues.label) > 0 || holds == Count {
		return p
	}
	t.setAsideStrays(&p, isBare, "has no percent sign")
	if t.areStrays(p, isSigned) {
		t.setApartSigned(&p)
	}
	if 2*p.count(bareAbove(1)) > len(p.rows) && holds != Share {
		t.setAsideStrays(&p, isFractional, "is no whole number")
	}
	if holds == Report && p.unit == "" && p.count(isFractional) > 0 { // The auditor's own column would show a file in percent.
		t.setAsideStrays(&p, bareAbove(holds.largestFraction()), "is too large for a fraction")
	}
	return p
}

// oddLabels returns the rows whose text in a column names another base than those of nearly all rows.
func (t *Table) oddLabels(rows []*selected, column int) (odd []*selected) {
	if t.query.By == "" {
		return nil
	}
	places, byPlaces := map[string]int{}, map[int][]*selected{}
	for _, row := range rows {
		text := row.cell(column)
		if _, seen := places[text]; !seen && !isFigure(text) {
			places[text] = placesOf(text)
		}
		byPlaces[places[text]] = append(byPlaces[places[text]], row)
	}
	for _, alike := range byPlaces {
		if t.few(lists.Map(alike, func(row *selected) *Group { return row.group }), len(rows)) {
			odd = append(odd, alike...)
		}
	}
	return odd
}

// rareStamps splits off the periods that only one group or two rows have, if their rows are few.
func (t *Table) rareStamps(stamps []*stamp) (common, rare []*stamp) {
	users, rows := map[*stamp][]*Group{}, 0
	for _, f := range t.files {
		for _, row := range f.rows {
			users[row.stamp], rows = append(users[row.stamp], row.group), rows+1
		}
	}
	var groups []*Group
	for _, s := range stamps {
		if own := users[s]; own != nil && (all(own, func(g *Group) bool { return g == own[0] }) || len(own) == 2 && len(t.Groups) > 5) {
			rare, groups = append(rare, s), append(groups, own...)
		} else {
			common = append(common, s)
		}
	}
	if !t.few(groups, rows) || len(rare) > mostMisfits || common == nil {
		return stamps, nil
	}
	return common, rare
}
