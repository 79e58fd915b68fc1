package bench

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/suggest"
)

// Result is a finished experiment: each measure of each probe against each policy.
// It is immutable. Probes and policies are known by their label, else their name.
type Result struct {
	probes, policies []string
	seeds            int
	estimates        []engine.Estimate // by probe, policy and measure
	lacks            []Measure         // those that are newer than the file it was read from
	resolved         json.RawMessage   // the config, as saved
	warnings         []string

	// A result that was just run replays trials on demand; one that was read from a
	// file has only those that were saved.
	live  *Config
	game  *engine.Ready
	saved []trajectory
	keep  int
}

// savedEnv is what tables and figures need of the config. An old file may give neither.
type savedEnv struct {
	Horizon int
	Better  env.Better
}

func (r *Result) env() savedEnv {
	var saved struct{ Env savedEnv }
	_ = json.Unmarshal(r.resolved, &saved) // What is not there stays zero.
	return saved.Env
}

// Probes returns the names of the probes, in the config's order.
func (r *Result) Probes() []string { return slices.Clone(r.probes) }

// Policies returns the names of the policies, in the config's order.
func (r *Result) Policies() []string { return slices.Clone(r.policies) }

// Config returns the config that gave r. For a result read from a file, that
// needs the probes, policies and rules written in Go to be registered.
func (r *Result) Config() (Config, error) {
	if r.live != nil {
		return r.live.clone(), nil
	}
	return parseConfig("the saved config", r.resolved)
}

func (r *Result) find(probe, policy string) (i, j int, err error) {
	i, j = slices.Index(r.probes, probe), slices.Index(r.policies, policy)
	if i < 0 {
		return 0, 0, suggest.Unknown("probe", probe, r.probes)
	}
	if j < 0 {
		return 0, 0, suggest.Unknown("policy", policy, r.policies)
	}
	return i, j, nil
}

// check returns an error unless r has the measure.
func (r *Result) check(m Measure) error {
	if slices.Contains(r.lacks, m) {
		return fmt.Errorf("this result was saved without the measure %v; run its config again to get it", m)
	}
	return m.check()
}

func (r *Result) at(i, j int, m Measure) Estimate {
	if r.check(m) != nil {
		return Estimate{math.NaN(), math.NaN()}
	}
	return Estimate(r.estimates[(i*len(r.policies)+j)*len(measures)+int(m)])
}

// Estimate returns one measure of a probe against a policy.
func (r *Result) Estimate(probe, policy string, m Measure) (Estimate, error) {
	i, j, err := r.find(probe, policy)
	if err != nil {
		return Estimate{}, err
	}
	return r.at(i, j, m), r.check(m)
}

// pairing is a cell, by the indices of its probe and policy.
type pairing struct{ probe, policy int }

// gridOf returns every cell, probes outermost, and the two columns that name them.
func gridOf(probes, policies []string) (cells []pairing, names []frames.Column) {
	for i := range probes {
		for j := range policies {
			cells = append(cells, pairing{i, j})
		}
	}
	return cells, []frames.Column{
		probeColumn(lists.Map(cells, func(c pairing) string { return probes[c.probe] })),
		frames.Strings("policy", lists.Map(cells, func(c pairing) string { return policies[c.policy] })),
	}
}

// Summary returns one row for each probe and policy, probes outermost. The columns are
// strategy, policy, seeds, then each measure and its standard error. With no
// measures given it has the paper's eight, as summary.csv does. A measure that the
// result lacks has missing values, and a note says why.
func (r *Result) Summary(of ...Measure) *frames.Frame {
	cells, columns := gridOf(r.probes, r.policies)
	columns = append(columns, frames.Ints("seeds", slices.Repeat([]int{r.seeds}, len(cells))))
	var notes []string
	if r.seeds == 1 {
		notes = append(notes, "One seed gives no standard error; the paper uses 30.")
	}
	of = orPaperMeasures(of)
	for k, m := range of {
		if slices.Contains(of[:k], m) {
			continue
		}
		if err := r.check(m); err != nil {
			notes = append(notes, fmt.Sprintf("No values: %v.", err))
		}
		estimate := func(c pairing) Estimate { return r.at(c.probe, c.policy, m) }
		columns = append(columns, estimateColumns(m.String(), cells, estimate)...)
	}
	summary, _ := frames.New(columns...) // The names differ and the lengths agree.
	notes = append(notes, prose.MirrorNotes(r.env().Better)...)
	return described(summary, r.env().Horizon).WithNotes(r.warnings...).WithNotes(notes...)
}

// Table returns the main measures under short names, to fit a screen. It is what a
// notebook shows for a result; for analysis use [Result.Summary].
func (r *Result) Table() *frames.Frame {
	table := r.Summary(
		GamingGap, TimeToDetection, DetectionRate, CoveredExposure, ExcludedExposure, Audits, Overstatement)
	// The columns named here are those of the summary, so neither verb can fail.
	table, _ = table.Chain().Drop("seeds").Rename(
		GamingGap.String(), "gap", TimeToDetection.String(), "time", DetectionRate.String(), "detected",
		CoveredExposure.String(), "covered", ExcludedExposure.String(), "excluded").Frame()
	title := fmt.Sprintf("Mean ± standard error over %d seeds", r.seeds)
	if r.seeds == 1 {
		title = "One seed"
	}
	return table.WithTitle(title).WithNotes(
		"gap: "+prose.For(r.env().Better).ReportMinusTruth+" in audited rounds. overstatement: its sum over all rounds.",
		"time: first flagged round, or the horizon. detected: share of trials with a flag.",
		"covered, excluded: cases misstated in unaudited rounds, and among those left out.")
}

// Trial returns one trial round by round. A result that was just run can replay
// any seed; one read from a file has the seeds that were saved.
func (r *Result) Trial(probe, policy string, seed uint64) (*Trial, error) {
	i, j, err := r.find(probe, policy)
	if err != nil {
		return nil, err
	}
	if r.live != nil {
		pair := r.live.WithProbes(r.live.Probes[i]).WithPolicies(r.live.Policies[j])
		trajectories, err := pair.trace(r.game.Pair(i, j).NewPlayer(), seed)
		if err != nil {
			return nil, err
		}
		return trajectories[0].trial(), nil
	}
	for _, t := range r.saved {
		if t.Seed == seed && t.Probe == probe && t.Policy == policy {
			return t.trial(), nil
		}
	}
	return nil, fmt.Errorf("seed %d was not saved with this result, which has the rounds of %d seeds; "+
		"pass the config, probe and policy that you ran to Replay", seed, len(r.TrajectorySeeds()))
}
