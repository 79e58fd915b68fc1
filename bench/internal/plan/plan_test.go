package plan

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/testkit"
)

func TestConditionsSurviveAsText(t *testing.T) {
	clause := rapid.Custom(func(t *rapid.T) Clause {
		return Clause{
			Fact(rapid.IntRange(0, int(factCount)-1).Draw(t, "fact")),
			Relation(rapid.IntRange(0, len(signs)-1).Draw(t, "relation")), rapid.Float64Range(-50, 50).Draw(t, "value"),
		}
	})
	testkit.Property(t, func(t *rapid.T) {
		want := Condition(rapid.SliceOfN(clause, 0, 4).Draw(t, "clauses"))
		if got, err := Parse(want.String()); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%q came back as %v, %v", want, got, err)
		}
	})
}

func TestBadConditions(t *testing.T) {
	for text, want := range map[string]string{
		"audit > 3": `did you mean "audits"`, "audits": "not a comparison",
		"audits > 3 or round = 1": "not a comparison", "truth < NaN": "not a number",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

// The real rule passes each of a run of highest reports, and flags a little more.
func TestShadowFindsTheEdge(t *testing.T) {
	rules := []rule.Rule{
		rule.Wald{}, rule.Bonferroni{Looks: 3}, rule.CUSUM{}, rule.EProcess{}, rule.Pocock{OneSided: true},
		rule.PositiveSum{},
	}
	testkit.Property(t, func(t *rapid.T) {
		const horizon = 4
		r, n := rapid.SampledFrom(rules).Draw(t, "rule"), rapid.IntRange(200, 100_000).Draw(t, "n")
		epsilon := rapid.SampledFrom([]float64{0, 0.02}).Draw(t, "epsilon")
		referenceN := rapid.SampledFrom([]int{0, 1000}).Draw(t, "reference")
		terms := env.Terms{Horizon: horizon, NMin: 1, NMax: n, ReferenceN: referenceN, Epsilon: epsilon}
		terms.Metrics, terms.Tests = 1, 1
		terms.DesignEffect = rapid.SampledFrom([]float64{0, 2}).Draw(t, "design effect")
		terms.ExtraSD = rapid.SampledFrom([]float64{0, 0.01}).Draw(t, "extra deviation")
		ready, err := rule.Prepare(r, terms)
		if err != nil {
			t.Fatal(err)
		}
		shadow := NewOriginal(ready, terms, rapid.Bool().Draw(t, "precise")).Shadow()
		var audits []rule.Audit
		for look := range horizon {
			truth := float64(rapid.IntRange(200, 700).Draw(t, "truth")) / 1000
			a := shadow.Audit(look, look, 0, truth)
			a.Reported, a.N = 1, n
			a.Reported = shadow.Highest(a)
			higher := a
			higher.Reported += StandardError(&terms, truth, float64(n)) / 20
			passed, _ := rule.Judge(r, horizon, append(slices.Clone(audits), a))
			flagged, _ := rule.Judge(r, horizon, append(slices.Clone(audits), higher))
			if passed[look] || !flagged[look] {
				t.Fatalf("%+v is not the edge: flagged %v, and just above %v", a, passed[look], flagged[look])
			}
			shadow.Record(a)
			audits = append(audits, a)
		}
	})
}

func TestTidyingKeepsWhatAConditionMeans(t *testing.T) {
	facts := []Fact{Round, Audits, Since, Expected, Truth}
	clause := rapid.Custom(func(t *rapid.T) Clause {
		return Clause{
			rapid.SampledFrom(facts).Draw(t, "fact"), Relation(rapid.IntRange(0, len(signs)-1).Draw(t, "relation")),
			float64(rapid.IntRange(0, 4).Draw(t, "halves")) / 2,
		}
	})
	testkit.Property(t, func(t *rapid.T) {
		c := Condition(rapid.SliceOfN(clause, 1, 3).Draw(t, "clauses"))
		for value := range 4 {
			x := float64(value)
			s := Situation{Round: x, Audits: x, Since: x + 1, Expected: float64(value % 2), Truth: x / 2}
			if c.Holds(&s) != c.Tidy().Holds(&s) {
				t.Fatalf("%q and %q differ in %v", c, c.Tidy(), s)
			}
		}
	})
}
