package attack

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/search/solver"
)

// factors make a flag dearer or cheaper than its price. With the first, a plan gives up little.
var factors = []float64{1.02, 1.1, 1.4, 3, 100}

// follower solves a game at a price. The function that it returns adds to the pool
// the plan of a firm to which a flag is so much dearer, and returns its detection
// rate. The bound sets the scale of a loss that matters.
func (s *attacker) follower(game *solver.Game, price, bound float64, p *pool) func(dearer float64) float64 {
	var solution *solver.Solution
	if s.err == nil {
		solution, s.err = game.Solve(s.ctx, price)
	}
	return func(dearer float64) float64 {
		if s.err != nil {
			return 0
		}
		s.fewestAudits = solution.Looks
		return s.try(p, s.movesOf(solution, dearer, bound)).detection
	}
}

// bracket tries plans until it has one on either side of the risk.
func (s *attacker) bracket(try func(dearer float64) (detection float64)) {
	careful := try(factors[0]) <= s.Risk
	for i := 1; !careful && i < len(factors); i++ {
		if try(factors[i]) <= s.Risk {
			return
		}
	}
	for _, factor := range factors {
		if !careful || s.Risk == 0 || try(1/factor) >= s.Risk {
			return
		}
	}
}

// movesOf distils a solution. It learns again from where its first tree leads, since
// the solution's own moves never make that tree's mistakes.
func (s *attacker) movesOf(solution *solver.Solution, dearer, bound float64) []move {
	// These are shares of the bound.
	const hardlyWorse, worthALeaf = 0.002, 0.0003
	trials := s.seeds(1, 1200, 100).Count
	if s.Quick {
		trials /= 2
	}
	bound = max(math.Abs(bound), 1e-9)
	tolerance := hardlyWorse * bound / float64(s.terms.Horizon)
	random := rand.New(rand.NewPCG(s.Stream, 1))
	examples := solution.Play(random, trials, dearer, func(e *solver.Example) int { return plainestBest(e, tolerance) })
	tree := distil(examples, tolerance, worthALeaf*bound*float64(trials))
	byTree := func(e *solver.Example) int { return tree.leafOf(&e.Now).verdict.move }
	examples = append(examples, solution.Play(random, trials, dearer, byTree)...)
	tree = distil(examples, tolerance, worthALeaf*bound*float64(2*trials))
	moves := listChoices(tree, solution.Moves)
	gambles := slices.ContainsFunc(examples, func(e solver.Example) bool {
		return e.Exposed && solution.Moves[byTree(&e)].Dare
	})
	if s.remediation || !gambles {
		return moves
	}
	caught := move{plan.If(plan.Caught, plan.Equal, 1), plan.Move{Dare: true, N: solution.Moves[0].N}}
	return append([]move{caught}, moves...)
}

// worthNoSearch is the share of a bound beyond which a search would hardly add to a solution's plans.
const worthNoSearch = 0.9

// reaches reports whether the pool gets a share of a limit, within its risk.
func (p *pool) reaches(share float64, limit Limit) bool {
	_, at := p.best(limit.Risk)
	return at.detection <= limit.Risk && at.value >= share*limit.Value
}
