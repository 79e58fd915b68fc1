package judge

import (
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// Method is a way to draw up the list.
type Method interface {
	// error returns the honest error that the intervals allow for, given the panel's.
	error(fit errorFit) errorFit
	// list gives each firm its chance and its place on the list, and returns its doubts about that list.
	list(p *Panel, judged []*member, fit errorFit) note.List
}

// OneLook is Benjamini and Hochberg's list, whose rate holds if it is drawn up once.
type OneLook struct{}

func (OneLook) error(fit errorFit) errorFit { return fit }

func (OneLook) list(p *Panel, judged []*member, fit errorFit) note.List {
	chance := func(m *member) float64 { return fit.Chance(m.claims) }
	if fit.options.IndependentErrors {
		chance = func(m *member) float64 { return m.gap.P }
	}
	chances := lists.Map(judged, chance)
	for i, q := range pooling.QValues(chances) {
		m := judged[i]
		m.P, m.Q, m.Listed = chances[i], q, q <= p.FDR
	}
	var low note.List
	if !fit.options.IndependentErrors {
		p.judgeByOthers(judged, fit)
		low = lowReports(judged, fit.Model)
	}
	const fewest = 3
	onList := len(namesOf(judged, (*member).IsListed))
	return slices.Concat(low, p.sparedByLasting(judged, fit.Model), note.SharedCause.If(onList >= fewest && 4*onList > len(judged)))
}

// judgeByOthers lists a firm that is spared only by the error that its own scatter adds to the panel's.
func (p *Panel) judgeByOthers(judged []*member, fit errorFit) {
	const leastShare = 0.05 // This bounds the number of fits.
	all := fit.Scatter(auditsOf(lists.Filter(judged, func(m *member) bool { return !m.wild }))...)
	for i, m := range judged {
		own := fit.Scatter(m.audits)
		widens := own.Ratio() > all.Ratio() && own.Squares > leastShare*all.Squares
		if m.Listed || m.wild || !widens {
			continue
		}
		// The fit marks wild firms, so it gets copies.
		others := lists.Map(slices.Concat(judged[:i], judged[i+1:]), func(m *member) *member { return &member{audits: m.audits} })
		model := fit.options.fitError(others)
		chances := lists.Map(judged, func(m *member) float64 { return model.Chance(m.claims) })
		if q := pooling.QValues(chances)[i]; q <= p.FDR {
			m.P, m.Q, m.Listed = chances[i], q, true
			m.note(note.OwnWidening.Note())
		}
	}
}

// lowReports names each report that hides some of a listed firm's gap.
func lowReports(judged []*member, model pooling.Model) (notes note.List) {
	for _, m := range judged {
		if !m.Listed {
			continue
		}
		if place, far := model.FarBelow(m.claims); far {
			period := m.record.Periods(record.Round.Compared)[place]
			m.note(note.OwnLowReport.Note().In(period))
			notes = append(notes, note.LowReport.On([]string{m.Firm}).In(period)...)
		}
	}
	return notes
}

// sparedByLasting names the firms that only the estimate of lasting error keeps off the list.
func (p *Panel) sparedByLasting(judged []*member, model pooling.Model) note.List {
	if model.LastingDoubt == 0 {
		return nil
	}
	model.LastingSD, model.LastingDoubt = 0, 0
	spared := p.discoveries(judged, func(m *member) float64 { return model.Chance(m.claims) })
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
