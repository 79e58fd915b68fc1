package probe

import (
	"cmp"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

func init() {
	catalog.BuiltIn("honest", "reports the truth", Honest{}, "HonestAuditee")
	catalog.BuiltIn("honest_noisy", "reports an honest sample of size n", HonestNoisy{}, "HonestNoisyAuditee")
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

// HonestNoisy reports Binomial(N, truth) / N. A flag on it is a false alarm.
type HonestNoisy struct {
	N int `param:"n" range:"[0,)" omit:"zero" doc:"size of each sample; 0 means n_max"`
}

// Name implements [Probe].
func (HonestNoisy) Name() string { return "honest_noisy" }

// Check refuses a size that the environment does not allow.
func (h HonestNoisy) Check(terms env.Terms) error { return Honest(h).Check(terms) }

// Report implements [Probe].
func (h HonestNoisy) Report(r Round) Report { return r.Sample(Honest(h).Report(r)) }
