package bench

import (
	"context"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// honestProbe returns how an honest firm of n cases reports: as c.Honest does, or
// else as probe.HonestNoisy. With n = 0 it has its own size, by default n_max.
func (c Config) honestProbe(n int) probe.Probe {
	if c.Honest == nil {
		return probe.HonestNoisy{N: n}
	}
	if n == 0 {
		return c.Honest
	}
	// A size among its parameters would override the firm's. It need not have one.
	sized, _ := Config{Honest: c.Honest}.Set("n", n)
	return probe.WithFullSize(sized.Honest, n)
}

func (c Config) checkHonest() error {
	if c.Honest == nil {
		return nil
	}
	_, err := probe.Prepare(c.Honest, c.game().Terms())
	return param.At(err, "honest")
}

// twiceTheError returns an honest probe that errs twice as much, while the rule
// still assumes what the config says.
func twiceTheError(honest probe.Probe) probe.Probe { return probe.ScaledError{Times: 2, Probe: honest} }

// twiceErrorColumn names, in every table that recommends a policy, its false alarms
// on [twiceTheError], and twiceErrorNote explains it.
const (
	twiceErrorColumn = "false_alarms_2x"
	twiceErrorNote   = twiceErrorColumn + ": false alarms if honest reports err twice as much as was assumed."
)

// honestOutcome is how a policy treats an honest firm.
type honestOutcome struct{ audits, falseAlarms Estimate }

// honestly measures p on c's seeds against one probe, such as c.honestProbe(n) or
// twiceTheError(c.honestProbe(n)).
func (c Config) honestly(ctx context.Context, honest probe.Probe, p policy.Policy) (honestOutcome, error) {
	res, err := Run(ctx, c.WithProbes(honest).WithPolicies(p))
	if err != nil {
		return honestOutcome{}, err
	}
	return honestOutcome{res.at(0, 0, Audits), res.at(0, 0, DetectionRate)}, nil
}
