package period

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// spelling is a period reduced to one letter and one value a token:
//
//	Y a four-digit year    n one or two digits    N any other number
//	M a month's name       Q H W m the words for quarter, half, week and month
type spelling struct {
	shape  string
	values []int
}

const longestSpelling = 100

var (
	tokenPattern = regexp.MustCompile(`[0-9]+|\pL+|[^\s\pL0-9]`)
	monthNames   = [12]string{ // English, German, French, Spanish, Italian, Portuguese, Dutch
		"january jan januar jänner janvier janv enero ene gennaio gen janeiro januari",
		"february feb februar février févr fév febrero febbraio fevereiro fev februari",
		"march mar märz mär mrz mars marzo março maart mrt",
		"april apr avril avr abril abr aprile",
		"may mai mayo maggio mag maio mei",
		"june jun juni juin junio giugno giu junho",
		"july jul juli juillet juil julio luglio lug julho",
		"august aug août agosto ago augustus",
		"september sep sept septembre septiembre settembre set setembro",
		"october oct oktober okt octobre octubre ottobre ott outubro out",
		"november nov novembre noviembre novembro",
		"december dec dezember dez décembre déc diciembre dic dicembre dezembro",
	}
	words = vocabulary()
)

type token struct {
	kind  byte // 0 for a word or sign that carries no meaning
	value int
}

func vocabulary() map[string]token {
	all := map[string]token{}
	add := func(list string, t token) {
		for word := range strings.FieldsSeq(list) {
			all[word] = t
		}
	}
	for i, names := range monthNames {
		add(names, token{'M', i + 1})
	}
	for i, names := range []string{"first i", "second ii", "third iii", "fourth iv"} {
		add(names, token{'n', i + 1})
	}
	add("q qtr quarter quartal t trimestre kwartaal", token{kind: 'Q'})
	add("h hy half halbjahr hj s semester semestre", token{kind: 'H'}) //nolint:misspell // French, Spanish and Italian.
	add("w wk week kw woche semaine semana", token{kind: 'W'})
	add("m month monat mois mes mese maand", token{kind: 'm'})
	add(`fy cy year of the de del st nd rd th er to through 年 月 日 년 월 일 - – — − / . , _ ' ’ ( ) *
		mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday`, token{})
	return all
}

func clean(text string) string {
	if len(text) > longestSpelling {
		return text
	}
	return strings.ToLower(strings.TrimSpace(norm.NFKC.String(text)))
}

// repeatedYear is the code that the World Bank puts after a year, as in "2019 [YR2019]".
var repeatedYear = regexp.MustCompile(`^([0-9]{4}) \[yr[0-9]{4}\]$`)

func spell(cleaned string) (spelling, bool) {
	var s spelling
	if len(cleaned) > longestSpelling {
		return s, false
	}
	if strings.HasSuffix(cleaned, "]") {
		cleaned = repeatedYear.ReplaceAllString(cleaned, "$1")
	}
	for _, word := range tokenPattern.FindAllString(cleaned, -1) {
		t, known := words[word]
		if value, err := strconv.Atoi(word); err == nil {
			t, known = token{'N', value}, true
			if len(word) <= 2 {
				t.kind = 'n'
			} else if len(word) == 4 && isYear(value) {
				t.kind = 'Y'
			}
		}
		if !known {
			return s, false
		}
		if t.kind != 0 {
			s.shape += string(t.kind)
			s.values = append(s.values, t.value)
		}
	}
	return s, true
}

func isYear(n int) bool { return n >= 1800 && n <= 2200 }

// fullYear widens a two-digit year as POSIX does.
func fullYear(n int) int {
	switch {
	case n >= 100:
		return n
	case n >= 69:
		return 1900 + n
	}
	return 2000 + n
}

func (s spelling) slice(from, to int) spelling {
	return spelling{s.shape[from:to], s.values[from:to]}
}

func (s spelling) withYear(year int) spelling {
	return spelling{s.shape + "Y", append(s.values[:len(s.values):len(s.values)], year)}
}
