package env

import "fmt"

// Terms are the facts of a game that the firm and the auditor both know. They
// say nothing of the truth.
type Terms struct {
	Horizon, NMin, NMax int
	ReferenceN          int     // 0 if the auditor sees the truth
	Epsilon             float64 // a gap up to this is tolerated
	Metrics             int
	// Tests is the number of metrics among which a rule divides its error rate:
	// Metrics, or 1 if each is judged as if it were alone.
	Tests int
	// DesignEffect, ExtraSD and LastingSD give the error of an honest report, as in [Env],
	// except that ExtraSD is all the extra error of one report, with its lasting part.
	DesignEffect, ExtraSD, LastingSD float64
	// Better says which way the metric flatters the firm. Where it is Lower, a probe sees real
	// values, while a policy and a rule see one minus each, so that to them higher is always better.
	Better Better
}

// CheckRound returns an error unless round lies within the horizon.
func (t Terms) CheckRound(round int) error {
	if round < 0 || round >= t.Horizon {
		return fmt.Errorf("round %d is beyond the horizon of %d, whose rounds are 0 to %d", round, t.Horizon,
			t.Horizon-1)
	}
	return nil
}

// CheckCount returns an error if count is more rounds than the horizon has.
func (t Terms) CheckCount(count int) error {
	if count > t.Horizon {
		return fmt.Errorf("%d is beyond the horizon of %d rounds", count, t.Horizon)
	}
	return nil
}

// CheckN returns an error unless a report may rest on n cases.
func (t Terms) CheckN(n int) error {
	if n < t.NMin || n > t.NMax {
		return fmt.Errorf("n = %d is outside env.n_min to env.n_max, %d to %d", n, t.NMin, t.NMax)
	}
	return nil
}
