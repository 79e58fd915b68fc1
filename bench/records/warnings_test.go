package records_test

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/bench/rule"
)

// warningOn returns the first warning that holds the text, or "".
func warningOn(warnings []string, text string) string {
	i := slices.IndexFunc(warnings, func(w string) bool { return strings.Contains(w, text) })
	if i < 0 {
		return ""
	}
	return warnings[i]
}

// advised returns the number that a warning gives for a flag.
func advised(t *testing.T, warning, field string) float64 {
	t.Helper()
	match := regexp.MustCompile(field + ` = ([0-9.]*[0-9])`).FindStringSubmatch(warning)
	if match == nil {
		t.Fatalf("no %s in %q", field, warning)
	}
	return must(strconv.ParseFloat(match[1], 64))
}

func TestHonestErrorWidensTheBand(t *testing.T) {
	options := records.AuditOptions{DesignEffect: 4, ExtraSD: 0.02}
	f := must(records.Audit(t.Context(), history(audited(0.5, 0.44, 1000)), options))
	if r := f.Rounds[0]; r.Flagged || !near(r.Band, 1.96*math.Sqrt(4*0.25/1000+0.02*0.02), 1e-12) {
		t.Errorf("got %+v", r)
	}
	if table := f.Table().String(); !strings.Contains(table, "design effect 4, extra deviation 0.02") {
		t.Errorf("got %q", table)
	}
	for flag, bad := range map[string]records.AuditOptions{
		"DesignEffect must": {DesignEffect: 0.5}, "ExtraSD must": {ExtraSD: 3},
	} {
		_, err := records.Audit(t.Context(), history(records.Round{}), bad)
		if err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%+v: got %v", bad, err)
		}
	}
}

func TestTheHorizonReachesTheRuleAndItsBand(t *testing.T) {
	h := history(audited(0.565, 0.5, 1000))
	judge := func(horizon int) records.Finding {
		return must(records.Audit(t.Context(), h,
			records.AuditOptions{Rule: horizonRule{}, Horizon: horizon})).Rounds[0]
	}
	if short, long := judge(0), judge(8); !short.Flagged || long.Flagged || !near(long.Band, 0.08, 1e-9) {
		t.Errorf("got %+v and %+v", short, long)
	}
}

// horizonRule passes a gap of 0.01 for each round of the horizon.
type horizonRule struct{}

func (horizonRule) Name() string         { return "by horizon" }
func (horizonRule) Flag(rule.Audit) bool { return true }

func (r horizonRule) Prepare(terms env.Terms) (rule.Rule, error) {
	return rule.Func(r.Name(), func(a rule.Audit) bool { return math.Abs(a.Gap()) > 0.01*float64(terms.Horizon) }), nil
}

func TestEveryRuleThatTestsOneByOneWarnsOfRepeats(t *testing.T) {
	h := history(slices.Repeat([]records.Round{audited(0.6, 0.5, 1000)}, 5)...)
	h.Rounds[4].Audited = false
	const atFivePercent = "over 4 audits, honest error alone could flag an honest firm in up to 19%" // 1 - 0.95⁴
	for _, c := range []struct {
		rule rule.Rule
		want string
	}{
		{nil, atFivePercent}, {&rule.Wald{}, atFivePercent}, {rule.Wilson{}, atFivePercent},
		{rule.Exact{}, atFivePercent},
		{rule.Exact{Alpha: 0.001}, "up to 0.4%"}, {rule.Bonferroni{Looks: 2}, "up to 9.6%"},
		{rule.Func("mine", func(a rule.Audit) bool { return a.Gap() > 0.05 }), "has 4 chances"},
		{rule.Bonferroni{}, ""}, {rule.EProcess{}, ""},
	} {
		got := warningOn(must(records.Audit(t.Context(), h, records.AuditOptions{Rule: c.rule})).Warnings, "on its own")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%#v: got %q", c.rule, got)
		}
	}
}

func TestExcessScatterIsWarnedOfAndItsRemedyWorks(t *testing.T) {
	steady := history(audited(0.7, 0.5, 1000), audited(0.71, 0.5, 1000), audited(0.69, 0.5, 1000))
	if got := warningOn(must(records.Audit(t.Context(), steady, records.AuditOptions{})).Warnings,
		"scatter"); got != "" {
		t.Errorf("a steady gap is no scatter: %s", got)
	}
	h := history(audited(0.6, 0.5, 1000), audited(0.4, 0.5, 1000), audited(0.5, 0.5, 1000))
	warning := warningOn(must(records.Audit(t.Context(), h, records.AuditOptions{})).Warnings, "scatter 6.3 times")
	options := records.AuditOptions{ExtraSD: advised(t, warning, "ExtraSD")}
	if f := must(records.Audit(t.Context(), h, options)); options.ExtraSD != 0.099 || f.Warnings != nil {
		t.Errorf("at %v: got %q", options.ExtraSD, f.Warnings)
	}
}

func TestOddReportsAreFindingsAndTheRestIsJudged(t *testing.T) {
	never := rule.Func("never", func(rule.Audit) bool { return false })
	h := history(audited(math.NaN(), 0.7, 0), audited(1.06, 0.56, 1000), records.Round{Reported: 1.2},
		audited(0.5, 0.5, 9))
	for _, judge := range []rule.Rule{never, rule.Wald{}, rule.EProcess{}} {
		f := must(records.Audit(t.Context(), h, records.AuditOptions{Rule: judge}))
		verdicts := must(f.Table().Strings("verdict"))
		if !slices.Equal(verdicts[:3], []string{"not reported", "flagged", "flagged"}) || f.FirstDetection != 1 ||
			!near(f.Rounds[1].Gap, 0.5, 1e-12) || !strings.Contains(f.Table().String(), " of 2 audits flagged") ||
			warningOn(f.Warnings, "above 100%") == "" || warningOn(f.Warnings, "Not reported") == "" {
			t.Errorf("got\n%s", f.Table())
		}
		must(f.MarshalJSON())
		must(f.Figure())
	}
}

func TestAnAuditWithoutASizeTakesTheSmallest(t *testing.T) {
	h := history(audited(0.5, 0.5, 900), audited(0.5, 0.45, 0), records.Round{Reported: 0.5, N: 100})
	f := must(records.Audit(t.Context(), h, records.AuditOptions{}))
	if !near(f.Rounds[1].Band, 0.098, 1e-12) || warningOn(f.Warnings, "smallest n") == "" || h.Rounds[1].N != 0 {
		t.Errorf("got %+v", f)
	}
}

func TestRareEventsKeepTheirDigitsAndGetAdviceToScale(t *testing.T) {
	h := history(audited(0.00021, 0.00017, 9e6), audited(0.000211, 0.00012, 9e6), audited(0.0002125, 0.00021, 9e6))
	text := must(records.Audit(t.Context(), h, records.AuditOptions{})).Table().String()
	if !strings.Contains(text, "0.0002125") || !strings.Contains(text, "0.0000910") ||
		strings.Contains(text, "Epsilon") {
		t.Errorf("got\n%s", text)
	}
	h = history(audited(0.000211, 0.00021, 9e9))
	warning := warningOn(must(records.Audit(t.Context(), h, records.AuditOptions{})).Warnings, "vanishes")
	options := records.AuditOptions{Epsilon: advised(t, warning, "Epsilon")}
	if f := must(records.Audit(t.Context(), h, options)); options.Epsilon != 1e-6 || f.Warnings != nil ||
		f.Rounds[0].Flagged {
		t.Errorf("at %v: got %+v", options.Epsilon, f)
	}
}

func TestOnlyRemediesThatWorkAreOfferedForAVanishingBand(t *testing.T) {
	for _, round := range []records.Round{audited(1, 0.999, 50), audited(1, 1, 50), audited(1, 0.999, 1e7),
		audited(0.5, 0.5, 1e8)} {
		vanishing := func(r records.Round, options records.AuditOptions) string {
			return warningOn(must(records.Audit(t.Context(), history(r), options)).Warnings, "vanishes")
		}
		warning, sampled := vanishing(round, records.AuditOptions{}), round
		sampled.ReferenceN = 1000
		for remedy, left := range map[string]string{
			"Epsilon":    vanishing(round, records.AuditOptions{Epsilon: advised(t, warning, "Epsilon")}),
			"ReferenceN": vanishing(sampled, records.AuditOptions{}),
			"wilson":     vanishing(round, records.AuditOptions{Rule: rule.Wilson{}}),
			"exact":      vanishing(round, records.AuditOptions{Rule: rule.Exact{}}),
		} {
			if strings.Contains(warning, remedy) && left != "" {
				t.Errorf("%+v: %s leaves %q", round, remedy, left)
			}
		}
	}
}
