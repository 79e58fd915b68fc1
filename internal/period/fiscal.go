package period

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/auditgame/auditgame/internal/option"
)

var (
	fiscalName = regexp.MustCompile(
		`(?i)fiscal|financial|(^|[^a-z])f?fy($|[^a-z])|(tax|school|academic|budget)[ _]year|geschäftsjahr`)
	// yearLabel is 2021, FY21 or 2021/22, before or after the rest of a period.
	yearLabel = regexp.MustCompile(`\b(?:(fy) ?([0-9]{4}|[0-9]{2})|([0-9]{4}))(?: ?[/–-] ?([0-9]{4}|[0-9]{2}))?\b`)
	// glossedQuarter is a quarter with its months, as in "Q3: Oct - Dec".
	glossedQuarter = regexp.MustCompile(`^(?:q|qtr|quarter) ?([1-4])[ :,(–-]+(\pL+\.?(?: ?[–-] ?| to )\pL+)\.?\)?$`)
)

// Month reads the name or number of a month.
func Month(text string) (int, bool) {
	s, ok := spell(clean(text))
	if !ok || s.shape != "M" && s.shape != "n" {
		return 0, false
	}
	return s.values[0], s.values[0] >= 1 && s.values[0] <= 12
}

// monthInYear is a period given as a month, or a run of months, beside a year
// that may not start in January.
type monthInYear struct {
	row         int
	year, month int
	// fiscal years are named as such, and those that span are named like 2021/22.
	fiscal, spans bool
	// start is the year's first month, if the period itself shows it.
	start int
	// parts are the row's, with the year at yearAt still to be written.
	parts  []string
	yearAt int
}

// ToCalendar rewrites the rows for [Join] whose months belong to fiscal years
// that begin in the month start, or 0 if that is not known. It reports whether it
// took a fiscal year that is named by one year to end in that year.
func ToCalendar(names []string, rows [][]string, start int) (calendar [][]string, assumed bool, fault *Error) {
	units := unitsOf(names, rows)
	var months []monthInYear
	for i, parts := range rows {
		if m, ok := readMonthInYear(names, units, parts); ok {
			m.row = i
			months = append(months, m)
		}
	}
	if start == 0 {
		if fault := unknownStart(months, rows); fault != nil {
			return nil, false, fault
		}
	}
	calendar = slices.Clone(rows)
	for _, m := range months {
		first := cmp.Or(m.start, start, 1)
		if first > 1 && !m.spans {
			m.year, assumed = m.year-1, true
		}
		if m.month < first {
			m.year++
		}
		m.parts[m.yearAt] = strconv.Itoa(m.year)
		if len(names) == 1 {
			m.parts = []string{strings.Join(m.parts, " ")}
		}
		calendar[m.row] = m.parts
	}
	return calendar, assumed, nil
}

func readMonthInYear(names []string, units []byte, parts []string) (m monthInYear, ok bool) {
	if len(parts) == 1 {
		return readWholeMonth(clean(parts[0]))
	}
	m.parts = slices.Clone(parts)
	monthAt := 0
	for c, part := range parts {
		if m.year == 0 && m.readYear(clean(part), units[c]) {
			m.yearAt, m.fiscal = c, m.fiscal || fiscalName.MatchString(names[c])
		} else if m.month == 0 {
			m.readMonth(c, units[c])
			monthAt = c
		}
	}
	if m.year == 0 || m.month == 0 {
		return m, false
	}
	hasOwnYear := isMonthAndNumber(parts[monthAt]) && endsInYear(parts[monthAt], parts[m.yearAt])
	return m, !hasOwnYear
}

// readWholeMonth reads one text such as "FY22 Oct". In "Oct 2022" the year is the
// calendar's, whatever the file's fiscal year.
func readWholeMonth(text string) (m monthInYear, ok bool) {
	if len(text) > longestSpelling || !strings.ContainsAny(text, "abcdefgijlmnoprstuv") {
		return m, false
	}
	year := yearLabel.FindString(text)
	m.parts = []string{year, strings.Trim(strings.Replace(text, year, "", 1), " -,")}
	if !m.readYear(year, 'Y') {
		return m, false
	}
	m.readMonth(1, 0)
	return m, m.month > 0 && (m.fiscal || m.start > 0)
}

func (m *monthInYear) readYear(text string, unit byte) bool {
	if n, bare := asWholeNumber(text); bare {
		if isYear(n) || unit == 'Y' {
			m.year = fullYear(n)
		}
		return m.year > 0
	}
	match := yearLabel.FindStringSubmatch(text)
	if match == nil || match[0] != text {
		return false
	}
	year, _ := strconv.Atoi(match[2] + match[3])
	next, err := strconv.Atoi(match[4])
	spans := err == nil
	if spans && next%100 != (year+1)%100 {
		return false
	}
	m.year, m.spans, m.fiscal = fullYear(year), spans, true
	return true
}

func (m *monthInYear) readMonth(c int, unit byte) {
	text, quarter := clean(m.parts[c]), 0
	if n, bare := asWholeNumber(text); bare {
		if unit == 'm' && n <= 12 {
			m.month = n
		}
		return
	}
	if match := glossedQuarter.FindStringSubmatch(text); match != nil {
		text, quarter = match[2], int(match[1][0]-'0')
	}
	s, ok := spell(text)
	if !ok || !slices.Contains([]string{"M", "MM", "Mn"}, s.shape) {
		return
	}
	m.month = s.values[0]
	if quarter > 0 {
		m.parts[c], m.start = text, (m.month+11-3*(quarter-1))%12+1
	}
}

// unknownStart refuses months whose order depends on when the year starts.
func unknownStart(months []monthInYear, rows [][]string) *Error {
	months = slices.DeleteFunc(slices.Clone(months), func(m monthInYear) bool { return m.start > 0 })
	start := startFromOrder(months)
	i := slices.IndexFunc(months, func(m monthInYear) bool { return m.fiscal })
	cause := "is a month of a fiscal year, whose months may not start with January"
	switch {
	case i >= 0:
	case start > 1:
		i, cause = 0, "is among months that run from December into January within one year, as in a fiscal year"
	default:
		return nil
	}
	example := strings.ToLower(time.Month(cmp.Or(start, 10)).String()[:3])
	remedy := option.Textf("name the year's first month, as in %s", option.FiscalStart.Is(example))
	if start != 1 {
		remedy = option.Textf("%s, or give %s to keep January first", remedy, option.FiscalStart.Is("jan"))
	}
	row := months[i].row
	return &Error{Index: row, Shared: true, Text: option.Textf("%.60q %s; %s",
		strings.Join(rows[row], " "), cause, remedy)}
}

// startFromOrder returns the first month of a year under which the months of each
// year follow one another in the file, forwards or backwards, or 0 if none does.
func startFromOrder(months []monthInYear) int {
	if len(months) < 3 {
		return 0
	}
	const longestStep = 3 // Quarters may be named by a month.
	for _, start := range []int{1, months[0].month, months[len(months)-1].month, 10, 4, 7, 9, 2, 3, 5, 6, 8, 11, 12} {
		forwards, backwards := true, true
		for i, m := range months[1:] {
			step := (m.month+12-start)%12 - (months[i].month+12-start)%12
			if m.year == months[i].year {
				near := start == 1 || max(step, -step) <= longestStep
				forwards, backwards = forwards && near && step >= 0, backwards && near && step <= 0
			}
		}
		if forwards || backwards {
			return start
		}
	}
	return 0
}
