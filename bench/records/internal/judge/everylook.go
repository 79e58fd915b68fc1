package judge

import (
	"slices"

	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/option"
)

// EveryLook is a campaign's list, whose rate holds however often it is drawn up. It has what the
// campaign's steps have gathered.
type EveryLook struct {
	Firms map[string]Evidence
	// Tails are those that the list allows for, and LargerError the deviation by which the audits
	// contradict the stated error, or 0.
	Tails, LargerError float64
	// ForCause says that some audits were chosen on their reports, and OnReports that all of a period's were.
	ForCause, OnReports bool
	// Heirs have succeeded a listed firm. ByVoiding are kept off the list, as only void findings would put them on it.
	Heirs, ByVoiding []string
}

// Evidence is a firm's e-value, and the period in which that listed it, or "".
type Evidence struct {
	EValue   float64
	ListedIn string
}

func (e EveryLook) error(fit errorFit) errorFit {
	fit.Tails = e.Tails
	if e.ForCause { // Such audits scatter more by their very choice, so LargerError is the test to go by.
		fit.shared, fit.notes = false, slices.DeleteFunc(fit.notes, func(n note.Note) bool { return n.Kind == note.ErrorTooSmall })
	}
	return fit
}

func (e EveryLook) list(p *Panel, judged []*member, _ errorFit) note.List {
	p.EveryLook = true
	for _, m := range judged {
		own := e.Firms[m.Firm]
		m.EValue, m.ListedIn, m.Listed = own.EValue, own.ListedIn, own.ListedIn != ""
		m.P = min(1/m.EValue, 1)
	}
	onOneAudit := namesOf(judged, func(m *member) bool { return m.Listed && m.Audits == 1 && e.Tails == 0 })
	return slices.Concat(
		note.LargerError.If(e.LargerError > 0).With(note.Numbers{"more": e.LargerError}).
			Remedy("For a sharper list, begin a new campaign from %s on these records.", option.Panel),
		note.ChosenHigh.If(e.ForCause), note.NoneAtRandom.If(e.OnReports), note.OnOneAudit.On(onOneAudit), note.Heirs.On(e.Heirs), note.ByVoiding.On(e.ByVoiding))
}
