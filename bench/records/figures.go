package records

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
)

const (
	simulatedPaths = 400
	drawnPaths     = 15
	// simulatedRounds caps the work for a long series.
	simulatedRounds = 2_000_000
	// markedRounds is the most rounds at which markers stay apart.
	markedRounds = 60
	// drawnRounds is the most that a figure shows; a longer series is thinned.
	drawnRounds = 200
)

// Figure draws the series among paths simulated under [Fitted.Config], with
// the range that holds 90% of them. Under [Replay] the series is the only path.
func (e *Fitted) Figure(truth Truth) (*plotting.Figure, error) {
	cfg, err := e.Config(truth)
	if err != nil {
		return nil, err
	}
	if len(e.values) != e.Rounds {
		return nil, errors.New("only an estimate from Fit, with its Rounds unchanged, can be drawn")
	}
	p, xs := timePlot(fmt.Sprintf("The series among simulated paths (%s)", truth), "Share", thinned(e.periods, first), e.Rounds)
	if truth == Replay {
		p.Title.Text = "The series, replayed as the truth"
	} else if err := addSimulated(p, cfg, xs); err != nil {
		return nil, err
	}
	if err := plotting.Line(p, "observed", seriesStyle(1, e.Rounds), xs, thinned(e.values, first)); err != nil {
		return nil, err
	}
	return plotting.NewFigure(p), nil
}

func addSimulated(p *plot.Plot, cfg bench.Config, xs []float64) error {
	paths := make([][]float64, min(simulatedPaths, simulatedRounds/cfg.Env.Horizon))
	for seed := range paths {
		trial, err := bench.Replay(cfg, probe.Honest{}, policy.OneShot{}, uint64(seed))
		if err != nil {
			return err
		}
		// A trial steps before its round 0, so M0 lines up with the first period.
		truths := lists.Map(trial.Rounds[:cfg.Env.Horizon-1], func(r bench.Round) float64 { return r.Truth })
		paths[seed] = thinned(append([]float64{cfg.Env.M0}, truths...), first)
	}
	lows, highs := make([]float64, len(xs)), make([]float64, len(xs))
	for t := range xs {
		values := lists.Map(paths, func(path []float64) float64 { return path[t] })
		slices.Sort(values)
		lows[t], highs[t] = stat.Quantile(0.05, stat.Empirical, values, nil), stat.Quantile(0.95, stat.Empirical, values, nil)
	}
	errs := []error{plotting.Band(p, fmt.Sprintf("90%% of %d paths", len(paths)), plotting.Series(0), xs, lows, highs)}
	thin, label := plotting.Series(0).WithOpacity(0.4), "simulated"
	thin.Width /= 2
	for _, path := range paths[:min(drawnPaths, len(paths))] {
		errs, label = append(errs, plotting.Line(p, label, thin, xs, path)), ""
	}
	return errors.Join(errs...)
}

// Figure draws the reports with the references and the reports that would have
// passed, and below them each gap against those that would. Of a history beyond 200
// rounds it shows the most suspect round of each stretch.
func (f *Findings) Figure() (*plotting.Figure, error) {
	rounds := thinned(f.Rounds, mostSuspect)
	periods := lists.Map(rounds, func(r Finding) string { return r.Period })
	values := func(get func(Finding) float64) []float64 { return lists.Map(rounds, get) }
	ifFlagged := func(get func(Finding) float64) []float64 {
		return values(func(r Finding) float64 {
			if r.Flagged {
				return get(r)
			}
			return math.NaN()
		})
	}
	reported, gap := func(r Finding) float64 { return r.Reported }, func(r Finding) float64 { return r.Gap }
	middle := func(r Finding) float64 { return (r.PassHigh + r.PassLow) / 2 }
	reach := values(func(r Finding) float64 { return (r.PassHigh - r.PassLow) / 2 })
	reference, flag := plotting.Series(2), plotting.Series(1)
	flag.Glyph, flag.Radius = draw.RingGlyph{}, 2*flag.Radius

	top, xs := timePlot("Reports and references", "Share", periods, len(f.Rounds))
	bottom, _ := timePlot(fmt.Sprintf("Gaps under the %s rule", f.Rule), "Report − reference", periods, len(f.Rounds))
	errs := []error{
		plotting.YErrorBars(top, reference, xs, values(middle), reach),
		plotting.Line(top, "reported", seriesStyle(0, len(xs)), xs, values(reported)),
		plotting.Points(top, "reference, with the reports that would pass", reference, xs, values(Finding.referenceOrNaN)),
		plotting.HLine(bottom, "", plotting.Guide(), 0),
		plotting.YErrorBars(bottom, reference, xs, values(func(r Finding) float64 { return middle(r) - r.Reference }), reach),
		plotting.Points(bottom, "gap, against a bar for the gaps that would pass", plotting.Series(0), xs, values(gap)),
	}
	if f.count(flagged) > 0 {
		errs = append(errs,
			plotting.Points(top, "flagged", flag, xs, ifFlagged(reported)),
			plotting.Points(bottom, "flagged: a discrepancy, not proof of intent", flag, xs, ifFlagged(gap)))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return &plotting.Figure{Panels: []*plot.Plot{top, bottom}, Columns: 1, Width: 6 * vg.Inch}, nil
}

// thinned keeps one item from each of at most drawnRounds equal stretches.
func thinned[T any](items []T, pick func([]T) T) []T {
	return lists.Map(slices.Collect(slices.Chunk(items, max((len(items)+drawnRounds-1)/drawnRounds, 1))), pick)
}

func first[T any](items []T) T { return items[0] }

func mostSuspect(rounds []Finding) Finding {
	suspicion := func(r Finding) float64 {
		if r.Flagged {
			return 2 + math.Abs(r.Gap)
		}
		return math.Abs(r.Gap) // NaN without an audit, which compares lowest.
	}
	return slices.MaxFunc(rounds, func(a, b Finding) int { return cmp.Compare(suspicion(a), suspicion(b)) })
}

func seriesStyle(i, rounds int) plotting.Style {
	style := plotting.Series(i)
	style.Dashes, style.Markers = nil, rounds <= markedRounds
	return style
}

// timePlot returns a plot with one place for each period, a few of them named.
func timePlot(title, yLabel string, periods []string, rounds int) (p *plot.Plot, xs []float64) {
	const charactersAcross = 60
	p = plotting.New(title, "Period", yLabel)
	if len(periods) < rounds {
		p.X.Label.Text = fmt.Sprintf("Period (%d of %d drawn)", len(periods), rounds)
	}
	longest := 1
	for i, period := range periods {
		xs, longest = append(xs, float64(i)), max(longest, len(period))
	}
	room := max(charactersAcross/(longest+3), 1)
	var ticks plot.ConstantTicks
	for i := 0; i < len(periods); i += (len(periods) + room - 1) / room {
		ticks = append(ticks, plot.Tick{Value: xs[i], Label: periods[i]})
	}
	p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, -0.5, float64(len(periods))-0.5
	return p, xs
}
