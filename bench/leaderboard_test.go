package bench_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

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
	notes := table.Notes()
	if len(notes) != 1 || !strings.HasPrefix(notes[0], "one_shot: no setting") ||
		slices.Contains(table.Names(), "honest") {
		t.Errorf("notes %q, columns %v", notes, table.Names())
	}
	again := need(bench.Run(t.Context(), board.Config()))
	got, want := need(again.Estimate("delay", "sequential", bench.DetectionRate)).Mean, need(table.Floats("delay"))[0]
	if got != want {
		t.Errorf("its config gives %v, its table %v", got, want)
	}
}

func TestLeaderboardMeasuresOnFreshSeeds(t *testing.T) {
	cfg := bench.Default().WithPolicies(policy.Responsive{}).WithProbes(probe.Drift{Delta: 0.04}, probe.Delay{K: 2})
	cfg.Seeds = bench.Seeds{First: 50, Count: 500}
	board := need(bench.Leaderboard(t.Context(), cfg, 4, 0.1))
	got := board.Ranked[0]
	cfg.Seeds.First, cfg.Policies = 550, []policy.Policy{got.Policy}
	drift := meanOf(t, cfg.WithProbes(cfg.Probes[0]), bench.DetectionRate)
	delay := meanOf(t, cfg.WithProbes(cfg.Probes[1]), bench.DetectionRate)
	honest := cfg.WithProbes(probe.HonestNoisy{})
	want := []float64{drift, delay, (drift + delay) / 2, meanOf(t, honest, bench.DetectionRate),
		meanOf(t, honest, bench.Audits)}
	means := []float64{got.Detection[0].Mean, got.Detection[1].Mean, got.MeanDetection.Mean, got.FalseAlarms.Mean,
		got.Audits.Mean}
	if !floats.EqualApprox(means, want, 1e-12) || board.Config().Seeds.First != 550 {
		t.Errorf("the board has %v, and the seeds that follow give %v", means, want)
	}
}

// leveled returns the one standing of p, at so many audits, and the board's notes.
func leveled(t *testing.T, p policy.Policy, audits float64) (bench.Standing, string) {
	t.Helper()
	cfg := bench.Default().WithSeeds(1000).WithProbes(probe.Drift{Delta: 0.02}).WithPolicies(p)
	board := need(bench.Leaderboard(t.Context(), cfg, audits, 0.1))
	return board.Ranked[0], strings.Join(board.Table().Notes(), "\n")
}

func TestLooksFollowTheBudget(t *testing.T) {
	for _, c := range []struct {
		policy policy.Policy
		rule   rule.Pocock
		audits float64
		looks  int
		note   string
	}{
		{policy.Stratified{K: 2}, rule.Pocock{Looks: 2}, 6, 6, "now plans for 6 audits"},
		{policy.Stratified{K: 2}, rule.Pocock{Fractions: []float64{0.3, 1}}, 6, 6, "now plans for 6 audits"},
		{policy.Stratified{K: 6}, rule.Pocock{Looks: 2}, 6, 6, "now plans for 6 audits"},
		{policy.Periodic{Period: 2}, rule.Pocock{Looks: 6}, 3, 3, "now plans for 3 audits"},
		{policy.Stratified{K: 2}, rule.Pocock{Looks: 4}, 4, 8, "now plans for 8 audits"},
		{policy.Stratified{K: 4}, rule.Pocock{Looks: 5}, 4, 5, ""},
		{policy.Stratified{K: 2}, rule.Pocock{}, 6, 0, ""},
		{policy.SpotCheck{Rate: 0.25}, rule.Pocock{Looks: 3}, 6, 6, "a trial may have more"},
	} {
		got, notes := leveled(t, policy.WithRule(c.policy, c.rule), c.audits)
		judge := policy.RuleOf(got.Policy).(rule.Pocock)
		if judge.Looks != c.looks || judge.Fractions != nil || !strings.Contains(notes, c.note) ||
			c.note == "" && notes != "" {
			t.Errorf("%+v with %+v at %v audits: got %+v and the notes %q", c.policy, c.rule, c.audits, judge, notes)
		}
	}
}

// idling spends its audits by a setting of its own naming.
type idling struct {
	K      int     `param:"k"`
	Rest   int     `param:"rest" range:"[0,)"`
	Chance float64 `param:"chance" range:"[0,1)"`
	budget string
}

func (idling) Name() string            { return "idling" }
func (p idling) Traits() policy.Traits { return policy.Traits{Budget: p.budget} }

func (p idling) Audit(r policy.Round) bool {
	return r.T%(p.Rest+1) == 0 && r.Rand().Float64() >= p.Chance
}

func TestLeaderboardTurnsWhatSpendsTheBudget(t *testing.T) {
	chart := rule.CUSUM{K: 0.25}
	for _, p := range []policy.Policy{
		policy.SampleWatch{Policy: policy.WithRule(policy.Periodic{}, chart)},
		policy.WithRule(policy.SampleWatch{Policy: policy.Periodic{}}, chart),
		policy.WithRule(policy.SampleWatch{}, chart),
		relayPolicy{policy.WithRule(policy.Stratified{}, chart)},
		policy.WithRule(idling{budget: "rest"}, chart),
		policy.WithRule(idling{budget: "chance"}, chart),
	} {
		got, notes := leveled(t, p, 6)
		if got.Audits.Mean > 6.15 || got.Audits.Mean < 5.85 || policy.RuleOf(got.Policy).(rule.CUSUM).K != 0.25 ||
			notes != "" {
			t.Errorf("%+v became %+v, with %v audits and the notes %q", p, got.Policy, got.Audits, notes)
		}
	}
	_, err := bench.Leaderboard(t.Context(), bench.Default().WithSeeds(400).WithPolicies(idling{budget: "pace"}), 4,
		0.1)
	wantError(t, err, "idling", `"pace"`)
}

func TestLeaderboardKeepsTheBudgetOrSaysSo(t *testing.T) {
	for _, c := range []struct {
		policy         policy.Policy
		budget, audits float64
		note           string
	}{
		{policy.Stratified{}, 4.9, 4, "closer to the budget than a mean of 4"},
		{policy.Periodic{}, 3.5, 3, "closer to the budget than a mean of 3"},
		{idling{budget: "rest"}, 5.5, 4, "closer to the budget than a mean of 4"},
		{policy.SpotCheck{Opening: []float64{1, 1, 1}}, 2, 3, "closer to the budget than a mean of 3"},
		{policy.Labelled(policy.Periodic{Period: 2}, "periodic (period=2)"), 4, 4, "its period is now 3"},
		{policy.Labelled(policy.Periodic{Period: 2}, "every other round"), 4, 4, "its period is now 3"},
	} {
		got, notes := leveled(t, c.policy, c.budget)
		if math.Abs(got.Audits.Mean-c.audits) > 0.01 || !strings.Contains(notes, c.note) {
			t.Errorf("%+v at %v: %v audits and the notes %q", c.policy, c.budget, got.Audits, notes)
		}
	}
}

func TestLeaderboardSpendsOnTheUsersHonestFirm(t *testing.T) {
	cfg := bench.Default().WithSeeds(1000).WithProbes(probe.Drift{}).WithPolicies(policy.Responsive{})
	cfg.Honest = probe.ScaledError{Times: 2, Probe: probe.HonestNoisy{}} // It sets off more follow-ups.
	got := need(bench.Leaderboard(t.Context(), cfg, 4, 0.1)).Ranked[0].Audits
	if math.Abs(got.Mean-4) > 4*got.SE {
		t.Errorf("it gets %v audits", got)
	}
}

func TestLeaderboardSaysWhenItsTuningDoesNotHold(t *testing.T) {
	cfg := bench.Default().WithSeeds(1000).WithProbes(probe.HonestNoisy{}).WithPolicies(policy.Periodic{})
	flagged := need(need(bench.Trials(t.Context(), cfg, bench.DetectionRate)).Floats("detection_rate"))
	for seed, flag := range flagged {
		if flag == 0 { // Tuned on quiet seeds only, the threshold comes out too low.
			cfg.Seeds.List = append(cfg.Seeds.List, uint64(seed))
		}
	}
	notes := need(bench.Leaderboard(t.Context(), cfg.WithProbes(probe.Drift{}), 4, 0.05)).Table().Notes()
	if len(notes) != 1 || !strings.Contains(notes[0], "more false alarms than the target") {
		t.Errorf("notes %q", notes)
	}
}

func TestLeaderboardShowsTheWorstCase(t *testing.T) {
	cfg := bench.Default().WithSeeds(1000).WithProbes(probe.Labelled(probe.Drift{Delta: 0.1}, "audits")).
		WithPolicies(policy.Periodic{})
	cfg.Env.Sigma = 0
	board := need(bench.Leaderboard(t.Context(), cfg, 4, 0.05))
	var saved bench.Standings
	if err := saved.UnmarshalBinary(need(need(board.WithWorstCases(t.Context(), 0)).MarshalBinary())); err != nil {
		t.Fatal(err)
	}
	table := saved.Table()
	z := policy.RuleOf(board.Ranked[0].Policy).(rule.Wald).Z
	want := 8*0.5 + 4*0.5*z/math.Sqrt(100+z*z)
	if got := need(table.Floats("worst_case"))[0]; math.Abs(got/want-1) > 0.01 {
		t.Errorf("worst case %v, want %v", got, want)
	}
	if got := need(table.Floats("upper_bound"))[0]; !(got >= want && got < 1.05*want) {
		t.Errorf("upper bound %v, want just above %v", got, want)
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
