package note

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/tabular"
)

// Voice is whom words are for, and what they are about.
type Voice struct {
	Reader option.Reader
	Better env.Better
	// One and Many are the word for a firm, if it is another.
	One, Many string
	// A page writes a share as a rate with so many Decimals. Its base is 100, unless Places gives a higher power of ten.
	Decimals, Places int
}

// Rate returns a share on the page's base.
func (v Voice) Rate(share float64) float64 { return share * math.Pow10(max(v.Places, 2)) }

// Unit is that of a rate.
func (v Voice) Unit() string {
	return cmp.Or(map[int]string{3: "per 1,000", 4: "per 10,000", 5: "per 100,000", 6: "per million"}[v.Places], "%")
}

// GapUnit is that of a difference between two rates.
func (v Voice) GapUnit() string {
	if v.Places > 2 {
		return v.Unit()
	}
	return "percentage points"
}

func (v Voice) onPage() bool { return v.Reader == option.Board || v.Reader == option.Firm }

// Points writes a share as a rate, without its unit.
func (v Voice) Points(share float64) string {
	return strconv.FormatFloat(v.Rounded(v.Rate(share)), 'f', v.Decimals, 64)
}

// Rounded takes a half away from 0, as a reader would, whatever the last bits say.
func (v Voice) Rounded(rate float64) float64 {
	unit := math.Pow10(v.Decimals)
	return math.Round(rate*unit*(1+1e-10))/unit + 0 // Adding 0 drops the sign of a zero.
}

// Gap writes a difference of shares, with its unit.
func (v Voice) Gap(share float64) string { return v.Points(share) + " " + v.GapUnit() }

// Say formats a sentence whose format may have $firm, $firms and $a_firm for the noun.
func (v Voice) Say(format string, values ...any) string {
	escaped := func(name string) string { return strings.ReplaceAll(v.word(name), "%", "%%") }
	return fmt.Sprintf(os.Expand(format, escaped), values...)
}

func (v Voice) word(name string) string {
	one := cmp.Or(v.One, "firm")
	switch name {
	case "firm":
		return one
	case "firms":
		return cmp.Or(v.Many, "firms")
	case "a_firm":
		if strings.ContainsAny(one[:1], "aeio") {
			return "an " + one
		}
		return "a " + one
	case "below":
		return prose.For(v.Better).Below
	}
	return name
}

// Words makes the note's sentences.
func (n Note) Words(v Voice) string {
	if n.words == "" {
		return n.Text
	}
	text := os.Expand(n.words, func(name string) string { return n.word(name, v) })
	if remedy := n.Remedy.For(v.Reader); remedy != "" && !v.onPage() {
		text += " " + remedy
	}
	return text
}

// word fills in $names, $periods, $rows (each firm with its period), $cause, a number, or a word of the voice.
func (n Note) word(name string, v Voice) string {
	switch name {
	case "names":
		return listed(n.names(v), v)
	case "periods":
		return listed(n.Periods, v)
	case "rows":
		rows := slices.Clone(n.Firms)
		for i := range min(len(rows), len(n.Periods)) {
			rows[i] = strings.TrimSpace(rows[i] + " " + n.Periods[i])
		}
		return listed(rows, v)
	case "power":
		reach := func(of string) prose.Reach {
			return prose.Reach{Periods: int(n.Numbers[of+"periods"]), Audits: int(n.Numbers[of+"audits"]), Gap: n.Numbers[of+"gap"]}
		}
		return prose.Power(reach(""), reach("help_"), v.word("firm"), func(gap float64) string { return v.number(gap, "gap") })
	case "cause":
		return option.Join(n.Causes, " ").For(v.Reader)
	}
	name, form, _ := strings.Cut(name, " ")
	if x, isNumber := n.Numbers[name]; isNumber {
		return v.number(x, form)
	}
	return v.word(name)
}

func (n Note) names(v Voice) []string {
	names := lists.Map(n.Firms, func(firm string) string { return cmp.Or(firm, "this record") })
	if !v.onPage() {
		for i, cause := range n.Causes {
			names[i] += " (" + cause.For(v.Reader) + ")"
		}
	}
	return names
}

// listed is whole on a page, which has no table of notes to turn to.
func listed(items []string, v Voice) string {
	if v.onPage() {
		return strings.Join(items, ", ")
	}
	return tabular.List(items)
}

// number writes x in full, to two digits, to one decimal, as a gap with or without its unit, or as a count of some thing.
func (v Voice) number(x float64, form string) string {
	switch {
	case form == "":
		return rounding.Exact(x)
	case form == "gap" && v.onPage():
		return v.Gap(x)
	case form == "rate" && v.onPage():
		return v.Points(x)
	case form == "gap" || form == "rate" || form == "roughly":
		return rounding.Digits(x, 2)
	case form == "tenths":
		return strconv.FormatFloat(x, 'f', 1, 64)
	}
	return prose.Count(int(x), form)
}
