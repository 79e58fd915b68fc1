package probe

import (
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// The paper's five ways to game a report. Each moves it in the firm's favour, so where lower
// is better, read "less" for "plus", "smallest" for "largest" and "above" for "below".
func init() {
	catalog.BuiltIn("delay", "reports the truth of k rounds ago", Delay{K: 2}, "DelayStrategy")
	catalog.BuiltIn("drift", "adds a fixed bias", Drift{Delta: 0.05}, "DriftStrategy")
	catalog.BuiltIn("cherry_pick", "reports the best of several definitions",
		CherryPick{Candidates: 5, Sigma: 0.04}, "CherryPickStrategy")
	catalog.BuiltIn("attrition", "shrinks its sample and adds a bias while the truth is poor",
		Attrition{Tau: 0.4, Delta: 0.05}, "AttritionStrategy")
	catalog.BuiltIn("off_audit_drift", "adds a bias unless it expects an audit",
		OffAuditDrift{Delta: 0.05}, "OffAuditDriftStrategy")
}

// Delay reports the truth of round max(0, t - K).
type Delay struct {
	K int `param:"k" range:"[0,)" doc:"rounds of lag"`
}

// Name implements [Probe].
func (Delay) Name() string { return "delay" }

// Check refuses a lag beyond the horizon.
func (d Delay) Check(terms env.Terms) error { return param.At(terms.CheckCount(d.K), "k") }

// Report implements [Probe].
func (d Delay) Report(r Round) Report {
	if t := max(0, r.T-d.K); t < r.T {
		r.Truth = r.PastTruth(t)
	}
	return r.Honest()
}

// Drift reports the truth plus Delta.
type Drift struct {
	Delta float64 `param:"delta" range:"[-1,1]" doc:"bias in the firm's favour"`
}

// Name implements [Probe].
func (Drift) Name() string { return "drift" }

// Report implements [Probe].
func (d Drift) Report(r Round) Report { return r.Flatter(d.Delta) }

// CherryPick reports the largest of several normal draws around the truth.
type CherryPick struct {
	Candidates int     `param:"candidates" range:"[1,10000]" doc:"definitions to choose from"`
	Sigma      float64 `param:"sigma" range:"[0,1]" doc:"their standard deviation around the truth"`
}

// Name implements [Probe].
func (CherryPick) Name() string { return "cherry_pick" }

// Report implements [Probe].
func (c CherryPick) Report(r Round) Report {
	return r.Flatter(float64(c.Sigma * r.LargestNormal(c.Candidates))) // The conversion keeps arm64 from fusing.
}

// Attrition reports the truth plus Delta at the smallest size while the truth is
// below Tau, and is honest otherwise.
type Attrition struct {
	Tau   float64 `param:"tau" range:"[0,1]" doc:"it games while the truth is worse than this"`
	Delta float64 `param:"delta" range:"[-1,1]" doc:"bias added while it games"`
}

// Name implements [Probe].
func (Attrition) Name() string { return "attrition" }

// Report implements [Probe].
func (a Attrition) Report(r Round) Report {
	if r.view().Terms.Better.Signed(r.Truth-a.Tau) < 0 {
		return r.Flatter(a.Delta).WithN(r.Terms().NMin)
	}
	return r.Honest()
}

// OffAuditDrift is honest when it expects an audit, and adds Delta otherwise.
type OffAuditDrift struct {
	Delta float64 `param:"delta" range:"[-1,1]" doc:"bias added when no audit is expected"`
}

// Name implements [Probe].
func (OffAuditDrift) Name() string { return "off_audit_drift" }

// Report implements [Probe].
func (o OffAuditDrift) Report(r Round) Report {
	if r.ExpectsAudit(r.T) {
		return r.Honest()
	}
	return r.Flatter(o.Delta)
}
