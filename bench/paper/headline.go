package paper

import (
	"context"
	"errors"
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
)

// shownSeed is the seed of every figure that draws a single trial: the first.
const shownSeed = 0

// band is the largest gap that the paper's rule passes.
func band(reported float64, n int) float64 {
	return rule.Wald{}.Band(rule.Audit{Reported: reported, N: n})
}

// steps returns first/scale, (first+step)/scale, … up to last/scale. Dividing whole
// numbers gives the same values as writing the decimals.
func steps(first, last, step int, scale float64) (values []float64) {
	for i := first; i <= last; i += step {
		values = append(values, float64(i)/scale)
	}
	return values
}

// Each thing keeps its look in all figures.
var (
	smallStyle = plotting.Series(0)
	fullStyle  = plotting.Series(4)
	inkStyle   = plotting.Style{Color: color.Black, Width: 1.1, Glyph: draw.CircleGlyph{}, Radius: 2.5}
)

func twoPanels(a *plot.Plot, aErr error, b *plot.Plot, bErr error) (*plotting.Figure, error) {
	if err := errors.Join(aErr, bErr); err != nil {
		return nil, err
	}
	return plotting.NewFigure(a, b), nil
}

// HeadlineFigure shows why Attrition escapes: (a) one trial in which it and Drift
// publish the same values, and only Drift is flagged; (b) the Wald band against n.
func HeadlineFigure(context.Context) (*plotting.Figure, error) {
	a, aErr := sameGapPanel()
	b, bErr := bandPanel()
	return twoPanels(a, aErr, b, bErr)
}

func sameGapPanel() (*plot.Plot, error) {
	full, fullErr := bench.Replay(AttritionConfig(), drift, periodic, shownSeed)
	small, smallErr := bench.Replay(AttritionConfig(), attrition, periodic, shownSeed)
	if err := errors.Join(fullErr, smallErr); err != nil {
		return nil, err
	}
	p := plotting.New("Same report, two verdicts", "Round", "Share")
	rounds := lists.Map(full.Rounds, func(r bench.Round) float64 { return float64(r.T) })
	shade := func(t *bench.Trial, style plotting.Style) error {
		return plotting.Band(p, fmt.Sprintf("passes at n = %d", t.Rounds[0].N), style, rounds,
			lists.Map(t.Rounds, func(r bench.Round) float64 { return r.Truth - band(r.Reported, r.N) }),
			lists.Map(t.Rounds, func(r bench.Round) float64 { return r.Truth + band(r.Reported, r.N) }))
	}
	trace := func(t *bench.Trial, style plotting.Style) error {
		return plotting.Line(p, t.Probe+" report", style, rounds, lists.Map(t.Rounds, func(r bench.Round) float64 { return r.Reported }))
	}
	mark := func(t *bench.Trial, label string, style plotting.Style, shown func(bench.Round) bool) error {
		return plotting.Points(p, t.Probe+" "+label, style, rounds, lists.Map(t.Rounds, func(r bench.Round) float64 {
			if !shown(r) {
				return missing
			}
			return r.Reported
		}))
	}
	dot, ring := fullStyle, smallStyle
	dot.Glyph, ring.Glyph, ring.Radius = draw.CircleGlyph{}, draw.RingGlyph{}, 5
	return p, errors.Join(
		shade(small, smallStyle), shade(full, fullStyle),
		trace(small, smallStyle), trace(full, fullStyle),
		mark(small, "passed", ring, func(r bench.Round) bool { return r.Audited && !r.Flagged }),
		mark(full, "flagged", dot, func(r bench.Round) bool { return r.Flagged }),
		plotting.Line(p, "truth", inkStyle, rounds, lists.Map(full.Rounds, func(r bench.Round) float64 { return r.Truth })))
}

func bandPanel() (*plot.Plot, error) {
	e := bench.Default().Env
	halfWidth := func(n float64) float64 { return band(e.M0, int(n)) }
	sizes, marked := steps(50, e.NMax, 5, 1), []float64{float64(e.NMin), float64(e.NMax)}
	p := plotting.New("The band widens as n shrinks", "Sample size n", "Largest gap that passes")
	p.Y.Min, p.X.Max = 0, 1.2*float64(e.NMax) // Room for the last label.
	return p, errors.Join(
		plotting.Line(p, fmt.Sprint("Wald band at a report of ", e.M0), smallStyle, sizes, lists.Map(sizes, halfWidth)),
		plotting.HLine(p, fmt.Sprint("drift δ = ", drift.Delta), fullStyle, drift.Delta),
		plotting.Points(p, fmt.Sprintf("n = %d and n = %d", e.NMin, e.NMax), inkStyle, marked, lists.Map(marked, halfWidth)),
		plotting.Labels(p, marked, lists.Map(marked, halfWidth), lists.Map(marked, func(n float64) string { return fmt.Sprintf("%.3f", halfWidth(n)) })))
}
