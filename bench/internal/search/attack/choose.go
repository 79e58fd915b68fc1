package attack

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/rounding"
)

// pool is the finished plans, with how each does on the seeds that choose among them.
type pool struct {
	plans  [][]move
	points []point
}

func (p *pool) add(moves []move, at point) {
	p.plans, p.points = append(p.plans, moves), append(p.points, at)
}

// try measures a plan, and adds it to the pool.
func (s *attacker) try(p *pool, moves []move) point {
	at := s.measure(s.rehearsal(moves))[0]
	p.add(moves, at)
	return at
}

// best returns the mixture of plans that overstates most within a risk.
func (p *pool) best(risk float64) ([]move, point) {
	if len(p.plans) == 0 {
		return nil, point{math.Inf(-1), 1}
	}
	best := bestMixture(p.points, risk)
	return mixMoves(p.plans[best.careful], p.plans[best.bold], best.share), best.point
}

// offer adds to the pool plans of a style that take more and less risk.
func (s *attacker) offer(st style, p *pool) {
	b, at := s.polish(st)
	p.add(b.moves(nil), at)
	var others [][]move
	if at.detection > s.Risk {
		b = s.retreat(b, p)
		others = append(others, honestAt(st.n), honestAt(s.terms.NMax))
	}
	if s.Risk > 0 {
		others = append(others, s.bolder(b)...)
	}
	probes := lists.Map(others, func(moves []move) probe.Probe { return s.rehearsal(moves) })
	for i, at := range s.measure(probes...) {
		p.add(others[i], at)
	}
}

func honestAt(n int) []move { return []move{{Move: plan.Move{Dare: true, Gap: new(0.0), N: n}}} }

// bolder returns plans that spend about the risk on top of b: by gambles, and by
// reporting 1 throughout the trials that start lowest.
func (s *attacker) bolder(b *base) (plans [][]move) {
	g := s.newGambler(b)
	// The two rates lie either side of the risk by more than their sampling error.
	below, above := 0.85*s.Risk, min(1.15*s.Risk, (1+s.Risk)/2)
	within, _, _ := g.spend(below, s.dearest())
	_, beyond, _ := g.spend(above, s.dearest())
	for _, gambles := range [][]plan.Condition{within, beyond} {
		if len(gambles) > 0 {
			plans = append(plans, b.moves(gambles))
		}
	}
	// Gambles can do all that this does, unless the firm cannot tell when it is caught.
	if g.afterCatch == nil || len(beyond) == 0 {
		starts := lists.Map(b.trials, func(t trial) float64 { return t.rounds[0].now[plan.Start] })
		slices.Sort(starts)
		low := rounding.Near(starts[int(above*float64(len(starts)-1))], 5)
		plans = append(plans, b.moves([]plan.Condition{plan.If(plan.Start, plan.AtMost, low)}))
	}
	return append(plans, b.moves([]plan.Condition{nil}))
}

// retreat scales b's gaps down until it is within the risk, adds its last tries to
// the pool, and returns the one that got there, or else b.
func (s *attacker) retreat(b *base, p *pool) *base {
	top := 0.0
	for _, t := range b.trials {
		for _, r := range t.untilFlag() {
			if r.audited && r.gap < r.room {
				unit := plan.StandardError(&s.terms, r.now[plan.Truth], float64(b.n))
				top = max(top, r.gap/float64(s.terms.Metrics)/unit)
			}
		}
	}
	st := b.style
	polished := func(share float64) bool {
		candidate, at := s.polish(st.scaled(share, top))
		if p.add(candidate.moves(nil), at); at.detection <= s.Risk {
			b = candidate
		}
		return at.detection <= s.Risk
	}
	// The fewer seeds that plans learn from will do, if the risk is large enough to show on them.
	const halvings, fewestFlags = 7, 100
	shows := s.Risk*float64(s.learning.Count) >= fewestFlags
	within := func(share float64) bool {
		if shows {
			return detectionRate(s.fit(st.scaled(share, top), s.learning).trials) <= s.Risk
		}
		return polished(share)
	}
	shares := bisect.Bracket{Holds: 0, Fails: 1}
	for range halvings {
		shares.Halve(within)
	}
	// What held on those seeds may not hold on all, so it steps back until it does.
	for share, step := shares.Holds, shares.Fails-shares.Holds; shows && share > 0 && !polished(share); step *= 2 {
		share -= step
	}
	return b
}

// scaled returns st with each limit at a share of what it was. Where there is no
// limit, the gap is up to top standard errors, and a margin or a new limit cuts it.
func (st style) scaled(share, top float64) style {
	scale := func(x float64) *float64 { return new(rounding.Near(min(x, share*x), 4)) }
	st.limits = slices.Clone(st.limits)
	margin := st.margin
	for i, l := range st.limits {
		switch {
		case l.gap != nil:
			st.limits[i].gap = scale(*l.gap)
		case l.z != nil:
			st.limits[i].z = scale(*l.z)
		case margin > 0:
			st.margin = rounding.Near(margin+(1-share)*top, 4)
		default:
			st.limits[i].z = scale(top)
		}
	}
	return st
}

// measure returns how each probe does on the seeds that choose among plans.
func (s *attacker) measure(probes ...probe.Probe) []point { return s.measureOn(s.choosing, probes...) }

func (s *attacker) measureOn(seeds engine.Seeds, probes ...probe.Probe) []point {
	points := make([]point, len(probes))
	if s.err != nil || len(probes) == 0 {
		return points
	}
	game, err := s.game.WithProbes(probes...)
	var estimates []engine.Estimate
	if err == nil {
		estimates, err = game.Run(s.ctx, seeds, engine.Options{Workers: s.Workers})
	}
	if s.err = err; err == nil {
		for i := range points {
			cell := estimates[i*engine.Width:]
			points[i] = point{cell[engine.Overstatement].Mean, cell[engine.Detected].Mean}
		}
	}
	return points
}
