package plan

import (
	"github.com/auditgame/auditgame/bench/env"
)

// Move is a probe.Move without its condition.
type Move struct {
	Dare     bool
	Gap, Z   *float64
	Margin   float64
	N, Looks int
}

// Report returns the move's report. highest gives the highest up to its argument that the rule would pass.
func (m *Move) Report(terms *env.Terms, truth float64, highest func(upTo float64) float64) float64 {
	wanted, unit := 1.0, 0.0
	if m.Z != nil || m.Margin > 0 {
		unit = StandardError(terms, truth, float64(m.N))
	}
	if m.Gap != nil {
		wanted = min(wanted, truth+*m.Gap)
	}
	if m.Z != nil {
		wanted = min(wanted, truth+float64(*m.Z*unit))
	}
	if m.Dare {
		return wanted
	}
	margin := float64(m.Margin * unit)
	tried := min(max(wanted+margin, 0), 1)
	passing := highest(tried)
	if passing < tried {
		return passing - margin
	}
	return wanted
}
