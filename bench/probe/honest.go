package probe

import (
	"cmp"
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

func init() {
	catalog.BuiltIn("honest", "reports the truth", Honest{}, "HonestAuditee")
	catalog.BuiltIn("honest_noisy", "reports an honest sample of size n", HonestNoisy{}, "HonestNoisyAuditee")
	catalog.BuiltIn("scaled_error", "multiplies the error of a probe", ScaledError{Times: 2, Probe: HonestNoisy{}})
}

// Honest reports the truth.
type Honest struct {
	N int `param:"n" range:"[0,)" omit:"zero" doc:"size of each report; 0 means n_max"`
}

// Name implements [Probe].
func (Honest) Name() string { return "honest" }

// Check refuses a size that the environment does not allow.
func (h Honest) Check(terms env.Terms) error {
	return param.At(terms.CheckN(cmp.Or(h.N, terms.NMax)), "n")
}

// Report implements [Probe].
func (h Honest) Report(r Round) Report {
	if h.N == 0 {
		return r.Honest()
	}
	return r.Honest().WithN(h.N)
}

// HonestNoisy reports Binomial(N, truth) / N, or a sample with the environment's
// design effect and extra deviation if it has them. A flag on it is a false alarm.
type HonestNoisy struct {
	N int `param:"n" range:"[0,)" omit:"zero" doc:"size of each sample; 0 means n_max"`
}

// Name implements [Probe].
func (HonestNoisy) Name() string { return "honest_noisy" }

// Check refuses a size that the environment does not allow.
func (h HonestNoisy) Check(terms env.Terms) error { return Honest(h).Check(terms) }

// Report implements [Probe].
func (h HonestNoisy) Report(r Round) Report { return r.Sample(Honest(h).Report(r)) }

// ScaledError reports Probe's value, moved to Times its distance from the truth.
// Around an honest probe, it is an honest firm that errs more than the rules assume.
type ScaledError struct {
	Times float64 `param:"times" range:"(0,1000]" doc:"multiplies the gap between report and truth"`
	Probe Probe   `param:"probe" doc:"the probe whose error is multiplied"`
}

// Name implements [Probe].
func (s ScaledError) Name() string {
	return fmt.Sprintf("%s with %v times the error", nameOf(s.Probe), s.Times)
}

// Prepare prepares the inner probe.
func (s ScaledError) Prepare(terms env.Terms) (Probe, error) {
	inner, err := Prepare(s.Probe, terms)
	return ScaledError{s.Times, inner}, param.At(err, "probe")
}

// Report implements [Probe].
func (s ScaledError) Report(r Round) Report {
	report := s.Probe.Report(r)
	report.Value = r.Truth + float64(s.Times*(report.Value-r.Truth))
	return report
}
