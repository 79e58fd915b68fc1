package tabular

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

var (
	// scalePlaces are the scales of a share, each with the power of ten of its base.
	scalePlaces = map[string]int{
		"fraction": 0, "percent": 2, "per-1000": 3, "per-10000": 4, "per-100000": 5, "per-million": 6,
	}
	scaleNames = []string{
		"fraction", "percent", "per-1000", "per-10000", "per-100000", "per-million", "count", "amount",
	}
)

func scaleOf(places int) string {
	for name, own := range scalePlaces {
		if own == places {
			return name
		}
	}
	return "percent"
}

// A scale is a list of units, each perhaps after a column's name, which may hold a comma.
var (
	bareScale  = regexp.MustCompile(`^() *([^=,]*?) *(?:,|$)`)
	namedScale = regexp.MustCompile(`^([^=]*)= *([^,]*?) *(?:,|$)`)
)

// scales are what Query.Scale says: a unit for all columns, and units for named ones.
type scales struct {
	bare           string
	columns, units []string
}

func parseScales(text string) (s scales, err error) {
	for text != "" {
		item := bareScale.FindStringSubmatch(text)
		if named := namedScale.FindStringSubmatch(text); named != nil &&
			(item == nil || !slices.Contains(scaleNames, item[2])) {
			item = named
		}
		if !slices.Contains(scaleNames, item[2]) {
			return s, option.Scale.Errorf("is %q; choose one of %s", item[2], strings.Join(scaleNames, ", "))
		}
		if item[1] == "" {
			s.bare = item[2]
		} else {
			s.columns, s.units = append(s.columns, tidy(item[1])), append(s.units, item[2])
		}
		text = text[len(item[0]):]
	}
	return s, nil
}

// giveScales gives each column its unit. A column goes by its heading, by the name
// that the query has for it, or by its part, such as "reported".
func (t *Table) giveScales(s scales) error {
	present := t.present()
	for _, c := range present {
		c.unit = s.bare
	}
	for i, name := range s.columns {
		found := slices.IndexFunc(present, func(c *Column) bool {
			field := t.query.Fields[c.field]
			return lookUp(name, newNames(append([]string{c.Name, field.Part}, field.Names...))) != nil
		})
		if found < 0 {
			names := lists.Map(present, func(c *Column) string { return c.Name })
			return option.Scale.Errorf("names %q, which is not among the columns that are read: %s",
				name, List(quoted(names)))
		}
		present[found].unit, present[found].ownUnit = s.units[i], true
	}
	return nil
}

// Unit is the scale that the query gives c, or "".
func (c *Column) Unit() string { return c.unit }

// Places is the power of ten of the base on which c was read, such as 3 for a rate per 1,000.
func (c *Column) Places() int { return c.places }

func (t *Table) present() []*Column {
	return slices.DeleteFunc(slices.Clone(t.Columns), func(c *Column) bool { return c == nil })
}

// adviseScale returns what to write so that c has this unit. That is a bare unit only if
// it would not misread the column that c is compared with.
func (t *Table) adviseScale(c *Column, unit string) option.Setting {
	other := c.partner
	if other == nil || t.query.Scale == "" && other.unit == "" && t.lookAlike(c, other) {
		return option.Scale.Is(unit)
	}
	return t.adviseOwnScale(c, unit)
}

func (t *Table) adviseOwnScale(c *Column, unit string) option.Setting {
	if c.partner.unit == "" {
		return option.Scale.Is(t.scaleName(c) + "=" + unit)
	}
	return t.adviseScales(c, unit, c.partner, c.partner.unit)
}

func (t *Table) adviseScales(a *Column, unitOfA string, b *Column, unitOfB string) option.Setting {
	return option.Scale.Is(fmt.Sprintf("%s=%s,%s=%s", t.scaleName(a), unitOfA, t.scaleName(b), unitOfB))
}

func (t *Table) scaleName(c *Column) string {
	if c.Name == "" || len(c.Name) > 40 || strings.ContainsAny(c.Name, "=,\"$`\\\r\n") {
		return t.query.Fields[c.field].Part
	}
	return c.Name
}

// lookAlike reports whether one unit could serve the numbers of both columns that have no sign.
func (t *Table) lookAlike(a, b *Column) bool {
	const farApart = 8
	sizeA, sizeB := t.typicalBare(a), t.typicalBare(b)
	return !(sizeA > farApart*sizeB || sizeB > farApart*sizeA) && !t.stateOtherBases(a, b)
}

// typicalBare is the median of the numbers above 0 that have no sign, or NaN.
func (t *Table) typicalBare(c *Column) float64 {
	var values []float64
	for _, n := range t.parse(c) {
		if bareAbove(0)(n) {
			values = append(values, plain(n))
		}
	}
	return lists.Median(values)
}

// statedPlaces is the power of ten of the base in c's heading, or 0.
func (t *Table) statedPlaces(c *Column) (places int) {
	for _, p := range t.parts(c) {
		places = cmp.Or(places, placesOf(p.clues.heading))
	}
	return places
}

func (t *Table) stateOtherBases(a, b *Column) bool {
	placesA, placesB := t.statedPlaces(a), t.statedPlaces(b)
	return placesA > 0 && placesB > 0 && placesA != placesB
}
