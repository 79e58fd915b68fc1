package paper

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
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
	small, smallErr := bench.Replay(AttritionConfig(), attrition, periodic, shownSeed)
	full, fullErr := bench.Replay(AttritionConfig(), drift, periodic, shownSeed)
	if err := errors.Join(smallErr, fullErr); err != nil {
		return nil, err
	}
	p := plotting.New("Reports and verdicts: attrition, drift", "Round", "Share")
	truths := lists.Map(full.Rounds, func(r bench.Round) float64 { return r.Truth })
	return p, errors.Join(
		addTrial(p, small, smallStyle),
		addTrial(p, full, fullStyle),
		plotting.Line(p, "truth", inkStyle, lists.Map(full.Rounds, roundOf), truths))
}

func roundOf(r bench.Round) float64  { return float64(r.T) }
func reportOf(r bench.Round) float64 { return r.Reported }

// addTrial draws where a report would pass, the reports, and the verdict of each audit.
func addTrial(p *plot.Plot, t *bench.Trial, style plotting.Style) error {
	mark := func(verdict string, glyph draw.GlyphDrawer, radius vg.Length, flagged bool) error {
		audits := slices.DeleteFunc(slices.Clone(t.Rounds), func(r bench.Round) bool {
			return !r.Audited || r.Flagged != flagged
		})
		if len(audits) == 0 {
			return nil
		}
		look := plotting.Style{Color: style.Color, Glyph: glyph, Radius: radius}
		return plotting.Points(p, t.Probe+" "+verdict, look, lists.Map(audits, roundOf), lists.Map(audits, reportOf))
	}
	rounds := lists.Map(t.Rounds, roundOf)
	lows := lists.Map(t.Rounds, func(r bench.Round) float64 { return r.Truth - band(r.Reported, r.N) })
	highs := lists.Map(t.Rounds, func(r bench.Round) float64 { return r.Truth + band(r.Reported, r.N) })
	return errors.Join(
		plotting.Band(p, fmt.Sprint("passes at n = ", t.Rounds[0].N), style, rounds, lows, highs),
		plotting.Line(p, t.Probe+" report", style, rounds, lists.Map(t.Rounds, reportOf)),
		mark("passed", draw.RingGlyph{}, 5, false),
		mark("flagged", draw.CircleGlyph{}, 2.5, true))
}

func bandPanel() (*plot.Plot, error) {
	e := bench.Default().Env
	halfWidth := func(n float64) float64 { return band(e.M0, int(n)) }
	sizes, marked := steps(50, e.NMax, 5, 1), []float64{float64(e.NMin), float64(e.NMax)}
	p := plotting.New("The band widens as n shrinks", "Sample size n", "Largest gap that passes")
	p.Y.Min, p.X.Max = 0, 1.2*float64(e.NMax) // Room for the last label.
	bands, markedBands := lists.Map(sizes, halfWidth), lists.Map(marked, halfWidth)
	return p, errors.Join(
		plotting.Line(p, fmt.Sprint("Wald band at a report of ", e.M0), smallStyle, sizes, bands),
		plotting.HLine(p, fmt.Sprint("drift δ = ", drift.Delta), fullStyle, drift.Delta),
		plotting.Points(p, fmt.Sprintf("n = %d and n = %d", e.NMin, e.NMax), inkStyle, marked, markedBands),
		plotting.Labels(p, marked, markedBands, lists.Map(markedBands, func(b float64) string {
			return fmt.Sprintf("%.3f", b)
		})))
}
