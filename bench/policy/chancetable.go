package policy

import (
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/outline"
)

func init() { outline.UsePolicy((*tabled).outline) }

const (
	mostChances = 4_000_000
	bePure      = "it must depend on its arguments alone, with no random numbers and no variable that changes"
)

// chanceTable holds all the answers of a [ChanceFunc]. Play and the solver read nothing else.
type chanceTable struct {
	states  states
	moves   [][]int
	memory  outline.Memory
	chances [][]float64 // by round and index; NaN where the function gave no number
}

// entry is a place in the table. What the table's memory leaves out has no effect.
type entry struct {
	outline.Moment
	state int
}

func tabulate(chance func(Situation) float64, s states, horizon int) (*chanceTable, error) {
	moves, err := s.moves()
	if err != nil {
		return nil, err
	}
	c := &chanceTable{states: s, moves: moves, chances: make([][]float64, horizon)}
	for filled := false; !filled; {
		if c.size() > mostChances {
			return nil, fmt.Errorf("%d rounds give it more than %d situations; shorten env.horizon, "+
				"or do without Audits, Wait or some states", horizon, mostChances)
		}
		filled = c.fill(chance)
	}
	if err := c.checkPure(chance); err != nil {
		return nil, err
	}
	return c, c.checkReachable(chance)
}

// shape returns how many counts of audits, and rounds of the last, the table tells apart in round t.
func (c *chanceTable) shape(t int) (counts, lasts int) {
	counts, lasts = 1, 1
	if c.memory.ByAudits {
		counts = t + 1
	}
	if c.memory.ByLast {
		lasts = t + 1
	}
	return counts, lasts
}

func (c *chanceTable) width(t int) int {
	counts, lasts := c.shape(t)
	return counts * lasts * len(c.moves)
}

func (c *chanceTable) size() (size int) {
	for t := 0; t < len(c.chances) && size <= mostChances; t++ {
		size += c.width(t)
	}
	return size
}

func (c *chanceTable) index(e entry) int {
	counts, lasts := c.shape(e.T)
	return (min(e.Audits, counts-1)*lasts+min(e.Last+1, lasts-1))*len(c.moves) + e.state
}

func (c *chanceTable) entryAt(t, index int) entry {
	_, lasts := c.shape(t)
	past := index / len(c.moves)
	return entry{outline.Moment{T: t, Audits: past / lasts, Last: past%lasts - 1}, index % len(c.moves)}
}

// ask returns NaN for a panic, which matters only in a situation that can arise.
func (c *chanceTable) ask(chance func(Situation) float64, e entry, read *outline.Memory) (answer float64, cause any) {
	defer func() {
		if cause = recover(); cause != nil {
			answer = math.NaN()
		}
	}()
	return chance(Situation{e.T, len(c.chances), e.state, e.Audits, e.T - e.Last, read}), nil
}

// fill reports whether the table had room for all that the function reads. If not, it now has more.
func (c *chanceTable) fill(chance func(Situation) float64) bool {
	read := c.memory
	for t := range c.chances {
		c.chances[t] = make([]float64, c.width(t))
		for i := range c.chances[t] {
			c.chances[t][i], _ = c.ask(chance, c.entryAt(t, i), &read)
			if read != c.memory {
				c.memory = read
				return false
			}
		}
	}
	return true
}

// checkPure asks again, backwards, so that a function which remembers its last call shows it.
func (c *chanceTable) checkPure(chance func(Situation) float64) error {
	for t, row := range slices.Backward(c.chances) {
		for i, first := range slices.Backward(row) {
			second, _ := c.ask(chance, c.entryAt(t, i), nil)
			if math.Float64bits(first) != math.Float64bits(second) {
				return fmt.Errorf("%s, the function gave %v and then %v; %s",
					c.place(c.entryAt(t, i)), first, second, bePure)
			}
		}
	}
	return nil
}

// checkReachable demands a chance wherever the policy's own audits can lead. Elsewhere a
// sound formula may give none, as (k - audits) / rounds left does after more than k audits.
func (c *chanceTable) checkReachable(chance func(Situation) float64) error {
	reached := []int{0}
	for t, row := range c.chances {
		var next []int
		for _, i := range reached {
			e := c.entryAt(t, i)
			if !(row[i] >= 0 && row[i] <= 1) {
				return c.notAChance(chance, e)
			}
			next = c.appendNext(next, e, row[i])
		}
		slices.Sort(next)
		reached = slices.Compact(next)
	}
	return nil
}

// appendNext adds the indexes in the next round to which e can lead.
func (c *chanceTable) appendNext(next []int, e entry, chance float64) []int {
	if chance > 0 {
		audited := outline.Moment{T: e.T + 1, Audits: e.Audits + 1, Last: e.T}
		for _, state := range c.moves[e.state] {
			next = append(next, c.index(entry{audited, state}))
		}
	}
	if chance < 1 {
		e.T++
		next = append(next, c.index(e))
	}
	return next
}

func (c *chanceTable) notAChance(chance func(Situation) float64, e entry) error {
	answer, cause := c.ask(chance, e, nil)
	switch {
	case cause != nil:
		return fmt.Errorf("%s, the function panicked: %v", c.place(e), cause)
	case answer > 1:
		return fmt.Errorf("%s, the function gave %v, but a chance runs from 0 to 1, as in 0.3 for 30%%; "+
			"to cap a formula, return min(chance, 1)", c.place(e), answer)
	}
	return fmt.Errorf("%s, the function gave %v, but a chance runs from 0 to 1", c.place(e), answer)
}

func (c *chanceTable) place(e entry) string {
	place := fmt.Sprint("at T = ", e.T)
	if c.memory.ByAudits {
		place += fmt.Sprint(", Audits() = ", e.Audits)
	}
	if c.memory.ByLast {
		place += fmt.Sprint(", Wait() = ", e.T-e.Last)
	}
	if len(c.moves) > 1 {
		place += fmt.Sprint(", State = ", e.state)
	}
	return place
}

var digestSeed = maphash.MakeSeed()

func (c *chanceTable) digest() uint64 {
	var h maphash.Hash
	h.SetSeed(digestSeed)
	_, _ = fmt.Fprint(&h, c.memory, c.moves) // A hash takes any write.
	for _, row := range c.chances {
		for _, chance := range row {
			maphash.WriteComparable(&h, math.Float64bits(chance))
		}
	}
	return h.Sum64()
}

// chance is within 0 and 1, or NaN, even after audits that the policy did not ask for.
func (c *chanceTable) chance(e entry) float64 { return min(max(c.chances[e.T][c.index(e)], 0), 1) }

// tabled plays a table.
type tabled struct {
	name        string
	table       *chanceTable
	state, seen int // seen counts the findings that the state takes in
}

func (p *tabled) Name() string { return p.name }

func (p *tabled) Audit(r Round) bool {
	c := p.table
	count, last := r.Audits()
	for ; len(c.moves) > 1 && p.seen < count; p.seen++ {
		p.state = c.moves[p.state][c.states.band(r.Finding(p.seen).Score())]
	}
	e := entry{outline.Moment{T: r.T, Audits: count, Last: last}, p.state}
	chance := c.chance(e)
	if math.IsNaN(chance) {
		panic(fmt.Errorf("%s, the function gave no chance", c.place(e)))
	}
	// It draws even at a chance of 0 or 1, as the solver takes each round to have its own draw.
	return r.Rand().Float64() < chance
}

func (p *tabled) outline(terms env.Terms) *outline.Schedule {
	c := p.table
	// A state is the top of its level of suspicion.
	stateOf := func(suspicion float64) int { return int(math.Ceil(suspicion)) }
	o := &outline.Schedule{Memory: c.memory}
	o.Chance = func(at outline.Moment, suspicion float64) float64 {
		chance := c.chance(entry{at, stateOf(suspicion)})
		if math.IsNaN(chance) {
			return 1 // No trial gets here, so any chance keeps the bound.
		}
		return chance
	}
	if len(c.moves) == 1 {
		return o
	}
	tops := make([]float64, len(c.moves))
	for state := range tops {
		tops[state] = float64(state)
	}
	o.Suspicion = byScores(terms, tops)
	o.Suspicion.After = func(suspicion, score float64) float64 {
		return float64(c.moves[stateOf(suspicion)][c.states.band(score)])
	}
	return o
}
