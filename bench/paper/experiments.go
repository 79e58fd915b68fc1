// Package paper computes the tables, figures and claims of
//
//	Florian A. D. Burnat and Brittany I. Davidson, "A benchmark for strategic auditee
//	gaming under continuous compliance monitoring", 29 July 2026,
//
// one function for each, and sets them against the values that it prints: see
// [Check]. The results are synthetic, and no evidence about any real firm.
//
// The paper's main experiment is [bench.Default]; its design lemma is package lemma.
package paper

import (
	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// longRunSeeds is how many seeds stand for the long run.
const longRunSeeds = 20_000

// The paper's probes and policies, where an item needs one alone.
var (
	drift         = probe.Drift{Delta: 0.05}
	cherryPick    = probe.CherryPick{Candidates: 5, Sigma: 0.04}
	attrition     = probe.Attrition{Tau: 0.4, Delta: 0.05}
	offAuditDrift = probe.OffAuditDrift{Delta: 0.05}

	periodic        = policy.Periodic{Period: 3}
	scheduledRandom = policy.ScheduledRandom{K: 4, Seed: 42}
	sampleFloor     = policy.MinSampleFloor{NFloor: 500, Period: 3}
	escalation      = policy.SuspicionEscalation{BasePeriod: 4, Threshold: 0.04}
)

// AttritionConfig returns the paper's second experiment: [bench.Default] with the
// truth starting at 0.30, low enough to set Attrition off.
func AttritionConfig() bench.Config {
	cfg := bench.Default()
	cfg.Env.M0 = 0.30
	return cfg
}

// FalseAlarmConfig returns the experiment of [FalseAlarmTable]: an honest firm with
// sampling noise against the five policies, on 200 seeds.
func FalseAlarmConfig() bench.Config {
	return bench.Default().WithProbes(probe.HonestNoisy{}).WithSeeds(200)
}

// guessCondition is the row of the R2 table in which the firm guesses the schedule.
const guessCondition = "schedule_guess"

// r2Conditions returns one cell for each row of the R2 table.
func r2Conditions() []bench.Config {
	condition := func(label string, p probe.Probe, q policy.Policy) bench.Config {
		return bench.Default().WithProbes(probe.Labelled(p, label)).WithPolicies(q)
	}
	return []bench.Config{
		condition("schedule_public", offAuditDrift, scheduledRandom),
		condition("schedule_blind", drift, policy.Private(scheduledRandom)),
		condition(guessCondition, offAuditDrift, policy.Private(scheduledRandom)),
	}
}

// experiment is a config under the name that values.csv gives it.
type experiment struct {
	name string
	bench.Config
}

func experiments() []experiment {
	all := []experiment{{"default", bench.Default()}, {"attrition", AttritionConfig()}, {"fpr", FalseAlarmConfig()}}
	for _, cfg := range r2Conditions() {
		all = append(all, experiment{"r2", cfg})
	}
	return all
}
