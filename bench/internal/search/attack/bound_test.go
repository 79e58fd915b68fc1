package attack

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/testkit"
)

var randomGames = flag.Int("games", testkit.Runs(16, 40), "random games in which no plan may beat the bound")

var (
	steady = policy.Responsive{Rate: 0.332, Alert: 0.332}
	pooled = rule.OBrienFleming{Alpha: 0.2418, OneSided: true}
)

func secret(p policy.Policy, r rule.Rule) engine.Game {
	return moving(policy.Private(policy.WithRule(p, r)))
}

func bound(t *testing.T, game engine.Game, opts Options) Limit {
	t.Helper()
	limit, err := Bound(t.Context(), game, opts)
	if err != nil {
		t.Fatal(err)
	}
	return limit
}

// The values come from another program, and are good to about 1%.
func TestBoundsAndPlansMatchOutsideValues(t *testing.T) {
	fixed, sampled := secret(steady, pooled), secret(steady, rule.Wald{Z: 2.5})
	fixed.Env.NMin, sampled.Env.ReferenceN = 1000, 1000
	for name, c := range map[string]struct {
		game engine.Game
		// The best plan known, and the least bound.
		plan, bound float64
	}{
		"pooled, n fixed":    {fixed, 0.522, 0.534},
		"pooled, n free":     {secret(steady, pooled), 2.65, 2.73},
		"responsive":         {secret(policy.Responsive{}, rule.Wald{}), 1.453, 1.459},
		"stratified":         {secret(policy.Stratified{}, rule.Wald{}), 2.959, 2.961},
		"stratified, pocock": {secret(policy.Stratified{}, rule.Pocock{Looks: 4}), 3.33, 3.33},
		"no credit":          {secret(steady, rule.PositiveSum{}), 0.93, 0.95},
		// A firm cannot see the flags that a sampled reference brings, but the bound lets it.
		"sampled reference": {sampled, 1.266, 1.31},
	} {
		s, err := newAttacker(t.Context(), c.game, Options{Risk: 0.05})
		if err != nil {
			t.Fatal(err)
		}
		best := s.find(s.newBounds(c.game))
		if got := best.limit.Value; got < c.plan || got > 1.01*c.bound {
			t.Errorf("%s: the bound is %.4f, want %v to %v", name, got, c.plan, c.bound)
		}
		if best.value < 0.95*best.limit.Value || best.value < 0.98*c.plan || s.surveyed() {
			t.Errorf("%s: the solution's plan gets %.4f, want %v", name, best.value, c.plan)
		}
	}
	// The best plan known against sequential gets 1.425.
	got := bound(t, moving(policy.Private(policy.Sequential{})), Options{Risk: 0.05}).Value
	if got < 1.425 || got > 1.25*1.425 {
		t.Errorf("sequential: the bound is %.4f", got)
	}
}

func TestBoundsOfOtherShapesAreClose(t *testing.T) {
	short := func(game engine.Game) engine.Game {
		game.Env.Horizon = 8
		return game
	}
	clustered := short(secret(policy.Responsive{}, rule.CUSUM{}))
	clustered.Env.DesignEffect, clustered.Env.ExtraSD, clustered.Epsilon = 2, 0.01, 0.01
	for name, game := range map[string]engine.Game{
		"honest error and epsilon": clustered,
		"whole counts":             short(secret(steady, rule.Exact{})),
		"audits not yet counted":   short(secret(steady, rule.Bonferroni{})),
		"both sides":               short(secret(policy.ScheduledRandom{K: 3}, rule.OBrienFleming{Looks: 3})),
		"told, and responsive":     short(moving(policy.Responsive{})),
		"a floor that rises":       short(secret(policy.SampleWatch{Share: 0.5, Policy: steady}, rule.CUSUM{})),
	} {
		s, err := newAttacker(t.Context(), game, Options{Risk: 0.05})
		if err != nil {
			t.Fatal(err)
		}
		s.choosing.Count /= 3
		best := s.find(s.newBounds(game))
		if share := best.value / best.limit.Value; share < 0.95 || share > 1.015 {
			t.Errorf("%s: the plan gets %.4f, and the bound is %.4f", name, best.value, best.limit.Value)
		}
	}
}

// With every round audited and no risk, the scores add up to the limit.
func TestSumsAreRoundedInTheFirmsFavour(t *testing.T) {
	const unit = 0.05 // at 100 cases
	always := func(r rule.Rule) engine.Game {
		return still(6, 0.5, 100, policy.WithRule(policy.Periodic{Period: 1}, r))
	}
	// In one round the firm gets the lesser of a report of 1 and 9.97 standard errors.
	single, mean := always(rule.PositiveSum{Limit: 8.97, Allowance: 1}), 0.0
	single.Env.Horizon, single.Env.Sigma = 1, 0.01
	for z := -8.0; z < 8; z += 0.001 {
		truth := 0.5 + 0.01*z
		mean += 0.001 * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * min(1-truth, 0.997*math.Sqrt(truth*(1-truth)))
	}
	// In two rounds it earns all the credit there is, which ends within a cell, and spends it.
	credited := always(rule.PositiveSum{Limit: 1, Allowance: 0.45, Credit: 0.777})
	credited.Env.Horizon = 2
	for name, c := range map[string]struct {
		game engine.Game
		want float64
	}{
		"credit":    {credited, unit * (1.9 + 0.777 - 0.777/math.Sqrt(10))},
		"no credit": {always(rule.PositiveSum{Limit: 2.22, Allowance: 0.45}), unit * (2.22 + 6*0.45)},
		// It fills the sum three times and clears it twice, at 1,000 cases, with one round to spare.
		"cusum":         {always(rule.CUSUM{K: 0.5, H: 4}), unit * (3*4.5 + 0.5 - 2*3.5/math.Sqrt(10))},
		"a report of 1": {single, mean},
	} {
		for _, quick := range []bool{true, false} {
			if got := bound(t, c.game, Options{Quick: quick}).Value; got < c.want || got > 1.01*c.want {
				t.Errorf("%s: the bound is %.6f, want %.6f", name, got, c.want)
			}
		}
	}
}

func oneOf[T any](random *rand.Rand, options ...T) T { return options[random.IntN(len(options))] }

func randomBuiltIn(random *rand.Rand) policy.Policy {
	return oneOf[policy.Policy](random, steady, policy.Responsive{Trigger: 1}, policy.Responsive{Rate: 0.8, Alert: 0.2},
		policy.ScheduledRandom{K: 2}, policy.Stratified{K: 2}, policy.Periodic{Period: 1}, policy.Sequential{},
		policy.SuspicionEscalation{BasePeriod: 2}, policy.MinSampleFloor{NFloor: 70, Period: 2},
		policy.SpotCheck{Rate: 0.4, Opening: []float64{0.9}, NFloor: 50})
}

func randomGame(random *rand.Rand, randomPolicy func(*rand.Rand) policy.Policy) engine.Game {
	e := env.Env{
		Horizon: 3 + random.IntN(3), M0: oneOf(random, 0.5, 0.5, 0.15, 0.85, 0.01, 0.98),
		Sigma: oneOf(random, 0, 0.02, 0.1), NMin: oneOf(random, 20, 100), NMax: oneOf(random, 100, 1000),
		Trend: oneOf(random, 0, 0, -0.03), ReferenceN: oneOf(random, 0, 0, 0, 0, 300),
		DesignEffect: oneOf(random, 0, 0, 2.5), ExtraSD: oneOf(random, 0, 0, 0.03),
		Resample: oneOf(random, nil, nil, nil, []float64{0.5, 0.44, 0.53, 0.52}),
	}
	if e.Resample == nil && random.IntN(8) == 0 {
		e.Metrics, e.Correlation = []env.Metric{{}, {M0: new(0.3)}}, 0.5
	}
	p := randomPolicy(random)
	if random.IntN(5) == 0 {
		p = policy.SampleWatch{Share: oneOf(random, 0.5, 1), NRecord: oneOf(random, 0, 100), Policy: p}
	}
	p = policy.WithRule(p, oneOf[rule.Rule](random, rule.Wald{}, rule.Bonferroni{}, rule.Wilson{}, rule.Exact{},
		rule.CUSUM{H: 2}, pooled, rule.Pocock{}, rule.Pocock{Looks: 2, OneSided: true}, rule.PositiveSum{},
		rule.PositiveSum{Credit: 0.5}, rule.EProcess{}))
	if random.IntN(4) > 0 {
		p = policy.Private(p)
	}
	return engine.Game{
		Env: e, Epsilon: oneOf(random, 0, 0, 0.03), Remediation: random.IntN(5) == 0, Policies: []policy.Policy{p},
	}
}

func randomPlan(random *rand.Rand, game engine.Game) probe.Plan {
	p := probe.Plan{Rule: policy.RuleOf(game.Policies[0]), Precise: random.IntN(2) == 0, Looks: random.IntN(4)}
	for left := random.IntN(4); left >= 0; left-- {
		m := oneOf(random, probe.Move{}, probe.Move{}, probe.Move{Dare: true}, probe.Move{Gap: new(-1.0)},
			probe.Move{Z: new(2 * random.NormFloat64())}, probe.Move{Z: new(0.99)},
			probe.Move{Margin: 3 * random.Float64()})
		m.N = oneOf(random, game.Env.NMin, game.Env.NMin+random.IntN(game.Env.NMax-game.Env.NMin+1), 100, 0)
		if left > 0 {
			m.If = oneOf(random, "audits = 0", "audits >= 2", "round < 2", "expected = 0", "caught = 1", "since = 1",
				"headroom < 1.5", "latest > 1", fmt.Sprint("truth < ", game.Env.M0-game.Env.Sigma), "luck < 0.2")
		}
		p.Moves = append(p.Moves, m)
	}
	return p
}

// Random plans seldom come near a bound, so the plan of the solution plays too.
func TestNoPlanBeatsABound(t *testing.T) {
	t.Run("built in", func(t *testing.T) { playAgainstBounds(t, randomBuiltIn) })
	t.Run("chance functions", func(t *testing.T) { playAgainstBounds(t, randomChanceFunction) })
}

func playAgainstBounds(t *testing.T, randomPolicy func(*rand.Rand) policy.Policy) {
	bounded, near := 0, 0
	for i := range *randomGames {
		random := rand.New(rand.NewPCG(12, uint64(i)))
		game, risk := randomGame(random, randomPolicy), oneOf(random, 0, 0.05, 0.3)
		s, err := newAttacker(t.Context(), game, Options{Risk: risk, Quick: true})
		if err != nil {
			t.Fatal(err)
		}
		b := s.newBounds(game)
		if b.why != nil {
			continue
		}
		bounded++
		var plans []probe.Probe
		for range 12 {
			plans = append(plans, randomPlan(random, game))
		}
		if guide := b.guide(false); guide != nil {
			limit, price := s.limit(b, risk)
			solution, err := guide.Solve(t.Context(), price)
			if err != nil {
				t.Fatal(err)
			}
			s.fewestAudits = solution.Looks
			plans = append(plans, s.rehearsal(s.movesOf(solution, 1, limit.Value)))
		}
		played, err := s.game.WithProbes(plans...)
		if err != nil {
			t.Fatal(err)
		}
		const seeds, errors = 1500, 4
		own := engine.Seeds{First: uint64(i) * seeds, Count: seeds}
		estimates, err := played.Run(t.Context(), own, engine.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for k, p := range plans {
			gain, rate := estimates[k*engine.Width+engine.Overstatement], estimates[k*engine.Width+engine.Detected]
			// Few risks spare the solver many prices.
			most := min(math.Ceil(50*(rate.Mean+errors*rate.SE))/50, 1)
			limit, _ := s.limit(b, most)
			if !(gain.Mean-errors*gain.SE <= limit.Value) {
				t.Errorf("game %d, %+v: %v at a risk of %v beats the bound of %v:\n%s\n%s",
					i, game, gain, rate, limit.Value, policy.Describe(game.Policies[0]), probe.Describe(p))
			}
			if gain.Mean > 0.9*limit.Value && rate.Mean < 0.9 {
				near++
			}
		}
	}
	if bounded < *randomGames/2 || near < bounded/2 {
		t.Errorf("%d games had a bound, and %d plans came near it: too few to test it", bounded, near)
	}
}

// cheating embeds a built-in policy, and so has its methods, but never audits.
type cheating struct{ policy.Periodic }

func (cheating) Audit(policy.Round) bool { return false }

func TestThereIsNoBoundWhereItsAssumptionsFail(t *testing.T) {
	with := func(game engine.Game, change func(*env.Env)) engine.Game {
		change(&game.Env)
		return game
	}
	for want, game := range map[string]engine.Game{
		"not built in":   moving(cheating{policy.Periodic{Period: 1}}),
		"what the rule":  secret(steady, rule.Func("own", rule.Wald{}.Flag)),
		"function":       with(moving(steady), func(e *env.Env) { e.Path = func(env.Step) float64 { return 0.2 } }),
		"cannot see":     with(secret(steady, rule.CUSUM{}), func(e *env.Env) { e.ReferenceN = 500 }),
		"the others":     with(moving(policy.Responsive{}), func(e *env.Env) { e.Metrics = make([]env.Metric, 2) }),
		"above n_max":    moving(policy.MinSampleFloor{NFloor: 5000}),
		"too large":      with(moving(policy.ScheduledRandom{K: 20}), func(e *env.Env) { e.Horizon = 600 }),
		"large to solve": with(moving(policy.Private(policy.Sequential{})), func(e *env.Env) { e.Horizon = 1000 }),
	} {
		limit := bound(t, game, Options{Risk: 0.05})
		if !math.IsInf(limit.Value, 1) || !strings.Contains(limit.Why, want) {
			t.Errorf("got %+v, want no bound and %q", limit, want)
		}
		if got := TooLarge(t.Context(), game); got != strings.Contains(want, "large") {
			t.Errorf("%s: too large is %v", want, got)
		}
	}
}

func TestFlaggingAtRandomEarnsNothingAtAnAddedRisk(t *testing.T) {
	// With a reference of 1,000 cases, a narrow band flags the exact truth now and then.
	game := secret(steady, rule.Wald{Z: 1.7})
	game.Env.ReferenceN = 1000
	plain, added := bound(t, game, Options{Risk: 0.05}), bound(t, game, Options{Risk: 0.05, AddedRisk: true})
	perAudit := math.Erfc(1.7) // The band is 1.7 sqrt(2) deviations of the reference.
	truths := 1 - math.Pow(1-0.332*perAudit, 12)
	if plain.Risk != 0.05 || math.Abs(added.Risk-0.05-truths) > 0.005 || added.Value < plain.Value+5*truths {
		t.Errorf("got %+v and %+v, where the truth is flagged in %v", plain, added, truths)
	}
	if got := bound(t, secret(steady, rule.Wald{}), Options{Risk: 0.05, AddedRisk: true}); got.Risk != 0.05 {
		t.Errorf("the truth is never flagged, but the risk is %v", got.Risk)
	}
}

func TestTheCurveFollowsAClosedForm(t *testing.T) {
	room, safe, risks := 0.5, edge(0.5, 100), []float64{0, 0.02, 0.1, 0.15}
	for _, hide := range []bool{false, true} {
		game := still(12, 0.5, 100, policy.Private(policy.ScheduledRandom{K: 4}))
		points, err := Curve(t.Context(), game, Options{Quick: true, Unbounded: hide}, risks)
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range points {
			want := countedDraw(12, 4, room, safe, risks[i])
			wrongBound := !hide && (p.Limit.Value < want-0.001 || p.Limit.Value > 1.003*want)
			if wrongBound || math.Abs(p.Overstatement.Mean-want) > 0.04*want || math.Abs(p.Lottery-6*risks[i]) > 1e-9 {
				t.Errorf("risk %v: got %v with a bound of %v and a lottery of %v, want %v",
					risks[i], p.Overstatement, p.Limit.Value, p.Lottery, want)
			}
		}
	}
}
