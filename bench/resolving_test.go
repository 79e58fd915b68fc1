package bench_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// meanOf runs a config of one probe and one policy.
func meanOf(t *testing.T, cfg bench.Config, m bench.Measure) float64 {
	t.Helper()
	res := need(bench.Run(t.Context(), cfg))
	return need(res.Estimate(res.Probes()[0], res.Policies()[0], m)).Mean
}

func reloaded(cfg bench.Config) bench.Config { return need(bench.ParseConfig(cfg.String())) }

func TestAPrivateScheduleStaysPrivateInsideAnother(t *testing.T) {
	cfg := bench.Default().WithSeeds(2000).WithProbes(probe.OffAuditDrift{Delta: 0.05})
	secret := policy.Private(policy.ScheduledRandom{K: 4, Seed: 42})
	type embedding struct{ policy.Policy }
	for _, p := range []policy.Policy{policy.SampleWatch{Policy: secret}, relayPolicy{secret}, embedding{secret}} {
		if got := meanOf(t, cfg.WithPolicies(p), bench.DetectionRate); got != 0.9985 {
			t.Errorf("%T detects %v", p, got)
		}
	}
	type holdingTwo struct {
		policy.Policy
		Other policy.Policy
	}
	if !policy.IsPrivate(holdingTwo{secret, policy.Periodic{}}) {
		t.Error("a public policy beside a private one discloses it")
	}
	opened := need(bench.ParseConfig(`policies:
  - {name: sample_watch, disclosure: public, params: {policy: {name: stratified, disclosure: private}}}`))
	if policy.IsPrivate(opened.Policies[0]) {
		t.Error("the outer disclosure does not count")
	}
}

func from(round int) probe.When {
	return probe.When{If: func(r probe.Round) bool { return r.T >= round }, Probe: probe.Drift{Delta: 0.1}}
}

// stepped has a setting that no config can hold, and one whose default is not zero.
type stepped struct {
	Skip  int `param:"skip" omit:"zero"`
	steps []float64
}

func (stepped) Name() string { return "stepped" }

func (s stepped) Report(r probe.Round) probe.Report {
	if r.T < s.Skip {
		return r.Honest()
	}
	return r.Shift(s.steps[0])
}

// cautious has a rule and a name that go by a setting with a default.
type cautious struct {
	Level float64 `param:"level" range:"(0,1)"`
}

func (c cautious) Name() string          { return strings.Repeat("very ", int(c.Level*100)) + "cautious" }
func (cautious) Audit(policy.Round) bool { return true }
func (c cautious) Rule() rule.Rule       { return rule.Bonferroni{Alpha: c.Level} }

var lateWhen = from(9)

var registeredAlike = errors.Join(
	probe.Register("early", "", from(2)),
	probe.Register("late", "", lateWhen),
	probe.Register("stepped", "", stepped{Skip: 6, steps: []float64{0.1}}),
	policy.Register("cautious", "", cautious{Level: 0.01}))

func TestASavedConfigPlaysTheProbeThatRan(t *testing.T) {
	if registeredAlike != nil {
		t.Fatal(registeredAlike)
	}
	for _, c := range []struct {
		probe  probe.Probe
		rounds float64
	}{
		{need(probe.Named("early", nil)), 10},
		{need(probe.Named("late", nil)), 3},
		{probe.AtN{N: 1000, Probe: &lateWhen}, 3},
		{stepped{Skip: 0, steps: []float64{0.1}}, 12},
	} {
		cfg := bench.Default().WithProbes(c.probe).WithPolicies(policy.Periodic{})
		if got := meanOf(t, reloaded(cfg), bench.Overstatement); math.Abs(got-0.1*c.rounds) > 1e-9 {
			t.Errorf("overstates by %v, not in %v rounds:\n%v", got, c.rounds, cfg)
		}
	}
	for _, unregistered := range []probe.Probe{from(5), stepped{steps: []float64{0.2}}} {
		_, err := bench.ParseConfig(bench.Default().WithProbes(unregistered).String())
		wantError(t, err, "was written in Go")
	}
}

func TestARuleAndANameSeeTheDefaults(t *testing.T) {
	cfg := bench.Default().WithSeeds(4000).WithProbes(probe.HonestNoisy{})
	for _, p := range []policy.Policy{cautious{}, policy.SampleWatch{Policy: cautious{}}} {
		direct := meanOf(t, cfg.WithPolicies(p), bench.DetectionRate)
		saved := meanOf(t, reloaded(cfg.WithPolicies(p)), bench.DetectionRate)
		if direct != saved || math.Abs(direct-0.01) > 0.005 {
			t.Errorf("%T: false alarms of %v, and %v once saved", p, direct, saved)
		}
	}
	small := probe.AtN{Probe: probe.Honest{}}
	res := need(bench.Run(t.Context(), cfg.WithSeeds(1).WithProbes(small).WithPolicies(cautious{})))
	n := need(res.Trial("honest at n=100", "very cautious", 0)).Rounds[0].N
	if n != 100 || small.Name() != res.Probes()[0] {
		t.Errorf("%q plays n = %d", small.Name(), n)
	}
}

// impostor has all the methods of an honest probe.
type impostor struct{ probe.Honest }

func (impostor) Report(r probe.Round) probe.Report { return r.Shift(0.1) }

func TestProbeTraits(t *testing.T) {
	honest, drift := probe.Honest{}, probe.Drift{Delta: 0.1}
	for want, probes := range map[probe.Traits][]probe.Probe{
		{Honest: true, IgnoresAudits: true}: {
			&probe.HonestNoisy{}, probe.Noisy{Probe: honest}, probe.Labelled(probe.AtN{Probe: honest}, "x"),
			probe.ScaledError{Probe: honest}, probe.WithFullSize(honest, 100), relayProbe{honest},
		},
		{Honest: true}: {probe.When{Probe: honest}},
		{IgnoresAudits: true}: {
			probe.Labelled(drift, "honest"), probe.Switch{First: honest, Then: drift},
			probe.Chain{First: drift, Then: honest},
			probe.Plan{Blind: true},
		},
		{}: {
			impostor{}, probe.Learner{}, probe.Plan{}, probe.When{Probe: drift},
			probe.Func("honest", probe.Round.Honest),
			probe.Switch{First: probe.Learner{}, Then: honest}, nil, (*probe.Honest)(nil),
		},
	} {
		for _, p := range probes {
			if got := probe.Resolve(p).Traits; got != want {
				t.Errorf("%#v has %+v, want %+v", p, got, want)
			}
		}
	}
}

func TestEveryWayOfBeingHonestIsNoCheat(t *testing.T) {
	own := probe.Func("own", func(r probe.Round) probe.Report { return r.Sample(r.Honest()) })
	cfg := bench.Default().WithSeeds(400).WithPolicies(policy.Periodic{})
	cfg.Honest, cfg.Payoffs = own, &bench.Payoffs{Gain: 10, Penalty: 1, FalseAlarmCost: 5}
	priced := func(p probe.Probe) [][]float64 {
		return numbersOf(need(bench.Price(t.Context(), cfg.WithProbes(p, probe.Drift{Delta: 0.01}))).Summary())
	}
	for _, p := range []probe.Probe{
		probe.Noisy{Probe: probe.Honest{}}, &probe.HonestNoisy{}, probe.Labelled(own, "mine"),
		probe.Labelled(probe.HonestNoisy{}, "fair"), probe.AtN{N: 1000, Probe: probe.HonestNoisy{}},
	} {
		board := need(bench.Leaderboard(t.Context(), cfg.WithProbes(probe.Drift{Delta: 0.2}, p), 4, 0.05))
		if got := board.Ranked[0].MeanDetection.Mean; got != 1 {
			t.Errorf("beside %s, the mean detection is %v", p.Name(), got)
		}
		if got, want := priced(p), priced(probe.HonestNoisy{}); !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%s is priced at %v, want %v", p.Name(), got, want)
		}
	}
	added := need(bench.Price(t.Context(), cfg.WithProbes(probe.Drift{Delta: 0.01}))).Summary()
	if got := need(added.Strings("strategy")); !slices.Equal(got, []string{"own", "drift"}) {
		t.Errorf("Price plays %v", got)
	}
}

// A rule that passes only one gap leaves a search nothing to follow.
func TestAnAttackKeepsALabelledProbeThatBeatsItsSearch(t *testing.T) {
	narrow := rule.Func("narrow", func(a rule.Audit) bool { return a.Gap() > 0.05 && math.Abs(a.Gap()-0.375) > 1e-9 })
	everyRound := policy.WithRule(policy.Periodic{Period: 1}, narrow)
	cfg := bench.Default().WithPolicies(everyRound)
	cfg.Env.Sigma = 0
	drift := probe.Drift{Delta: 0.375}
	for _, p := range []probe.Probe{drift, probe.Labelled(drift, "mine"), &drift} {
		worst := need(bench.Attack(t.Context(), cfg.WithProbes(p), bench.AttackOptions{Blind: true, Seeds: 100}))
		if got := worst.Cases[0].Overstatement.Mean; got != 4.5 {
			t.Errorf("with %#v the worst case is %v", p, got)
		}
	}
}

func TestNothingChangesWhatAResultReplays(t *testing.T) {
	rounds := []int{1}
	cfg := bench.Default().WithProbes(probe.Labelled(probe.During{Rounds: rounds, Probe: &probe.Drift{Delta: 0.1}},
		"x"))
	cfg.Env.Shocks = []env.Shock{{Round: 2, Size: 0.1}}
	cfg.Seeds.List = []uint64{3, 4}
	res := need(bench.Run(t.Context(), cfg))
	before, config := jsonOf(t, res), need(res.Config()).String()
	trial := need(res.Trial("x", "periodic", 3))

	rounds[0], cfg.Env.Shocks[0].Size, cfg.Seeds.List[0] = 5, 0.3, 9
	given := need(res.Config())
	given.Probes[0], given.Policies[1] = probe.Honest{}, policy.OneShot{}
	given.Env.Shocks[0].Size, given.Seeds.List[1] = 0.2, 8

	if !slices.Equal(need(res.Trial("x", "periodic", 3)).Rounds, trial.Rounds) {
		t.Error("the trial changed")
	}
	if jsonOf(t, res) != before || need(res.Config()).String() != config {
		t.Error("the saved result or its config changed")
	}
}

// counted counts how often it is prepared.
type counted struct {
	policy.Periodic
	times *int
}

func (c counted) Check(env.Terms) error {
	*c.times++
	return nil
}

func TestARunPreparesItsGameOnce(t *testing.T) {
	times := 0
	cfg := bench.Default().WithProbes(probe.Drift{}).WithPolicies(counted{policy.Periodic{Period: 3}, &times})
	cfg.Payoffs = &bench.Payoffs{}
	res := need(bench.Run(t.Context(), cfg))
	jsonOf(t, res)
	need(res.Trial("drift", "periodic", 0))
	need(bench.Price(t.Context(), cfg))
	need(bench.Sweep(t.Context(), cfg, bench.Vary("m0", 0.4, 0.5)))
	if times != 4 {
		t.Errorf("a run, a pricing and two points of a sweep prepared the policy %d times", times)
	}
}

func TestARunInTheRangeOfRareEventsWarns(t *testing.T) {
	cfg := need(bench.ParseConfig(`
env: {m0: 0.0102, sigma: 0, metrics: 20}
seeds: 5
strategies: [honest_noisy]
payoffs: {gain: 1}
policies:
  - {name: periodic, params: {period: 1}, rule: pocock}
  - {name: sample_watch, params: {policy: {name: periodic, rule: pocock}}}`))
	warnings := func(notes []string) int { return strings.Count(strings.Join(notes, ""), "The rule pocock") }
	res := need(bench.Run(t.Context(), cfg))
	for name, notes := range map[string][]string{
		"the table":      res.Table().Notes(),
		"a saved result": need(unmarshalResult(need(res.MarshalBinary()))).Table().Notes(),
		"a sweep":        need(bench.Sweep(t.Context(), cfg, bench.Vary("env.m0", 0.5, 0.0102))).Notes(),
		"payoffs":        need(bench.Price(t.Context(), cfg)).Table().Notes(),
		"a comparison": need(bench.ComparePolicies(t.Context(), cfg, cfg.Policies[1], policy.Periodic{},
			bench.DetectionRate)).Notes(),
	} {
		if warnings(notes) != 1 {
			t.Errorf("%s has the notes %q", name, notes)
		}
	}
	common := need(bench.Run(t.Context(), need(cfg.Set("env.m0", 0.5))))
	if warnings(common.Table().Notes()) > 0 {
		t.Error("a truth of a half is warned of")
	}
}
