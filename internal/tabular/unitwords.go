package tabular

import (
	"regexp"
	"strings"
)

const measures = `m?l|lit(?:re|er)s?|[mµk]?g|grams?|tonnes?|km|miles|mpg|m[3³]|[kmg]wh|minutes|mins?|hours|days|seconds`

var (
	percentWord = regexp.MustCompile(`(?i)(^|[^0-9])[%％]|per[ _]?cent(ages?|s|agem|ual[ei]?|o)?($|[^a-z])|` +
		`pro[czs]ent|pour ?cent|por ?ci?ent|процент|yüzde|(^|[^a-z])(pct|perc|v\. ?h\.)($|[^a-z])`)
	// somePercent is a quantity and no unit, as in "200 percent of poverty" or "at a 5 % level".
	somePercent = regexp.MustCompile(`(?i)(^|[ _(])[0-9]{1,3}[ _](%|per[ _]?cent|pct)[ _]of[ _]|` +
		`(^|[+−]|\b(an?|the|up|down|by|at|is|was|about|sampled) )[0-9]{1,3}([.,][0-9]+)? (%|per ?cent\b)`)
	// someRate may be a quantity, as in "areas above 50 per 100,000", or an age beside a unit.
	someRate = regexp.MustCompile(`(?i)(^|[ _(<>])[0-9]{1,3}([.,][0-9]+)?[ _]per[ _]`)
	// someAmount names what is counted, as in "orders above $1 million".
	someAmount = regexp.MustCompile(`(?i)(\b(above|over|under|below|than|least|to)|[<>≤≥]=?) ?` +
		`([$€£¥₹] ?[0-9][0-9.,]*( ?(thousand|million|billion)\b)?|[0-9][0-9.,]* ?(thousand|million|billion)\b)`)
	fractionWord = regexp.MustCompile(`(?i)(^|[^a-z])fraction($|[^a-z])|\(0 ?(-|–|to) ?1\)`)
	camelHump    = regexp.MustCompile(`([a-z])([A-Z])`)
	// unitCode is a code of Eurostat or the OECD for a percentage or a rate, such as PC_POP.
	unitCode = regexp.MustCompile(`(?:^|[, ])(?:P_(T|HT|M)HAB|PT_[A-Z0-9_]+)(?:,|$)|(?:^|,)PC(?:_[A-Z_]+)?(?:,|$)`)
	// shortUnit is in lower case only, since PPM also names other measures.
	shortUnit = regexp.MustCompile(`(?:^|[(\[_]|\bin )(ppm|bps)(?:$|[)\]])|\b[Bb]asis [Pp]oints\b|‰`)
	// perPower captures the base of "per 100,000", "per hundred thousand" or "cases/100k".
	perPower = regexp.MustCompile(`(?i)(?:(?:^|[^a-z])(?:per|pro|je|pour|por cada|por)[ _]?|[^0-9]/ ?)` +
		`(1[0,.' _]*0(?: ?k|[ _]thousand)?|1 ?k|(?:1[ _]?|ten[ _]|hundred[ _])?(?:mille|million|thousand)|hundred)` +
		`(?:$|[^0-9a-z])`)
	zerosOfWords = strings.NewReplacer(
		"ten", "0", "hundred", "00", "thousand", "000", "million", "000000", "mille", "000", "k", "000")

	shareWord = regexp.MustCompile(`(?i)(^|[^a-z])(share|rate|ratio|proportion|fraction|quote|anteil|taux)($|[^a-z])`)
	moneyWord = regexp.MustCompile(
		`(?i)(^|[^a-z])(usd|eur|gbp|chf|cad|aud|jpy|dollars?|euros?|revenue|spending|expenditure)($|[^a-z])`)
	moneyUnit = regexp.MustCompile(`(?i)[$€£¥₹]|([(\[]|\bin )(usd|eur|gbp|chf|cad|aud|jpy|dollars|euros?)\b`)
	countWord = regexp.MustCompile(
		`(?i)(^|[^a-z])(n|number|count|sample|cases|calls|items|returns|vehicles|audits)($|[^a-z])`)
	countHeading = regexp.MustCompile(`(?i)^(n|no\.? of)[ _]|(^|[^a-z])(number|count)s?($|[^a-z])`)
	// measureUnit captures a unit in which things are measured and not counted, as in "(kg)" or "l/100 km".
	measureUnit = regexp.MustCompile(`(?i)[(\[](?:in )?(` + measures + `)[)\]]\**$|` +
		`(?:^|[ _(\[])((?:` + measures + `)(?: ?co2e?)? ?(?:/|[ _]?per[ _])[^)\]]*)`)
	magnitudeWord = regexp.MustCompile(
		`(?i)\b(thousand|million|billion)s?\b|[('’$€£] ?(000)s?\b|(?:[$€£]|\b(?:usd|eur|gbp)) ?(k|m|mn|bn|b)\b`)
	pluralMagnitude = regexp.MustCompile(`(?i)(^|\(|\bin )(thousand|million|billion)s\b|['’]000s?\b`)
)

// placesOf returns the power of ten of the base that a text mentions: 2 for
// percent, 5 for "per 100,000", and 0 for none.
func placesOf(text string) int {
	code, short := unitCode.FindStringSubmatch(text), shortUnit.FindStringSubmatch(text)
	text = somePercent.ReplaceAllString(camelHump.ReplaceAllString(text, "$1 $2"), " ")
	per := perPower.FindStringSubmatch(text)
	if per != nil {
		places := strings.Count(zerosOfWords.Replace(strings.ToLower(per[1])), "0")
		if places > 1 {
			return places
		}
	}
	switch {
	case code != nil:
		return map[string]int{"": 2, "T": 3, "HT": 5, "M": 6}[code[1]]
	case short != nil && short[0] == "‰":
		return 3
	case short != nil && short[1] == "ppm":
		return 6
	case short != nil:
		return 4
	case percentWord.MatchString(text):
		return 2
	}
	return 0
}

// namesMoney reports whether a heading is that of an amount, which "Revenue Office cases" is not.
func namesMoney(heading string) bool {
	heading = someAmount.ReplaceAllString(heading, "")
	return moneyUnit.MatchString(heading) || moneyWord.MatchString(heading) && !countWord.MatchString(heading)
}

// measureIn returns the unit of a heading whose numbers are measurements and no shares, or "".
func measureIn(heading string) string {
	match := measureUnit.FindStringSubmatch(heading)
	if match == nil || percentWord.MatchString(heading) || shareWord.MatchString(heading) && match[1] != "" {
		return ""
	}
	return match[1] + match[2]
}
