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
func NameKey(name string) string { return valueKey(Spelling(name)) }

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

var sumOfRest = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|overall|all|all [a-z]+s|totals? (of |for )?all\b.*)$`)

// NamesASum reports whether a name, such as "All firms", may stand for all the others.
func NamesASum(name string) bool { return sumOfRest.MatchString(name) }

// Directory finds what belongs to a name, however it is spelt. Names that differ only in
// letter case may both be in it, and are then found by their own spellings alone.
type Directory[T any] struct {
	exact map[string]T
	byKey map[string][]T
}

// Add reports whether the name is new.
func (d *Directory[T]) Add(name string, value T) bool {
	if d.exact == nil {
		d.exact, d.byKey = map[string]T{}, map[string][]T{}
	}
	if _, taken := d.exact[Spelling(name)]; taken {
		return false
	}
	d.exact[Spelling(name)] = value
	d.byKey[NameKey(name)] = append(d.byKey[NameKey(name)], value)
	return true
}

// Find returns what was added under the name.
func (d *Directory[T]) Find(name string) (value T, found bool) {
	if value, found = d.exact[Spelling(name)]; found {
		return value, true
	}
	if alike := d.Alike(name); len(alike) == 1 {
		return alike[0], true
	}
	return value, false
}

// Alike returns what was added under any spelling of the name.
func (d *Directory[T]) Alike(name string) []T { return d.byKey[NameKey(name)] }

// Spelling is a name as a reader sees it.
func Spelling(name string) string { return tidy(visible(name)) }
