// Package calibration brings a policy to given terms: so many audits of an honest
// firm, and so many false alarms.
package calibration

import (
	"context"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/internal/progress"
)

// Tuner tries policies on an honest firm.
type Tuner struct {
	// Game has that firm as its one probe. Its policies are not used.
	Game    engine.Game
	Seeds   engine.Seeds
	Workers int
}

// Outcome is how a policy treats an honest firm.
type Outcome struct{ Audits, FalseAlarms engine.Estimate }

// Measure plays p against the honest firm.
func (t Tuner) Measure(ctx context.Context, p policy.Policy) (Outcome, error) {
	t.Game.Policies = []policy.Policy{p}
	ready, err := t.Game.Prepare()
	if err != nil {
		return Outcome{}, err
	}
	estimates, err := ready.Run(ctx, t.Seeds, engine.Options{Workers: t.Workers})
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{estimates[engine.Audits], estimates[engine.Detected]}, nil
}

// Calibrated is a policy whose rule was turned to a rate of false alarms.
type Calibrated struct {
	Policy      policy.Policy
	Value       float64
	FalseAlarms engine.Estimate // on the tuner's seeds
}

// Calibrate finds the most sensitive value of the dial at which p flags at most
// the target share of honest firms.
func (t Tuner) Calibrate(ctx context.Context, p policy.Policy, dial Dial, target float64) (Calibrated, error) {
	ctx, task := progress.Start(ctx, "calibrating", mostSteps+2)
	defer task.Finish()
	value, falseAlarms, err := Approach(dial.Low, dial.High, target, func(value float64) (engine.Estimate, error) {
		defer task.Add(1)
		judge, err := dial.Rule(value)
		if err != nil {
			return engine.Estimate{}, err
		}
		outcome, err := t.Measure(ctx, policy.WithRule(p, judge))
		return outcome.FalseAlarms, err
	})
	if err != nil {
		return Calibrated{}, err
	}
	judge, err := dial.Rule(value)
	return Calibrated{policy.WithRule(p, judge), value, falseAlarms}, err
}
