package engine

import "slices"

// Trace is one trial, round by round.
type Trace struct {
	Outcome  Outcome
	Audited  []bool
	Expected []bool // what the firm was told, or guessed
	Metrics  []MetricTrace
}

// MetricTrace is the rounds of one metric.
type MetricTrace struct {
	Truth, Reference, Reported []float64
	N                          []int
	Flagged                    []bool
}

// Trace plays one seed and returns the trial of every cell.
func (p *Player) Trace(seed uint64) ([]Trace, error) {
	traces := make([]Trace, p.Cells())
	for range p.rounds {
		p.flagged = append(p.flagged, make([]bool, p.terms.Horizon))
	}
	p.observe = func(cell int, a *auditor, s *seat) {
		trace := Trace{Outcome: Outcome(p.outcomes[cell*Width:]), Audited: slices.Clone(s.Audited), Expected: slices.Clone(a.disclose())}
		for m, rounds := range p.rounds {
			var path MetricTrace
			for t, r := range rounds {
				path.Truth, path.Reference = append(path.Truth, r.Truth), append(path.Reference, r.Reference)
				path.Reported, path.N = append(path.Reported, r.Reported), append(path.N, r.N)
				path.Flagged = append(path.Flagged, s.Audited[t] && p.flagged[m][t])
			}
			trace.Metrics = append(trace.Metrics, path)
		}
		traces[cell] = trace
	}
	defer func() { p.flagged, p.observe = nil, nil }()
	return traces, p.Play([]uint64{seed}, func(uint64, []float64) bool { return true })
}
