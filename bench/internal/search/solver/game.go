// Package solver bounds what a firm can get away with, by dynamic programming.
//
// It puts a price on a flag, and works backwards over the rounds to the most that any
// firm can make of overstatement less that price. Every rounding favours the firm,
// so each price gives an upper bound. The same values say which move is best
// where. See docs/methods/bounds.md.
//
// # What the state holds
//
//   - fixed schedules, spot_check: nothing
//   - scheduled_random, stratified: the audits so far
//   - responsive, suspicion_escalation: whether it is on alert
//   - sequential: the round of the latest audit, and the suspicion
//   - a policy.ChanceFunc: its state, and the audits so far or the round of the latest if it reads them
//   - a public random schedule: also the rest of the disclosed draw
//   - sample_watch: the range in which the largest size so far lies, if the rule gives credit
//   - wald, wilson, exact: nothing
//   - bonferroni: the audits so far, and how many the firm's reports rely on
//   - cusum, positive_sum: the sum
//   - the spending rules: the sum, and the audits so far
//   - e_process: the wealth that is bet on a steady overstatement, and the round of the latest audit
//
// Scores and single-audit tests are computed by the rule's own code.
//
// # Why a grid only raises the bound
//
// The truth has about 30 nodes in each round, and more in a long trial. They run from 0 to 1, and lie closest
// where the truth is likely. The values at the nodes are raised until straight lines between them lie above
// the true value everywhere.
//
//   - The largest gap that passes is concave in the truth. A concave curve rises above its chord by at most
//     twice its height at the midpoint, and both nodes are raised by that.
//   - Under an exact test the highest report moves in steps, but never falls as the truth rises. On a small
//     piece from u to v the gap is then at most the highest report at v, less u.
//   - The best of several moves is the largest of several lines, which lies below its own chord. A move that
//     is open anywhere between two nodes is allowed at both.
//   - The mean over the truth's next step is computed exactly for those lines, clipping included. Where the
//     slope falls by k at a node, the mean rises above its chord by at most k times a quarter of the distance
//     between nodes, times the chance that the bend lands between them. That is added.
//
// A sum is cut into bins, from 0.004 of a score wide near the limit, and wider far below it or in a large
// game. A firm's sum counts as the bottom of its bin, and an audit may take it to the top of another. So the
// firm gains up to one bin in each audit, and never loses. The suspicion of sequential is rounded down in the
// same way.
//
// The size needs no grid. A score buys the largest gap at the smallest size, and a negative score costs least
// at the largest. Under an exact test a slightly larger size can pass a little more, so sizes are tried until
// none can gain.
//
// A sampled reference gives each report a chance of a flag. Those chances are cut into bands 2.5% wide in
// odds, and a report gets its band's largest gap for its lowest chance.
//
// Under positive_sum a sampled reference makes the score a matter of chance too. There is a ladder of normal
// laws, whose means are 0.025 apart near 0. A report's score is replaced by the highest law that it exceeds
// at every quantile of the binomial reference, and the report gets the gap at which it would reach the next.
// A higher truth only lowers the scores, and more cases only take a score further from 0, so this covers
// every truth of a piece and every size. The firm may always take a higher sum, or a flag, so a lower score
// is never the worse one. With samples of 1,000 this adds 8% to the bound, or 12% with a credit of 1.
//
// Weights below 1e-11 are dropped, and 1e-7 for each round is added to cover them and floating point.
package solver

import (
	"errors"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/rule"
)

// Problem is one metric under one policy.
type Problem struct {
	Env   env.Env // its M0 and Sigma are the metric's
	Terms env.Terms
	// Policy and Rule are prepared.
	Policy              policy.Policy
	Rule                rule.Rule
	Public, Remediation bool
}

// Grid says how finely a game is cut up.
type Grid struct {
	truths int // nodes in a round
	pieces int // between two nodes, for a report that moves in steps
	work   int // values to a solution that it aims for
	// tolerance is the share of a bound that is worth trying another price for.
	tolerance float64
}

// The grids. Both give valid bounds.
var (
	Fine   = Grid{truths: 32, pieces: 16, work: 2_000_000, tolerance: 0.0005}
	Coarse = Grid{truths: 22, pieces: 4, work: 60_000, tolerance: 0.002}
)

// mostWork bounds the values of one solution, and so time and memory.
const mostWork = 12_000_000

// The reasons why a problem has no bound. Each ends the sentence "There is no upper bound, as".
var (
	errOwnPolicy = errors.New("the policy is not built in; to get one, write it with policy.ChanceFunc")
	errOwnRule   = errors.New("the solver does not know what the rule remembers")
	errOwnPath   = errors.New("the truth follows a function of your own")
	errHidden    = errors.New("the firm cannot see a sampled reference that the auditor remembers")
	errHugeN     = errors.New("the reference's sample is too large to sum over")
	errMetrics   = errors.New("findings on one metric bring audits of the others")
	errFloor     = errors.New("the floor is above n_max, so that every audit flags")
	errLooks     = errors.New("the rule goes by a number of audits that is not known in time")
	// ErrTooLarge says that the game has too many states.
	ErrTooLarge = errors.New("the game is too large to solve")
)

// Game is a problem on a grid.
type Game struct {
	Problem
	grid     Grid
	terms    *env.Terms
	schedule *outline.Schedule
	rule     *outline.Rule
	memory   outline.Memory
	sizes    []sizeRange
	findings [][]finding // by level of suspicion

	rounds [][]*state // and one more, after the last
	starts []start
	// The fewest and most audits of a trial, if the rule goes by them.
	fewestLooks, mostLooks int

	law         truthLaw
	nodes       [][]float64 // by round
	transitions []transition
	judge       judge
	columns     []int // by round
}

// New lays out a problem, or says why it has no bound. It does little work before it refuses.
func New(p Problem, grid Grid) (*Game, error) {
	g := &Game{Problem: p, grid: grid, law: newTruthLaw(p.Env)}
	g.terms = &g.Terms
	g.schedule, g.rule = outline.OfPolicy(p.Policy, p.Terms), outline.OfRule(p.Rule, p.Terms)
	err := g.check()
	if err != nil {
		return nil, err
	}
	g.memory = g.rule.Memory
	g.memory.ByAudits = g.memory.ByAudits || g.rule.ByLooks
	if !g.Foreseen() {
		g.memory.ByAudits = g.memory.ByAudits || g.schedule.ByAudits
		g.memory.ByLast = g.memory.ByLast || g.schedule.ByLast
	}
	g.findings, g.sizes = findingsOf(g.schedule.Suspicion), g.sizeRanges()
	if !g.link() {
		return nil, ErrTooLarge
	}
	g.judge, err = g.newJudge()
	if err != nil {
		return nil, err
	}
	if !g.fit() {
		return nil, ErrTooLarge
	}
	from := []float64{g.law.start}
	for t, nodes := range g.nodes {
		g.transitions, from = append(g.transitions, g.law.transition(t, from, nodes)), nodes
	}
	g.judge.prepare()
	return g, nil
}

func (g *Game) check() error {
	const largestReference = 1_000_000
	switch {
	case g.schedule == nil:
		return errOwnPolicy
	case g.rule == nil:
		return errOwnRule
	case g.Env.Path != nil:
		return errOwnPath
	case g.terms.ReferenceN > 0 && (g.creditsWithoutEnd() || g.schedule.Suspicion != nil):
		return errHidden
	case g.terms.ReferenceN > largestReference:
		return errHugeN
	case g.terms.Metrics > 1 && g.schedule.Suspicion != nil:
		return errMetrics
	case g.schedule.Floor > g.terms.NMax:
		return errFloor
	}
	return nil
}

// creditsWithoutEnd reports whether the rule keeps a sum in which any low score counts in full.
func (g *Game) creditsWithoutEnd() bool {
	return g.rule.Sum != nil && math.IsInf(g.rule.Sum.LeastScore, -1)
}

// Foreseen reports whether the firm is told every audit beforehand.
func (g *Game) Foreseen() bool { return g.Public && g.schedule.Suspicion == nil }

func (g *Game) newJudge() (judge, error) {
	g.fewestLooks = math.MaxInt
	for _, s := range g.rounds[g.terms.Horizon] {
		g.fewestLooks, g.mostLooks = min(g.fewestLooks, s.audits), max(g.mostLooks, s.audits)
	}
	counted := g.rule.ByLooks && g.fewestLooks < g.mostLooks
	switch {
	case counted && (g.terms.ReferenceN > 0 || g.Remediation && g.schedule.Suspicion != nil):
		return nil, errLooks
	case g.terms.ReferenceN > 0 && g.rule.Sum != nil:
		return &sampledSumJudge{sumJudge: sumJudge{Game: g}}, nil
	case g.terms.ReferenceN > 0:
		return &sampledJudge{Game: g}, nil
	case g.rule.Sum != nil:
		return &sumJudge{Game: g}, nil
	}
	return &plainJudge{Game: g, counted: counted}, nil
}

// The widths of a cell of a rule's sum, in scores.
const (
	finestCell   = 0.004
	passableCell = 0.03
	widestCell   = 0.5
)

// fit chooses the nodes of the truth and the cells of the rule, and reports whether
// any that are fine enough keep the work within bounds.
func (g *Game) fit() bool {
	const wider, paperRounds = 1.15, 12
	// The truth spreads over a longer trial, and nodes far apart would make it spread faster still.
	longer := min(math.Sqrt(max(float64(g.terms.Horizon)/paperRounds, 1)), 3)
	fewestTruths := int(longer * float64(Coarse.truths))
	corner := clip(1 - g.terms.Epsilon)
	g.nodes = g.law.nodes(fewestTruths, corner)
	if g.layOut(widestCell) > mostWork {
		return false
	}
	truths, width := int(longer*float64(g.grid.truths)), finestCell
	if g.rule.Sum == nil {
		width = widestCell
	}
	for {
		g.nodes = g.law.nodes(truths, corner)
		work, allowed := g.layOut(width), g.grid.work*min(len(g.sizes), 2)
		// Once the cells are wide, it accepts more work, and then fewer truths.
		if width > passableCell {
			allowed = min(3*allowed, mostWork)
		}
		if work <= allowed || truths == fewestTruths && width == widestCell {
			return true
		}
		if width > passableCell {
			truths = max(truths-2, fewestTruths)
		}
		// The work falls about as fast as the cells widen.
		width = min(width*max(wider, min(0.7*float64(work)/float64(allowed), 2)), widestCell)
	}
}

// layOut gives each state its columns, and returns the work of one solution.
func (g *Game) layOut(width float64) (work int) {
	g.judge.cut(width)
	g.columns = g.columns[:0]
	for t, states := range g.rounds {
		columns, effort := flaggedColumn+1, 0
		for _, s := range states {
			s.first, s.cells = columns, g.judge.cells(s)
			columns += s.cells
			effort += s.cells * (2 + len(s.audited)*g.judge.effort())
		}
		g.columns = append(g.columns, columns)
		work += effort * len(g.nodes[min(t, len(g.nodes)-1)]) / 3
	}
	return work
}

// Knows reports whether a prepared policy and rule both have outlines.
func Knows(p policy.Policy, r rule.Rule, terms env.Terms) bool {
	return outline.OfPolicy(p, terms) != nil && outline.OfRule(r, terms) != nil
}

// Relaxed reports whether the game leaves out so much of the rule that its solution is a poor guide to play.
func (g *Game) Relaxed() bool {
	return g.rule.Sum != nil && (!g.rule.Sum.Whole || g.terms.ReferenceN > 0)
}
