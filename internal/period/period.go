// Package period reads reporting periods as people spell them: years, halves,
// quarters, months, weeks, dates, ranges and plain round numbers.
package period

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"
)

// Period is a span of time, or a numbered round.
type Period struct {
	// Label is the same for every spelling of the period, such as 2020Q3.
	Label string
	// start and end bound a half-open span, in seconds or, if numbered, rounds.
	start, end int64
	numbered   bool
}

const secondsPerDay = 24 * 60 * 60

// Compare orders periods by their start, then their end.
func Compare(a, b Period) int {
	return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end))
}

// Overlaps reports whether the two periods share any time.
func (p Period) Overlaps(q Period) bool { return p.start < q.end && q.start < p.end }

// Uneven returns each i at which the step from sorted[i-1] is clearly longer or
// shorter than is usual in the series.
func Uneven(sorted []Period) []int {
	if len(sorted) < 2 {
		return nil
	}
	steps := make([]int64, len(sorted)-1)
	for i := range steps {
		steps[i] = sorted[i+1].start - sorted[i].start
	}
	usual := slices.Sorted(slices.Values(steps))[(len(steps)-1)/2]
	// Years that are all two apart are a record kept every second year.
	regular := len(steps) > 1 && sorted[0].Frequency() == "year" && slices.Max(steps)-slices.Min(steps) <= 3*secondsPerDay
	var uneven []int
	for i, step := range steps {
		// A date or month may stand for the quarter that it ends; a quarter,
		// half or year stands for itself, so its successor must touch it.
		skips := sorted[i].end-sorted[i].start > 80*secondsPerDay && sorted[i+1].start > sorted[i].end
		if skips && !regular || 2*step >= 3*usual || 3*step <= 2*usual {
			uneven = append(uneven, i+1)
		}
	}
	return uneven
}

func round(n int) Period {
	return Period{Label: strconv.Itoa(n), start: int64(n), end: int64(n) + 1, numbered: true}
}

func date(year, month, day int) time.Time {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
}

// span labels the time from start up to, but not including, end.
func span(start, end time.Time) Period {
	p := Period{start: start.Unix(), end: end.Unix()}
	year, month, day := start.Date()
	lasts := func(months int) bool {
		return day == 1 && (int(month)-1)%months == 0 && start.AddDate(0, months, 0).Equal(end)
	}
	last := end.AddDate(0, 0, -1)
	switch {
	case last.Equal(start):
		p.Label = start.Format(time.DateOnly)
	case lasts(12):
		p.Label = strconv.Itoa(year)
	case lasts(6):
		p.Label = fmt.Sprintf("%dH%d", year, (month+5)/6)
	case lasts(3):
		p.Label = fmt.Sprintf("%dQ%d", year, (month+2)/3)
	case lasts(1):
		p.Label = start.Format("2006-01")
	case day == 1 && end.Day() == 1:
		p.Label = start.Format("2006-01") + " to " + last.Format("2006-01")
	default:
		p.Label = start.Format(time.DateOnly) + " to " + last.Format(time.DateOnly)
	}
	return p
}

// partOfYear is the nth of the year's parts of that many months each.
func partOfYear(year, n, months int) (Period, bool) {
	start := date(year, (n-1)*months+1, 1)
	return span(start, start.AddDate(0, months, 0)), n >= 1 && n*months <= 12
}

func oneDay(year, month, day int) (Period, bool) {
	start := date(year, month, day)
	return span(start, start.AddDate(0, 0, 1)), int(start.Month()) == month && start.Day() == day
}

func isoWeek(year, week int) (Period, bool) {
	fourth := date(year, 1, 4) // Always in week 1.
	start := fourth.AddDate(0, 0, 7*(week-1)-(int(fourth.Weekday())+6)%7)
	p := span(start, start.AddDate(0, 0, 7))
	p.Label = fmt.Sprintf("%d-W%02d", year, week)
	y, w := start.ISOWeek()
	return p, y == year && w == week
}

// fiscalYear does not know the month in which the year starts, and need not:
// only the order of the years matters.
func fiscalYear(first int) Period {
	p := span(date(first, 1, 1), date(first+1, 1, 1))
	p.Label = fmt.Sprintf("%d/%d", first, first+1)
	return p
}

func through(first, last Period) (Period, bool) {
	return span(time.Unix(first.start, 0).UTC(), time.Unix(last.end, 0).UTC()), first.start <= last.start
}
