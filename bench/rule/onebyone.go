package rule

import (
	"cmp"
	"math"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
)

// OneByOne reports whether r tests each of so many audits alone, with no allowance
// for their number, so that its false alarms pile up. If so, level is the
// false-alarm rate of one audit, or NaN if that is not known.
func OneByOne(r Rule, audits int) (level float64, ok bool) {
	// It goes by a built-in rule's type, as a method would pass to a user's rule that embeds it.
	switch r := byValue(r).(type) {
	case interface{ OneByOne(int) (float64, bool) }:
		return r.OneByOne(audits)
	case Wald:
		return wald.Level(cmp.Or(r.Z, wald.Z)), true
	case Wilson:
		return wald.Level(cmp.Or(r.Z, wald.Z)), true
	case Exact:
		return cmp.Or(r.Alpha, wald.Alpha), true
	case Bonferroni:
		return r.level(audits), r.Looks > 0 && audits > r.Looks
	case function:
		return math.NaN(), true
	}
	return math.NaN(), false
}

// byValue lets a pointer to one of the rules above mean the same as the rule.
func byValue(r Rule) Rule {
	if param.Missing(r) {
		return nil
	}
	switch r := r.(type) {
	case *Wald:
		return *r
	case *Wilson:
		return *r
	case *Exact:
		return *r
	case *Bonferroni:
		return *r
	}
	return r
}
