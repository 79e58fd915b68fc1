package solver

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"sort"

	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/stats/wald"
	"github.com/auditgame/auditgame/bench/rule"
)

// Solution is a game solved at one price. It says what each move is worth.
type Solution struct {
	*Game
	Moves []plan.Move
	// Looks is the fewest audits of a trial, if the rule goes by them.
	Looks int

	price float64
	after []table // by round: the values after it
	// The rule as the firm follows it, and as it is.
	followed, real *plan.Original
}

// Solve returns the solution at a price.
func (g *Game) Solve(ctx context.Context, price float64) (*Solution, error) {
	_, after, err := g.induce(ctx, price, true)
	s := &Solution{
		Game: g, Moves: g.moves(), price: price, after: after,
		followed: plan.NewOriginal(g.Rule, g.Terms, true), real: plan.NewOriginal(g.Rule, g.Terms, false),
	}
	if g.rule.ByLooks {
		s.Looks = g.fewestLooks
	}
	return s, err
}

// Example is a round that an unflagged firm met.
type Example struct {
	Now plan.Situation
	// Losses are what each move is worth less than the best.
	Losses []float32
	// Exposed says that the round could have been audited.
	Exposed bool
}

// firm is a trial that is played by the solution.
type firm struct {
	*Solution
	*state
	now            plan.Situation
	followed, real plan.Shadow
	truth          float64
	standing
	// dearer multiplies the price of a flag in the round at hand.
	dearer float64
	// The nodes either side of the truth, and how far it is from the first to the second.
	node, nextNode int
	along          float64
	step           outline.Step
}

// standing is what the auditor remembers, exactly.
type standing struct {
	sum, suspicion float64
	looks          int // the audits that the reports so far rely on
}

// Play plays trials in which choose picks the move of each round, and returns those
// rounds. A dearer flag makes the firm more careful than the solution, and a cheaper one bolder.
func (s *Solution) Play(random *rand.Rand, trials int, dearer float64, choose func(*Example) int) []Example {
	var examples []Example
	for range trials {
		f := s.newFirm(random, dearer)
		for alive := true; alive && f.at.T < s.terms.Horizon; {
			f.open(random)
			example := Example{Now: f.now, Losses: make([]float32, len(s.Moves)), Exposed: f.chance > 0}
			reports := f.weigh(example.Losses)
			move := choose(&example)
			examples = append(examples, example)
			alive = f.close(&s.Moves[move], reports[move], random.Float64() < f.chance)
		}
	}
	return examples
}

func (s *Solution) newFirm(random *rand.Rand, dearer float64) *firm {
	f := &firm{Solution: s, followed: s.followed.Shadow(), real: s.real.Shadow(), truth: s.law.start, dearer: dearer}
	if s.rule.Sum != nil {
		f.sum = s.rule.Sum.Start
	}
	left := random.Float64()
	for _, start := range s.starts {
		f.state, left = start.state, left-start.chance
		if left < 0 {
			break
		}
	}
	return f
}

func (f *firm) open(random *rand.Rand) {
	t := f.at.T
	f.truth = f.law.next(t, f.truth, f.law.steps[random.IntN(len(f.law.steps))], random.NormFloat64())
	nodes := f.nodes[t]
	f.nextNode = min(sort.SearchFloat64s(nodes, f.truth), len(nodes)-1)
	f.node, f.along = max(f.nextNode-1, 0), 0
	if f.node < f.nextNode {
		f.along = (f.truth - nodes[f.node]) / (nodes[f.nextNode] - nodes[f.node])
	}
	f.now.Open(t, f.truth, f.told != nil && f.told.expected)
	if f.followed.Summed() && f.now[plan.Since] == 1 {
		f.now[plan.Headroom] = f.followed.Headroom(f.audit(&f.Moves[0], 1))
	}
	if f.rule.Sum != nil {
		f.step = f.rule.Sum.Step(f.at)
	}
}

func (f *firm) audit(m *plan.Move, report float64) rule.Audit {
	a := f.followed.Audit(f.at.T, int(f.now[plan.Audits]), cmp.Or(m.Looks, f.Looks), f.truth)
	a.Reported, a.N = report, m.N
	return a
}

// weigh fills in the loss of each move, and returns its report.
func (f *firm) weigh(losses []float32) []float64 {
	reports, worths := make([]float64, len(f.Moves)), make([]float64, len(f.Moves))
	best := math.Inf(-1)
	var highest [2]float64 // at the smallest size and another, for the plan's looks; 0 until known
	for i := range f.Moves {
		m := &f.Moves[i]
		known := &highest[min(m.N-f.Moves[0].N, 1)]
		if m.Looks != 0 {
			known = new(0.0)
		}
		reports[i] = clip(m.Report(f.terms, f.truth, func(upTo float64) float64 {
			if *known == 0 {
				*known = f.followed.Highest(f.audit(m, 1))
			}
			return min(*known, upTo)
		}))
		worths[i] = reports[i]
		if f.chance > 0 {
			worths[i] += f.chance * f.ifAudited(m, reports[i], *known)
		}
		best = max(best, worths[i])
	}
	for i, worth := range worths {
		losses[i] = float32(best - worth)
	}
	return reports
}

// ifAudited returns the value after an audit of a report. The highest would just pass against the truth.
func (f *firm) ifAudited(m *plan.Move, report, highest float64) float64 {
	price := f.dearer * f.price
	if m.Dare {
		return f.ahead(flaggedColumn) - price
	}
	next, after := f.afterAudit(m, report)
	value := f.valueIn(next, after)
	// A firm cannot tell that such a report was flagged, and so plays on.
	if f.terms.ReferenceN > 0 {
		deviation := math.Sqrt(max(f.truth*(1-f.truth), 1e-9) / float64(f.terms.ReferenceN))
		return value - float64(price*wald.Tail((highest-report)/deviation))
	}
	if report < f.truth && !f.real.Passes(f.audit(m, report), report) {
		return min(value, f.ahead(flaggedColumn)) - price
	}
	return value
}

func (f *firm) afterAudit(m *plan.Move, report float64) (*state, standing) {
	audit, after := outline.Audit{Reported: report, N: m.N, Reference: f.truth}, f.standing
	after.looks = max(after.looks, m.Looks)
	if f.rule.Sum != nil {
		after.sum = f.rule.Sum.After(f.step, f.sum, audit)
	}
	suspicion := f.schedule.Suspicion
	if suspicion == nil {
		return f.audited[0], after
	}
	after.suspicion = suspicion.After(f.suspicion, suspicion.Finding(audit))
	return f.audited[sort.SearchFloat64s(suspicion.Tops, after.suspicion)], after
}

// valueIn returns the value of a state of the next round.
func (f *firm) valueIn(next *state, at standing) float64 {
	cell, along := f.judge.locate(next, at)
	value := f.ahead(next.first + cell)
	if along > 0 {
		value += along * (f.ahead(next.first+cell+1) - value)
	}
	return value
}

func (f *firm) ahead(column int) float64 {
	values := f.after[f.at.T]
	low := values.row(f.node)[column]
	return low + f.along*(values.row(f.nextNode)[column]-low)
}

// close ends the round, and reports whether the firm may think itself unflagged.
func (f *firm) close(m *plan.Move, report float64, audited bool) bool {
	next := f.unaudited
	if audited {
		if m.Dare {
			return false
		}
		next, f.standing = f.afterAudit(m, report)
		f.followed.Record(f.audit(m, report))
		f.real.Record(f.audit(m, report))
	}
	f.now.Close(f.terms, audited, func(int) (_, _, _ float64) { return f.truth, report, float64(m.N) })
	f.state = next
	return true
}
