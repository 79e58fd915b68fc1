package solver

// plainJudge is a rule without memory, against the truth.
type plainJudge struct {
	*Game
	// counted says that the rule's band grows with a number of audits that the firm
	// does not know yet. Cell i is then for a firm whose reports pass if there are
	// fewestLooks + i, and otherwise there is one cell.
	counted bool
	gaps    map[*state][][]envelope // by finding and cell
}

func (j *plainJudge) cut(float64) {}

func (j *plainJudge) effort() int { return 1 }

func (j *plainJudge) cells(*state) int {
	if j.counted {
		return j.mostLooks - j.fewestLooks + 1
	}
	return 1
}

func (j *plainJudge) prepare() {
	ceilings := j.newCeilings()
	j.gaps = map[*state][][]envelope{}
	// States that differ only in what the firm was told, or in its audits, share their gaps.
	type kind struct{ t, level int }
	shared := map[kind][][]envelope{}
	j.eachAudited(func(s *state) {
		k := kind{s.at.T, s.level}
		for _, f := range j.findings[s.level][len(shared[k]):] {
			gaps := make([]envelope, s.cells)
			for cell := range gaps {
				gaps[cell] = ceilings.leadingTo(s, j.mostLooks-s.cells+1+cell, f)
			}
			shared[k] = append(shared[k], gaps)
		}
		j.gaps[s] = shared[k]
	})
}

// eachAudited visits the states in which an audit may come.
func (g *Game) eachAudited(visit func(*state)) {
	for _, states := range g.rounds {
		for _, s := range states {
			if s.chance > 0 {
				visit(s)
			}
		}
	}
}

func (j *plainJudge) settle(s *state, price float64, values []float64) {
	for cell := range values {
		if j.counted && s.audits < j.fewestLooks+cell {
			values[cell] = -price
		}
	}
}

func (j *plainJudge) improve(c choice, values []float64) {
	for i, gaps := range j.gaps[c.state] {
		after := c.audited[j.findings[c.level][i].level].in(c.ahead)
		// A report may rely on more audits than earlier ones did, but not undo what they relied on.
		best := gaps[len(values)-1][c.node] + c.chance*after[len(values)-1]
		for cell := len(values) - 1; cell >= 0; cell-- {
			best = max(best, gaps[cell][c.node]+c.chance*after[cell])
			values[cell] = max(values[cell], best)
		}
	}
}

func (j *plainJudge) locate(s *state, at standing) (int, float64) {
	return min(max(at.looks-j.fewestLooks, 0), s.cells-1), 0
}
