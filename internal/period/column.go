package period

import (
	"regexp"
	"slices"

	"github.com/auditgame/auditgame/internal/option"
)

// Error is a fault in the text at Index.
type Error struct {
	Index int
	option.Text
	// Shared tells that the fault lies with the whole column, not with that text.
	Shared bool
}

func (e *Error) Error() string { return e.String() }

// Orders are the ways to read a date such as 03/04/21.
var Orders = []string{"dmy", "mdy", "ymd"}

var dottedDate = regexp.MustCompile(`^\s*[0-9]{1,2}\. ?[0-9]{1,2}\. ?[0-9]{4}`)

// Plausible reports whether text is a period under some reading.
func Plausible(text string) bool {
	_, ok := reading{numbered: true}.parse(text)
	return ok || Dated(text)
}

// Dated reports whether text names a time in the calendar, under some reading.
// Unlike Plausible it is false for nearly every count.
func Dated(text string) bool {
	readings := []reading{{}, {order: "mdy"}, {order: "ymd"}, {fiscal: true}}
	return !Serial(text) && slices.ContainsFunc(readings, func(r reading) bool {
		_, ok := r.parse(text)
		return ok
	})
}

// Serial reports whether text could be a spreadsheet's number for a day.
func Serial(text string) bool {
	n, ok := asWholeNumber(clean(text))
	return ok && n >= firstSerial && n <= lastSerial
}

// Parse reads a column of periods under one reading. With an empty order, the
// dates themselves must show which of [Orders] they are in.
func Parse(texts []string, order string) ([]Period, *Error) {
	texts, fault := restoreZeros(texts)
	if fault != nil {
		return nil, fault
	}
	r := reading{order: order, numbered: countsRounds(texts), fiscal: namesFiscalYears(texts)}
	if len(texts) > 2 && all(texts, isMonthAndNumber) {
		return r.parseShortYears(texts)
	}
	if order != "" {
		return r.parseAll(texts)
	}
	var viable [][]Period
	var furthest *Error
	for _, r.order = range Orders {
		if r.order == "mdy" && len(viable) > 0 && all(texts, dottedDate.MatchString) {
			break // Those who write dots put the day first.
		}
		periods, err := r.parseAll(texts)
		switch {
		case err != nil:
			if furthest == nil || err.Index > furthest.Index {
				furthest = err
			}
		case r.order == "ymd" && len(viable) > 0 && extent(periods) >= extent(viable[0]):
			// 31/01/21, 28/02/21: nobody means 2031, 2028.
		default:
			viable = append(viable, periods)
		}
	}
	if len(viable) == 0 {
		return nil, furthest
	}
	for _, other := range viable[1:] {
		for i, p := range viable[0] {
			if p != other[i] {
				return nil, &Error{Index: i, Shared: true, Text: option.Textf(
					"%q could be %s or %s, and no other date settles it; "+
						"give %s (day first), mdy (month first) or "+
						"ymd", texts[i], p.Label, other[i].Label, option.DateOrder.Is("dmy"))}
			}
		}
	}
	return viable[0], nil
}

func (r reading) parseAll(texts []string) ([]Period, *Error) {
	periods := make([]Period, len(texts))
	for i, text := range texts {
		p, ok := r.parse(text)
		switch {
		case ok && p.numbered == r.numbered:
			periods[i] = p
		case Plausible(text):
			return nil, &Error{Index: i, Text: option.Textf(
				"%q does not fit the other periods or the date order; write them all one way, "+
					"such as 2021-03-31", text)}
		default:
			return nil, &Error{Index: i, Text: option.Textf(
				"%.100q is not a period; write it like 2021, 2021H1, 2021Q1, 2021-03 or 2021-03-31", text)}
		}
	}
	return periods, nil
}

func isMonthAndNumber(text string) bool {
	s, ok := spell(clean(text))
	return ok && s.shape == "Mn"
}

// parseShortYears accepts Jan-21, Feb-21 but not Jan 31, Feb 28: days taken
// for years scatter over the decades.
func (r reading) parseShortYears(texts []string) ([]Period, *Error) {
	periods, err := r.parseAll(texts)
	if err != nil {
		return nil, err
	}
	sorted := slices.Compact(slices.SortedFunc(slices.Values(periods), Compare))
	if extent(periods) > 2*365*secondsPerDay && 4*len(Uneven(sorted)) >= len(sorted)-1 {
		return nil, &Error{Shared: true, Text: option.Textf(
			"%q could end in a day or in a year; write the year in four digits", texts[0])}
	}
	return periods, nil
}

func all(texts []string, test func(string) bool) bool {
	return !slices.ContainsFunc(texts, func(text string) bool { return !test(text) })
}

// countsRounds tells 1, 2, 3 from years. One small number among years is a
// slip, not a round, so the numbers must also lie close together.
func countsRounds(texts []string) bool {
	var numbers []int
	for _, text := range texts {
		if n, ok := asWholeNumber(clean(text)); ok {
			numbers = append(numbers, n)
		}
	}
	if 2*len(numbers) <= len(texts) {
		return false
	}
	least, most := slices.Min(numbers), slices.Max(numbers)
	return !isYear(least) && least < firstSerial && (most < 1800 || most-least < 2*len(numbers))
}

// namesFiscalYears tells 2019-20, 2020-21 from months.
func namesFiscalYears(texts []string) bool {
	return len(texts) > 1 && all(texts, func(text string) bool {
		s, ok := spell(clean(text))
		return ok && (s.shape == "Yn" || s.shape == "YY") && s.values[1]%100 == (s.values[0]+1)%100
	})
}

func extent(periods []Period) int64 {
	if len(periods) == 0 {
		return 0
	}
	return slices.MaxFunc(periods, Compare).start - slices.MinFunc(periods, Compare).start
}

// Restart returns the place at which a column of bare months, weeks, quarters or years
// starts again, as in 11, 12, 1, 2 or 99, 00, 01, forwards or backwards. It returns -1 if none.
func Restart(name string, periods []Period) int {
	inCalendar := NamesPart(name) || slices.ContainsFunc(tokenPattern.FindAllString(clean(name), -1), isYearWord)
	if len(periods) < 3 || !periods[0].numbered || !inCalendar {
		return -1
	}
	places := map[int][]int{} // by direction, around a circle
	for i, p := range periods {
		direction := Compare(p, periods[(i+len(periods)-1)%len(periods)])
		places[direction] = append(places[direction], i)
	}
	for _, against := range [][]int{places[-1], places[1]} {
		if len(against) == 1 && against[0] > 0 {
			return against[0]
		}
	}
	return -1
}
