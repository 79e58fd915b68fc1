package period

import (
	"slices"
	"strings"
	"time"
)

// cadence returns the period so many steps after a series' first.
type cadence func(steps int) Period

// Calendar returns every period from the first of sorted to the one that follows
// its last, with those that it skips. It returns nil if the periods keep to no
// cadence, or if they would be more than most.
func Calendar(sorted []Period, most int) []Period {
	if len(sorted) == 0 {
		return nil
	}
	for _, at := range cadences(sorted) {
		calendar := at.through(sorted, most)
		if calendar != nil {
			return calendar
		}
	}
	return nil
}

func (at cadence) through(sorted []Period, most int) (calendar []Period) {
	for len(sorted) > 0 {
		next := at(len(calendar))
		if next.start > sorted[0].start || len(calendar) >= most {
			return nil
		}
		if next == sorted[0] {
			sorted = sorted[1:]
		}
		calendar = append(calendar, next)
	}
	return append(calendar, at(len(calendar)))
}

// cadences returns those that the series may keep, the longest steps first.
func cadences(sorted []Period) (possible []cadence) {
	first := sorted[0]
	if first.numbered {
		return []cadence{func(steps int) Period { return round(int(first.start) + steps) }}
	}
	days, months := first.days(), first.months()
	switch {
	case months > 1 || months == 1 && len(sorted) == 1:
		return []cadence{first.everyMonths(months)}
	case months == 0 && days > 1:
		return []cadence{first.everyDays(days)}
	case days == 0 || len(sorted) == 1: // A moment, or a lone date.
		return nil
	}
	// A date or a month may stand for the longer period that it begins or ends.
	for _, step := range []int{12, 6, 3, 1} {
		possible = append(possible, first.everyMonths(step))
	}
	return append(possible, first.everyDays(max(shortestStep(sorted), 1)))
}

// shortestStep is in days.
func shortestStep(sorted []Period) int {
	steps := make([]int64, len(sorted)-1)
	for i := range steps {
		steps[i] = sorted[i+1].start - sorted[i].start
	}
	return int(slices.Min(steps) / secondsPerDay)
}

// moved returns another span, labelled as p is.
func (p Period) moved(start, end time.Time) Period {
	switch {
	case strings.Contains(p.Label, "-W"):
		week, _ := isoWeek(start.ISOWeek())
		return week
	case p == fiscalYear(time.Unix(p.start, 0).UTC().Year()):
		return fiscalYear(start.Year())
	}
	return span(start, end)
}

func (p Period) bounds() (start, end time.Time) {
	return time.Unix(p.start, 0).UTC(), time.Unix(p.end, 0).UTC()
}

func (p Period) days() int { return int((p.end - p.start) / secondsPerDay) }

// months is 0 unless p is made of whole months.
func (p Period) months() int {
	start, end := p.bounds()
	if start.Day() != 1 || end.Day() != 1 {
		return 0
	}
	return 12*(end.Year()-start.Year()) + int(end.Month()-start.Month())
}

func (p Period) everyMonths(step int) cadence {
	start, end := p.bounds()
	return func(steps int) Period {
		from, to := start.AddDate(0, step*steps, 0), end.AddDate(0, step*steps, 0)
		switch {
		case p.days() == 1 && end.Day() == 1: // The last day of a month.
			from = to.AddDate(0, 0, -1)
		case p.days() == 1:
			to = from.AddDate(0, 0, 1)
		}
		return p.moved(from, to)
	}
}

func (p Period) everyDays(step int) cadence {
	start, end := p.bounds()
	return func(steps int) Period { return p.moved(start.AddDate(0, 0, step*steps), end.AddDate(0, 0, step*steps)) }
}
