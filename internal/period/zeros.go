package period

import (
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/internal/option"
)

var (
	yearDotMonth  = regexp.MustCompile(`^((?:19|20)[0-9]{2})[.,]([0-9]{1,2})$`)
	monthThenYear = regexp.MustCompile(`^(0?[1-9]|1[0-2])((?:19|20)[0-9]{2})$`)
	yearThenMonth = regexp.MustCompile(`^((?:19|20)[0-9]{2})([1-9]|1[0-2])$`)
)

// restoreZeros mends months that a spreadsheet took for numbers: 2021.10 saved
// as 2021.1, and 022021 as 22021, which is also a spreadsheet's number for a day.
func restoreZeros(texts []string) ([]string, *Error) {
	switch {
	case len(texts) < 2:
	case all(texts, yearDotMonth.MatchString):
		return restoreOctober(texts)
	case all(texts, monthThenYear.MatchString) && differ(texts, func(text string) string { return text[:len(text)-4] }):
		return rewritten(texts, monthThenYear, "$2 M$1"), nil
	case all(texts, yearThenMonth.MatchString) && differ(texts, func(text string) int { return len(text) }):
		return rewritten(texts, yearThenMonth, "$1 M$2"), nil
	}
	return texts, nil
}

func differ[K comparable](texts []string, key func(string) K) bool {
	return !all(texts, func(text string) bool { return key(text) == key(texts[0]) })
}

func rewritten(texts []string, pattern *regexp.Regexp, template string) []string {
	out := make([]string, len(texts))
	for i, text := range texts {
		out[i] = pattern.ReplaceAllString(text, template)
	}
	return out
}

func restoreOctober(texts []string) ([]string, *Error) {
	months := rewritten(texts, yearDotMonth, "$2")
	first := slices.Index(months, "1")
	padded := slices.ContainsFunc(months, func(month string) bool { return len(month) == 2 && month[0] == '0' })
	late := slices.ContainsFunc(months, func(month string) bool { return month == "9" || month == "11" })
	switch {
	case first < 0 || !padded && (!late || slices.Contains(months, "10")):
		return texts, nil
	case !padded:
		return nil, &Error{Index: first, Shared: true, Text: option.Textf(
			"%q could be January, or October without its zero; "+
				"write the months like 2021-01 and 2021-10", texts[first])}
	}
	texts = slices.Clone(texts)
	for i, month := range months {
		if month == "1" {
			texts[i] = strings.TrimSuffix(texts[i], "1") + "10"
		}
	}
	return texts, nil
}
