package judge

import (
	"cmp"
	"math"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
)

// Carried is the honest error that a campaign takes over from a panel.
type Carried struct {
	ExtraSD, LastingSD, Tails float64
	// Scales are those of the firms that scatter far more than the rest.
	Scales map[string]float64
}

// Carry fits the error again, and errs on the high side by what the panel leaves in doubt. A campaign
// goes on for long, and looks for the very firms that stand out.
func Carry(file record.File, o PanelOptions) Carried {
	judged := lists.Filter(lists.Map(file.Firms, o.newMember), func(m *member) bool { return m.Audits > 0 })
	fit := o.fitError(judged)
	c := Carried{
		ExtraSD:   min(math.Sqrt(fit.ExtraSD*fit.ExtraSD+fit.Doubt), honest.LargestExtra),
		LastingSD: min(math.Sqrt(fit.LastingSD*fit.LastingSD+fit.LastingDoubt), honest.LargestExtra),
		Tails:     fit.Tails, Scales: map[string]float64{},
	}
	const repeatsToShowTails, unknownTails, wide = 50, 4, 2
	estimated := !o.IndependentErrors && (o.ExtraSD == nil || o.LastingSD == nil)
	if estimated && fit.Scatter(auditsOf(judged)...).Degrees < repeatsToShowTails {
		c.Tails = min(cmp.Or(c.Tails, unknownTails), unknownTails)
	}
	for _, m := range lists.Filter(judged, func(m *member) bool { return m.wild }) {
		c.Scales[m.Firm] = max(fit.Scatter(m.audits).Ratio()/wide, 1)
	}
	return c
}
