package paper

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/lemma"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
)

// sweepOf returns one measure at every point of a sweep.
func sweepOf(ctx context.Context, cfg bench.Config, m bench.Measure, axes ...bench.Axis) ([]float64, error) {
	table, err := bench.Sweep(ctx, cfg, axes...)
	if err != nil {
		return nil, err
	}
	return table.Floats(m.String())
}

// SensitivityFigure maps where Attrition hides from periodic audits, over n_min and
// its drift: (a) as simulated, (b) as the design lemma has it.
func SensitivityFigure(ctx context.Context) (*plotting.Figure, error) {
	a, aErr := evasionPanel(ctx)
	b, bErr := coverPanel()
	return twoPanels(a, aErr, b, bErr)
}

func evasionPanel(ctx context.Context) (*plot.Plot, error) {
	cfg := AttritionConfig().WithProbes(attrition).WithPolicies(periodic)
	deltas, sizes := steps(2, 14, 1, 100), []int{50, 100, 200, 300, 500, 750, 1000}
	slices.Reverse(deltas)
	times, err := sweepOf(ctx, cfg, bench.TimeToDetection, bench.Vary("delta", deltas...), bench.Vary("n_min", sizes...))
	if err != nil {
		return nil, err
	}
	values := slices.Collect(slices.Chunk(times, len(sizes)))
	return plotting.HeatMap{
		Title: "Simulated", XLabel: "Smallest sample size", YLabel: "Drift δ", BarLabel: "Time to detection",
		Rows:    lists.Map(deltas, func(delta float64) string { return fmt.Sprintf("%.2f", delta) }),
		Columns: lists.Map(sizes, func(n int) string { return fmt.Sprint(n) }),
		Values:  values, Max: float64(cfg.Env.Horizon),
		Text: lists.Map(values, func(row []float64) []string {
			return lists.Map(row, func(time float64) string { return fmt.Sprintf("%.1f", time) })
		}),
	}.Plot()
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

// ParetoFigure shows whom the two interventions flag: (a) the sample-size floor,
// against Attrition and against honest firms of each size; (b) escalation, against
// Drift of each size and against an honest firm.
func ParetoFigure(ctx context.Context) (*plotting.Figure, error) {
	a, aErr := floorPanel(ctx)
	b, bErr := escalationPanel(ctx)
	return twoPanels(a, aErr, b, bErr)
}

const flaggedLabel = "Share of trials flagged"

func floorPanel(ctx context.Context) (*plot.Plot, error) {
	cfg := AttritionConfig().WithPolicies(sampleFloor)
	// Sizes one apart show on which side of each step the tie falls.
	sizes := []int{50, 100, 101, 200, 300, 400, 499, 500, 600, 700, 800, 900, 1000}
	caught, caughtErr := sweepOf(ctx, cfg.WithProbes(attrition), bench.DetectionRate, bench.Vary("n_floor", sizes...))
	small := cfg.WithProbes(probe.Honest{})
	small.Env.NMin = sizes[0]
	accused, accusedErr := sweepOf(ctx, small, bench.DetectionRate, bench.Vary("honest.n", sizes...))
	xs := lists.Map(sizes, func(n int) float64 { return float64(n) })
	p := plotting.New("Sample-size floor", "The floor (solid) or the firm's size (dashed)", flaggedLabel)
	return p, errors.Join(caughtErr, accusedErr,
		plotting.Line(p, fmt.Sprintf("attrition at n = %d, by floor", cfg.Env.NMin), smallStyle, xs, caught),
		plotting.Line(p, fmt.Sprintf("honest firm by size, floor %d", sampleFloor.NFloor), fullStyle, xs, accused))
}

func escalationPanel(ctx context.Context) (*plot.Plot, error) {
	cfg, deltas := bench.Default().WithPolicies(escalation), steps(0, 800, 5, 10_000)
	caught, caughtErr := sweepOf(ctx, cfg.WithProbes(drift), bench.DetectionRate, bench.Vary("delta", deltas...))
	honest, err := bench.Run(ctx, cfg.WithProbes(probe.Honest{}))
	if err != nil {
		return nil, err
	}
	accused, accusedErr := honest.Estimate("honest", escalation.Name(), bench.DetectionRate)
	envelope, dotted := band(cfg.Env.M0, cfg.Env.NMax), plotting.Series(2)
	p := plotting.New("Suspicion escalation", "Drift δ", flaggedLabel)
	return p, errors.Join(caughtErr, accusedErr,
		plotting.Line(p, "drift", smallStyle, deltas, caught),
		plotting.Line(p, "honest firm", fullStyle, deltas, slices.Repeat([]float64{accused.Mean}, len(deltas))),
		plotting.VLine(p, fmt.Sprintf("band, %.3f", envelope), dotted, envelope),
		plotting.VLine(p, fmt.Sprint("trigger, ", escalation.Threshold), plotting.Guide(), escalation.Threshold))
}
