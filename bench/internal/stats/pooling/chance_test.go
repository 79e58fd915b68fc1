package pooling

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench/internal/stats/honest"
	"github.com/auditgame/auditgame/internal/testkit"
)

func TestChanceNeverRisesWithAReport(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		oneOf := func(label string, values ...float64) float64 { return rapid.SampledFrom(values).Draw(t, label) }
		m := Model{
			DesignEffect: 1, Epsilon: oneOf("epsilon", 0, 0.01), ExtraSD: oneOf("extra", 0, 0.03), Doubt: oneOf("doubt", 0, 2e-4),
			LastingSD: oneOf("lasting", 0, 0.02), LastingDoubt: oneOf("lasting doubt", 0, 3e-4), Tails: oneOf("tails", 0, 3, 10),
		}
		audits := make([]honest.Audit, rapid.IntRange(1, 8).Draw(t, "audits"))
		for i := range audits {
			a := &audits[i]
			a.N, a.Reference = int(oneOf("n", 50, 1000, 20000)), oneOf("reference", 0.02, 0.5, 0.9)
			a.Reported = max(a.Reference+oneOf("gap", -0.5, -0.02, 0, 0.03, 0.05, 0.1), 0)
		}
		for range 50 {
			before := m.Chance(audits)
			audits[rapid.IntRange(0, len(audits)-1).Draw(t, "place")].Reported += oneOf("step", 0.002, 0.02, 0.3)
			if after := m.Chance(audits); before < 0.5 && after > before*(1+1e-6) {
				t.Fatalf("%v became %v at %+v", before, after, audits)
			}
		}
	})
}
