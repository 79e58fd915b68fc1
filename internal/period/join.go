package period

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Join turns rows of periods split over the named columns, such as year and
// quarter or start and end, into one text a row. A bare number takes its unit
// from its column's name or, failing that, from the largest in the column.
func Join(names []string, rows [][]string) []string {
	units := unitsOf(names, rows)
	texts := make([]string, len(rows))
	for i, parts := range rows {
		texts[i] = join(parts, units)
	}
	return texts
}

func unitsOf(names []string, rows [][]string) []byte {
	units := make([]byte, len(names))
	if len(names) == 1 {
		return units // One column holds whole periods.
	}
	for c, name := range names {
		units[c] = unitOf(name, rows, c)
	}
	return units
}

func unitOf(name string, rows [][]string, column int) byte {
	for _, word := range tokenPattern.FindAllString(clean(name), -1) {
		switch kind := words[word].kind; {
		case kind != 0 && strings.IndexByte("QHWm", kind) >= 0:
			return kind
		case slices.Contains([]string{"day", "tag", "jour"}, word):
			return 'd'
		case isYearWord(word):
			return 'Y'
		}
	}
	largest := 0
	for _, row := range rows {
		n, _ := asWholeNumber(clean(row[column]))
		largest = max(largest, n)
	}
	switch {
	case largest <= 2:
		return 'H'
	case largest <= 4:
		return 'Q'
	case largest <= 12:
		return 'm'
	}
	return 'W'
}

func isYearWord(word string) bool {
	return slices.Contains([]string{"year", "yr", "fy", "jahr", "année", "año"}, word)
}

func join(parts []string, units []byte) string {
	if len(parts) == 1 {
		return parts[0]
	}
	var year, day, month string
	var dated, rest []string
	for c, part := range parts {
		n, bare := asWholeNumber(clean(part))
		switch number := strconv.Itoa(n); {
		case bare && (isYear(n) || units[c] == 'Y'):
			year += strconv.Itoa(fullYear(n))
		case units[c] == 'Y':
			year += part
		case bare && n < firstSerial && units[c] == 'd':
			day = number
		case bare && n < firstSerial && units[c] == 'm':
			month = number
		case bare && n < firstSerial:
			rest = append(rest, string(units[c])+number)
		case Plausible(part):
			dated = append(dated, part)
		case part != "":
			rest = append(rest, part)
		}
	}
	if len(dated) == 1 && isMonthAndNumber(dated[0]) && year != "" && !endsInYear(dated[0], year) {
		return dated[0] + " " + year // Jan 31, not January 2031.
	}
	if len(dated) > 0 && len(rest) == 0 && day+month == "" {
		return strings.Join(dated, " to ") // A year beside a full period adds nothing.
	}
	if month != "" && day == "" {
		if len(rest) == 1 && strings.HasPrefix(clean(rest[0]), "q") {
			rest = nil // Nor does a quarter beside a month.
		}
		month = "M" + month
	}
	pieces := slices.Concat([]string{year}, dated, rest, []string{month, day})
	return cmp.Or(strings.Join(strings.Fields(strings.Join(pieces, " ")), " "), parts[0])
}

// endsInYear tells Apr-21 beside 2021 or 2021/22, or Oct-21 beside FY2022, from a
// day of the month.
func endsInYear(text, year string) bool {
	var m monthInYear
	if !m.readYear(clean(year), 'Y') {
		return false
	}
	ends := func(year int) bool { return strings.HasSuffix(text, fmt.Sprintf("%02d", year%100)) }
	return ends(m.year) || m.spans && ends(m.year+1) || m.fiscal && !m.spans && ends(m.year-1)
}

// NamesPart reports whether a column's name is that of a part of a year, such as "Qtr".
func NamesPart(name string) bool {
	return slices.ContainsFunc(tokenPattern.FindAllString(clean(name), -1), func(word string) bool {
		return len(word) > 1 && strings.IndexByte("QHWm", words[word].kind) >= 0
	})
}
