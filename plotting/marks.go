package plotting

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

const bandOpacity = 0.2

var errNoPlot = errors.New("the plot is nil")

// Line joins the points (xs[i], ys[i]). As in every helper, a point with a NaN
// is left out (here it leaves a gap), an infinity is an error, and a label that
// is not empty gets a legend entry.
func Line(p *plot.Plot, label string, style Style, xs, ys []float64) error {
	runs, err := completeRuns(p, label, xs, ys)
	if err != nil {
		return err
	}
	key := []plot.Thumbnailer{&plotter.Line{LineStyle: style.line()}}
	if style.Markers {
		key = append(key, &plotter.Scatter{GlyphStyle: style.glyph()})
	}
	for _, run := range runs {
		line := &plotter.Line{XYs: pointsAt(run, xs, ys), LineStyle: style.line()}
		if style.Steps {
			line.StepStyle = plotter.MidStep
		}
		p.Add(line)
		if style.Markers || len(run) == 1 { // A line would not show a lone point.
			p.Add(&plotter.Scatter{XYs: line.XYs, GlyphStyle: style.glyph()})
		}
	}
	addKey(p, label, key...)
	return nil
}

// Points marks the points (xs[i], ys[i]) with the style's glyph.
func Points(p *plot.Plot, label string, style Style, xs, ys []float64) error {
	runs, err := completeRuns(p, label, xs, ys)
	if err != nil {
		return err
	}
	points := &plotter.Scatter{XYs: pointsAt(slices.Concat(runs...), xs, ys), GlyphStyle: style.glyph()}
	p.Add(points)
	addKey(p, label, points)
	return nil
}

// Band shades from lows[i] to highs[i] in a translucent tint of the style's
// colour. Add it before the lines that it belongs to.
func Band(p *plot.Plot, label string, style Style, xs, lows, highs []float64) error {
	runs, err := completeRuns(p, label, xs, lows, highs)
	if err != nil {
		return err
	}
	tint := style.WithOpacity(bandOpacity).Color
	for _, run := range runs {
		back := pointsAt(run, xs, highs)
		slices.Reverse(back)
		outline := append(pointsAt(run, xs, lows), back...)
		if len(run) == 1 { // A lone interval has no area.
			p.Add(&plotter.Line{XYs: outline, LineStyle: draw.LineStyle{Color: tint, Width: 6}})
		} else {
			p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: tint})
		}
	}
	addKey(p, label, &plotter.Polygon{Color: tint})
	return nil
}

// YErrorBars draws vertical bars from ys[i]−errs[i] to ys[i]+errs[i].
func YErrorBars(p *plot.Plot, style Style, xs, ys, errs []float64) error {
	points, spans, err := errorBars(p, xs, ys, errs)
	if err == nil {
		p.Add(&plotter.YErrorBars{XYs: points, YErrors: plotter.YErrors(spans), LineStyle: whisker(style),
			CapWidth: capWidth})
	}
	return err
}

// XErrorBars draws horizontal bars from xs[i]−errs[i] to xs[i]+errs[i].
func XErrorBars(p *plot.Plot, style Style, xs, ys, errs []float64) error {
	points, spans, err := errorBars(p, xs, ys, errs)
	if err == nil {
		p.Add(&plotter.XErrorBars{XYs: points, XErrors: plotter.XErrors(spans), LineStyle: whisker(style),
			CapWidth: capWidth})
	}
	return err
}

const capWidth = 4

func whisker(style Style) draw.LineStyle { return draw.LineStyle{Color: style.Color, Width: 0.7} }

func errorBars(p *plot.Plot, xs, ys, errs []float64) (plotter.XYs, plotter.Errors, error) {
	runs, err := completeRuns(p, "error bars", xs, ys, errs)
	if err != nil {
		return nil, nil, err
	}
	rows := slices.Concat(runs...)
	spans := make(plotter.Errors, len(rows))
	for k, i := range rows {
		if errs[i] < 0 {
			return nil, nil, fmt.Errorf("error bar %d has the negative half-width %v", i, errs[i])
		}
		spans[k].Low, spans[k].High = errs[i], errs[i]
	}
	return pointsAt(rows, xs, ys), spans, nil
}

// HLine draws a reference line across the plot at y, and brings it into range.
func HLine(p *plot.Plot, label string, style Style, y float64) error {
	return addRule(p, label, rule{style: style.line(), at: y})
}

// VLine draws a reference line up the plot at x, and brings it into range.
func VLine(p *plot.Plot, label string, style Style, x float64) error {
	return addRule(p, label, rule{style: style.line(), at: x, vertical: true})
}

func addRule(p *plot.Plot, label string, r rule) error {
	runs, err := completeRuns(p, label, []float64{r.at})
	if len(runs) > 0 {
		p.Add(r)
		addKey(p, label, &plotter.Line{LineStyle: r.style})
	}
	return err
}

type rule struct {
	style    draw.LineStyle
	at       float64
	vertical bool
}

func (r rule) DataRange() (xMin, xMax, yMin, yMax float64) {
	if r.vertical {
		return r.at, r.at, math.Inf(1), math.Inf(-1)
	}
	return math.Inf(1), math.Inf(-1), r.at, r.at
}

func (r rule) Plot(c draw.Canvas, p *plot.Plot) {
	if r.vertical {
		if x := c.X(p.X.Norm(r.at)); c.ContainsX(x) {
			c.StrokeLine2(r.style, x, c.Min.Y, x, c.Max.Y)
		}
	} else if y := c.Y(p.Y.Norm(r.at)); c.ContainsY(y) {
		c.StrokeLine2(r.style, c.Min.X, y, c.Max.X, y)
	}
}

// completeRuns checks parallel lists of coordinates, and returns the stretches
// of consecutive positions at which none is NaN.
func completeRuns(p *plot.Plot, label string, lists ...[]float64) (runs [][]int, err error) {
	if p == nil {
		return nil, errNoPlot
	}
	for _, list := range lists {
		if len(list) != len(lists[0]) {
			return nil, fmt.Errorf("%s: %d x values, but %d values to go with them", seriesName(label), len(lists[0]),
				len(list))
		}
		if i := slices.IndexFunc(list, func(v float64) bool { return math.IsInf(v, 0) }); i >= 0 {
			return nil, fmt.Errorf("%s: value %d is infinite; use NaN to leave a point out", seriesName(label), i)
		}
	}
	afterGap := true
	for i := range lists[0] {
		gap := slices.ContainsFunc(lists, func(list []float64) bool { return math.IsNaN(list[i]) })
		if !gap {
			if afterGap {
				runs = append(runs, nil)
			}
			runs[len(runs)-1] = append(runs[len(runs)-1], i)
		}
		afterGap = gap
	}
	return runs, nil
}

func seriesName(label string) string {
	if label == "" {
		return "unlabelled series"
	}
	return fmt.Sprintf("series %q", label)
}

func pointsAt(rows []int, xs, ys []float64) plotter.XYs {
	points := make(plotter.XYs, len(rows))
	for k, i := range rows {
		points[k] = plotter.XY{X: xs[i], Y: ys[i]}
	}
	return points
}

func addKey(p *plot.Plot, label string, key ...plot.Thumbnailer) {
	if label != "" {
		p.Legend.Add(label, key...)
	}
}
