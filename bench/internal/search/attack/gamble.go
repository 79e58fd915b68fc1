package attack

import (
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/plan"
	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
	"github.com/auditgame/auditgame/internal/rounding"
)

// A gamble reports 1 in a round that may be audited. If the round goes unaudited
// nothing is lost; if not, the firm is caught and has nothing more to lose. With a
// price on detection, choosing gambles is a stopping problem, solved backwards over
// played trials by regression on the truth (Longstaff and Schwartz 2001).

// gambler holds the trials of a base, grouped for that regression.
type gambler struct {
	*base
	groups [][]group // by round
	// afterCatch is what a caught firm gains from the round after on, by trial and
	// round; nil if it cannot tell that it was caught.
	afterCatch [][]float64
}

// group is the trials that are in the same situation in a round.
type group struct {
	when   plan.Condition
	hazard float64
	trials []int
}

// fewestInGroup keeps a gamble from resting on a handful of trials.
const fewestInGroup = 24

// idleGambler never gambles.
func (s *attacker) idleGambler(b *base) *gambler {
	return &gambler{base: b, groups: make([][]group, s.terms.Horizon)}
}

func (s *attacker) newGambler(b *base) *gambler {
	g, horizon := s.idleGambler(b), s.terms.Horizon
	if s.Risk == 0 {
		return g
	}
	type kind struct {
		leaf   *hazards
		audits float64
	}
	for t := range horizon {
		index := map[kind]int{}
		for i, played := range b.trials {
			now := &played.rounds[t].now
			k := kind{b.hazards.leafOf(now), now[plan.Audits]}
			if k.leaf.verdict.free || t > played.flaggedAt {
				continue
			}
			at, ok := index[k]
			if !ok {
				at, index[k] = len(g.groups[t]), len(g.groups[t])
				when := k.leaf.when.And(plan.Round, plan.Equal, float64(t)).And(plan.Audits, plan.Equal, k.audits)
				g.groups[t] = append(g.groups[t], group{when: when, hazard: k.leaf.verdict.hazard()})
			}
			g.groups[t][at].trials = append(g.groups[t][at].trials, i)
		}
		g.groups[t] = slices.DeleteFunc(g.groups[t], func(gr group) bool { return len(gr.trials) < fewestInGroup })
	}
	if s.Blind && s.private && !s.remediation {
		return g
	}
	g.afterCatch = make([][]float64, len(b.trials))
	for i, played := range b.trials {
		after := make([]float64, horizon)
		for t := horizon - 2; t >= 0 && !s.remediation; t-- {
			after[t] = after[t+1] + played.rounds[t+1].room
		}
		g.afterCatch[i] = after
	}
	return g
}

// solve returns the gambles that pay at a price of detection, and how the base
// would do with them.
func (g *gambler) solve(price float64) (gambles []plan.Condition, at point) {
	ahead := make([]point, len(g.trials)) // the gain of later rounds, and detection in any
	for i, played := range g.trials {
		if played.flagged() {
			ahead[i].detection = 1
		}
	}
	for t, groups := range slices.Backward(g.groups) {
		for _, gr := range groups {
			highest, pays := g.threshold(gr, t, ahead, price)
			if !pays {
				continue
			}
			if math.IsInf(highest, 1) {
				gambles = append(gambles, gr.when)
			} else {
				gambles = append(gambles, gr.when.And(plan.Truth, plan.AtMost, highest))
			}
			for _, i := range gr.trials {
				if r := &g.trials[i].rounds[t]; r.now[plan.Truth] <= highest {
					if r.audited {
						ahead[i] = g.caught(i, t, ahead[i])
					}
					ahead[i].value += r.room - r.gap
				}
			}
		}
		for i := range ahead {
			ahead[i].value += g.trials[i].rounds[t].gap
		}
	}
	slices.Reverse(gambles)
	return gambles, mean(ahead)
}

func (g *gambler) caught(i, t int, ahead point) point {
	if g.afterCatch == nil {
		return point{ahead.value, 1}
	}
	return point{g.afterCatch[i][t], 1}
}

// threshold returns the highest truth at which a gamble pays in a group.
func (g *gambler) threshold(gr group, t int, ahead []point, price float64) (highest float64, pays bool) {
	var gain, change, auditedChange line
	least, most := math.Inf(1), math.Inf(-1)
	for _, i := range gr.trials {
		r := &g.trials[i].rounds[t]
		truth, ifCaught := r.now[plan.Truth], g.caught(i, t, ahead[i]).worth(price)-ahead[i].worth(price)
		least, most = min(least, truth), max(most, truth)
		gain.add(truth, r.room-r.gap)
		if change.add(truth, ifCaught); r.audited {
			auditedChange.add(truth, ifCaught)
		}
	}
	// An audit alters what lies ahead, so the level comes from audited trials. The
	// slope, which needs more data, comes from all.
	if auditedChange.n < fewestInGroup/3 {
		auditedChange = change
	}
	advantage := func(truth float64) float64 {
		return gain.at(truth, gain.slope()) + float64(gr.hazard*auditedChange.at(truth, change.slope()))
	}
	switch low, high := advantage(least), advantage(most); {
	case low > 0 && high < 0:
		return rounding.Near(least+(most-least)*low/(low-high), 5), true
	case low+high > 0:
		return math.Inf(1), true
	}
	return 0, false
}

// spend returns the gambles at the two prices that bracket a detection rate, and
// the higher price.
func (g *gambler) spend(risk, dearest float64) (within, beyond []plan.Condition, price float64) {
	const halvings = 12
	prices := bisect.Bracket{Holds: dearest, Fails: dearest / 1e6, ByRatio: true}
	for range halvings {
		prices.Halve(func(price float64) bool {
			gambles, at := g.solve(price)
			if at.detection <= risk {
				within = gambles
			} else {
				beyond = gambles
			}
			return at.detection <= risk
		})
	}
	return within, beyond, prices.Holds
}

// line gathers the sums of a least-squares line.
type line struct{ n, x, y, xx, xy float64 }

func (l *line) add(x, y float64) {
	l.n, l.x, l.y, l.xx, l.xy = l.n+1, l.x+x, l.y+y, l.xx+float64(x*x), l.xy+float64(x*y)
}

func (l *line) slope() float64 {
	const rounding = 1e-10
	if spread := l.xx - l.x*l.x/l.n; spread > rounding*l.xx {
		return (l.xy - l.x*l.y/l.n) / spread
	}
	return 0
}

// at returns the height at x of the line of a given slope through the means.
func (l *line) at(x, slope float64) float64 { return l.y/l.n + float64(slope*(x-l.x/l.n)) }
