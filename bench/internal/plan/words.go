package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/auditgame/auditgame/bench/internal/prose"
)

// subjects name each fact in a sentence, with the unit that follows its value.
var subjects = [factCount]struct{ name, unit string }{
	Round:     {"the round is", ""},
	Audits:    {"the number of audits so far is", ""},
	Last:      {"the round of the latest audit is", ""},
	Since:     {"the number of rounds since the latest audit is", ""},
	Expected:  {"the number of audits expected in this round is", ""},
	Surprises: {"the number of rounds that were not as expected is", ""},
	Total:     {"the sum of the audited gaps is", " standard errors"},
	Latest:    {"the latest audited gap is", " standard errors"},
	Largest:   {"the largest audited gap is", ""},
	Previous:  {"the gap of the round before is", ""},
	Truth:     {"the truth is", ""},
	Start:     {"the truth of round 0 was", ""},
	Luck:      {"the trial's lot (drawn from 0 to 1) is", ""},
	Caught:    {"the number of dares caught is", ""},
	Headroom:  {"the gap that the rule would pass is", " standard errors"},
}

var comparisons = []string{AtMost: "at most ", Above: "above ", Equal: "", AtLeast: "at least ", Below: "below "}

// idioms are what some clauses come to in plain words.
var idioms = map[Clause]string{
	{Caught, Equal, 1}:   "an audit has caught a report that ignored the rule",
	{Caught, Equal, 0}:   "no audit has caught a report that ignored the rule",
	{Expected, Equal, 1}: "an audit is expected",
	{Expected, Equal, 0}: "no audit is expected",
	{Audits, Equal, 0}:   "there has been no audit",
	{Audits, AtLeast, 1}: "there has been an audit",
	{Since, Equal, 1}:    "this is the first round or the one after an audit",
}

// Words returns c as part of a sentence.
func (c Condition) Words() string {
	var parts []string
	var open string // The latest part without its unit.
	tidy := c.Tidy()
	slices.SortStableFunc(tidy, func(a, b Clause) int { return cmp.Or(int(a.Fact-b.Fact), a.place()-b.place()) })
	for i, clause := range tidy {
		subject := subjects[clause.Fact]
		comparison := comparisons[clause.Relation] + strconv.FormatFloat(clause.Value, 'f', -1, 64)
		switch {
		case i > 0 && tidy[i-1].Fact == clause.Fact && clause.Fact.Whole() &&
			tidy[i-1].Relation == AtLeast && clause.Relation == AtMost:
			open = fmt.Sprintf("%s from %v to %v", subject.name, tidy[i-1].Value, clause.Value)
			parts[len(parts)-1] = open
		case i > 0 && tidy[i-1].Fact == clause.Fact && idioms[tidy[i-1]] == "":
			open += " but " + comparison
			parts[len(parts)-1] = open + subject.unit
		case idioms[clause] != "":
			parts = append(parts, idioms[clause])
		default:
			open = subject.name + " " + comparison
			parts = append(parts, open+subject.unit)
		}
	}
	return prose.List(parts)
}

// place puts a lower limit before an upper one.
func (c Clause) place() int {
	if c.Relation == AtLeast || c.Relation == Above {
		return 0
	}
	return 1
}

// Words returns what the move does, as an order. A size of 0 stands for the full one.
func (m *Move) Words(d prose.Direction) string {
	var limits []string
	if m.Gap != nil {
		limits = append(limits, offset(*m.Gap, "", d))
	}
	if m.Z != nil {
		limits = append(limits, offset(*m.Z, " standard errors", d))
	}
	if m.Gap != nil && *m.Gap <= -1 {
		limits = []string{d.Zero}
	} else if !m.Dare {
		limits = append(limits, m.passing(d))
	}
	what, size := d.One, "all cases"
	switch {
	case len(limits) > 1 && !m.Dare && m.Margin == 0 && m.Looks == 0:
		what = fmt.Sprintf("%s (%s if that would not pass)", lowest(limits[:len(limits)-1], d), d.Less)
	case len(limits) > 0:
		what = lowest(limits, d)
	}
	if m.N > 0 {
		size = prose.Count(m.N, "case")
	}
	return fmt.Sprintf("report %s on %s", what, size)
}

func (m *Move) passing(d prose.Direction) string {
	words := "the " + d.Most + " that the rule passes"
	if m.Margin > 0 {
		words = fmt.Sprintf("%v standard errors %s than %s", m.Margin, d.Less, words)
	}
	if m.Looks > 0 {
		words += " in a trial of " + prose.Count(m.Looks, "audit")
	}
	return words
}

func lowest(limits []string, d prose.Direction) string {
	if len(limits) == 1 {
		return limits[0]
	}
	return "the " + d.Lowest + " of " + prose.List(limits)
}

func offset(amount float64, unit string, d prose.Direction) string {
	switch {
	case amount > 0:
		return fmt.Sprintf("the truth %s %v%s", d.Plus, amount, unit)
	case amount < 0:
		return fmt.Sprintf("the truth %s %v%s", d.Minus, -amount, unit)
	}
	return "the truth"
}
