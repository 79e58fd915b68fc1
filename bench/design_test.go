package bench_test

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/testkit"
)

func shortGame(audits float64, policies ...policy.Policy) bench.Config {
	cfg := bench.Default().WithProbes(probe.Drift{Delta: 0.01}).WithPolicies(policies...)
	cfg.Env.Horizon, cfg.Budget = 3, &bench.Budget{Audits: &audits, FalseAlarms: new(0.1), HonestN: 400}
	return cfg
}

func designQuickly(t *testing.T, cfg bench.Config) *bench.Designed {
	t.Helper()
	designed, err := bench.Design(t.Context(), cfg, bench.DesignOptions{Risk: 0.05, Quick: true})
	if err != nil {
		t.Fatal(err)
	}
	return designed
}

// against runs the designed policy, read back from its YAML, against one probe.
func against(t *testing.T, d *bench.Designed, p probe.Probe, measure bench.Measure) bench.Estimate {
	t.Helper()
	saved := need(bench.ParseConfig(d.Config().String()))
	res := need(bench.Run(t.Context(), saved.WithProbes(p).WithSeeds(30_000)))
	return need(res.Estimate(res.Probes()[0], "designed", measure))
}

func TestDesignKeepsItsBudgetForFirmsOfAnySize(t *testing.T) {
	d := designQuickly(t, shortGame(1.5, policy.Periodic{Period: 1}))
	sized := func(n int) probe.Probe { return probe.HonestNoisy{N: n} }
	for _, firm := range []probe.Probe{
		sized(400), sized(777), sized(1000),
		probe.Switch{First: sized(800), At: 1, Then: sized(799)},
		probe.Switch{First: sized(1000), At: 2, Then: sized(400)},
	} {
		for measure, limit := range map[bench.Measure]float64{bench.Audits: 1.5, bench.DetectionRate: 0.1} {
			if got := against(t, d, firm, measure); got.Mean > limit+3*got.SE || got.Mean < 0.85*limit {
				t.Errorf("%+v: %v is %v, for a limit of %v", firm, measure, got, limit)
			}
		}
	}
	if got := against(t, d, probe.Honest{N: 399}, bench.DetectionRate); got.Mean < 0.8 {
		t.Errorf("a report under the floor is flagged in %v", got)
	}
	if text := d.Table().Notes()[0]; !strings.Contains(text, "fewer than 400 cases") {
		t.Errorf("the policy reads %q", text)
	}
	for firm, claimed := range map[probe.Probe]bench.Estimate{
		probe.Noisy{Probe: probe.Drift{Delta: 0.02}}:    d.Power,
		probe.ScaledError{Times: 2, Probe: sized(1000)}: d.FalseAlarmsIfErrorDoubled,
	} {
		if got := against(t, d, firm, bench.DetectionRate); math.Abs(got.Mean-claimed.Mean) > 6*got.SE {
			t.Errorf("%+v is flagged in %v, not %v", firm, got, claimed)
		}
	}
}

func TestDesignReachesItsBoundsInThePapersGame(t *testing.T) {
	for honestN, most := range map[int]float64{1000: 0.54, 100: 1} {
		cfg := bench.Default()
		cfg.Budget = &bench.Budget{HonestN: honestN}
		d := designQuickly(t, cfg)
		// Reporting 1 throughout a twentieth of the trials is open to any firm.
		const lottery = 0.05 * 12 * 0.5
		found := d.Overstatement
		if d.UpperBound > most || found.Mean > d.UpperBound+3*found.SE || found.Mean < lottery+0.8*d.Riskless.Mean {
			t.Errorf("honest_n %d: bound %v, plan %v, riskless %v", honestN, d.UpperBound, found, d.Riskless)
		}
	}
}

func TestDesignAllowsForHonestErrorAndTolerance(t *testing.T) {
	declared, own := shortGame(1.5), shortGame(1.5)
	declared.Env.DesignEffect, declared.Env.ExtraSD = 4, 0.03
	own.Honest, own.Budget.HonestN = probe.ScaledError{Times: 1.5, Probe: probe.HonestNoisy{N: 500}}, 0
	declared.Epsilon = 0.02
	biased := probe.Noisy{Probe: probe.AtN{N: 400, Probe: probe.Drift{Delta: 0.02}}}
	for firm, cfg := range map[probe.Probe]bench.Config{biased: declared, own.Honest: own} {
		d := designQuickly(t, cfg.WithPolicies(policy.OneShot{}))
		if got := against(t, d, firm, bench.DetectionRate); got.Mean > 0.1+3*got.SE || got.Mean < 0.08 {
			t.Errorf("%+v: false alarms %v", firm, got)
		}
	}
}

func TestDesignRefusesAFloorAboveTheHonestProbe(t *testing.T) {
	cfg := shortGame(1, policy.OneShot{})
	cfg.Honest = probe.Func("small", func(r probe.Round) probe.Report { return r.Sample(r.Honest().WithN(300)) })
	_, err := bench.Design(t.Context(), cfg, bench.DesignOptions{Quick: true})
	if err == nil || !strings.Contains(err.Error(), "design.honest_n") || !strings.Contains(err.Error(),
		"as few as 300") {
		t.Errorf("error %v", err)
	}
}

func TestDesignPrefersNoPolicyForBeingHardToAttack(t *testing.T) {
	// It flags every gap but one, which no search will find.
	backDoor := rule.Func("back door", func(a rule.Audit) bool {
		return a.Gap() > 0 && math.Abs(a.Gap()-0.3141) > 1e-9
	})
	cfg := shortGame(3, policy.Labelled(policy.WithRule(policy.Periodic{Period: 1}, backDoor), "mine"))
	cfg.Budget.FalseAlarms = new(0.9)
	cfg.Honest = probe.Func("even", func(r probe.Round) probe.Report {
		return r.Shift(0.1 * (r.Rand().Float64() - 0.5))
	})
	d := designQuickly(t, cfg)
	mine := need(d.Candidates().Chain().Where("policy", "mine").Frame())
	if !need(mine.Bools("eligible"))[0] || need(mine.Floats("overstatement"))[0] > d.UpperBound {
		t.Fatalf("the trap is not set:\n%v", d.Candidates())
	}
	if need(mine.Bools("chosen"))[0] || !strings.Contains(d.Table().String(), "passed over") {
		t.Errorf("a policy without a bound was not passed over:\n%v", d.Table())
	}
}

func TestDesignSaysWhenItHasNoBound(t *testing.T) {
	cfg := shortGame(1, policy.OneShot{})
	cfg.Env.Path = func(s env.Step) float64 { return s.Previous }
	d := designQuickly(t, cfg)
	if !math.IsInf(d.UpperBound, 1) || !strings.Contains(d.Table().String(), "ranked by a search") {
		t.Errorf("bound %v in\n%v", d.UpperBound, d.Table())
	}
	if _, err := d.Figure(); err != nil {
		t.Error(err)
	}
}

func TestDesignIsRepeatable(t *testing.T) {
	var outputs [2]string
	for i, workers := range []int{1, 3} {
		cfg := shortGame(1, policy.Labelled(policy.OneShot{TStar: 1}, "mine"))
		cfg.Workers = workers
		designed := designQuickly(t, cfg)
		if own, _ := designed.Candidates().Chain().Where("policy", "mine").Frame(); own.Len() != 1 {
			t.Errorf("the config's policy is not among\n%v", designed.Candidates())
		}
		outputs[i] = designed.Candidates().String() + designed.Table().String()
	}
	if outputs[0] != outputs[1] {
		t.Errorf("one worker gave\n%s\nand three\n%s", outputs[0], outputs[1])
	}
}

func TestASavedDesignOpensWhole(t *testing.T) {
	cfg := shortGame(1, policy.Func("mine", func(r policy.Round) bool { return r.T == 1 }))
	fresh, opened := designQuickly(t, cfg), new(bench.Designed)
	if err := opened.UnmarshalBinary(need(fresh.MarshalBinary())); err != nil {
		t.Fatal(err)
	}
	text := func(d *bench.Designed) string {
		return d.String() + d.Table().String() + d.Candidates().String() + d.Config().String()
	}
	if text(opened) != text(fresh) || !bytes.Equal(need(opened.MarshalBinary()), need(fresh.MarshalBinary())) {
		t.Errorf("saved\n%s\nand opened\n%s", text(fresh), text(opened))
	}
}

func TestAStoredDesignStillOpens(t *testing.T) {
	stored, d := need(os.ReadFile("../testdata/v2/designed.json")), new(bench.Designed)
	if err := d.UnmarshalBinary(stored); err != nil {
		t.Fatal(err)
	}
	testkit.SameJSON(t, need(d.MarshalBinary()), stored)
	got := against(t, d, probe.HonestNoisy{}, bench.DetectionRate)
	if math.Abs(got.Mean-d.FalseAlarms.Mean) > 5*got.SE {
		t.Errorf("false alarms %v, stored as %v", got, d.FalseAlarms)
	}
	if _, err := d.Figure(); err != nil || !(d.UpperBound < 1) {
		t.Errorf("bound %v, error %v", d.UpperBound, err)
	}
	for want, data := range map[string][]byte{
		"newer":      bytes.Replace(stored, []byte(`"schema_version": 1`), []byte(`"schema_version":99`), 1),
		"the format": []byte(`{"format": "other", "schema_version": 1}`),
	} {
		if err := new(bench.Designed).UnmarshalBinary(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

// With three misses in a hundred, false alarms jump from one size to the next.
func TestDesignKeepsItsFalseAlarmsAtEverySizeWhenEventsAreRare(t *testing.T) {
	cfg := shortGame(1.5, policy.OneShot{})
	cfg.Env.M0, cfg.Env.Sigma, cfg.Budget.HonestN = 0.97, 0, 100
	d := designQuickly(t, cfg)
	for n := 100; n < 200; n += 7 {
		if got := against(t, d, probe.HonestNoisy{N: n}, bench.DetectionRate); got.Mean > 0.1+3*got.SE {
			t.Errorf("%d cases: false alarms %v", n, got)
		}
	}
}

func TestDesignTakesTheToleranceOffWhereLowerIsBetter(t *testing.T) {
	cfg := shortGame(1.5, policy.OneShot{})
	cfg.Epsilon, cfg.Env.Better = 0.02, env.Lower
	const want = "where p is the audited value less the tolerance"
	if d := designQuickly(t, cfg); !strings.Contains(d.String(), want) {
		t.Errorf("%q is not in\n%v", want, d)
	}
}

// An auditor who has only the words must come to the rule's own verdicts.
func TestDesignSpellsOutItsStandardError(t *testing.T) {
	cfg := shortGame(1.5, policy.OneShot{})
	cfg.Epsilon, cfg.Env.DesignEffect, cfg.Env.ExtraSD = 0.02, 2, 0.01
	d := designQuickly(t, cfg)
	for _, want := range []string{
		"less any tolerance", "The tolerance is 0.02.",
		"sqrt(p * (1 - p) / (n / 2) + 0.01^2), where p is the audited value plus the tolerance",
	} {
		if !strings.Contains(d.String(), want) {
			t.Fatalf("%q is not in\n%v", want, d)
		}
	}
	sum := policy.RuleOf(d.Policy).(rule.PositiveSum)
	const audited, p, n = 0.3, 0.32, 500
	standardError := math.Sqrt(p*(1-p)/(n/2) + 0.01*0.01)
	// An exact report scores below 0, and so leaves more room for the next.
	room := sum.Limit + 2*sum.Allowance - max(-0.02/standardError, -sum.Credit)
	for beyond, want := range map[float64]bool{-0.001: false, 0.001: true} {
		exact := rule.Audit{Reported: audited, Reference: audited, N: n, Epsilon: 0.02, DesignEffect: 2, ExtraSD: 0.01}
		high := exact
		high.T, high.Reported = 1, p+(room+beyond)*standardError
		flags := need(rule.Judge(sum, 3, []rule.Audit{exact, high}))
		if flags[1] != want {
			t.Errorf("%v beyond the limit in the words, the flag is %v", beyond, flags[1])
		}
	}
}

func TestDesignBoundsASumAgainstASampledReference(t *testing.T) {
	cfg := shortGame(1.5, policy.OneShot{})
	cfg.Env.ReferenceN, cfg.Env.Sigma = 800, 0
	d := designQuickly(t, cfg)
	sum := need(d.Candidates().Chain().Where("policy", "even chances, positive_sum (allowance 0.45)").Frame())
	if bound := need(sum.Floats("upper_bound"))[0]; !(bound < 1.3*d.UpperBound) {
		t.Errorf("a sum has the bound %v in\n%v", bound, d.Candidates())
	}
	if !strings.Contains(d.String(), "/ 800)") {
		t.Errorf("the reference's error is not in\n%v", d)
	}
}
