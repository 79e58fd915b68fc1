package record

import (
	"math"

	"github.com/auditgame/auditgame/internal/lists"
)

// addedUp makes one round of the parts of a period, weighted by their sizes. If some were audited it
// takes those alone, so that the report and the reference are of the same cases.
func addedUp(parts []Round) Round {
	if audited := lists.Filter(parts, func(r Round) bool { return r.Audited }); audited != nil {
		parts = audited
	}
	whole := Round{Period: parts[0].Period, Audited: parts[0].Audited}
	complete := lists.Filter(parts, func(r Round) bool { return r.N > 0 && !r.Unreported() && r.Audited == r.Compared() })
	if len(complete) < len(parts) {
		whole.Fault = "a row without its report or its size cannot be added up"
	}
	if parts = complete; parts == nil {
		whole.Reported, whole.Reference = math.NaN(), math.NaN()
		return whole
	}
	for _, part := range parts {
		whole.N += part.N
	}
	perCase := 0.0 // of the reference's variance
	for _, part := range parts {
		weight := float64(part.N) / float64(whole.N)
		whole.Reported += part.Reported * float64(part.N)
		whole.Reference += part.Reference * float64(part.N)
		if part.ReferenceN > 0 {
			perCase += weight * weight / float64(part.ReferenceN)
		}
	}
	whole.Reported, whole.Reference = whole.Reported/float64(whole.N), whole.Reference/float64(whole.N)
	if perCase > 0 {
		whole.ReferenceN = wholeSize(1 / perCase)
	}
	return whole
}
