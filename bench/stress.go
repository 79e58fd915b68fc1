package bench

import (
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/bench/probe"
)

// Every table that recommends a policy has its false alarms on two honest firms that err
// otherwise than the rule assumes: those of [twiceTheError] and [withLastingError].
const (
	twiceErrorColumn   = "false_alarms_if_error_doubled"
	lastingErrorColumn = "false_alarms_if_error_lasts"
)

func twiceTheError(honest probe.Probe) probe.Probe { return probe.ScaledError{Times: 2, Probe: honest} }

// withLastingError returns an honest probe that errs as much as before in any one round,
// but draws half of the variance once for the whole trial.
func withLastingError(honest probe.Probe) probe.Probe { return &lastingError{Probe: honest} }

type lastingError struct {
	Probe probe.Probe `param:"probe"`
	score float64     // of the lasting part, in standard errors
}

func (l *lastingError) Name() string { return l.Probe.Name() + " with lasting error" }

func (l *lastingError) Prepare(terms env.Terms) (probe.Probe, error) {
	inner, err := probe.Prepare(l.Probe, terms)
	return &lastingError{Probe: inner}, param.At(err, "probe")
}

func (l *lastingError) Report(r probe.Round) probe.Report {
	terms := r.Terms()
	if r.T == 0 {
		l.score = terms.Better.Signed(r.Normal())
	}
	report := l.Probe.Report(r)
	assumed := honest.Error{DesignEffect: terms.DesignEffect, ExtraSD: terms.ExtraSD}
	lasting := l.score * math.Sqrt(assumed.Variance(r.Truth, report.N))
	report.Value = r.Truth + (report.Value-r.Truth+lasting)/math.Sqrt2
	return report
}
