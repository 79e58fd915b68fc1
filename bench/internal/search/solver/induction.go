package solver

import "context"

// table has a row for each node of the truth, and a column for each cell of each state.
type table struct {
	columns int
	values  []float64
}

// flaggedColumn is for a firm that has been flagged, and has paid the price.
const flaggedColumn = 0

func newTable(rows, columns int) table { return table{columns, make([]float64, rows*columns)} }

// reshaped returns a table in the same memory, if that is large enough.
func (t table) reshaped(rows, columns int) table {
	if cap(t.values) < rows*columns {
		return newTable(rows, columns)
	}
	return table{columns, t.values[:rows*columns]}
}

func (t table) row(node int) []float64 { return t.values[node*t.columns:][:t.columns] }

// in returns the part of a row that is a state's.
func (s *state) in(row []float64) []float64 { return row[s.first:][:s.cells] }

// judge is a rule as the solver sees it. It cuts what the rule remembers into cells.
type judge interface {
	// cut chooses the cells, about so wide if they are those of a sum.
	cut(width float64)
	cells(s *state) int
	// effort is the work for each cell of an audit, where that of a sum is 1.
	effort() int
	// prepare works out what does not depend on the price, once the grid is chosen.
	prepare()
	// settle fills in the values of a state after the last round, which start at 0.
	settle(s *state, price float64, values []float64)
	// improve raises the value of each cell to that of the best report that may pass.
	// The values leave out what follows if there is no audit.
	improve(c choice, values []float64)
	// locate returns the cell of a firm's standing in a state, and how far it is towards the next.
	locate(s *state, at standing) (cell int, along float64)
}

// choice is a state and a truth at which the firm reports, and may be audited.
type choice struct {
	*state
	node    int
	ahead   []float64 // the row of values after this round
	flagged float64   // the value after a flag, less the price
	scratch *scratch
}

// induce returns an upper bound on the mean overstatement less price times the chance of
// a flag. If keep is set it also returns, by round, the values after that round.
func (g *Game) induce(ctx context.Context, price float64, keep bool) (value float64, kept []table, err error) {
	horizon := g.terms.Horizon
	ahead := newTable(len(g.nodes[horizon-1]), g.columns[horizon])
	for node := range g.nodes[horizon-1] {
		for _, s := range g.rounds[horizon] {
			g.judge.settle(s, price, s.in(ahead.row(node)))
		}
	}
	if keep {
		kept = make([]table, horizon)
	}
	var now table
	work := &scratch{}
	for t := horizon - 1; t >= 0; t-- {
		if ctx.Err() != nil {
			return 0, nil, ctx.Err()
		}
		now = now.reshaped(len(g.nodes[t]), g.columns[t])
		for node := range g.nodes[t] {
			g.decide(t, choice{node: node, ahead: ahead.row(node), scratch: work}, price, now.row(node))
		}
		if keep {
			kept[t], ahead = ahead, table{}
		}
		ahead = ahead.reshaped(len(g.transitions[t].values), g.columns[t])
		g.transitions[t].apply(ahead, now)
	}
	for _, s := range g.starts {
		value += s.chance * ahead.row(0)[s.first]
	}
	return value, kept, nil
}

// decide fills in the row of one truth in round t.
func (g *Game) decide(t int, c choice, price float64, row []float64) {
	room := 1 - g.nodes[t][c.node]
	row[flaggedColumn] = 0
	if !g.Remediation {
		row[flaggedColumn] = room + c.ahead[flaggedColumn]
	}
	c.flagged = c.ahead[flaggedColumn] - price
	for _, c.state = range g.rounds[t] {
		values, daring := c.in(row), room+c.chance*c.flagged
		for i := range values {
			values[i] = daring
		}
		if c.chance > 0 {
			g.judge.improve(c, values)
		}
		if c.chance < 1 {
			for i, later := range c.unaudited.in(c.ahead) {
				values[i] += (1 - c.chance) * later
			}
		}
		if c.grown != nil {
			for i, grown := range c.grown.in(row) {
				values[i] = max(values[i], grown)
			}
		}
	}
}
