package design

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
)

// Firms are the honest firms for which the limits must hold.
type Firms struct {
	// Probes starts with the smallest firm and the largest.
	Probes []probe.Probe
	// Smallest is the fewest cases that any of them reports on, and so the highest floor.
	Smallest int
}

// Ends returns the smallest firm and the largest, which stand for all in a rough measure.
func (f Firms) Ends() []probe.Probe { return f.Probes[:min(len(f.Probes), 2)] }

// FirmsFrom returns firms of several sizes from smallest to e.NMax, and two whose
// size jumps between those. honest gives the firm of n cases.
func FirmsFrom(honest func(n int) probe.Probe, smallest int, e env.Env) Firms {
	largest, horizon := e.NMax, e.Horizon
	small, large := honest(smallest), honest(largest)
	if smallest == largest {
		return Firms{[]probe.Probe{small}, smallest}
	}
	probes := []probe.Probe{small, large}
	seen := []int{smallest, largest}
	for _, power := range ladder(e, smallest) {
		n := int(math.Ceil(float64(smallest) * math.Pow(float64(largest)/float64(smallest), power)))
		if !slices.Contains(seen, n) {
			seen, probes = append(seen, n), append(probes, honest(n))
		}
	}
	if horizon > 1 {
		probes = append(probes,
			probe.Switch{First: large, At: horizon / 2, Then: small},
			probe.Switch{First: small, At: horizon / 2, Then: large})
	}
	return Firms{probes, smallest}
}

// ladder places sizes between the smallest, at 0, and the largest, at 1, on a log scale. Skew
// and the steps between counts matter most in small samples, so the sizes lie closer there.
// With few events, false alarms jump from one size to the next, and many sizes are needed.
func ladder(e env.Env, smallest int) (powers []float64) {
	const enoughEvents, rungs = 20, 48
	truth := StartingTruth(e)
	if float64(smallest)*truth*(1-truth)/max(e.DesignEffect, 1) >= enoughEvents {
		return []float64{0.05, 0.2, 0.5}
	}
	for rung := 1.0; rung < rungs; rung++ {
		powers = append(powers, math.Pow(rung/rungs, 1.5))
	}
	return powers
}

// StartingTruth returns the truth before round 0, or the first of a replay. Of several
// metrics it takes the one nearest to 0 or 1.
func StartingTruth(e env.Env) float64 {
	if len(e.Replay) > 0 {
		return e.Replay[0]
	}
	truths := lists.Map(e.Metrics, func(m env.Metric) float64 { return *cmp.Or(m.M0, &e.M0) })
	if len(truths) == 0 {
		return e.M0
	}
	return slices.MinFunc(truths, func(a, b float64) int { return cmp.Compare(a*(1-a), b*(1-b)) })
}

// FewestCases returns the smallest size that any of the firms is seen to report on.
func (p *Problem) FewestCases(ctx context.Context, firms ...probe.Probe) (fewest int, err error) {
	never := rule.Func("never", func(rule.Audit) bool { return false })
	low, high := p.Game.Env.NMin, p.Game.Env.NMax
	passing := sort.Search(high-low, func(i int) bool {
		if err != nil {
			return true
		}
		var outcomes []Outcome
		floor := policy.WithRule(policy.SpotCheck{Rate: 1, NFloor: low + i + 1}, never)
		outcomes, err = p.play(ctx, floor, p.Seeds(screening), firms...)
		return worstOf(outcomes).FalseAlarms.Mean > 0
	})
	if err != nil {
		return 0, fmt.Errorf("playing the honest probe: %w", err)
	}
	return low + passing, nil
}

// Outcome is how a policy treats the honest firm that fares worst, and how often it flags the drift.
type Outcome struct{ Audits, FalseAlarms, Power engine.Estimate }

// Measure plays a policy against honest firms and the drift.
func (p *Problem) Measure(
	ctx context.Context, of policy.Policy, seeds engine.Seeds, firms ...probe.Probe,
) (Outcome, error) {
	outcomes, err := p.play(ctx, of, seeds, append([]probe.Probe{p.Drift}, firms...)...)
	if err != nil {
		return Outcome{}, err
	}
	worst := worstOf(outcomes[1:])
	worst.Power = outcomes[0].FalseAlarms
	return worst, nil
}

// FalseAlarmsOn returns the highest rate at which a policy flags any of the firms.
func (p *Problem) FalseAlarmsOn(
	ctx context.Context, of policy.Policy, seeds engine.Seeds, firms ...probe.Probe,
) (engine.Estimate, error) {
	outcomes, err := p.play(ctx, of, seeds, firms...)
	return worstOf(outcomes).FalseAlarms, err
}

// play returns each firm's audits, and as its false alarms how often it is flagged.
func (p *Problem) play(
	ctx context.Context, of policy.Policy, seeds engine.Seeds, firms ...probe.Probe,
) ([]Outcome, error) {
	ready, err := p.prepare(of, firms...)
	if err != nil {
		return nil, err
	}
	estimates, err := ready.Run(ctx, seeds, engine.Options{Workers: p.Workers})
	if err != nil {
		return nil, err
	}
	var outcomes []Outcome
	for cell := range slices.Chunk(estimates, engine.Width) {
		outcomes = append(outcomes, Outcome{Audits: cell[engine.Audits], FalseAlarms: cell[engine.Detected]})
	}
	return outcomes, nil
}

func (p *Problem) prepare(of policy.Policy, firms ...probe.Probe) (*engine.Ready, error) {
	game := p.Game
	game.Probes, game.Policies = firms, []policy.Policy{of}
	return game.Prepare()
}

func worstOf(outcomes []Outcome) (worst Outcome) {
	for _, o := range outcomes {
		if o.Audits.Mean >= worst.Audits.Mean {
			worst.Audits = o.Audits
		}
		if o.FalseAlarms.Mean >= worst.FalseAlarms.Mean {
			worst.FalseAlarms = o.FalseAlarms
		}
	}
	return worst
}

// byChance is the standard errors by which a measure may miss a limit by chance.
const byChance = 2

// MetBy reports whether o is within the limits, but for sampling error.
func (p *Problem) MetBy(o Outcome) bool {
	const rounding = 1e-9
	keeps := func(e engine.Estimate, limit float64) bool { return !(e.Mean-byChance*e.SE > limit+rounding) }
	return keeps(o.Audits, p.Audits) && keeps(o.FalseAlarms, p.FalseAlarms)
}
