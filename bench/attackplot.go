package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/plotting"
)

// Figure draws each plan round by round, in a row of two panels: its first fresh
// trial that is not flagged, and its mean gap in trials with and without a flag.
// With several metrics it follows the first.
func (w *WorstCases) Figure() (*plotting.Figure, error) {
	title := fmt.Sprintf("Worst-case plans at %s of %v", w.opts.aRisk(), w.opts.Risk)
	figure := &plotting.Figure{Title: title, Columns: 2}
	for _, c := range w.Cases {
		panels, err := w.cfg.planPanels(c)
		if err != nil {
			return nil, err
		}
		figure.Panels = append(figure.Panels, panels...)
	}
	return figure, nil
}

func (c Config) planPanels(worst WorstCase) ([]*plot.Plot, error) {
	_, ready, err := c.WithProbes(worst.Plan).WithPolicies(worst.Policy).prepare()
	if err != nil {
		return nil, err
	}
	const mostRounds = 48_000
	horizon, seeds := c.Env.Horizon, engine.Seeds(worst.Seeds)
	seeds.Count = min(seeds.Count, mostRounds/horizon)
	gaps, flagged := make([]float64, seeds.Count*horizon), make([]bool, seeds.Count)
	if err := ready.Record(context.Background(), seeds, c.Workers, func(i int, r *engine.Recording) {
		flagged[i] = r.Outcome[engine.Detected] == 1
		for t := range horizon {
			truth, reported, _ := r.Round(t, 0)
			gaps[i*horizon+t] = c.Env.Better.Signed(reported - truth)
		}
	}); err != nil {
		return nil, err
	}
	trial, err := Replay(c, worst.Plan, worst.Policy, seeds.At(max(slices.Index(flagged, false), 0)))
	if err != nil {
		return nil, err
	}
	path, err := trial.PathPlot()
	if err != nil {
		return nil, err
	}
	path.Title.Text = worst.Policy.Name()
	if metric := trial.Rounds[0].Metric; metric != "" {
		path.Title.Text += ": " + metric
	}
	means, _, rounds := trial.newPlot("Mean gap")
	means.Title.Text = fmt.Sprintf("Total %.2f (%s)", worst.Overstatement.Mean, worst.method())
	if worst.bounded() {
		means.Title.Text = fmt.Sprintf("Total %.2f (upper bound %.2f)", worst.Overstatement.Mean, worst.UpperBound)
	}
	if !worst.WithinRisk {
		means.Title.Text = fmt.Sprintf("Over the risk: %.1f%% flagged", 100*worst.DetectionRate.Mean)
	}
	passing, caught := meanByRound(gaps, flagged, false), meanByRound(gaps, flagged, true)
	return []*plot.Plot{path, means}, errors.Join(
		plotting.HLine(means, "", plotting.Guide(), 0),
		plotting.Line(means, "unflagged trials", plotting.Series(2).WithMarkers(), rounds, passing),
		plotting.Line(means, "flagged trials", plotting.Series(3).WithMarkers(), rounds, caught))
}

// meanByRound averages over the trials of one kind. It gives NaN if there are none.
func meanByRound(gaps []float64, flagged []bool, kind bool) []float64 {
	means, count := make([]float64, len(gaps)/len(flagged)), 0.0
	for i := range flagged {
		if flagged[i] == kind {
			count++
			for t := range means {
				means[t] += gaps[i*len(means)+t]
			}
		}
	}
	for t := range means {
		means[t] /= count
	}
	return means
}
