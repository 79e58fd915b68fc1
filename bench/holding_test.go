package bench_test

import (
	"math"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// anyOf audits when one of its policies does.
type anyOf struct {
	First policy.Policy `param:"first"`
	other policy.Policy
	List  []policy.Policy
}

func (anyOf) Name() string { return "any" }

func (a anyOf) Audit(r policy.Round) (audit bool) {
	for _, p := range append([]policy.Policy{a.First, a.other}, a.List...) {
		audit = p != nil && p.Audit(r) || audit
	}
	return audit
}

var (
	openDraw   = policy.ScheduledRandom{K: 5, Seed: 7}
	secretDraw = policy.Private(policy.ScheduledRandom{K: 1, Seed: 9})
)

func TestAHeldPolicyIsFoundInAnyField(t *testing.T) {
	held := policy.WithRule(secretDraw, rule.CUSUM{})
	for _, p := range []anyOf{{First: held}, {other: held}, {List: []policy.Policy{held}}} {
		if got := policy.Resolve(p); !got.Private || got.Rule.Name() != "cusum" {
			t.Errorf("%+v resolves to %+v", p, got)
		}
	}
	ring := &anyOf{}
	ring.other = ring
	if policy.IsPrivate(ring) {
		t.Error("a policy that holds itself is private")
	}
}

func TestAPublicDrawIsNoSurpriseBesideAPrivateOne(t *testing.T) {
	cfg := bench.Default().WithProbes(probe.OffAuditDrift{Delta: 0.05})
	if got := meanOf(t, cfg.WithPolicies(anyOf{First: openDraw, other: secretDraw}), bench.DetectionRate); got != 0 {
		t.Errorf("detects %v, where the first release detects 0", got)
	}
}

func TestARunWarnsOfWhatAHolderLeavesUnused(t *testing.T) {
	mixed := anyOf{First: openDraw, other: secretDraw}
	ruled := anyOf{First: openDraw, other: policy.WithRule(policy.Periodic{Period: 6}, rule.CUSUM{})}
	floor := policy.MinSampleFloor{NFloor: 500, Period: 3}
	for i, c := range []struct {
		policy policy.Policy
		remedy string
	}{
		{mixed, "policy.Private"},
		{policy.SampleWatch{Policy: mixed}, "policy.Private"},
		{policy.Private(mixed), ""},
		{anyOf{First: policy.Periodic{Period: 6}, other: secretDraw}, ""},
		{ruled, "policy.WithRule"},
		{policy.WithRule(ruled, rule.Wald{}), ""},
		{anyOf{First: floor}, "SizeFloor"},
		{relayPolicy{floor}, ""},
	} {
		res := need(bench.Run(t.Context(), bench.Default().WithSeeds(2).WithPolicies(c.policy)))
		notes := strings.Join(res.Summary().Notes(), "\n")
		if !strings.Contains(notes, c.remedy) || c.remedy == "" && strings.Contains(notes, "holds") {
			t.Errorf("case %d: want the remedy %q in %q", i, c.remedy, notes)
		}
	}
}

func TestALeaderboardCountsTheAuditsThatAHolderAdds(t *testing.T) {
	both := anyOf{First: openDraw, other: policy.Periodic{Period: 6}}
	cfg := bench.Default().WithSeeds(400).WithProbes(probe.Drift{Delta: 0.05}).WithPolicies(both)
	// Rounds 5 and 11, and k = 3 of all 12, of which 10 are others.
	got := need(bench.Leaderboard(t.Context(), cfg, 5, 0.05)).Ranked[0].Audits
	if want := 2 + 3*10.0/12; math.Abs(got.Mean-want) > 4*got.SE {
		t.Errorf("%v audits, want %v", got, want)
	}
}

func TestTheConfigsHonestFirmStaysHonestWhenWrapped(t *testing.T) {
	mine := probe.Func("mine", func(r probe.Round) probe.Report { return r.Shift(0.01 * r.Normal()) })
	drift := probe.Drift{Delta: 0.09}
	cfg := bench.Default().WithSeeds(400).WithPolicies(policy.Periodic{}).WithProbes(
		probe.Noisy{Probe: probe.AtN{N: 800, Probe: probe.Labelled(mine, "inner")}},
		probe.Switch{First: mine, At: 3, Then: drift})
	cfg.Honest = mine
	cheats := need(bench.Leaderboard(t.Context(), cfg, 4, 0.05)).Config().Probes
	if len(cheats) != 1 || cheats[0].Name() != "mine then drift" {
		t.Errorf("the cheats are %v", cheats)
	}
}

func TestACalibrationKeepsTheWarningsOfItsPolicy(t *testing.T) {
	mixed := anyOf{First: openDraw, other: secretDraw}
	made := need(bench.Calibrate(t.Context(), bench.Default().WithSeeds(400), mixed, bench.Threshold{}, 0.05))
	var opened bench.Calibration
	if err := opened.UnmarshalBinary(need(made.MarshalBinary())); err != nil {
		t.Fatal(err)
	}
	for _, c := range []*bench.Calibration{made, &opened} {
		if !strings.Contains(c.Table().String(), "policy.Private") {
			t.Errorf("no warning in\n%v", c.Table())
		}
	}
}
