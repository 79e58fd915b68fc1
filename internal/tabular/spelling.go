package tabular

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// NameKey is the same for all the spellings of one name: letter case, spacing, Unicode
// form, invisible characters and a closing ".0" make no difference.
func NameKey(name string) string { return valueKey(tidy(visible(name))) }

// visible returns a name in one Unicode form, without what cannot be seen.
func visible(name string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case r <= unicode.MaxASCII:
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
			return -1
		case unicode.IsSpace(r):
			return ' '
		}
		return r
	}, name))
}

// BothNames writes two names so that their difference shows.
func BothNames(a, between, b string) string {
	if visible(a) == visible(b) || lookalikes.Replace(a) == lookalikes.Replace(b) {
		return fmt.Sprintf("%+.60q %s %+.60q", a, between, b)
	}
	return fmt.Sprintf("%.60q %s %.60q", a, between, b)
}

var (
	// lookalikes are Cyrillic and Greek letters that pass for Latin ones.
	lookalikes = strings.NewReplacer(strings.Split(
		"аaеeоoрpсcхxуyіiѕsјjАAВBЕEКKМMНHОOРPСCТTХXοoΑAΒBΕEΗHΙIΚKΜMΝNΟOΡPΤTΧX", "")...)
	legalForm = regexp.MustCompile(`[ ,]+(ltd|limited|inc|plc|llc|corp|gmbh)\.?$`)
)

// skeleton is the same for names that a reader could take for one.
func skeleton(name string) string {
	name = legalForm.ReplaceAllString(NameKey(lookalikes.Replace(name)), "")
	return strings.TrimLeft(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, norm.NFD.String(name)), "0")
}

func (t *Table) noteTwins() {
	first := map[string]string{}
	var twins []string
	for _, g := range t.Groups {
		key := skeleton(g.Name)
		if other, seen := first[key]; seen && key != "" {
			twins = append(twins, BothNames(other, "and", g.Name))
		} else {
			first[key] = g.Name
		}
	}
	if twins != nil {
		t.notef(nil, "These names are nearly the same, but were kept apart; if they are one, spell it in one way: %s.",
			List(twins))
	}
}
