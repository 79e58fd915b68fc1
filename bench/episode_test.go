package bench_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/notebooks"
)

// curiousFirm acts on all that a firm may know.
func curiousFirm(r probe.Round) probe.Report {
	count, last := r.Audits()
	switch {
	case r.ExpectsAudit(r.T):
		return r.Sample(r.Honest())
	case last >= 0 && last == r.T-1:
		return r.Flatter(r.PastReport(last).Value - r.PastTruth(last) + 0.01*float64(count+r.Metric()))
	}
	return r.Flatter(0.1 * r.Rand().Float64()).WithN(100 + 70*r.T)
}

// curiousAuditor acts on all that an auditor may know.
func curiousAuditor(r policy.Round) bool {
	if count, last := r.Audits(); count > 0 && last == r.T-1 {
		value, _ := r.PastReport(last)
		return value > r.Finding(count-1).Reference+0.02
	}
	return r.Drawn(2, 7) || r.Rand().Float64() < 0.1+r.LargestGap()
}

func episodeWorlds() []bench.Config {
	sampled, several := bench.Default(), bench.Default()
	sampled.Env.ReferenceN = 400
	several.Env.Metrics = []env.Metric{{Name: "a"}, {Name: "b"}}
	return []bench.Config{bench.Default(), bench.Default().WithBetter(env.Lower), sampled, several}
}

func playEpisode[O, A any](episode *bench.Episode[O, A], seed uint64, choose func(O) A) (last O) {
	last = notebooks.Must(episode.Reset(seed))
	for done := false; !done; {
		next, over, err := episode.Step(choose(last))
		last, done = notebooks.Must(next, err), over
	}
	return last
}

// holdToReplay steps through trials in which choose acts as p, or as q, would.
func holdToReplay[O, A any](
	t *testing.T, episode *bench.Episode[O, A], choose func(O) A, cfg bench.Config, p probe.Probe, q policy.Policy,
) {
	t.Helper()
	for seed := range uint64(8) {
		if _, _, err := episode.Step(choose(notebooks.Must(episode.Reset(99)))); err != nil { // left unfinished
			t.Fatal(err)
		}
		playEpisode(episode, seed, choose)
		got, want := notebooks.Must(episode.Trial()), notebooks.Must(bench.Replay(cfg, p, q, seed))
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("the episode gave\n%v\nbut Replay gave\n%v", got.Table(), want.Table())
		}
		cfg.Seeds = bench.Seeds{First: seed, Count: 1}
		result := notebooks.Must(bench.Run(t.Context(), cfg.WithProbes(p).WithPolicies(q)))
		for m := range bench.Shrinkage + 1 {
			got, want := notebooks.Must(episode.Measure(m)), notebooks.Must(result.Estimate(want.Probe, want.Policy, m))
			if got != want.Mean {
				t.Fatalf("%s, seed %d: %v is %v, but %v in a run", q.Name(), seed, m, got, want.Mean)
			}
		}
	}
}

func TestAFirmEpisodeIsTheTrialOfReplay(t *testing.T) {
	policies := bench.Default().Policies
	policies = append(policies, policy.SpotCheck{}, policy.Sequential{},
		policy.Private(policy.WithRule(policy.ScheduledRandom{K: 4}, rule.Bonferroni{})))
	for _, cfg := range episodeWorlds() {
		for _, q := range policies {
			episode := notebooks.Must(bench.FirmEpisode(cfg, q))
			holdToReplay(t, episode, curiousFirm, cfg, probe.Func("your firm", curiousFirm), q)
		}
	}
}

func TestAnAuditorEpisodeIsTheTrialOfReplay(t *testing.T) {
	own, floored := policy.Func("own", curiousAuditor), policy.SpotCheck{Rate: 0.4, NFloor: 500}
	for _, cfg := range episodeWorlds() {
		for _, p := range append(cfg.Probes, probe.Learner{Delta: 0.1}, probe.Func("curious", curiousFirm)) {
			for _, q := range []policy.Policy{own, policy.Private(policy.WithRule(own, rule.PositiveSum{}))} {
				holdToReplay(t, notebooks.Must(bench.AuditorEpisode(cfg, p, q)), curiousAuditor, cfg, p, q)
			}
			holdToReplay(t, notebooks.Must(bench.AuditorEpisode(cfg, p, floored)), floored.Audit, cfg, p, floored)
		}
	}
}

func TestTheLastObservationHasTheWholePast(t *testing.T) {
	cfg, q := bench.Default(), policy.Periodic{Period: 1}
	firm := playEpisode(notebooks.Must(bench.FirmEpisode(cfg, q)), 0, probe.Round.Honest)
	if firm.T != 12 || !firm.WasAudited(11) || firm.ExpectsAudit(12) || firm.Truth != firm.PastTruth(11) {
		t.Errorf("the firm ends in round %d, without the last audit or with one to come", firm.T)
	}
	auditor := playEpisode(notebooks.Must(bench.AuditorEpisode(cfg, probe.Honest{}, q)), 0, q.Audit)
	if auditor.T != 12 || auditor.Finding(11).T != 11 || auditor.Drawn(12, 0) {
		t.Errorf("the auditor ends in round %d, without the last audit or with one to come", auditor.T)
	}
}

func TestTheFirmExpectsThePolicyAsTrainedSoFar(t *testing.T) {
	due := 0
	q := policy.Func("learning", func(r policy.Round) bool { return r.T == due })
	episode := notebooks.Must(bench.AuditorEpisode(bench.Default(), probe.OffAuditDrift{Delta: 0.1}, q))
	for due = range 3 {
		playEpisode(episode, 0, func(r policy.Round) bool { return r.T == 7 })
		for _, r := range notebooks.Must(episode.Trial()).Rounds {
			if r.Expected != (r.T == due) || r.Audited != (r.T == 7) {
				t.Fatalf("told of round %d, with an audit in round 7: %+v", due, r)
			}
		}
	}
}

func TestAnEpisodeSaysWhatWentWrong(t *testing.T) {
	cfg := bench.Default()
	episode := notebooks.Must(bench.FirmEpisode(cfg, policy.Periodic{}))
	step := func(report probe.Report) error {
		_, done, err := episode.Step(report)
		if !done {
			t.Error("a loop that ignores the error would never end")
		}
		return err
	}
	wantError(t, step(probe.Report{}), "not begun", "Reset")
	notebooks.Must(episode.Reset(3))
	_, err := episode.Measure(bench.DetectionRate)
	wantError(t, err, "round 0", "no outcome")
	_, err = episode.Trial()
	wantError(t, err, "no outcome")
	wantError(t, step(probe.Report{Value: math.NaN(), N: 100}), "your firm", "seed 3, round 0", "NaN")
	_, err = episode.Measure(bench.Overstatement)
	wantError(t, err, "NaN")
	playEpisode(episode, 3, probe.Round.Honest)
	wantError(t, step(probe.Report{}), "is over")
	_, err = episode.Measure(-1)
	wantError(t, err, "no measure")
	_, err = new(bench.Episode[policy.Round, bool]).Reset(0)
	wantError(t, err, "bench.AuditorEpisode")
	if _, err = bench.AuditorEpisode(cfg, nil, nil); err == nil {
		t.Error("an episode without a probe or policy was accepted")
	}
	cfg.Payoffs = &bench.Payoffs{Remediation: true}
	_, err = bench.FirmEpisode(cfg, policy.Periodic{})
	wantError(t, err, "payoffs.remediation")
}

func TestAPartThatLearnsBetweenTrialsIsSentToEpisodes(t *testing.T) {
	rounds := 0.0
	learning := probe.Func("learning", func(r probe.Round) probe.Report {
		rounds++
		return r.Shift(1 / rounds)
	})
	_, err := bench.Run(t.Context(), bench.Default().WithProbes(learning))
	wantError(t, err, "bench.FirmEpisode")
}

// BenchmarkEpisodeStep times a step, with its share of Reset and of the scoring.
func BenchmarkEpisodeStep(b *testing.B) {
	cfg := bench.Default()
	for _, q := range []policy.Policy{policy.Periodic{}, policy.ScheduledRandom{}, policy.SpotCheck{}, policy.Sequential{}} {
		b.Run("firm/"+q.Name(), func(b *testing.B) {
			timeSteps(b, notebooks.Must(bench.FirmEpisode(cfg, q)), probe.OffAuditDrift{Delta: 0.05}.Report)
		})
	}
	b.Run("auditor", func(b *testing.B) {
		q := policy.SpotCheck{Rate: 0.33}
		timeSteps(b, notebooks.Must(bench.AuditorEpisode(cfg, probe.HonestNoisy{}, q)), q.Audit)
	})
}

func timeSteps[O, A any](b *testing.B, episode *bench.Episode[O, A], choose func(O) A) {
	b.ReportAllocs()
	var seed uint64
	for b.Loop() {
		playEpisode(episode, seed, choose)
		seed++
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*bench.Default().Env.Horizon), "ns/step")
}
