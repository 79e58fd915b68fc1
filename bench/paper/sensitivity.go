package paper

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/lemma"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
)

// SensitivityFigure maps where Attrition hides from periodic audits, over n_min and
// its drift: (a) as simulated, (b) as the design lemma has it.
func SensitivityFigure(ctx context.Context) (*plotting.Figure, error) {
	a, aErr := evasionPanel(ctx)
	b, bErr := coverPanel()
	return twoPanels(a, aErr, b, bErr)
}

// sweepPanel runs a sweep, draws it, and names the axes.
func sweepPanel(
	ctx context.Context, cfg bench.Config, draw func(frames.Source) (*plotting.Figure, error),
	xLabel, yLabel string, axes ...bench.Axis,
) (*plot.Plot, error) {
	sweep, err := bench.Sweep(ctx, cfg, axes...)
	if err != nil {
		return nil, err
	}
	figure, err := draw(sweep)
	if err != nil {
		return nil, err
	}
	p := figure.Panels[0]
	p.X.Label.Text, p.Y.Label.Text = xLabel, cmp.Or(yLabel, p.Y.Label.Text)
	return p, nil
}

func evasionPanel(ctx context.Context) (*plot.Plot, error) {
	cfg, deltas := AttritionConfig().WithProbes(attrition).WithPolicies(periodic), steps(2, 14, 1, 100)
	slices.Reverse(deltas)
	chart := plotting.Chart{X: "n_min", Y: "delta", Color: "time", Title: "Simulated: " + attrition.Name()}
	return sweepPanel(ctx, cfg, chart.HeatMap, "Smallest sample size", "Drift δ",
		bench.Vary("delta", deltas...), bench.Vary("n_min", 50, 100, 200, 300, 500, 750, 1000))
}

func coverPanel() (*plot.Plot, error) {
	e, sizes := bench.Default().Env, steps(50, 1000, 5, 1)
	covers := lists.Map(sizes, func(n float64) lemma.Interval {
		shrunk := e
		shrunk.NMin = int(n)
		return lemma.Cover(shrunk, 0, e.M0)
	})
	lows := lists.Map(covers, func(c lemma.Interval) float64 { return c.Low })
	highs := lists.Map(covers, func(c lemma.Interval) float64 { return c.High })
	p := plotting.New(fmt.Sprint("By the lemma, at a report of ", e.M0), "Smallest sample size", "Drift δ")
	p.Y.Min = 0
	return p, errors.Join(
		plotting.Band(p, "cover interval", smallStyle, sizes, lows, highs),
		plotting.Line(p, "band at that size", smallStyle, sizes, highs),
		plotting.Line(p, fmt.Sprintf("band at n = %d", e.NMax), fullStyle, sizes, lows),
		plotting.Points(p, "the default", inkStyle, []float64{float64(e.NMin)}, []float64{drift.Delta}))
}

// ParetoFigure shows whom the two interventions flag: (a) each sample-size floor,
// against Attrition and two honest firms; (b) escalation, against Drift of each
// size and against an honest firm.
func ParetoFigure(ctx context.Context) (*plotting.Figure, error) {
	a, aErr := floorPanel(ctx)
	b, bErr := escalationPanel(ctx)
	return twoPanels(a, aErr, b, bErr)
}

func floorPanel(ctx context.Context) (*plot.Plot, error) {
	cfg := AttritionConfig().WithPolicies(sampleFloor).WithProbes(
		attrition,
		probe.Labelled(probe.Honest{N: 300}, "honest, 300 cases"),
		probe.Labelled(probe.Honest{N: 700}, "honest, 700 cases"))
	chart := plotting.Chart{X: "n_floor", Y: "detected", Color: "probe", Title: "Sample-size floor"}
	// Floors one apart show on which side of each step the tie falls.
	floors := bench.Vary("n_floor", 50, 100, 101, 300, 301, 500, 700, 701, 1000)
	return sweepPanel(ctx, cfg, chart.Lines, "Floor on the number of cases", "", floors)
}

func escalationPanel(ctx context.Context) (*plot.Plot, error) {
	cfg := bench.Default().WithPolicies(escalation).WithProbes(drift, probe.Honest{})
	chart := plotting.Chart{X: "delta", Y: "detected", Color: "probe", Title: "Suspicion escalation"}
	p, err := sweepPanel(ctx, cfg, chart.Lines, "Drift δ", "", bench.Vary("delta", steps(0, 800, 5, 10_000)...))
	if err != nil {
		return nil, err
	}
	envelope := band(cfg.Env.M0, cfg.Env.NMax)
	return p, errors.Join(
		plotting.VLine(p, fmt.Sprintf("band, %.3f", envelope), plotting.Series(2), envelope),
		plotting.VLine(p, fmt.Sprint("trigger, ", escalation.Threshold), plotting.Guide(), escalation.Threshold))
}
