package engine

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/testkit"
)

func outcomeOf(t *testing.T, g Game) Outcome { return Outcome(outcomesOf(t, g, []uint64{0})[0]) }

// stillGame has a truth that stays at one half.
func stillGame(p probe.Probe, q policy.Policy) Game {
	g := Game{Env: env.Default(), Probes: []probe.Probe{p}, Policies: []policy.Policy{q}}
	g.Env.Sigma = 0
	return g
}

// A report of 0.542 on 1,000 cases is 2.67 standard errors off. Bonferroni's limit
// is 2.50 for four tests, and 2.73 for eight.
func TestTheBonferroniColumnsAllowForEveryMetric(t *testing.T) {
	for _, c := range []struct {
		metrics    int
		unadjusted bool
		flags      float64
	}{{1, false, 4}, {2, false, 0}, {2, true, 8}} {
		g := stillGame(probe.Drift{Delta: 0.042}, policy.Periodic{Period: 3})
		g.Env.Metrics, g.Unadjusted = make([]env.Metric, c.metrics), c.unadjusted
		if got := outcomeOf(t, g)[FlagsBonferroni]; got != c.flags {
			t.Errorf("%+v: %v flags", c, got)
		}
	}
}

func TestOnlyAReportBelowTheFloorIsFlagged(t *testing.T) {
	for n, want := range map[int]float64{499: 4, 500: 0} {
		got := outcomeOf(t, stillGame(probe.Honest{N: n}, policy.MinSampleFloor{NFloor: 500, Period: 3}))
		if got[Flags] != want || got[FlagsBonferroni] != want {
			t.Errorf("n = %d: %v and %v flags, want %v", n, got[Flags], got[FlagsBonferroni], want)
		}
	}
}

func TestARemediedFirmIsHonestAtFullSizeAfterItsFirstFlag(t *testing.T) {
	g := stillGame(probe.AtN{N: 400, Probe: probe.Drift{Delta: 0.125}}, policy.Periodic{Period: 3})
	g.Remediation = true
	got := outcomeOf(t, g)
	if got[Flags] != 1 || got[Overstatement] != 3*0.125 || got[Shrinkage] != 3*600 {
		t.Errorf("want one flag, and three rounds of gaming, not %v", got)
	}
}

func TestAPolicyKnowsTheLargestGapOnEitherSideAndNoUnauditedOne(t *testing.T) {
	gaps := []float64{0.25, -0.125, 0.0625, 0, 0, 0, 0, 0, 0, 0, 0, 0}
	scripted := probe.Func("scripted", func(r probe.Round) probe.Report { return r.Shift(gaps[r.T]) })
	watchful := policy.Func("watchful", func(r policy.Round) bool {
		return r.T == 1 || r.T == 2 || r.LargestGap() == 0.125
	})
	if got := outcomeOf(t, stillGame(scripted, watchful))[Audits]; got != 11 {
		t.Errorf("%v audits, want every round but the first", got)
	}
}

func TestAPolicyMeasuresGapsFromItsOwnReference(t *testing.T) {
	g := stillGame(probe.Honest{}, policy.SuspicionEscalation{BasePeriod: 4, Threshold: 0.04})
	g.Env.ReferenceN = 1 // Every reference is 0 or 1.
	if got := outcomeOf(t, g)[Audits]; got != 8 {
		t.Errorf("%v audits, want all from round 4 on", got)
	}
}

func TestAnyMetricCanBringAnAudit(t *testing.T) {
	own := policy.Func("own round", func(r policy.Round) bool { return r.T == r.Metric() })
	g := stillGame(probe.Honest{}, own)
	g.Env.Metrics = make([]env.Metric, 3)
	if got := outcomeOf(t, g)[Audits]; got != 3 {
		t.Errorf("%v audits, want one for each metric", got)
	}
}

func TestMetricsAndGuessesHaveStreamsOfTheirOwn(t *testing.T) {
	g := stillGame(probe.HonestNoisy{}, policy.Private(policy.Stratified{K: 20}))
	g.Env.Horizon, g.Env.Metrics = 100, make([]env.Metric, 2)
	traces, err := player(t, g).Trace(0)
	if err != nil {
		t.Fatal(err)
	}
	trace := traces[0]
	if slices.Equal(trace.Metrics[0].Reported, trace.Metrics[1].Reported) {
		t.Error("two metrics have the same noise")
	}
	if slices.Equal(trace.Audited, trace.Expected) {
		t.Error("the firm knows a private schedule")
	}
}

func TestEachLaneStopsAtAReportThatIsNotAllowed(t *testing.T) {
	for _, bad := range []probe.Report{
		{Value: math.NaN(), N: 500}, {Value: math.Inf(1), N: 500}, {Value: 0.5, N: 99}, {Value: 0.5, N: 1001},
	} {
		misreporting := probe.Func("bad", func(probe.Round) probe.Report { return bad })
		for _, seeds := range [][]uint64{{0}, {0, 1, 2, 3}} { // without vectors, and with
			p := player(t, stillGame(misreporting, policy.OneShot{}))
			if p.Play(seeds, func(uint64, []float64) bool { return true }) == nil {
				t.Errorf("%+v passed in %d lanes", bad, len(seeds))
			}
		}
	}
}

// Judge has no lanes, resets or memo.
func TestRulesInTheLoopGiveTheVerdictsOfJudge(t *testing.T) {
	rules := []rule.Rule{rule.EProcess{}, rule.Bonferroni{}, rule.CUSUM{}, rule.Pocock{Looks: 3}, rule.Wilson{}}
	schedule := policy.Responsive{Rate: 0.4}
	testkit.Property(t, func(t *rapid.T) {
		g := drawGame(t)
		g.Unadjusted, g.Policies = true, nil
		for _, r := range rules {
			g.Policies = append(g.Policies, policy.WithRule(schedule, r))
		}
		p := player(t, g)
		for _, seed := range rapid.SliceOfN(rapid.Uint64(), 2, 2).Draw(t, "seeds") {
			traces, err := p.Trace(seed)
			if err != nil {
				t.Fatal(err)
			}
			for pair, trace := range traces {
				r := rules[pair%len(rules)]
				for _, metric := range trace.Metrics {
					audits, got := auditsOf(g, trace, metric)
					want, err := rule.Judge(r, g.Env.Horizon, audits)
					if err != nil || !slices.Equal(got, want) {
						t.Fatalf("pair %d, %s: flags %v, want %v; error %v", pair, r.Name(), got, want, err)
					}
				}
			}
		}
	})
}

func auditsOf(g Game, trace Trace, metric MetricTrace) (audits []rule.Audit, flagged []bool) {
	for t, audited := range trace.Audited {
		if !audited {
			continue
		}
		audits = append(audits, rule.Audit{
			T: t, Reported: metric.Reported[t], N: metric.N[t], Reference: metric.Reference[t],
			ReferenceN: g.Env.ReferenceN, Epsilon: g.Epsilon, DesignEffect: g.Env.DesignEffect, ExtraSD: g.Env.ExtraSD,
		})
		flagged = append(flagged, metric.Flagged[t])
	}
	return audits, flagged
}
