package engine

import (
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/probe"
)

// prepareProbe returns p as it plays in the engine, where higher is always better.
func prepareProbe(p probe.Probe, terms env.Terms) (probe.Probe, error) {
	ready, err := probe.Prepare(p, terms)
	if err != nil || terms.Better != env.Lower {
		return ready, err
	}
	if own, is := ready.(interface{ Mirrored() probe.Probe }); is {
		return own.Mirrored(), nil
	}
	return mirrored{ready}, nil
}

// mirrored shows a probe the real truth, and mirrors what it reports.
type mirrored struct{ Probe probe.Probe }

func (m mirrored) Name() string { return m.Probe.Name() }

func (m mirrored) Report(r probe.Round) probe.Report {
	played := r.Truth
	r.Truth = env.Lower.Mirror(played)
	report := m.Probe.Report(r)
	if report.Value == r.Truth {
		report.Value = played // Mirrored twice, the truth would be off by a rounding error.
	} else {
		report.Value = env.Lower.Mirror(report.Value)
	}
	return report
}
