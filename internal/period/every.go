package period

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A step is a number of months, of days, or of numbered rounds.
type step struct{ months, days, rounds int }

var units = map[string]step{
	"year": {months: 12}, "half": {months: 6}, "quarter": {months: 3}, "month": {months: 1},
	"week": {days: 7}, "day": {days: 1}, "round": {rounds: 1},
}

var everyPattern = regexp.MustCompile(`^(?:([1-9][0-9]{0,2}) +)?([a-z]+?)s?$`)

// Every returns count periods from first on, at a step such as "quarter" or "2 years".
func Every(first Period, every string, count int) ([]Period, error) {
	words := everyPattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(every)))
	if words == nil || units[words[2]] == (step{}) {
		return nil, fmt.Errorf(
			`%q is no step; write year, half, quarter, month, week, day or round, or a number of them, as in "2 years"`,
			every)
	}
	unit := units[words[2]]
	times, _ := strconv.Atoi(cmp.Or(words[1], "1")) // The pattern has checked it.
	var at cadence
	switch {
	case first.numbered != (unit.rounds > 0):
		return nil, fmt.Errorf("a step of %q does not fit the start %s", every, first.Label)
	case first.numbered:
		at = func(steps int) Period { return round(int(first.start) + times*steps) }
	case unit.months > 0:
		at = first.everyMonths(times * unit.months)
	default:
		at = first.everyDays(times * unit.days)
	}
	if at(1).Overlaps(first) {
		return nil, fmt.Errorf("the start %s is longer than a step of %q", first.Label, every)
	}
	periods := make([]Period, count)
	for i := range periods {
		periods[i] = at(i)
	}
	return periods, nil
}

// StepOf returns the step, as [Every] takes it, from one period to a later one.
func StepOf(first, next Period) string {
	if first.numbered {
		return "round"
	}
	for _, unit := range []string{"year", "half", "quarter", "month", "week", "day"} {
		for times := 1; times <= 10; times++ {
			every := unit
			if times > 1 {
				every = fmt.Sprintf("%d %ss", times, unit)
			}
			if periods, err := Every(first, every, 2); err == nil && periods[1] == next {
				return every
			}
		}
	}
	return ""
}

// SameKind reports whether both periods are numbered rounds, or neither is.
func SameKind(p, q Period) bool { return p.numbered == q.numbered }

// Places returns where each label lies in time, in whole steps of the shortest where there is a
// calendar. Labels that are no periods, or out of order, are placed one apart.
func Places(labels []string) []float64 {
	places := make([]float64, len(labels))
	for i := range places {
		places[i] = float64(i)
	}
	periods, fault := Parse(labels, "")
	if fault != nil || len(periods) < 2 || !slices.IsSortedFunc(periods, Compare) {
		return places
	}
	const longestCalendar = 10_000
	calendar := Calendar(periods, longestCalendar)
	span := float64(max(periods[len(periods)-1].start-periods[0].start, 1))
	for i, p := range periods {
		if calendar != nil {
			places[i] = float64(slices.Index(calendar, p))
		} else {
			places[i] = float64(p.start-periods[0].start) / span * float64(len(periods)-1)
		}
	}
	return places
}
