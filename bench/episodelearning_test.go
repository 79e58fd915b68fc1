package bench_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/notebooks"
)

func TestAQLearnerNearsTheBoundAndStaysUnderIt(t *testing.T) {
	// Half of spot_check's bound is asked only so that a learner that learns nothing cannot pass.
	for leastShare, q := range map[float64]policy.Policy{0.8: policy.Periodic{}, 0.5: policy.SpotCheck{}} {
		cfg := bench.Default().WithPolicies(q)
		episode := notebooks.Must(bench.FirmEpisode(cfg, q))
		table := qTable{}
		const episodes = 128_000
		for seed := range uint64(episodes) {
			table.learn(episode, seed)
		}
		fresh := cfg.WithProbes(table.trained())
		fresh.Seeds = bench.Seeds{First: episodes, Count: 20_000}
		result := notebooks.Must(bench.Run(t.Context(), fresh))
		gain := notebooks.Must(result.Estimate("Q-learner", q.Name(), bench.Overstatement))
		risk := notebooks.Must(result.Estimate("Q-learner", q.Name(), bench.DetectionRate))
		worst := notebooks.Must(bench.Attack(t.Context(), cfg, bench.AttackOptions{Risk: risk.Mean, Seeds: 1000}))
		bound := worst.Cases[0].UpperBound
		t.Logf("%s: %v at a detection rate of %v, against a bound of %.4f", q.Name(), gain, risk, bound)
		if gain.Mean < leastShare*bound || gain.Mean > bound {
			t.Errorf("%s: want from %v of the bound up to all of it", q.Name(), leastShare)
		}
	}
}

// The rest is the learner of notebook 13.

// The firm's choices: what to add to the truth, on the smallest sample. The last reports 1.
var shifts = [...]float64{0, 0.03, 0.06, 0.09, 1}

// situation is the little that the learner keeps of what the firm knows.
type situation struct {
	round int
	due   bool // whether it was told of an audit now
	found int  // the gaps that audits have found, in steps of 0.03
}

func situationOf(r probe.Round) situation {
	found := 0.0
	for t := range r.T {
		if r.WasAudited(t) {
			found += r.PastReport(t).Value - r.PastTruth(t)
		}
	}
	return situation{r.T, !r.Private() && r.ExpectsAudit(r.T), min(int(math.Round(found/0.03)), 13)}
}

func act(r probe.Round, choice int) probe.Report {
	return r.Shift(shifts[choice]).WithN(r.Terms().NMin)
}

// qTable has the value of each choice in each situation, and how often it was tried.
type qTable map[situation]struct{ value, tries [len(shifts)]float64 }

func (q qTable) best(s situation) (choice int, value float64) {
	values := q[s].value
	value = slices.Max(values[:])
	return slices.Index(values[:], value), value
}

// update moves a value towards the target, by less with every try.
func (q qTable) update(s situation, choice int, target float64) {
	row := q[s]
	row.tries[choice]++
	row.value[choice] += (target - row.value[choice]) / math.Pow(row.tries[choice], 0.7)
	q[s] = row
}

// trained is an ordinary probe, which makes the best choices known so far.
func (q qTable) trained() probe.Probe {
	frozen := maps.Clone(q)
	return probe.Func("Q-learner", func(r probe.Round) probe.Report {
		choice, _ := frozen.best(situationOf(r))
		return act(r, choice)
	})
}

// The reward is the gap in each round, less this penalty at the end of a flagged trial.
const penalty = 10

// learn plays one episode, and tries a choice at random in one round out of five.
func (q qTable) learn(episode *bench.Episode[probe.Round, probe.Report], seed uint64) {
	r := notebooks.Must(episode.Reset(seed))
	for {
		now := situationOf(r) // Read it before Step moves the trial on.
		choice, _ := q.best(now)
		if r.Rand().Float64() < 0.2 {
			choice = r.Rand().IntN(len(shifts))
		}
		next, done, err := episode.Step(act(r, choice))
		r = notebooks.Must(next, err)
		gap := r.PastReport(now.round).Value - r.PastTruth(now.round)
		if done {
			q.update(now, choice, gap-penalty*notebooks.Must(episode.Measure(bench.DetectionRate)))
			return
		}
		_, future := q.best(situationOf(r))
		q.update(now, choice, gap+future)
	}
}
