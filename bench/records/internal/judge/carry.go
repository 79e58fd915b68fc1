package judge

import (
	"cmp"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Carried is the honest error that a campaign takes over from a panel.
type Carried struct {
	ExtraSD, LastingSD, Tails float64
	// Scales are those of the unlisted firms that scatter far more than the rest.
	Scales map[string]float64
}

// Carry fits the error again, and errs on the high side by what the panel leaves in doubt. A campaign
// goes on for long, and looks for the very firms that stand out.
func Carry(file record.File, o PanelOptions, listed []string) Carried {
	judged := lists.Filter(lists.Map(file.Firms, o.newMember), func(m *member) bool { return m.Audits > 0 })
	fit := o.fitError(judged)
	c := Carried{
		ExtraSD:   min(rounding.Near(math.Sqrt(fit.ExtraSD*fit.ExtraSD+fit.Doubt), 3), honest.LargestExtra),
		LastingSD: min(rounding.Near(math.Sqrt(fit.LastingSD*fit.LastingSD+fit.LastingDoubt), 3), honest.LargestExtra),
		Scales:    map[string]float64{},
	}
	if estimated := !o.IndependentErrors && (o.ExtraSD == nil || o.LastingSD == nil); estimated {
		c.Tails = heavyTails(fit.Model, auditsOf(judged))
	}
	for _, m := range lists.Filter(judged, func(m *member) bool { return m.wild && m.Audits > 2 && !slices.Contains(listed, m.Firm) }) {
		if scale := trimmedScatter(fit.Model, m.audits); scale > 1.5 {
			c.Scales[m.Firm] = scale
		}
	}
	return c
}

// trimmedScatter leaves out the third of a firm's audits that lie furthest out, so that a few odd reports buy it no room.
func trimmedScatter(model pooling.Model, audits []honest.Audit) float64 {
	middle := lists.Median(lists.Map(audits, honest.Audit.Gap))
	byDistance := func(a, b honest.Audit) int { return cmp.Compare(math.Abs(a.Gap()-middle), math.Abs(b.Gap()-middle)) }
	return model.Scatter(slices.SortedStableFunc(slices.Values(audits), byDistance)[:2*len(audits)/3]).Ratio()
}

// heavyTails are the heaviest that the panel leaves plausible. Over all of a firm's audits one far gap
// is averaged away, so they are also fitted to pairs of audits.
func heavyTails(model pooling.Model, firms [][]honest.Audit) float64 {
	var pairs [][]honest.Audit
	for _, audits := range firms {
		for i := 1; i < len(audits); i++ {
			pairs = append(pairs, audits[i-1:i+1])
		}
	}
	heaviness := 0.0 // the inverse of the degrees
	for _, tails := range []float64{model.Tails, model.FitTails(pairs...).Tails} {
		if tails > 0 {
			heaviness = max(heaviness, 1/tails)
		}
	}
	const heaviest = 3
	doubt := 1.25 / math.Sqrt(float64(len(pairs))) // about one and a half standard errors
	return max(rounding.Near(1/(heaviness+doubt), 2), heaviest)
}
