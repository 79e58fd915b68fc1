package period

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// reading holds the choices that a single cell cannot make for itself.
type reading struct {
	order    string // of an all-number date: "dmy", "mdy" or "ymd"
	numbered bool   // whole numbers count rounds
	fiscal   bool   // 2011-12 is a fiscal year, not December
}

var (
	wholeNumber = regexp.MustCompile(`^(?:(?:round|period|r|p|t) ?)?([0-9]{1,9})(?:[.,]0{1,2})?$`)
	scientific  = regexp.MustCompile(`^[0-9](\.[0-9]+)?e\+0?[0-9]$`)
	timeOfDay   = regexp.MustCompile(`[t ,]+([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:\.[0-9]+)?)? ?([ap]m)? ?` +
		`(?:z|utc|gmt|[+-][0-9]{2}(?::?[0-9]{2})?)?$`)
)

// Serial day numbers of spreadsheets, from 1954 to 2119.
const firstSerial, lastSerial = 20_000, 80_000

func (r reading) parse(text string) (Period, bool) {
	if text = clean(text); len(text) > longestSpelling {
		return Period{}, false
	}
	if n, ok := asWholeNumber(text); ok {
		return r.fromNumber(n)
	}
	clock := timeOfDay.FindStringSubmatch(text)
	if clock != nil {
		text = strings.TrimSuffix(text, clock[0])
	}
	s, ok := spell(text)
	// A fiscal year's October may come before its January.
	if !ok || strings.Contains(text, "fy") && strings.Contains(s.shape, "M") {
		return Period{}, false
	}
	if s.shape == "n" && strings.HasPrefix(text, "fy") {
		return partOfYear(fullYear(s.values[0]), 1, 12)
	}
	p, ok := r.single(s)
	if !ok {
		p, ok = r.between(s)
	}
	if ok && clock != nil {
		return at(p, clock)
	}
	return p, ok
}

func asWholeNumber(cleaned string) (int, bool) {
	if scientific.MatchString(cleaned) {
		x, _ := strconv.ParseFloat(cleaned, 64)
		cleaned = strconv.FormatFloat(x, 'f', -1, 64)
	}
	match := wholeNumber.FindStringSubmatch(cleaned)
	if match == nil {
		return 0, false
	}
	n, err := strconv.Atoi(match[1])
	return n, err == nil
}

func (r reading) fromNumber(n int) (Period, bool) {
	switch {
	case r.numbered:
		return round(n), true
	case isYear(n):
		return partOfYear(n, 1, 12)
	case n >= firstSerial && n <= lastSerial:
		start := date(1899, 12, 30+n)
		return span(start, start.AddDate(0, 0, 1)), true
	case isYear(n / 100):
		return partOfYear(n/100, n%100, 1)
	case isYear(n / 10_000):
		return oneDay(n/10_000, n/100%100, n%100)
	}
	return Period{}, false
}

func (r reading) single(s spelling) (Period, bool) {
	v := s.values
	switch s.shape {
	case "Y":
		return partOfYear(v[0], 1, 12)
	case "YY":
		return fiscalYear(v[0]), v[1] == v[0]+1
	case "Yn":
		if r.fiscal {
			return fiscalYear(v[0]), v[1] == (v[0]+1)%100
		}
		return partOfYear(v[0], v[1], 1)
	case "YM":
		return partOfYear(v[0], v[1], 1)
	case "nY", "MY", "Mn":
		return partOfYear(fullYear(v[1]), v[0], 1)
	case "Ynn", "YMn":
		return oneDay(v[0], v[1], v[2])
	case "nMY":
		return oneDay(v[2], v[1], v[0])
	case "MnY", "Mnn":
		return oneDay(fullYear(v[2]), v[0], v[1])
	case "nnY", "nnn", "nMn":
		switch {
		case r.order == "ymd" && s.shape != "nnY":
			return oneDay(fullYear(v[0]), v[1], v[2])
		case r.order == "mdy" && s.shape != "nMn":
			return oneDay(fullYear(v[2]), v[0], v[1])
		}
		return oneDay(fullYear(v[2]), v[1], v[0])
	}
	return marked(s)
}

// marked reads a year with a numbered part, such as 2020Q3 or 1H21.
func marked(s spelling) (Period, bool) {
	i := strings.IndexAny(s.shape, "QHWm")
	if i < 0 {
		return Period{}, false
	}
	var year, n int
	switch v := s.values; s.shape[:i] + "_" + s.shape[i+1:] {
	case "Y_n":
		year, n = v[0], v[2]
	case "Yn_":
		year, n = v[0], v[1]
	case "_nY", "_nn":
		year, n = v[2], v[1]
	case "n_Y":
		year, n = v[2], v[0]
	case "n_n": // 21Q3 or 3Q21; the smaller number is the part
		year, n = max(v[0], v[2]), min(v[0], v[2])
		if year <= 4 || s.shape[i] == 'W' || s.shape[i] == 'm' {
			return Period{}, false
		}
	case "Yn_n", "YY_n": // 2020/21 Q3
		if v[1]%100 != (v[0]+1)%100 {
			return Period{}, false
		}
		year, n = v[0], v[3]
	default:
		return Period{}, false
	}
	if s.shape[i] == 'W' {
		return isoWeek(fullYear(year), n)
	}
	return partOfYear(fullYear(year), n, map[byte]int{'Q': 3, 'H': 6, 'm': 1}[s.shape[i]])
}

// between reads a range, whose ends may share one year: Jul-Sep 2020.
func (r reading) between(s spelling) (Period, bool) {
	switch s.shape {
	case "YMM":
		if s.values[1] > s.values[2] {
			return Period{}, false // The year could be that of either end.
		}
		s = s.slice(1, 3).withYear(s.values[0])
	case "MMn":
		s = s.slice(0, 2).withYear(fullYear(s.values[2]))
	}
	size := len(s.shape)
	from, to := s.slice(0, size/2), s.slice(size/2, size)
	sharesYear := size%2 == 1 && strings.HasSuffix(s.shape, "Y")
	if sharesYear {
		from = from.withYear(s.values[size-1])
	}
	if from.shape != to.shape {
		return Period{}, false
	}
	first, firstOK := r.single(from)
	last, lastOK := r.single(to)
	if sharesYear && first.start > last.start {
		from.values[len(from.values)-1]--
		first, firstOK = r.single(from)
	}
	if !firstOK || !lastOK {
		return Period{}, false
	}
	return through(first, last)
}

// at narrows a day to a moment. The zone is ignored: a period is local to the
// firm that reports it.
func at(day Period, clock []string) (Period, bool) {
	hour, _ := strconv.Atoi(clock[1])
	minute, _ := strconv.Atoi(clock[2])
	second, _ := strconv.Atoi(clock[3])
	if clock[4] != "" {
		hour %= 12
	}
	if clock[4] == "pm" {
		hour += 12
	}
	ok := day.end-day.start == secondsPerDay && hour < 24 && minute < 60 && second < 60
	start := day.start + int64(hour*3600+minute*60+second)
	if start > day.start {
		day.Label = time.Unix(start, 0).UTC().Format(time.DateTime)
	}
	return Period{Label: day.Label, start: start, end: start + 1}, ok
}
