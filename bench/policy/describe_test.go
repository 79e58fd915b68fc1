package policy_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

func ExampleDescribe() {
	spot := policy.SpotCheck{Rate: 0.25, Opening: []float64{0.8}, Closing: []float64{0.2, 0.1}, NFloor: 500}
	fmt.Println(strings.ReplaceAll(policy.Describe(spot), ". ", ".\n"))
	// Output:
	// Audit the first round with chance 0.8, the last 2 rounds with chances 0.2 and 0.1, and each other round with chance 0.25.
	// Make a new draw for each round.
	// Flag an audited report that rests on fewer than 500 cases.
	// Do not tell the firm beforehand which rounds are audited.
	// Flag when the positive scores of all audits so far add up to more than 2.22, plus 0.45 for each audit.
	// An audit's score is the report less the audited value, less any tolerance, in standard errors.
	// Understating earns no credit, and is not flagged.
}

func TestEveryBuiltInPartHasSentencesOfItsOwn(t *testing.T) {
	texts := map[string]string{}
	for _, entry := range param.CatalogOf[policy.Policy]().Entries() {
		texts[entry.Name] = policy.Describe(entry.Defaults.(policy.Policy))
	}
	for _, entry := range param.CatalogOf[rule.Rule]().Entries() {
		texts[entry.Name] = rule.Describe(entry.Defaults.(rule.Rule))
	}
	for name, text := range texts {
		t.Log(text)
		unnamed := !strings.Contains(text, "by the policy") && !strings.Contains(text, "by the rule")
		if !unnamed || strings.Contains(text, "%!") || !strings.HasSuffix(text, ".") {
			t.Errorf("%s: %s", name, text)
		}
	}
}

type everyOther struct {
	From int `param:"from"`
}

func (everyOther) Name() string                { return "every_other" }
func (e everyOther) Audit(r policy.Round) bool { return r.T >= e.From && r.T%2 == 0 }

type embedding struct{ policy.Periodic }

type worded struct{ everyOther }

func (worded) Describe() string { return "Audit the even rounds." }

func TestSentencesFollowSettingsAndWrappers(t *testing.T) {
	never := rule.Func("never", func(rule.Audit) bool { return false })
	pooled := rule.Pocock{Alpha: 0.07, Looks: 3, OneSided: true}
	for want, p := range map[string]policy.Policy{
		"rounds 2, 5 and so on":                policy.Periodic{},
		"rounds 0, 4 and so on":                policy.Labelled(policy.Periodic{Period: 4, Phase: new(0)}, "mine"),
		"Tell the firm beforehand":             policy.Stratified{},
		"Do not tell the firm":                 policy.Private(policy.Stratified{}),
		"more than 1.96 standard errors":       policy.OneShot{},
		"at most 1% of honest firms":           policy.Sequential{Alpha: 0.01},
		"too high for a false-alarm rate of 7": policy.WithRule(policy.OneShot{}, pooled),
		`Flag by the rule "never".`:            policy.WithRule(policy.OneShot{}, never),
		`"every_other", with the settings {fr`: everyOther{From: 2},
		"Audit the even rounds. Flag a report": policy.SampleWatch{Policy: policy.Labelled(worded{}, "mine")},
		`Audit by the policy "periodic".`:      embedding{},
		"No policy is given.":                  policy.Private(nil),
	} {
		if got := policy.Describe(p); !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

type watch struct{ everyOther }

func (watch) Name() string { return "overstatement watch" }

type watchInWords struct{ everyOther }

func (watchInWords) Describe() string { return "Audit when a report looks too high." }

func TestOnlyOurOwnWordsTurnWhereLowerIsBetter(t *testing.T) {
	ruled := func(r rule.Rule) policy.Policy { return policy.WithRule(policy.OneShot{}, r) }
	never := func(rule.Audit) bool { return false }
	for want, p := range map[string]policy.Policy{
		`Audit by the policy "overstatement watch"`: watch{},
		`Flag by the rule "overstatement watch"`:    ruled(rule.Func("overstatement watch", never)),
		"Audit when a report looks too high.":       watchInWords{},
		"After an understatement with a score":      policy.SampleWatch{Policy: policy.Sequential{}},
		"a like sum for overstatement":              ruled(rule.CUSUM{}),
		"the audited value less the report":         ruled(rule.CUSUM{}),
		"understated, stale, overstated or erratic": ruled(rule.EProcess{}),
		"Overstating earns no credit":               ruled(rule.PositiveSum{}),
		"as -1, and overstating is not flagged":     ruled(rule.PositiveSum{Credit: 1}),
		"the total is too low for":                  ruled(rule.Pocock{OneSided: true}),
	} {
		if got := policy.DescribeFor(p, env.Lower); !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}
