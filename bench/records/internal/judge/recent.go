package judge

import (
	"maps"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/period"
)

// RecentAudits is how many make the recent gap: the later half, and three at most.
func RecentAudits(audits int) int { return min((audits+1)/2, 3) }

func (m *member) recent() []honest.Audit { return m.audits[len(m.audits)-RecentAudits(len(m.audits)):] }

// compareWithRecent gives each firm its recent gap, and notes where that or the date of its
// last audit disagrees with the list. It returns the notes that name those firms.
func (p *Panel) compareWithRecent(judged []*member, model pooling.Model, errorHolds bool) note.List {
	recent := lists.Map(judged, func(m *member) pooling.Gap { return model.Pool(m.recent()) })
	qValues := pooling.QValues(lists.Map(recent, func(g pooling.Gap) float64 { return g.P }))
	isOld := oldPeriods(judged)
	var stale, shrunk, grown []string
	for i, m := range judged {
		m.RecentGap = p.Better.Signed(recent[i].Mean)
		switch {
		case m.Listed && isOld[m.LastAudit]:
			stale = append(stale, m.Firm)
			m.note(note.OwnStale.Note().In(m.LastAudit))
		case m.Listed && recent[i].Mean < m.gap.Mean/2:
			shrunk = append(shrunk, m.Firm)
			m.note(note.OwnMending.Note())
		case !m.Listed && errorHolds && qValues[i] <= p.FDR && recent[i].Mean > m.gap.Mean:
			grown = append(grown, m.Firm)
			m.note(note.OwnWorsening.Note())
		}
	}
	return slices.Concat(note.Stale.On(stale), note.Mending.On(shrunk), note.Worsening.On(grown))
}

// oldPeriods tells which periods lie before the panel's last third. With labels that are no
// periods, none does.
func oldPeriods(judged []*member) map[string]bool {
	isOld := map[string]bool{}
	for _, m := range judged {
		for _, r := range m.record.Rounds {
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
