package bench_test

import (
	"reflect"
	"testing"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// Go cannot embed a type parameter, so each part that has a Prepare is written out.
type (
	myWald          struct{ rule.Wald }
	myBonferroni    struct{ rule.Bonferroni }
	myWilson        struct{ rule.Wilson }
	myExact         struct{ rule.Exact }
	myOBrienFleming struct{ rule.OBrienFleming }
	myPocock        struct{ rule.Pocock }
	myCUSUM         struct{ rule.CUSUM }
	myPositiveSum   struct{ rule.PositiveSum }
	myBayes         struct{ rule.Bayes }
	myEProcess      struct{ *rule.EProcess }

	mySequential  struct{ policy.Sequential }
	mySampleWatch struct{ policy.SampleWatch }

	myNoisy       struct{ probe.Noisy }
	myAtN         struct{ probe.AtN }
	myChain       struct{ probe.Chain }
	myScaledError struct{ probe.ScaledError }
	myWatchful    struct{ probe.Watchful }
	myLiesLow     struct{ probe.LiesLow }
	myDecoys      struct{ probe.Decoys }
	myDuring      struct{ probe.During }
	mySwitch      struct{ probe.Switch }
	myOnMetrics   struct{ probe.OnMetrics }
	myRotating    struct{ probe.Rotating }
	myPlan        struct{ probe.Plan }
	myLearner     struct{ probe.Learner }
)

func (myWald) Flag(rule.Audit) bool          { return false }
func (myBonferroni) Flag(rule.Audit) bool    { return false }
func (myWilson) Flag(rule.Audit) bool        { return false }
func (myExact) Flag(rule.Audit) bool         { return false }
func (myOBrienFleming) Flag(rule.Audit) bool { return false }
func (myPocock) Flag(rule.Audit) bool        { return false }
func (*myCUSUM) Flag(rule.Audit) bool        { return false }
func (myPositiveSum) Flag(rule.Audit) bool   { return false }
func (myBayes) Flag(rule.Audit) bool         { return false }
func (myEProcess) Flag(rule.Audit) bool      { return false }

func (mySequential) Audit(policy.Round) bool  { return false }
func (mySampleWatch) Audit(policy.Round) bool { return false }

func (myNoisy) Report(r probe.Round) probe.Report       { return r.Honest() }
func (myAtN) Report(r probe.Round) probe.Report         { return r.Honest() }
func (myChain) Report(r probe.Round) probe.Report       { return r.Honest() }
func (myScaledError) Report(r probe.Round) probe.Report { return r.Honest() }
func (myWatchful) Report(r probe.Round) probe.Report    { return r.Honest() }
func (myLiesLow) Report(r probe.Round) probe.Report     { return r.Honest() }
func (myDecoys) Report(r probe.Round) probe.Report      { return r.Honest() }
func (myDuring) Report(r probe.Round) probe.Report      { return r.Honest() }
func (mySwitch) Report(r probe.Round) probe.Report      { return r.Honest() }
func (myOnMetrics) Report(r probe.Round) probe.Report   { return r.Honest() }
func (myRotating) Report(r probe.Round) probe.Report    { return r.Honest() }
func (myPlan) Report(r probe.Round) probe.Report        { return r.Honest() }
func (myLearner) Report(r probe.Round) probe.Report     { return r.Honest() }

// deeper inherits an override, and has none of its own.
type deeper struct{ myWald }

func ruleNamed[R rule.Rule](name string) R { return need(rule.Named(name, nil)).(R) }

func TestAUsersMethodWinsOverThePartThatItEmbeds(t *testing.T) {
	drift := probe.Drift{Delta: 0.1}
	cfg := bench.Default().WithProbes(drift).WithPolicies(policy.Periodic{})
	embedded := map[string]bool{}
	wantZero := func(part interface{ Name() string }, cfg bench.Config, m bench.Measure) {
		embedded[reflect.Indirect(reflect.ValueOf(part)).Type().Field(0).Name] = true
		if got := meanOf(t, cfg, m); got != 0 {
			t.Errorf("%T: %v is %v", part, m, got)
		}
	}
	wald := myWald{ruleNamed[rule.Wald]("wald")}
	for _, r := range []rule.Rule{
		wald, &wald, deeper{wald}, myWald{}, myBonferroni{}, myWilson{}, myExact{},
		myOBrienFleming{ruleNamed[rule.OBrienFleming]("obrien_fleming")}, myPocock{ruleNamed[rule.Pocock]("pocock")},
		&myCUSUM{}, myPositiveSum{}, myBayes{}, myEProcess{&rule.EProcess{Alpha: 0.05}},
	} {
		wantZero(r, cfg.WithPolicies(policy.WithRule(policy.Periodic{}, r)), bench.DetectionRate)
	}
	for _, p := range []policy.Policy{
		mySequential{need(policy.Named("sequential", nil)).(policy.Sequential)},
		mySampleWatch{policy.SampleWatch{Share: 0.5, Period: 3}},
	} {
		wantZero(p, cfg.WithPolicies(p), bench.Audits)
	}
	for _, p := range []probe.Probe{
		myNoisy{probe.Noisy{Probe: drift}}, myAtN{probe.AtN{N: 100, Probe: drift}},
		myChain{probe.Chain{First: drift, Then: drift}}, myScaledError{probe.ScaledError{Times: 2, Probe: drift}},
		myWatchful{probe.Watchful{Threshold: 0.5, Probe: drift}}, myLiesLow{probe.LiesLow{Rounds: 2, Probe: drift}},
		myDecoys{probe.Decoys{Share: 0.5, Decoy: drift, Partner: drift}},
		myDuring{probe.During{Rounds: []int{1}, Probe: drift}}, mySwitch{probe.Switch{First: drift, At: 1, Then: drift}},
		myOnMetrics{probe.OnMetrics{Metrics: []int{0}, Probe: drift}}, myRotating{probe.Rotating{Every: 1, Probe: drift}},
		myPlan{probe.Plan{Moves: []probe.Move{{Dare: true}}}}, myLearner{},
	} {
		wantZero(p, cfg.WithProbes(p), bench.Overstatement)
	}
	wantCovered(t, embedded, builtIn[rule.Rule]())
	wantCovered(t, embedded, builtIn[policy.Policy]())
	wantCovered(t, embedded, builtIn[probe.Probe]())
}

func wantCovered[T any](t *testing.T, embedded map[string]bool, parts []T) {
	t.Helper()
	for _, part := range parts {
		_, prepares := any(part).(interface{ Prepare(env.Terms) (T, error) })
		if prepares && !embedded[reflect.TypeOf(part).Name()] {
			t.Errorf("%T has a Prepare; embed it above", part)
		}
	}
}

type passingOn struct{ rule.Wald }

func (p passingOn) Flag(a rule.Audit) bool { return p.Wald.Flag(a) }

type renamed struct{ rule.CUSUM }

func (renamed) Name() string { return "renamed" }

func TestAnEmbeddedPartIsStillPrepared(t *testing.T) {
	cfg := bench.Default().WithSeeds(300).WithProbes(probe.HonestNoisy{})
	cfg.Env.Metrics = make([]env.Metric, 5)
	detection := func(r rule.Rule) float64 {
		return meanOf(t, cfg.WithPolicies(policy.WithRule(policy.Periodic{}, r)), bench.DetectionRate)
	}
	cusum := rule.CUSUM{K: 0.5, H: 1}
	for _, pair := range [][2]rule.Rule{{passingOn{rule.Wald{Z: 1.96}}, rule.Wald{Z: 1.96}}, {renamed{cusum}, cusum}} {
		if got, want := detection(pair[0]), detection(pair[1]); got != want || want == 0 {
			t.Errorf("%T flags %v, and the rule that it embeds %v", pair[0], got, want)
		}
	}
}

type callsUnprepared struct{ rule.CUSUM }

func (c callsUnprepared) Flag(a rule.Audit) bool { return c.CUSUM.Flag(a) }

func TestCallingAPartThatCannotBePreparedInPlaceSaysWhatToWrite(t *testing.T) {
	_, err := bench.Run(t.Context(), bench.Default().WithPolicies(policy.WithRule(policy.Periodic{}, callsUnprepared{})))
	wantError(t, err, "Prepare(env.Terms) (rule.Rule, error)")
}
