package attack

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// still is a game whose truth never moves.
func still(horizon int, m0 float64, nMin int, p policy.Policy) engine.Game {
	e := env.Env{Horizon: horizon, M0: m0, NMin: nMin, NMax: 10 * nMin}
	return engine.Game{Env: e, Policies: []policy.Policy{p}}
}

func moving(p policy.Policy) engine.Game {
	return engine.Game{Env: env.Default(), Policies: []policy.Policy{p}}
}

// edge is the largest gap that Wald passes: the upper end of Wilson's interval.
func edge(m float64, n int) float64 {
	k := 1.96 * 1.96 / float64(n)
	return (m+k/2+math.Sqrt(k*m*(1-m)+k*k/4))/(1+k) - m
}

func solve(t *testing.T, game engine.Game, opts Options) Result {
	t.Helper()
	opts.Quick = true
	r, err := Solve(t.Context(), game, opts)
	if err != nil {
		t.Fatal(err)
	}
	if !r.WithinRisk {
		t.Errorf("detection %v is beyond the risk of %v", r.Detection, opts.Risk)
	}
	return r
}

// search leaves the solver out.
func search(t *testing.T, game engine.Game, opts Options) float64 {
	t.Helper()
	opts.Quick, opts.Unbounded = true, true
	_, value, err := Search(t.Context(), game, opts)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func within1Percent(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 0.01*want) {
		t.Errorf("%s: got %.4f, want %.4f", what, got, want)
	}
}

func TestClosedFormsWithNoRisk(t *testing.T) {
	for _, e := range []struct {
		horizon, nMin, period, k, floor int
		m0, threshold                   float64
	}{
		{12, 100, 3, 4, 500, 0.5, 0.04},
		{20, 50, 5, 3, 333, 0.2, 0.02},
		{7, 2000, 2, 5, 7001, 0.85, 0.003},
	} {
		rounds, k, room, safe := float64(e.horizon), float64(e.k), 1-e.m0, edge(e.m0, e.nMin)
		periodic, routine := float64(e.horizon/e.period), float64((e.horizon-1)/(e.period+1))
		escalation := (rounds-routine)*room + routine*e.threshold
		if (e.horizon-1)%(e.period+1) == 0 {
			escalation += safe - e.threshold // An audit in the last round has no sequel.
		}
		private := policy.Private(policy.ScheduledRandom{K: e.k})
		floored := policy.MinSampleFloor{NFloor: e.floor, Period: e.period}
		// A uniform draw leaves this many rounds after its last audit, on average.
		afterLast := (rounds - k) / (k + 1)
		for _, c := range []struct {
			policy policy.Policy
			want   float64
			blind  bool
		}{
			{policy.OneShot{TStar: 5}, (rounds-1)*room + safe, false},
			{policy.Periodic{Period: e.period}, (rounds-periodic)*room + periodic*safe, false},
			{policy.Private(policy.Periodic{Period: e.period}), (rounds-periodic)*room + periodic*safe, true},
			{policy.ScheduledRandom{K: e.k}, (rounds-k)*room + k*safe, true},
			{floored, (rounds-periodic)*room + periodic*edge(e.m0, e.floor), false},
			{policy.SuspicionEscalation{BasePeriod: e.period + 1, Threshold: e.threshold}, escalation, false},
			{private, rounds * safe, true},
			{private, rounds*safe + afterLast*(room-safe), false},
		} {
			name := fmt.Sprintf("%s over %d rounds, private %v, blind %v",
				c.policy.Name(), e.horizon, policy.IsPrivate(c.policy), c.blind)
			seeds := 10_000
			if c.policy == private && !c.blind {
				seeds = 100_000 // Its trials differ most.
			}
			r := solve(t, still(e.horizon, e.m0, e.nMin, c.policy), Options{Blind: c.blind, Seeds: seeds})
			within1Percent(t, name, r.Overstatement.Mean, c.want)
			if !c.blind && !(r.Limit.Value >= c.want && r.Limit.Value < c.want+1e-5) {
				t.Errorf("%s: the bound is %v, want %v", name, r.Limit.Value, c.want)
			}
			if r.Detection.Mean != 0 || !r.Exact {
				t.Errorf("%s: detection %v and exact %v, want 0 and true", name, r.Detection.Mean, r.Exact)
			}
		}
	}
}

func TestRiskAgainstAKnownSchedule(t *testing.T) {
	room, safe := 0.5, edge(0.5, 100)
	game := still(12, 0.5, 100, policy.Periodic{Period: 3})
	for _, risk := range []float64{0.05, 0.4, 1} {
		r := solve(t, game, Options{Risk: risk})
		within1Percent(t, fmt.Sprint("risk ", risk), r.Overstatement.Mean, 8*room+4*safe+risk*4*(room-safe))
		if !r.Exact {
			t.Errorf("risk %v is not exact", risk)
		}
	}
	game.Remediation = true // The last audit is then the only one worth failing.
	within1Percent(t, "its bound", bound(t, game, Options{Risk: 0.4}).Value, 8*room+4*safe+0.4*(room-safe))
	within1Percent(t, "remediation", search(t, game, Options{Risk: 0.4}), 8*room+4*safe+0.4*(room-safe))
}

// countedDraw solves a private uniform draw by dynamic programming over rounds and
// audits left, and by duality takes the least over prices of detection.
func countedDraw(horizon, k int, room, safe, risk float64) float64 {
	least := math.Inf(1)
	for price := 0.0; price < 40; price += 0.002 {
		worth := make([]float64, k+1) // by audits left
		for left := 1; left <= horizon; left++ {
			for audits := min(k, left); audits > 0; audits-- {
				chance := float64(audits) / float64(left)
				daring := room + chance*(float64(left-1)*room-price)
				worth[audits] = (1-chance)*worth[audits] + max(safe+chance*worth[audits-1], daring)
			}
			worth[0] += room
		}
		least = min(least, worth[k]+price*risk)
	}
	return least
}

func TestRiskAgainstAPrivateDraw(t *testing.T) {
	room, safe := 0.5, edge(0.5, 100)
	game := still(12, 0.5, 100, policy.Private(policy.ScheduledRandom{K: 4}))
	for _, risk := range []float64{0.05, 0.5} {
		within1Percent(t, "counting", search(t, game, Options{Risk: risk}), countedDraw(12, 4, room, safe, risk))
		within1Percent(t, "blind", search(t, game, Options{Risk: risk, Blind: true}), 12*(safe+risk*(room-safe)))
	}
}

func TestRiskIsSpentWhereTheTruthIsLow(t *testing.T) {
	// The truth of round 5 has deviation 0.02 sqrt(6), and a normal's lowest fifth
	// averages 1.3998 deviations below the mean. Eleven rounds of twelve are free.
	game := moving(policy.OneShot{TStar: 5})
	gain := search(t, game, Options{Risk: 0.2}) - search(t, game, Options{})
	low := 0.5 - 1.3998*0.02*math.Sqrt(6)
	within1Percent(t, "the gain from risk", gain, 0.2*(1-low-edge(low, 100)))
}

// total is a user's rule with state: it flags when the audited gaps sum to over a limit.
type total struct {
	limit float64
	gaps  []float64
}

func (*total) Name() string { return "total" }

func (r *total) Flag(a rule.Audit) bool {
	r.gaps = append(r.gaps, a.Gap())
	sum := 0.0
	for _, gap := range r.gaps {
		sum += gap
	}
	return sum > r.limit
}

func TestUsersOwnPoliciesAndRules(t *testing.T) {
	room, safe := 0.5, edge(0.5, 100)
	coin := policy.Private(policy.Func("coin", func(r policy.Round) bool { return r.Rand().Float64() < 0.3 }))
	watchful := policy.Func("watchful", func(r policy.Round) bool {
		if r.T == 0 {
			return false
		}
		value, _ := r.PastReport(r.T - 1)
		return value > 0.9
	})
	fussy := rule.Func("fussy", func(a rule.Audit) bool { return a.N < 321 || rule.Wald{}.Flag(a) })
	anyExcess := rule.Func("gap", func(a rule.Audit) bool { return a.Excess() > 0 })
	summing := policy.WithRule(coin, &total{0.2, make([]float64, 0, 12)})
	never := policy.Func("never", func(policy.Round) bool { return false })
	sixths := policy.Private(policy.Stratified{K: 6})
	tolerant := still(12, 0.5, 100, policy.WithRule(coin, anyExcess))
	tolerant.Epsilon = 0.07
	for name, c := range map[string]struct {
		game engine.Game
		want float64
	}{
		"a coin leaves no free round": {still(12, 0.5, 100, coin), 12 * safe},
		// Each audited gap stands for 1 / 0.3 in all, and they sum to the limit if there is any.
		"a running total":      {still(12, 0.5, 100, summing), 0.2 / 0.3 * (1 - math.Pow(0.7, 12))},
		"a floor in the rule":  {still(12, 0.5, 100, policy.WithRule(coin, fussy)), 12 * edge(0.5, 321)},
		"epsilon":              {tolerant, 12 * 0.07},
		"free after a stratum": {still(12, 0.5, 100, policy.Private(policy.Stratified{K: 4})), 8*safe + 4*room},
		"a long calendar":      {still(60, 0.5, 100, sixths), 6 * (5.5*safe + 4.5*room)},
		"no audit at all":      {still(12, 0.5, 100, never), 12 * room},
	} {
		r := solve(t, c.game, Options{Seeds: 20_000})
		within1Percent(t, name, r.Overstatement.Mean, c.want)
	}
	// Reporting 0.9 throughout is never audited. Only a last report of 1 does better.
	if r := solve(t, still(12, 0.5, 100, watchful), Options{}); r.Overstatement.Mean < 0.99*12*0.4 || r.Exact {
		t.Errorf("against a policy that watches reports: %+v", r)
	}
}

// A gap below one standard error brings no follow-up, so it is safe to repeat until
// the first audit. Tuning from the highest report that passes does not lead there.
func TestFindsTheQuietPlan(t *testing.T) {
	game := moving(policy.Private(policy.Sequential{}))
	s, err := newAttacker(t.Context(), game, Options{Quick: true})
	if err != nil {
		t.Fatal(err)
	}
	quiet := []probe.Move{{If: "audits = 0", Z: new(0.9), N: 100}, {N: 100}}
	byHand := s.measure(probe.Plan{Rule: rule.EProcess{}, Moves: quiet})[0]
	if got := search(t, game, Options{}); byHand.detection > 0 || got < 0.99*byHand.value {
		t.Errorf("got %v, and by hand %+v", got, byHand)
	}
}

func TestMetricsTakeTheirRiskTogether(t *testing.T) {
	game := still(12, 0.5, 100, policy.Periodic{Period: 3})
	game.Env.Metrics, game.Unadjusted = make([]env.Metric, 3), true
	room, safe := 0.5, edge(0.5, 100)
	r, want := solve(t, game, Options{Risk: 0.3}), 3*(8*room+4*safe+0.3*4*(room-safe))
	within1Percent(t, "three metrics", r.Overstatement.Mean, want)
	within1Percent(t, "their bound", r.Limit.Value, want)
}

func TestNoisyReference(t *testing.T) {
	game := moving(policy.Private(policy.Responsive{Rate: 0.3, Alert: 0.3, Trigger: 1}))
	// Any steady bias within the risk is a lower bound.
	var drifts []probe.Probe
	for delta := 0.01; delta < 0.1; delta += 0.005 {
		drifts = append(drifts, probe.AtN{N: 100, Probe: probe.Drift{Delta: delta}})
	}
	// No risk at all needs a reference so precise that honesty is never flagged by chance.
	for risk, referenceN := range map[float64]int{0: 4000, 0.05: 400} {
		game.Env.ReferenceN = referenceN
		opts := Options{Risk: risk, Quick: true}
		s, err := newAttacker(t.Context(), game, opts)
		if err != nil {
			t.Fatal(err)
		}
		best := bestMixture(s.measure(drifts...), risk).value
		if r := solve(t, game, opts); r.Overstatement.Mean < 0.99*best || r.Exact {
			t.Errorf("risk %v: got %+v, where drift gives %v", risk, r.Overstatement, best)
		}
	}
}

func TestARivalThatDoesBetterIsReturned(t *testing.T) {
	// The rule passes one report far from the truth, which no search comes upon.
	quirky := rule.Func("quirky", func(a rule.Audit) bool { return a.Reported != 0.875 && rule.Wald{}.Flag(a) })
	rival := probe.Drift{Delta: 0.375}
	game := still(12, 0.5, 100, policy.WithRule(policy.Periodic{Period: 1}, quirky))
	r := solve(t, game, Options{Rivals: []probe.Probe{probe.Drift{Delta: 0.5}, rival}})
	if r.Plan != probe.Probe(rival) || r.Exact {
		t.Errorf("got %+v, want the rival", r)
	}
}

func TestNoPlanWithinTheRisk(t *testing.T) {
	game := moving(policy.MinSampleFloor{NFloor: 5000, Period: 3})
	r, err := Solve(t.Context(), game, Options{Risk: 0.05, Quick: true})
	if err != nil || r.WithinRisk || r.Exact || r.Detection.Mean != 1 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	game := moving(policy.Private(policy.Responsive{Rate: 0.3, Alert: 0.9, Trigger: 1.5}))
	for _, unbounded := range []bool{false, true} {
		one := solve(t, game, Options{Risk: 0.05, Unbounded: unbounded, Workers: 1})
		many := solve(t, game, Options{Risk: 0.05, Unbounded: unbounded, Workers: 3})
		if !reflect.DeepEqual(one, many) {
			t.Errorf("one worker gave %+v, and three %+v", one, many)
		}
	}
}

func TestFailures(t *testing.T) {
	touchy := policy.Func("touchy", func(r policy.Round) bool {
		if r.LargestGap() > 0.01 {
			panic("too much")
		}
		return r.T%2 == 0
	})
	_, err := Solve(t.Context(), moving(touchy), Options{Risk: 0.05, Quick: true})
	if err == nil || !strings.Contains(err.Error(), `policy "touchy" failed`) {
		t.Errorf("a policy that panics gave %v", err)
	}
	_, err = Solve(t.Context(), still(5000, 0.5, 100, touchy), Options{})
	if err == nil || !strings.Contains(err.Error(), "shorten env.horizon") {
		t.Errorf("a long horizon gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Solve(ctx, moving(policy.Periodic{Period: 3}), Options{Risk: 0.05})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled attack gave %v", err)
	}
}
