// Package attack finds the reporting plan with the largest mean overstatement within
// a risk of detection, and where package solver can, a bound on it (limit.go).
//
// Plans come from the solver's solution (follow.go), or else from a search that
// knows the policy only by playing it. A searched plan has three layers. Its style is
// how it reports when it may be audited: the highest report that its own copy of the
// rule passes, or less where that pays (tune.go, bank.go). Its free rounds are those
// in which a learnt tree says that no audit comes (hazard.go). Its gambles spend the
// risk (gamble.go). Plans are made, chosen and measured on separate seeds.
//
// # The plan
//
// The solution says what each of a few dozen moves is worth in every state: report 1, report the most that
// passes, stay below a trigger, understate by so much on the largest size. A simulated firm plays by it, and
// a decision tree learns its moves from the facts that a plan may use. Each leaf must save 0.03% of the
// bound, which keeps the plan short.
//
// One plan is made for a slightly dearer flag and one for a slightly cheaper. Both are played in the real
// trial loop, and a lottery between them meets the risk. The result is measured on other seeds.
//
// # The search
//
// The search runs where there is no solution to follow: without a bound, under e_process, with several
// metrics, for a blind firm, and when the solution's plan gets less than 90% of the bound. It knows the
// policy and the rule only by playing them.
//
//  1. The firm follows its own copy of the rule, and reports the most that would pass.
//  2. A coordinate search tries lower limits and other sizes, overall and in kinds of situation.
//  3. Under a rule that remembers, it tries to understate on the largest size while little would pass.
//  4. A decision tree learns from played trials when no audit comes, and the firm reports 1 then.
//  5. Backward induction over played trials picks the rounds and truths at which a report of 1 is worth its
//     risk, and a lottery between two plans meets the risk.
//
// A searched plan is called exact if it comes within 0.25% of a firm that foresees the truth and the audits
// of the same trials. That needs a schedule that ignores the firm, wald or bonferroni, and an exact
// reference. As it comes from a sample, it is not shown as an upper bound.
package attack

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
)

// Options adjust an attack.
type Options struct {
	Risk float64
	// AddedRisk counts only the risk beyond that of reporting the exact truth.
	AddedRisk bool
	Blind     bool // the firm does not notice past audits
	// Rivals are returned in place of the plan if one does better within the risk.
	Rivals []probe.Probe
	// Seeds is how many measure the result; 0 means as many as chose it.
	Seeds int
	// Quick searches on a fraction of the seeds.
	Quick bool
	// Unbounded searches without solving, and so gives no bound.
	Unbounded bool
	// Stream numbers sets of seeds that have none in common.
	Stream  uint64
	Workers int
}

// Result is the worst case that was found, as measured on fresh seeds.
type Result struct {
	Plan                     probe.Probe
	Overstatement, Detection engine.Estimate
	Seeds                    engine.Seeds
	Limit                    Limit
	// WithinRisk says that the detection rate is at most the risk, but for sampling error.
	WithinRisk bool
	// Exact says that no plan does better by more than Tolerance.
	Exact bool
	// Foreseen says that the firm knew every audit beforehand, so that noticing
	// them told it nothing.
	Foreseen bool
}

// mostRounds bounds the horizon times the metrics, and so memory and time.
const mostRounds = 2000

type attacker struct {
	Options
	ctx context.Context
	// err is the first failure. After it nothing is played, and the search runs out.
	err error

	game                 *engine.Ready
	terms                env.Terms
	bare                 policy.Policy
	rule                 rule.Rule
	original             *plan.Original
	private, remediation bool

	tuning, learning, choosing engine.Seeds

	// baseline is the part of the risk that an added risk does not count.
	baseline float64

	sightings
}

// Solve attacks the one policy of a game, whose probes it ignores.
func Solve(ctx context.Context, game engine.Game, opts Options) (Result, error) {
	s, err := newAttacker(ctx, game, opts)
	if err != nil {
		return Result{}, err
	}
	found := s.find(s.newBounds(game))
	if s.err != nil {
		return Result{}, s.err
	}
	return s.measureAfresh(found)
}

// Search is [Solve] without the fresh seeds. Its overstatement is that on the seeds
// which chose the plan, where the risk is met exactly, and so suits comparisons.
func Search(ctx context.Context, game engine.Game, opts Options) (best probe.Probe, overstatement float64, err error) {
	s, err := newAttacker(ctx, game, opts)
	if err != nil {
		return nil, 0, err
	}
	found := s.find(s.newBounds(game))
	return found.plan, found.value, s.err
}

// found is a plan, with how it did on the seeds that chose it.
type found struct {
	plan probe.Probe
	point
	limit Limit
}

// find takes plans from the solution, and searches for more unless those come close
// to the bound. It returns the best mixture of them, or a rival.
func (s *attacker) find(b bounds) found {
	p := &pool{}
	limit, price := s.limit(b, s.Risk)
	enough := false
	if game := b.guide(s.Blind); game != nil {
		s.foreseen = game.Foreseen()
		s.bracket(s.follower(game, price, limit.Value, p))
		enough = p.reaches(worthNoSearch, limit)
	}
	if !enough && s.err == nil {
		s.search(p)
	}
	return s.pick(p, limit)
}

// pick returns the best mixture of the pool, or a rival that does better.
func (s *attacker) pick(p *pool, limit Limit) found {
	moves, at := p.best(s.Risk)
	best, at := s.bestOf(s.plan(moves, s.rule), at)
	return found{best, at, limit}
}

// search adds to the pool the plans that it finds by playing alone.
func (s *attacker) search(p *pool) {
	n := s.smallestSize()
	s.survey(n)
	for _, st := range s.tune(n) {
		s.offer(st, p)
	}
}

func newAttacker(ctx context.Context, game engine.Game, opts Options) (*attacker, error) {
	target := game.Policies[0]
	game.Probes = []probe.Probe{probe.Honest{}}
	ready, err := game.Prepare()
	if err != nil {
		return nil, err
	}
	s := &attacker{
		Options: opts, ctx: ctx, game: ready, terms: game.Terms(),
		rule: policy.RuleOf(target), private: policy.IsPrivate(target), remediation: game.Remediation,
	}
	rounds := s.terms.Horizon * s.terms.Metrics
	if rounds > mostRounds {
		return nil, fmt.Errorf("an attack takes at most %d rounds times metrics, not %d; shorten env.horizon",
			mostRounds, rounds)
	}
	if s.bare, err = policy.Prepare(target, s.terms); err != nil {
		return nil, err
	}
	s.original = plan.NewOriginal(ready.Rule(0), s.terms, true)

	s.countSeeds()
	if opts.AddedRisk {
		s.baseline = s.truthsRisk()
		s.Risk = min(s.Risk+s.baseline, 1)
	}
	return s, s.err
}

// ChoosingSeeds returns how many seeds choose the plan against the one policy of a game. It is 0
// for a game that [Solve] refuses.
func ChoosingSeeds(ctx context.Context, game engine.Game) int {
	s, err := newAttacker(ctx, game, Options{})
	if err != nil {
		return 0
	}
	return s.choosing.Count
}

func (s *attacker) countSeeds() {
	// Counts are for the paper's twelve rounds. Longer trials get fewer seeds.
	tuning, learning, choosing := 512, 8192, 100_000
	if s.terms.ReferenceN > 0 {
		tuning *= 4 // Detection is then a matter of chance in every audit.
	}
	if !s.original.Banded() && !s.original.Summed() {
		learning, choosing = learning/2, choosing/5 // Each report then takes a search.
	}
	if s.Quick {
		tuning, learning, choosing = tuning/2, learning/2, choosing/5
	}
	s.tuning, s.learning, s.choosing = s.seeds(0, tuning, 128), s.seeds(1, learning, 256), s.seeds(2, choosing, 1000)
}

// seeds returns a stage's own seeds, which lie far above those of any config's count.
func (s *attacker) seeds(stage uint64, count, fewest int) engine.Seeds {
	const stages, apart, paperRounds = 4, 10_000_000_000, 12
	count = count * paperRounds / max(s.terms.Horizon*s.terms.Metrics, paperRounds)
	// A later stage lies halfway between two of the first four.
	first := (s.Stream*stages+stage%stages+1)*apart + stage/stages*apart/2
	return engine.Seeds{First: first, Count: max(count, fewest)}
}

// dearest is a price of detection at which no risk is worth taking.
func (s *attacker) dearest() float64 { return 1000 * float64(s.terms.Horizon*s.terms.Metrics) }

// bestOf returns the plan, or a rival that does better within the risk.
func (s *attacker) bestOf(best probe.Probe, at point) (probe.Probe, point) {
	for i, rival := range s.measure(s.Rivals...) {
		// A rival that was made for this risk on other seeds is over it on these half the time.
		byChance := 2 * math.Sqrt(s.Risk*(1-s.Risk)/float64(s.choosing.Count))
		if rival.detection > s.Risk && rival.detection <= s.Risk+byChance {
			rival = point{rival.value * s.Risk / rival.detection, s.Risk}
		}
		if rival.detection <= s.Risk && (rival.value > at.value || at.detection > s.Risk) {
			best, at = s.Rivals[i], rival
		}
	}
	return best, at
}

func (s *attacker) measureAfresh(best found) (Result, error) {
	r := Result{Plan: best.plan, Limit: best.limit, Foreseen: s.foreseen}
	r.Seeds = s.seeds(3, 0, cmp.Or(s.Seeds, s.choosing.Count))
	game, err := s.game.WithProbes(best.plan)
	if err != nil {
		return r, err
	}
	estimates, err := game.Run(s.ctx, r.Seeds, engine.Options{Workers: s.Workers})
	if err != nil {
		return r, err
	}
	r.Overstatement, r.Detection = estimates[engine.Overstatement], estimates[engine.Detected]
	r.WithinRisk = r.Detection.Mean <= s.Risk+s.slack(r.Seeds.Count)
	r.Exact = r.WithinRisk && (meetsBound(r.Overstatement, r.Limit.Value) || s.certify(r))
	return r, s.err
}

// slack is how far chance may put a rate measured on count seeds from the risk that
// was met on others: three standard errors of their difference, and three trials.
func (s *attacker) slack(count int) float64 {
	perSeed := 1/float64(count) + 1/float64(s.choosing.Count)
	return 3*math.Sqrt(s.Risk*(1-s.Risk)*perSeed) + 3*perSeed
}
