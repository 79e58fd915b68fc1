package paper

import (
	"cmp"
	"context"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
)

// Claim is something that the paper's prose says, and what came of testing it.
type Claim struct {
	Statement string // in our words
	Holds     bool
	Finding   string
	Evidence  *frames.Frame
}

// Verdict returns "holds" or "does not hold".
func (c Claim) Verdict() string {
	if c.Holds {
		return "holds"
	}
	return "does not hold"
}

// Table returns the evidence, with the statement, verdict and finding as its notes.
// It is what a notebook shows for a claim.
func (c Claim) Table() *frames.Frame {
	return cmp.Or(c.Evidence, &frames.Frame{}).WithNotes("The paper: "+c.Statement, "This "+c.Verdict()+". "+c.Finding)
}

// trier runs the experiments of one claim. It keeps the first error, after which
// every value is missing, so that a claim reads as its argument does.
type trier struct {
	ctx  context.Context
	rows [][]any
	err  error
}

func (t *trier) keep(err error) { t.err = cmp.Or(t.err, err) }

// outcome gives the mean of a measure for a probe and a policy, by name.
type outcome func(probe, policy string, m bench.Measure) float64

func (t *trier) run(cfg bench.Config) outcome {
	res, err := bench.Run(t.ctx, cfg)
	t.keep(err)
	return func(probe, policy string, m bench.Measure) float64 {
		if t.err != nil {
			return missing
		}
		estimate, err := res.Estimate(probe, policy, m)
		t.keep(err)
		return estimate.Mean
	}
}

// runCell runs a config of one probe and one policy.
func (t *trier) runCell(cfg bench.Config) func(bench.Measure) float64 {
	mean := t.run(cfg)
	return func(m bench.Measure) float64 { return mean(cfg.Probes[0].Name(), cfg.Policies[0].Name(), m) }
}

// printed returns a value that the paper prints.
func (t *trier) printed(table string, c cell, m bench.Measure) float64 {
	values, err := printedIn(table)
	t.keep(err)
	for _, v := range values {
		if v.cell == c && v.metric == m.String() {
			return v.value.float()
		}
	}
	return missing
}

// record adds a row of evidence.
func (t *trier) record(row ...any) { t.rows = append(t.rows, row) }

// conclude gives c the recorded rows as its evidence.
func (t *trier) conclude(c Claim, title string, columns ...string) (Claim, error) {
	evidence, err := frames.FromRows(columns, t.rows)
	if err = cmp.Or(t.err, err); err != nil {
		return Claim{}, err
	}
	c.Evidence = evidence.WithTitle(title)
	return c, nil
}

// shrunkShare is the share of rounds that a probe reported at n_min, given its mean
// shrinkage, if it reported the others at n_max.
func shrunkShare(cfg bench.Config, shrinkage float64) float64 {
	return shrinkage / float64((cfg.Env.NMax-cfg.Env.NMin)*cfg.Env.Horizon)
}
