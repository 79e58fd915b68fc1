package attack

import (
	"slices"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// ownRule is a built-in rule as a user's own, of which nothing is known.
type ownRule struct{ rule.Rule }

func (o ownRule) Prepare(terms env.Terms) (rule.Rule, error) {
	ready, err := rule.Prepare(o.Rule, terms)
	return struct{ rule.Rule }{ready}, err
}

func TestTheSearchComesNearTheSolverOnHiddenParts(t *testing.T) {
	for name, c := range map[string]struct {
		policy policy.Policy
		rule   rule.Rule
		share  float64 // of the bound
		banks  bool
	}{
		"pooled":     {steady, pooled, 0.9, true},
		"cusum":      {steady, rule.CUSUM{K: 0.5, H: 4}, 0.95, true},
		"no credit":  {steady, rule.PositiveSum{Limit: 2.22, Allowance: 0.45}, 0.95, false},
		"responsive": {policy.Responsive{Rate: 0.3, Alert: 0.9, Trigger: 1.5}, rule.Wald{Z: 1.96}, 0.95, false},
	} {
		limit := bound(t, secret(c.policy, c.rule), Options{Risk: 0.05}).Value
		hidden := secret(policy.Func("own", c.policy.Audit), ownRule{c.rule})
		best, got, err := Search(t.Context(), hidden, Options{Risk: 0.05, Quick: true})
		if err != nil {
			t.Fatal(err)
		}
		// A quick search chooses on few seeds.
		if got < c.share*limit || got > 1.05*limit {
			t.Errorf("%s: the search gets %.3f, and the bound is %.3f", name, got, limit)
		}
		banks := slices.ContainsFunc(best.(probe.Plan).Moves, func(m probe.Move) bool {
			return m.N == 1000 && m.Z != nil && *m.Z < 0
		})
		if banks != c.banks {
			t.Errorf("%s: the plan is\n%s", name, probe.Describe(best))
		}
	}
}

func TestAPlanIsMeasuredOnSeedsThatHadNoPartInIt(t *testing.T) {
	game, opts := moving(policy.Periodic{Period: 3}), Options{Risk: 0.05, Quick: true}
	s, err := newAttacker(t.Context(), game, opts)
	if err != nil {
		t.Fatal(err)
	}
	r := solve(t, game, opts)
	for _, used := range []engine.Seeds{s.tuning, s.learning, s.choosing} {
		if r.Seeds.First < used.First+uint64(used.Count) && used.First < r.Seeds.First+uint64(r.Seeds.Count) {
			t.Errorf("it was measured on %+v, and found on %+v", r.Seeds, used)
		}
	}
	if got := s.measureOn(r.Seeds, r.Plan)[0]; got != (point{r.Overstatement.Mean, r.Detection.Mean}) {
		t.Errorf("its seeds give %v, not %v and %v", got, r.Overstatement, r.Detection)
	}
}

func TestExactMeansAQuarterOfAPercent(t *testing.T) {
	game := still(12, 0.5, 100, policy.Func("own", policy.Periodic{Period: 3}.Audit))
	s, err := newAttacker(t.Context(), game, Options{Quick: true})
	if err != nil {
		t.Fatal(err)
	}
	s.survey(100)
	most := 8*0.5 + 4*edge(0.5, 100)
	for share, want := range map[float64]bool{0.998: true, 0.997: false} {
		found := engine.Estimate{Mean: share * most}
		certified := s.certify(Result{Overstatement: found, Seeds: engine.Seeds{Count: 10}})
		if met := meetsBound(found, most); met != want || certified != want {
			t.Errorf("%v of the bound: exact is %v by the solver's, and %v by foresight", share, met, certified)
		}
	}
	if meetsBound(engine.Estimate{Mean: 0.99 * most, SE: 0.01 * most}, most) {
		t.Error("a figure too uncertain to tell is exact")
	}
}
