package records

import (
	"maps"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
)

// recent returns the later half of a firm's audits, and three at most.
func (m *member) recent() []pooling.Audit {
	return m.audits[len(m.audits)-min((len(m.audits)+1)/2, 3):]
}

// compareWithRecent gives each firm its recent gap, and notes where that or the date of its
// last audit disagrees with the list. It returns the warnings that name those firms.
func (p *Panel) compareWithRecent(judged []*member, model pooling.Model) []string {
	recent := lists.Map(judged, func(m *member) pooling.Gap { return model.Pool(m.recent()) })
	qValues := pooling.QValues(lists.Map(recent, func(g pooling.Gap) float64 { return g.P }))
	isOld := oldPeriods(judged)
	var stale, shrunk, grown []string
	for i, m := range judged {
		m.RecentGap = p.Better.Signed(recent[i].Mean)
		switch {
		case m.Listed && isOld[m.LastAudit]:
			stale = append(stale, m.Firm)
			m.notes = append(m.notes, "Listed on old audits: the last was in "+m.LastAudit+".")
		case m.Listed && recent[i].Mean < m.gap.Mean/2:
			shrunk = append(shrunk, m.Firm)
			m.notes = append(m.notes, "Its recent gap is under half of the gap that lists it.")
		case !m.Listed && qValues[i] <= p.FDR && recent[i].Mean > m.gap.Mean:
			grown = append(grown, m.Firm)
			m.notes = append(m.notes, "Its recent audits alone would list it.")
		}
	}
	return slices.Concat(
		listed("Listed, but not audited in the last third of the periods", stale),
		listed("Listed, but with a recent gap of under half the size", shrunk),
		listed("Not listed, but their recent audits alone would list them", grown))
}

// oldPeriods tells which periods lie before the panel's last third. With labels that are no
// periods, none does.
func oldPeriods(judged []*member) map[string]bool {
	isOld := map[string]bool{}
	for _, m := range judged {
		for _, r := range m.history.Rounds {
			isOld[r.Period] = false
		}
	}
	labels := slices.Collect(maps.Keys(isOld))
	periods, fault := period.Parse(labels, "")
	if fault != nil {
		return isOld
	}
	sorted := slices.SortedFunc(slices.Values(periods), period.Compare)
	firstRecent := sorted[2*(len(sorted)-1)/3]
	for i, label := range labels {
		isOld[label] = period.Compare(periods[i], firstRecent) < 0
	}
	return isOld
}
