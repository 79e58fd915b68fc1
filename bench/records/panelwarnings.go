package records

import (
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// namesOf returns the names of the members that pass the test, or nil.
func namesOf(members []*member, test func(*member) bool) (names []string) {
	for _, m := range members {
		if test(m) {
			names = append(names, m.Firm)
		}
	}
	return names
}

// sharedCauses warns of patterns that honest firms would show if their errors lasted.
func (p *Panel) sharedCauses(judged []*member) (warnings []string) {
	const fewest = 3
	onList := len(namesOf(judged, func(m *member) bool { return m.Listed }))
	under := pooling.QValues(lists.Map(judged, func(m *member) float64 { return m.gap.PUnder }))
	under = slices.DeleteFunc(under, func(q float64) bool { return q > p.FDR })
	if onList > 0 && len(under) >= fewest {
		warnings = append(warnings, fmt.Sprintf("%d firms understate as clearly as the listed ones overstate. "+
			"If honest errors last from one audit to the next, they put firms on the list too: the data cannot "+
			"separate such an error from a bias. %s sets a gap to tolerate.", len(under), option.Epsilon))
	}
	if onList >= fewest && 4*onList > len(judged) {
		warnings = append(warnings, "Over a quarter of the firms are listed. Look for a cause that they share, "+
			"such as references that run low or count something else.")
	}
	return warnings
}

func repeatedFlags(judged []*member, judge rule.Rule) []string {
	most := slices.MaxFunc(judged, func(a, b *member) int { return a.Audits - b.Audits }).Audits
	risk := repeatedRisk(judge, most)
	if risk == "" || !slices.ContainsFunc(judged, func(m *member) bool { return m.Flags > 0 }) {
		return nil
	}
	return []string{"The flags come from a rule that tests each audit on its own: " + risk +
		" Go by the list, which allows for the numbers of audits and of firms."}
}

// leftOut names the firms that were not judged, or not on all their rows.
func leftOut(members []*member) (warnings []string) {
	const faultsShown = 3
	faulty := slices.DeleteFunc(slices.Clone(members), func(m *member) bool { return m.fault == nil })
	for _, m := range faulty[:min(len(faulty), faultsShown)] {
		warnings = append(warnings, fmt.Sprintf("%s was not judged: %v.", m.Firm, m.fault))
	}
	which := func(lead string, test func(*member) bool) []string { return listed(lead, namesOf(members, test)) }
	return slices.Concat(warnings,
		listed("Also not judged, for reasons that the column note gives",
			namesOf(faulty[len(warnings):], func(*member) bool { return true })),
		which("Not judged, as no report was audited", func(m *member) bool { return m.fault == nil && m.Audits == 0 }),
		which("The rule could not count the flags of", func(m *member) bool { return m.Flags < 0 }),
		which("Reported above 100% in some period", func(m *member) bool { return m.impossible }),
		which("Judged on the rest, as a report is missing",
			func(m *member) bool { return m.unreported && m.Audits > 0 }),
		which(smallestStandsIn, func(m *member) bool { return m.unsized }))
}
