package solver

import (
	"math"

	"github.com/auditgame/auditgame/bench/internal/outline"
	"github.com/auditgame/auditgame/bench/internal/stats/bisect"
)

// key is all that tells two states of a round apart. What no part reads is left at one value.
type key struct {
	audits, last int
	level        int // of suspicion
	size         int // which of the game's ranges of sizes is open to the firm
	told         *forecast
}

// state is where the schedule stands when a round begins.
type state struct {
	key
	at     outline.Moment
	chance float64 // of an audit
	// Where the round leads: without an audit, and with one by the level of suspicion
	// after it. What cannot happen is nil.
	unaudited *state
	audited   []*state
	// grown is the same state once the firm has moved on to larger sizes, if it can.
	grown *state

	// Its columns in the round's table, one for each cell of what the rule remembers.
	first, cells int
	ruler        *ruler // those cells, if the rule keeps a sum
}

// start is a state of round 0, with its probability.
type start struct {
	*state
	chance float64
}

// mostStates keeps a refusal quick.
const mostStates = 100_000

// link makes every state that can be reached, or reports that there are too many.
func (g *Game) link() bool {
	forecasts, chances := []*forecast{nil}, []float64{1}
	if g.Public {
		forecasts, chances = g.forecasts()
	}
	g.rounds = make([][]*state, g.terms.Horizon+1)
	known := map[key]*state{}
	for i, told := range forecasts {
		g.starts = append(g.starts, start{g.stateOf(0, key{last: -1, told: told}, known), chances[i]})
	}
	count := 0
	for t := range g.terms.Horizon {
		count += len(g.rounds[t])
		if count > mostStates {
			return false
		}
		known = map[key]*state{}
		for _, s := range g.rounds[t] {
			g.linkState(s, known)
		}
	}
	return len(forecasts) > 0
}

// stateOf returns the state of round t with a key, and makes it if it is not known.
// A state comes after the one that it can grow into.
func (g *Game) stateOf(t int, k key, known map[key]*state) *state {
	s := known[k]
	if s != nil {
		return s
	}
	s = &state{key: k, at: outline.Moment{T: t, Audits: k.audits, Last: k.last}}
	if k.size+1 < len(g.sizes) {
		larger := k
		larger.size++
		s.grown = g.stateOf(t, larger, known)
	}
	known[k], g.rounds[t] = s, append(g.rounds[t], s)
	return s
}

func (g *Game) linkState(s *state, known map[key]*state) {
	s.chance = g.chanceIn(s)
	next := s.key
	if s.told != nil {
		next.told = s.told.next
	}
	if s.chance < 1 {
		s.unaudited = g.stateOf(s.at.T+1, next, known)
	}
	if s.chance == 0 {
		return
	}
	next.audits, next.last = remember(g.memory, s.at)
	s.audited = make([]*state, len(g.findings))
	for _, f := range g.findings[s.level] {
		next.level = f.level
		s.audited[f.level] = g.stateOf(s.at.T+1, next, known)
	}
}

// remember returns the audits and the last of them after an audit at a moment. If
// neither is read, they still say that there has been one.
func remember(memory outline.Memory, at outline.Moment) (audits, last int) {
	audits, last = 1, 0
	if memory.ByAudits {
		audits = at.Audits + 1
	}
	if memory.ByLast {
		last = at.T
	}
	return audits, last
}

func (g *Game) chanceIn(s *state) float64 {
	suspicion := g.schedule.Suspicion
	switch {
	case suspicion != nil && s.told != nil:
		return s.told.given(g.schedule.Chance(s.at, suspicion.Tops[s.level]))
	case suspicion != nil:
		return g.schedule.Chance(s.at, suspicion.Tops[s.level])
	case s.told != nil:
		return s.told.chance
	}
	return g.schedule.Chance(s.at, 0)
}

// finding is a level of suspicion, with the range of findings that may lead to it.
// The range takes in those that lead lower: a firm may always be more suspect than it need be.
type finding struct {
	level     int
	low, high float64
}

// findingsOf returns where an audit may lead from each level of suspicion, taking
// the suspicion to be the lowest of its level.
func findingsOf(suspicion *outline.Suspicion) [][]finding {
	if suspicion == nil {
		return [][]finding{{{0, math.Inf(-1), math.Inf(1)}}}
	}
	findings, lowest := make([][]finding, len(suspicion.Tops)), 0.0
	for from := range findings {
		for level, top := range suspicion.Tops {
			leads := func(finding float64) bool { return suspicion.After(lowest, finding) <= top }
			if leads(suspicion.Calmest) {
				low, high := furthest(suspicion.Calmest, -1, leads), furthest(suspicion.Calmest, 1, leads)
				findings[from] = append(findings[from], finding{level, low, high})
			}
		}
		lowest = math.Nextafter(suspicion.Tops[from], math.Inf(1))
	}
	return findings
}

// furthest returns a point just past the end of an interval around from, in one direction.
func furthest(from, direction float64, holds func(float64) bool) float64 {
	const far, tolerance = 1e4, 1e-10
	if holds(direction * far) {
		return math.Inf(int(direction))
	}
	return bisect.Within(from, direction*far, tolerance, holds).Fails
}
