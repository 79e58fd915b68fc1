package records

import (
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/stats/pooling"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// comparisons returns the audits that have a report, mirrored so that more is better.
// A report above 1 is kept as it is.
func comparisons(rounds []Round, better env.Better) []pooling.Audit {
	return lists.Map(lists.Filter(rounds, Round.compared), func(r Round) pooling.Audit {
		return pooling.Audit{
			Reported: better.Mirror(r.Reported), N: r.N, Reference: better.Mirror(r.Reference), ReferenceN: r.ReferenceN,
		}
	})
}

func (f *Findings) comparisons() []pooling.Audit {
	return comparisons(lists.Map(f.Rounds, func(r Finding) Round { return r.Round }), f.Better)
}

func (f *Findings) model() pooling.Model {
	return pooling.Model{
		DesignEffect: max(f.DesignEffect, 1),
		ExtraSD:      f.ExtraSD,
		LastingSD:    f.LastingSD,
		Epsilon:      f.Epsilon,
	}
}

// Pooled returns the mean of report minus reference and its 95% interval, as a [Panel]
// with this honest error gives them. They are NaN if no report was audited.
func (f *Findings) Pooled() (gap, low, high float64) {
	audits := withoutSlips(f.comparisons(), f.Better)
	if len(audits) == 0 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	return realGap(f.model().Pool(audits).Possible(audits), f.Better)
}

// realGap turns a gap in the firm's favour into report minus reference.
func realGap(g pooling.Gap, better env.Better) (gap, low, high float64) {
	low, high = inOrder(better.Signed(g.Low), better.Signed(g.High))
	return better.Signed(g.Mean), low, high
}

// largestPlausible is the most that a share with a wrong denominator comes to.
const largestPlausible = 2

// withoutSlips leaves out reports far above 100%, unless there are no others. One such slip
// would widen a firm's interval so far as to take it off the list.
func withoutSlips(audits []pooling.Audit, better env.Better) []pooling.Audit {
	plausible := lists.Filter(audits, func(a pooling.Audit) bool { return better.Mirror(a.Reported) <= largestPlausible })
	if len(plausible) == 0 {
		return audits
	}
	return plausible
}

func (f *Findings) pooledSentence() string {
	gap, low, high := f.Pooled()
	decimals := decimalsFor(f.level())
	text := fmt.Sprintf("Pooled gap, report minus reference: %.*f (95%% interval %.*f to %.*f).",
		decimals, gap, decimals, low, decimals, high)
	if min(f.Better.Signed(low), f.Better.Signed(high)) > f.Epsilon {
		text += " Taken together, the audits show " + flattering(f.Better) + "."
	}
	return text
}

// flattering names the misreport that a firm gains by.
func flattering(better env.Better) string {
	if better == env.Lower {
		return "understating"
	}
	return "overstating"
}

// otherWay warns if the audits show a gap that the firm gains nothing by.
func (f *Findings) otherWay() []string {
	audits := withoutSlips(f.comparisons(), f.Better)
	if len(audits) == 0 || f.model().Pool(audits).PUnder > 0.025 {
		return nil
	}
	side, advice := otherWayWords(f.Better)
	return []string{"The reports are clearly " + side + " the references. " + advice}
}

func otherWayWords(better env.Better) (side, advice string) {
	if better == env.Lower {
		return "above", fmt.Sprintf("If a higher value flatters a firm, give %s.", option.Better.Is("higher"))
	}
	return "below", fmt.Sprintf("If a lower value flatters a firm, give %s.", option.Better.Is("lower"))
}
