package records

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/records/internal/document"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
)

const (
	simulatedPaths = 400
	drawnPaths     = 15
	// simulatedRounds caps the work for a long series.
	simulatedRounds = 2_000_000
)

// Figure draws the series among paths simulated under [Fitted.Config], with the
// range that holds 90% of them. Under [Replay] the series is the only path. After
// [Fitted.FromLatest] the paths carry on where the series ends.
func (e *Fitted) Figure(truth Truth) (*plotting.Figure, error) {
	cfg, err := e.Config(truth)
	if err != nil {
		return nil, err
	}
	if len(e.values) != e.Rounds {
		return nil, errors.New("only an estimate from Fit, with its Rounds unchanged, can be drawn")
	}
	title, periods := "The series among simulated paths", slices.Clone(e.periods)
	if e.Latest {
		title = "The series, and simulated paths from its latest value"
		for t := range e.Rounds {
			periods = append(periods, fmt.Sprint("+", t+1))
		}
	}
	drawn := document.Thinned(indices(len(periods)), first)
	labels := lists.Map(drawn, func(t int) string { return periods[t] })
	p, xs := document.TimePlot(fmt.Sprintf("%s (%s)", title, truth), "Share", labels, len(periods))
	if truth == Replay {
		p.Title.Text = "The series, replayed as the truth"
	} else if err := e.addSimulated(p, cfg, drawn, xs); err != nil {
		return nil, err
	}
	past, _ := slices.BinarySearch(drawn, e.Rounds)
	observed := lists.Map(drawn[:past], func(t int) float64 { return e.values[t] })
	if err := plotting.Line(p, "observed", document.SeriesStyle(1, len(periods)), xs[:past], observed); err != nil {
		return nil, err
	}
	return plotting.NewFigure(p), nil
}

func first[T any](items []T) T { return items[0] }

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// addSimulated draws the paths at the periods with the indices drawn.
func (e *Fitted) addSimulated(p *plot.Plot, cfg bench.Config, drawn []int, xs []float64) error {
	start := 0
	if e.Latest {
		start = e.Rounds - 1
	}
	skipped, _ := slices.BinarySearch(drawn, start)
	drawn, xs = drawn[skipped:], xs[skipped:]
	paths := make([][]float64, min(simulatedPaths, simulatedRounds/cfg.Env.Horizon))
	for seed := range paths {
		trial, err := bench.Replay(cfg, probe.Honest{}, policy.OneShot{}, uint64(seed))
		if err != nil {
			return err
		}
		// A trial steps before its round 0, so M0 lines up with the period it comes from.
		truths := lists.Map(trial.Rounds, func(r bench.Round) float64 { return r.Truth })
		truths = slices.Insert(truths, 0, cfg.Env.M0)
		paths[seed] = lists.Map(drawn, func(t int) float64 { return truths[t-start] })
	}
	lows, highs := make([]float64, len(xs)), make([]float64, len(xs))
	for t := range xs {
		values := lists.Map(paths, func(path []float64) float64 { return path[t] })
		slices.Sort(values)
		lows[t] = stat.Quantile(0.05, stat.Empirical, values, nil)
		highs[t] = stat.Quantile(0.95, stat.Empirical, values, nil)
	}
	errs := []error{plotting.Band(p, fmt.Sprintf("90%% of %d paths", len(paths)), plotting.Series(0), xs, lows, highs)}
	thin, label := plotting.Series(0).WithOpacity(0.4), "simulated"
	thin.Width /= 2
	for _, path := range paths[:min(drawnPaths, len(paths))] {
		errs, label = append(errs, plotting.Line(p, label, thin, xs, path)), ""
	}
	return errors.Join(errs...)
}
