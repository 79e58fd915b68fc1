package records

import (
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Where the deviations of a panel come from.
const (
	given       = "given"
	withinFirms = "within firms"
	acrossFirms = "across firms"
	otherSide   = "other side"
)

// enoughRepeats is how many second and later audits pin the extra deviation down
// to about a quarter of itself.
const enoughRepeats = 10

// errorFit is the honest error that a panel is judged under.
type errorFit struct {
	pooling.Model
	from, lastingFrom string
	doubts, warnings  []string
}

func auditsOf(members []*member) [][]pooling.Audit {
	return lists.Map(members, func(m *member) []pooling.Audit { return m.audits })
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
	if isShared && len(judged) > 1 {
		fit.doubts = slices.Insert(fit.doubts, 0, o.sharedGap(shared, len(judged)))
	}
	return fit
}

// fitPassing settles the error that each audit draws anew. A gap that the firms share is no part of it.
func (o PanelOptions) fitPassing(model pooling.Model, judged []*member, sharedGap float64) errorFit {
	audits := auditsOf(judged)
	if o.ExtraSD != nil {
		model.ExtraSD = *o.ExtraSD
		return errorFit{Model: model, from: given, warnings: excessOverGiven(model, audits)}
	}
	repeats := model.Scatter(audits...).Degrees
	if repeats >= enoughRepeats {
		return o.fitWithin(model, judged)
	}
	const cannotSeparate = "The data cannot separate the extra deviation from the firms' own biases: "
	if float64(repeats) > pooling.MedianEfficiency*float64(len(judged)) {
		doubt := fmt.Sprintf(cannotSeparate+"there are too few second and later audits (%d), so the intervals "+
			"are wide. If you know it, give %s.", repeats, option.ExtraSD)
		return errorFit{Model: model.FitWithin(audits...), from: withinFirms, doubts: []string{doubt}}
	}
	doubt := fmt.Sprintf(cannotSeparate+"too few firms have two audits. It was estimated from the differences "+
		"between firms, so the list is too short if many misreport. If you know it, give %s.", option.ExtraSD)
	return errorFit{Model: model.FitAcross(sharedGap, audits...), from: acrossFirms, doubts: []string{doubt}}
}

// addLasting allows for errors that last, that have heavy tails and that differ between firms.
// Two given deviations state the whole error, and leave nothing to estimate.
func (o PanelOptions) addLasting(fit *errorFit, judged []*member, sharedGap float64) {
	tame := auditsOf(lists.Filter(judged, func(m *member) bool { return !m.wild }))
	if o.ExtraSD == nil || o.LastingSD == nil {
		fit.Model = fit.FitTails(tame...)
	}
	if o.LastingSD != nil {
		fit.LastingSD, fit.lastingFrom = *o.LastingSD, given
		return
	}
	var witnesses int
	fit.Model, witnesses = fit.FitLasting(min(sharedGap, 0), tame...)
	if witnesses > 0 {
		fit.lastingFrom = otherSide
	}
	if witnesses < pooling.FewestWitnesses {
		fit.doubts = append(fit.doubts, fmt.Sprintf("The data cannot tell a lasting honest error from a bias: that takes "+
			"%d firms whose gap does not flatter them, and there are %d. Go by the gaps, or give %s.",
			pooling.FewestWitnesses, witnesses, option.LastingSD))
	}
}

func (o PanelOptions) sharedGap(shared pooling.Shared, firms int) string {
	low, high := inOrder(o.Better.Signed(shared.Lower), o.Better.Signed(shared.Upper))
	return fmt.Sprintf("%d of the %d firms share the sign of their gap, and its size is typically %s (half lie from "+
		"%s to %s). The data cannot tell whether they all misreport, or the references count something else.",
		shared.Firms, firms, toDigits(o.Better.Signed(shared.Median), 2), toDigits(low, 2), toDigits(high, 2))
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
	leftOut := listed(
		fmt.Sprintf(
			"Left out of the extra deviation, since their gaps scatter over %v times as widely as the typical firm's",
			factor),
		namesOf(judged, func(m *member) bool { return m.wild }),
	)
	warnings := slices.Concat(leftOut, hiddenClustering(fitted, auditsOf(tame)))
	return errorFit{Model: fitted, from: withinFirms, warnings: warnings}
}

func hiddenClustering(fitted pooling.Model, audits [][]pooling.Audit) []string {
	effect := fitted.Clustering(audits...)
	if effect == 0 {
		return nil
	}
	return []string{fmt.Sprintf("The gaps of firms with small samples scatter more widely than the assumptions allow, "+
		"so too many of them may be listed. Their samples may be clustered; give %s.",
		option.DesignEffect.Is(rounding.Exact(effect)))}
}

func excessOverGiven(model pooling.Model, audits [][]pooling.Audit) []string {
	scatter := model.Scatter(audits...)
	if !scatter.Excessive() {
		return nil
	}
	return []string{fmt.Sprintf("Within firms the gaps scatter %.1f times as widely as these assumptions allow, so "+
		"more honest firms may be listed than the false-discovery rate says. Leave out %s to estimate it "+
		"from the panel.", scatter.Ratio(), option.ExtraSD)}
}
