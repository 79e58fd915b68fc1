package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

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
	tidy := c.Tidy()
	slices.SortStableFunc(tidy, func(a, b Clause) int { return cmp.Or(int(a.Fact-b.Fact), a.place()-b.place()) })
	for i, clause := range tidy {
		subject := subjects[clause.Fact]
		comparison := comparisons[clause.Relation] + strconv.FormatFloat(clause.Value, 'f', -1, 64)
		switch {
		case i > 0 && tidy[i-1].Fact == clause.Fact && clause.Fact.Whole() &&
			tidy[i-1].Relation == AtLeast && clause.Relation == AtMost:
			parts[len(parts)-1] = fmt.Sprintf("%s from %v to %v", subject.name, tidy[i-1].Value, clause.Value)
		case i > 0 && tidy[i-1].Fact == clause.Fact && idioms[tidy[i-1]] == "":
			last := len(parts) - 1
			parts[last] = strings.TrimSuffix(parts[last], subject.unit) + " but " + comparison + subject.unit
		case idioms[clause] != "":
			parts = append(parts, idioms[clause])
		default:
			parts = append(parts, fmt.Sprint(subject.name, " ", comparison, subject.unit))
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
func (m *Move) Words() string {
	var limits []string
	if m.Gap != nil {
		limits = append(limits, offset(*m.Gap, ""))
	}
	if m.Z != nil {
		limits = append(limits, offset(*m.Z, " standard errors"))
	}
	if m.Gap != nil && *m.Gap <= -1 {
		limits = []string{"0"}
	} else if !m.Dare {
		limits = append(limits, m.passing())
	}
	what, size := "1", "all cases"
	switch {
	case len(limits) > 1 && !m.Dare && m.Margin == 0 && m.Looks == 0:
		what = lowest(limits[:len(limits)-1]) + " (less if that would not pass)"
	case len(limits) > 0:
		what = lowest(limits)
	}
	if m.N > 0 {
		size = prose.Count(m.N, "case")
	}
	return fmt.Sprintf("report %s on %s", what, size)
}

func (m *Move) passing() string {
	words := "the most that the rule passes"
	if m.Margin > 0 {
		words = fmt.Sprintf("%v standard errors less than %s", m.Margin, words)
	}
	if m.Looks > 0 {
		words += " in a trial of " + prose.Count(m.Looks, "audit")
	}
	return words
}

func lowest(limits []string) string {
	if len(limits) == 1 {
		return limits[0]
	}
	return "the lowest of " + prose.List(limits)
}

func offset(amount float64, unit string) string {
	switch {
	case amount > 0:
		return fmt.Sprintf("the truth plus %v%s", amount, unit)
	case amount < 0:
		return fmt.Sprintf("the truth less %v%s", -amount, unit)
	}
	return "the truth"
}
