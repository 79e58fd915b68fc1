package solver

import "github.com/auditgame/auditgame/bench/internal/outline"

// forecast is what public disclosure tells the firm of one round and those after it:
// the audits that a firm would get which raised no suspicion.
type forecast struct {
	expected bool
	// chance is the one by which that audit was drawn. If findings change nothing,
	// the audit is as good as held, and it is 0 or 1.
	chance float64
	next   *forecast
}

// given returns the chance of an audit that is drawn with another chance from the
// same uniform value as the expected one.
func (f *forecast) given(chance float64) float64 {
	if f.expected {
		return min(chance/f.chance, 1)
	}
	return max(chance-f.chance, 0) / (1 - f.chance)
}

const mostForecasts = 20_000

// forecasts returns each schedule that may be disclosed, with its probability; or
// none if they are too many. Those that end alike share their ends.
func (g *Game) forecasts() (forecasts []*forecast, chances []float64) {
	if !g.fewForecasts() {
		return nil, nil
	}
	type option struct {
		*forecast
		chance float64
	}
	solved, shared := map[outline.Moment][]option{}, map[forecast]*forecast{}
	tooMany := false
	var from func(at outline.Moment) []option
	from = func(at outline.Moment) []option {
		options, known := solved[at]
		if known || tooMany {
			return options
		}
		if at.T == g.terms.Horizon {
			return []option{{nil, 1}}
		}
		for _, branch := range g.branches(at) {
			rests := from(branch.leadsTo)
			if tooMany {
				return nil
			}
			for _, rest := range rests {
				whole := forecast{branch.expected, branch.drawnBy, rest.forecast}
				if shared[whole] == nil {
					shared[whole] = &whole
				}
				options = append(options, option{shared[whole], branch.chance * rest.chance})
			}
		}
		solved[at], tooMany = options, len(shared) > mostStates
		return options
	}
	options := from(outline.Moment{Last: -1})
	if tooMany {
		return nil, nil
	}
	for _, o := range options {
		forecasts, chances = append(forecasts, o.forecast), append(chances, o.chance)
	}
	return forecasts, chances
}

// fewForecasts counts the schedules, which is far quicker than making them.
func (g *Game) fewForecasts() bool {
	ways := map[outline.Moment]int{{Last: -1}: 1}
	for range g.terms.Horizon {
		next, total := map[outline.Moment]int{}, 0
		for at, count := range ways {
			for _, branch := range g.branches(at) {
				next[branch.leadsTo] += count
				total += count
			}
		}
		if total > mostForecasts {
			return false
		}
		ways = next
	}
	return true
}

// branch is one way in which a round may go for a firm that raises no suspicion.
type branch struct {
	expected        bool
	chance, drawnBy float64
	leadsTo         outline.Moment
}

func (g *Game) branches(at outline.Moment) (branches []branch) {
	chance := g.schedule.Chance(at, 0)
	without, with := branch{false, 1 - chance, chance, at}, branch{true, chance, chance, at}
	with.leadsTo.Audits, with.leadsTo.Last = remember(g.schedule.Memory, at)
	if g.schedule.Suspicion == nil {
		without.drawnBy, with.drawnBy = 0, 1
	}
	for _, b := range []branch{without, with} {
		if b.chance > 0 {
			b.leadsTo.T++
			branches = append(branches, b)
		}
	}
	return branches
}
