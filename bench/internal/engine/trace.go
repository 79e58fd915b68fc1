package engine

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
	return traces, p.playBatch([]uint64{seed}, func(cell int, a *auditor, s *seat) {
		trace := &traces[cell]
		p.outcomes.copyLane(0, &trace.Outcome)
		for t, expected := range a.disclose() {
			trace.Audited, trace.Expected = append(trace.Audited, s.Audited[t] != 0), append(trace.Expected, expected != 0)
		}
		for _, sheet := range p.sheets {
			path := MetricTrace{Flagged: make([]bool, p.terms.Horizon)}
			for i := 0; i < len(sheet.Truth); i += sheet.Stride {
				path.Truth, path.Reference = append(path.Truth, sheet.Truth[i]), append(path.Reference, sheet.Reference[i])
				path.Reported, path.N = append(path.Reported, sheet.Reported[i]), append(path.N, int(sheet.N[i]))
			}
			trace.Metrics = append(trace.Metrics, path)
		}
		for i, r := range p.tallying.rows {
			trace.Metrics[i%len(p.sheets)].Flagged[int(r.t)] = r.audited != 0 && (r.forced != 0 || r.score[0] > a.waldLimit)
		}
	})
}
