package records

import (
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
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

// otherWay names the firms that would be listed if the other direction were better.
func (p *Panel) otherWay(judged []*member) []string {
	var names []string
	for i, q := range pooling.QValues(lists.Map(judged, func(m *member) float64 { return m.gap.PUnder })) {
		if q <= p.FDR {
			names = append(names, judged[i].Firm)
		}
	}
	if names == nil {
		return nil
	}
	side, advice := otherWayWords(p.Better)
	return []string{fmt.Sprintf("Reports are clearly %s the references, and so not listed, in %s. %s",
		side, tabular.List(names), advice)}
}

func (p *Panel) sharedCause(judged []*member) []string {
	if p.EveryLook { // Those that a campaign has judged are largely its suspects.
		return nil
	}
	const fewest = 3
	onList := len(namesOf(judged, func(m *member) bool { return m.Listed }))
	if onList < fewest || 4*onList <= len(judged) {
		return nil
	}
	return []string{"Over a quarter of the firms are listed. Look for a cause that they share, " +
		"such as references that count something else."}
}

func repeatedFlags(judged []*member, judge rule.Rule) []string {
	most := slices.MaxFunc(judged, func(a, b *member) int { return a.Audits - b.Audits }).Audits
	risk := repeatedRisk(judge, most)
	if risk == "" || !slices.ContainsFunc(judged, func(m *member) bool { return m.Flags > m.unreadable }) {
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
		which("Reported above 100% in some period", func(m *member) bool { return m.Above100 > 0 }),
		which("Flagged for an audited row that cannot be read", func(m *member) bool { return m.unreadable > 0 }),
		setAsideNotes(members),
		which("Judged on the rest, as a report is missing",
			func(m *member) bool { return m.unreported && m.Audits > 0 }),
		which(smallestStandsIn, func(m *member) bool { return m.unsized }))
}

// setAsideNotes passes on the first few notes on rows that could not be read.
func setAsideNotes(members []*member) (notes []string) {
	const mostNamed = 3
	var others []string
	for _, m := range members {
		first := slices.IndexFunc(m.notes, func(note string) bool { return strings.HasPrefix(note, setAsideLead) })
		switch {
		case first < 0:
		case len(notes) < mostNamed:
			notes = append(notes, fmt.Sprintf("%s is judged on its other rows. %s", m.Firm, m.notes[first]))
		default:
			others = append(others, m.Firm)
		}
	}
	return append(notes, listed("Rows were also set aside, as the column note says, for", others)...)
}

const notCleared = "Not cleared"

// sparedByLasting names the firms that only the estimate of lasting error keeps off the list.
func (p *Panel) sparedByLasting(judged []*member, model pooling.Model) []string {
	if model.LastingDoubt == 0 {
		return nil
	}
	model.LastingSD, model.LastingDoubt = 0, 0
	chances := lists.Map(judged, func(m *member) float64 {
		if m.wild {
			return m.P
		}
		return model.Pool(m.audits).P
	})
	var spared []*member
	for i, q := range pooling.QValues(chances) {
		if q <= p.FDR && !judged[i].Listed {
			spared = append(spared, judged[i])
		}
	}
	slices.SortFunc(spared, func(a, b *member) int { return a.Rank - b.Rank })
	return listed(
		fmt.Sprintf("%s, as they would be listed if no honest error lasted (%s)", notCleared, option.LastingSD.Is("0")),
		lists.Map(spared, func(m *member) string { return m.Firm }))
}
