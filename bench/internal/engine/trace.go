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

// Trace plays one seed and returns the trial of every pair.
func (p *Player) Trace(seed uint64) ([]Trace, error) {
	traces := make([]Trace, p.Pairs())
	err := p.playBatch([]uint64{seed}, func(pair int, a *auditor) {
		traces[pair] = p.record(a, 0).trace()
	})
	return traces, err
}

func (r *Recording) trace() Trace {
	trace := Trace{Outcome: r.Outcome, Metrics: make([]MetricTrace, r.Metrics())}
	for t := range r.Horizon() {
		trace.Audited = append(trace.Audited, r.Audited(t))
		trace.Expected = append(trace.Expected, r.Expected(t))
		for m := range trace.Metrics {
			path := &trace.Metrics[m]
			truth, reported, n := r.Round(t, m)
			path.Truth = append(path.Truth, truth)
			path.Reported = append(path.Reported, reported)
			path.N = append(path.N, int(n))
			path.Reference = append(path.Reference, r.Reference(t, m))
			path.Flagged = append(path.Flagged, r.Flagged(t, m))
		}
	}
	return trace
}
