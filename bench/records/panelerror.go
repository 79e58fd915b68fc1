package records

import (
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Where the extra deviation of a panel comes from.
const (
	given       = "given"
	withinFirms = "within firms"
	acrossFirms = "across firms"
)

// enoughRepeats is how many second and later audits pin the extra deviation down
// to about a quarter of itself.
const enoughRepeats = 10

// errorFit is the honest error that a panel is judged under.
type errorFit struct {
	pooling.Model
	from     string
	warnings []string
}

func auditsOf(members []*member) [][]pooling.Audit {
	return lists.Map(members, func(m *member) []pooling.Audit { return m.audits })
}

func (o PanelOptions) fitError(judged []*member) errorFit {
	model := pooling.Model{DesignEffect: max(o.DesignEffect, 1), Epsilon: o.Epsilon}
	audits := auditsOf(judged)
	if o.ExtraSD != nil {
		model.ExtraSD = *o.ExtraSD
		return errorFit{model, given, excessOverGiven(model, audits)}
	}
	repeats := model.Scatter(audits...).Degrees
	if repeats >= enoughRepeats {
		return fitWithin(model, judged)
	}
	const cannotSeparate = "The data cannot separate the extra deviation from the firms' own biases: "
	if float64(repeats) > pooling.MedianEfficiency*float64(len(judged)) {
		return errorFit{model.FitWithin(audits...), withinFirms, []string{fmt.Sprintf(cannotSeparate+
			"there are too few second and later audits (%d) to do it well. The intervals are wide to allow for that. "+
			"If you know the extra deviation, give %s.", repeats, option.ExtraSD)}}
	}
	return errorFit{model.FitAcross(audits...), acrossFirms, []string{fmt.Sprintf(cannotSeparate+
		"that takes firms with two audits or more, and these are too few. It was estimated as if the typical firm "+
		"were honest, so it is too high, and the list too short, if many are not. If you know it, give %s.",
		option.ExtraSD)}}
}

// fitWithin estimates from the scatter within firms, but for any that would swamp the rest.
func fitWithin(model pooling.Model, judged []*member) errorFit {
	tame, fitted := judged, model
	for {
		audits := auditsOf(tame)
		fitted = model.FitWithin(audits...)
		wild := fitted.Wild(audits...)
		if !slices.Contains(wild, true) {
			break
		}
		for i, m := range tame {
			m.wild = wild[i]
		}
		tame = slices.DeleteFunc(slices.Clone(tame), func(m *member) bool { return m.wild })
	}
	leftOut := listed(
		"Left out of the extra deviation, since their gaps scatter over ten times as widely as the typical firm's",
		namesOf(judged, func(m *member) bool { return m.wild }))
	return errorFit{fitted, withinFirms, append(leftOut, hiddenClustering(fitted, auditsOf(tame))...)}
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
