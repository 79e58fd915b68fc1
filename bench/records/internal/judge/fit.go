package judge

import (
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Where the deviations of a panel come from.
const (
	Given       = "given"
	WithinFirms = "within firms"
	AcrossFirms = "across firms"
	OtherSide   = "other side"
)

// enoughRepeats is how many second and later audits pin the extra deviation down
// to about a quarter of itself.
const enoughRepeats = 10

// errorFit is the honest error that a panel is judged under.
type errorFit struct {
	pooling.Model
	from, lastingFrom string
	notes             note.List
	// shared says that most firms have a gap of one sign.
	shared bool
	// options are kept to fit the error anew, without one firm.
	options PanelOptions
}

func auditsOf(members []*member) [][]honest.Audit {
	return lists.Map(members, func(m *member) []honest.Audit { return m.audits })
}

func (o PanelOptions) fitError(judged []*member) errorFit {
	model := pooling.Model{DesignEffect: max(o.DesignEffect, 1), Epsilon: o.Epsilon}
	shared, isShared := model.Shared(auditsOf(judged)...)
	var fit errorFit
	if o.IndependentErrors {
		fit = o.fitPassing(model, judged, 0)
	} else {
		fit = o.fitPassing(model, judged, shared.Median)
		o.addLasting(&fit, judged, shared.Median)
	}
	fit.options, fit.shared = o, isShared && len(judged) > 1
	return fit
}

// sharedGap describes the gaps as the panel's table has them.
func sharedGap(judged []*member, isShared bool) note.List {
	if !isShared {
		return nil
	}
	gaps := lists.Map(judged, func(m *member) float64 { return m.Gap })
	shared := pooling.Describe(gaps)
	return note.SharedGap.Note().With(note.Numbers{
		"sharing": float64(shared.Firms), "judged": float64(len(judged)), "median": shared.Median, "low": shared.Lower, "high": shared.Upper,
	})
}

// fitPassing settles the error that each audit draws anew. A gap that the firms share is no part of it.
func (o PanelOptions) fitPassing(model pooling.Model, judged []*member, sharedGap float64) errorFit {
	audits := auditsOf(judged)
	if o.ExtraSD != nil {
		model.ExtraSD = *o.ExtraSD
		scatter := model.Scatter(audits...)
		tooSmall := note.ErrorTooSmall.If(scatter.Excessive()).With(note.Numbers{"ratio": scatter.Ratio()}).
			Remedy("Leave out %s, or the config that gives it, to estimate it from the panel.", option.ExtraSD)
		return errorFit{Model: model, from: Given, notes: tooSmall}
	}
	const remedy = "If you know it, give %s."
	switch repeats := float64(model.Scatter(audits...).Degrees); {
	case repeats >= enoughRepeats:
		return o.fitWithin(model, judged)
	case repeats > pooling.MedianEfficiency*float64(len(judged)):
		doubt := note.FewRepeats.Note().With(note.Numbers{"repeats": repeats}).Remedy(remedy, option.ExtraSD)
		return errorFit{Model: model.FitWithin(audits...), from: WithinFirms, notes: doubt}
	}
	if witnesses := model.Witnesses(audits...); witnesses != nil && !o.IndependentErrors {
		audits, sharedGap = witnesses, 0
	}
	doubt := note.NoRepeats.Note().Remedy(remedy, option.ExtraSD)
	return errorFit{Model: model.FitAcross(sharedGap, audits...), from: AcrossFirms, notes: doubt}
}

// addLasting allows for errors that last, that have heavy tails and that differ between firms.
// Two given deviations state the whole error, and leave nothing to estimate.
func (o PanelOptions) addLasting(fit *errorFit, judged []*member, sharedGap float64) {
	tame := auditsOf(lists.Filter(judged, func(m *member) bool { return !m.wild }))
	if o.ExtraSD == nil || o.LastingSD == nil {
		fit.Model = fit.FitTails(tame...)
	}
	if o.LastingSD != nil {
		fit.LastingSD, fit.lastingFrom = *o.LastingSD, Given
		return
	}
	var witnesses int
	fit.Model, witnesses = fit.FitLasting(min(sharedGap, 0), tame...)
	if witnesses > 0 {
		fit.lastingFrom = OtherSide
	}
	tooFew := note.FewWitnesses.If(witnesses < pooling.FewestWitnesses).
		With(note.Numbers{"needed": pooling.FewestWitnesses, "witnesses": float64(witnesses)}).
		Remedy("Go by the gaps, or give %s.", option.LastingSD)
	fit.notes = slices.Concat(fit.notes, tooFew)
}

// fitWithin estimates from the scatter within firms, but for any that would swamp the rest.
func (o PanelOptions) fitWithin(model pooling.Model, judged []*member) errorFit {
	factor := 4.0
	if o.IndependentErrors {
		factor = 10
	}
	tame, fitted := judged, model
	for {
		audits := auditsOf(tame)
		fitted = model.FitWithin(audits...)
		wild := fitted.Wild(factor, audits...)
		if !slices.Contains(wild, true) {
			break
		}
		for i, m := range tame {
			m.wild = wild[i]
		}
		tame = slices.DeleteFunc(slices.Clone(tame), func(m *member) bool { return m.wild })
	}
	leftOut := note.Wild.On(namesOf(judged, func(m *member) bool { return m.wild })).With(note.Numbers{"factor": factor})
	effect := fitted.Clustering(auditsOf(tame)...)
	clustered := note.Clustered.If(effect > 0).
		Remedy("Their samples may be clustered; give %s.", option.DesignEffect.Is(rounding.Exact(effect)))
	return errorFit{Model: fitted, from: WithinFirms, notes: slices.Concat(leftOut, clustered)}
}
