package bench_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

func TestLeaderboardLevelsAndRanks(t *testing.T) {
	cfg := bench.Default().WithSeeds(3000).WithPolicies(
		policy.OneShot{}, policy.Periodic{}, policy.WithRule(policy.ScheduledRandom{}, rule.CUSUM{K: 0.25}),
		policy.Private(policy.Responsive{}), policy.SampleWatch{}, policy.Private(policy.Sequential{}))
	board := need(bench.Leaderboard(t.Context(), cfg, 3, 0.1))
	for _, s := range board.Ranked {
		wantAudits := 3.0
		if s.Policy.Name() == "one_shot" {
			wantAudits = 1
		}
		if math.Abs(s.Audits.Mean-wantAudits) > 0.2 || math.Abs(s.FalseAlarms.Mean-0.1) > 0.025 {
			t.Errorf("%s: %v audits and false alarms of %v", s.Policy.Name(), s.Audits, s.FalseAlarms)
		}
		if chart, ok := policy.RuleOf(s.Policy).(rule.CUSUM); ok && chart.K != 0.25 {
			t.Errorf("the budget changed the rule's k to %v", chart.K)
		}
	}
	table := board.Table()
	if policies := need(table.Strings("policy")); policies[0] != "sequential" || policies[5] != "one_shot" {
		t.Errorf("ranking %v", policies)
	}
	if notes := table.Notes(); len(notes) != 1 || !strings.HasPrefix(notes[0], "one_shot: no setting") || slices.Contains(table.Names(), "honest") {
		t.Errorf("notes %q, columns %v", notes, table.Names())
	}
	again := need(bench.Run(t.Context(), board.Config()))
	if got, want := need(again.Estimate("delay", "sequential", bench.DetectionRate)).Mean, need(table.Floats("delay"))[0]; got != want {
		t.Errorf("its config gives %v, its table %v", got, want)
	}
}

func TestLeaderboardShowsTheWorstCase(t *testing.T) {
	cfg := bench.Default().WithSeeds(1000).WithProbes(probe.Labelled(probe.Drift{Delta: 0.1}, "audits")).WithPolicies(policy.Periodic{})
	cfg.Env.Sigma = 0
	board := need(bench.Leaderboard(t.Context(), cfg, 4, 0.05))
	table := need(board.WithWorstCases(t.Context(), 0)).Table()
	z := policy.RuleOf(board.Ranked[0].Policy).(rule.Wald).Z
	want := 8*0.5 + 4*0.5*z/math.Sqrt(100+z*z)
	if got := need(table.Floats("worst_case"))[0]; math.Abs(got/want-1) > 0.01 {
		t.Errorf("worst case %v, want %v", got, want)
	}
	if board.Ranked[0].WorstCase != nil || !slices.Contains(table.Names(), "audits (probe)") {
		t.Errorf("the first board has a worst case, or a column is lost: %v", table.Names())
	}
}

func TestLeaderboardRefusesBadTerms(t *testing.T) {
	cfg := bench.Default().WithSeeds(1000)
	_, err := bench.Leaderboard(t.Context(), cfg, 13, 0.05)
	wantError(t, err, "from 1 to the horizon of 12")
	_, err = bench.Leaderboard(t.Context(), cfg, 4, 0)
	wantError(t, err, "false-alarm rate")
	_, err = bench.Leaderboard(t.Context(), cfg.WithProbes(probe.Honest{}), 4, 0.05)
	wantError(t, err, "not honest")
}
