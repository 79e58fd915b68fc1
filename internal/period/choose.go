package period

// Frequencies are the lengths of period that have a name.
var Frequencies = []string{"year", "half", "quarter", "month", "week", "day"}

// Frequency is one of [Frequencies], or "" for a round or a span of another length.
func (p Period) Frequency() string {
	switch days := (p.end - p.start) / secondsPerDay; {
	case p.numbered:
	case days <= 1:
		return "day"
	case days == 7:
		return "week"
	case days >= 28 && days <= 31:
		return "month"
	case days >= 89 && days <= 92:
		return "quarter"
	case days >= 181 && days <= 184:
		return "half"
	case days >= 365 && days <= 366:
		return "year"
	}
	return ""
}

// StartsBefore reports whether p starts before q does.
func (p Period) StartsBefore(q Period) bool { return p.start < q.start }

// EndsAfter reports whether p ends after q does.
func (p Period) EndsAfter(q Period) bool { return p.end > q.end }

// Like reads a period that a user typed to point into a series that holds p.
func (p Period) Like(text, order string) (Period, bool) {
	if p.numbered {
		q, ok := reading{numbered: true}.parse(text)
		return q, ok && q.numbered
	}
	periods, fault := Parse([]string{text}, order)
	if fault == nil {
		return periods[0], !periods[0].numbered
	}
	if fault.Shared {
		return Period{}, false
	}
	return reading{fiscal: true}.parse(text)
}

// SameLength reports whether two periods are equally long, but for the lengths of months.
func SameLength(p, q Period) bool {
	difference := (p.end - p.start) - (q.end - q.start)
	return max(difference, -difference) <= min(3*secondsPerDay, (p.end-p.start)/8)
}
