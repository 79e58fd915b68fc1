package judge

import (
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// Method is a way to draw up the list.
type Method interface {
	// list gives each firm its chance and its place on the list, and returns its doubts about that list.
	list(p *Panel, judged []*member, fit errorFit) note.List
}

// OneLook is Benjamini and Hochberg's list, whose rate holds if it is drawn up once.
type OneLook struct{}

func (OneLook) list(p *Panel, judged []*member, fit errorFit) note.List {
	for _, m := range judged {
		// To overstate more must not clear a firm.
		if rest := fit.WithoutPeak(m.audits); rest != nil && !fit.independent {
			m.gap.P = min(m.gap.P, fit.Pool(rest).P)
			m.note(note.OwnPeak.Note())
		}
	}
	onList := 0
	for i, q := range pooling.QValues(lists.Map(judged, func(m *member) float64 { return m.gap.P })) {
		m := judged[i]
		m.P, m.Q, m.Listed = m.gap.P, q, q <= p.FDR
		if m.Listed {
			onList++
		}
	}
	const fewest = 3
	return slices.Concat(p.sparedByLasting(judged, fit.Model), note.SharedCause.If(onList >= fewest && 4*onList > len(judged)))
}

// sparedByLasting names the firms that only the estimate of lasting error keeps off the list.
func (p *Panel) sparedByLasting(judged []*member, model pooling.Model) note.List {
	if model.LastingDoubt == 0 {
		return nil
	}
	model.LastingSD, model.LastingDoubt = 0, 0
	spared := p.discoveries(judged, func(m *member) float64 {
		if m.wild {
			return m.P
		}
		return model.Pool(m.audits).P
	})
	slices.SortStableFunc(spared, p.byRank)
	return note.NotCleared.On(namesOf(spared, func(m *member) bool { return !m.Listed })).
		Remedy("To see that list, give %s.", option.LastingSD.Is("0"))
}

// discoveries returns the firms that these p-values single out, at the panel's rate.
func (p *Panel) discoveries(judged []*member, chance func(*member) float64) (found []*member) {
	for i, q := range pooling.QValues(lists.Map(judged, chance)) {
		if q <= p.FDR {
			found = append(found, judged[i])
		}
	}
	return found
}
