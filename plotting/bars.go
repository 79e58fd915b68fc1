package plotting

import (
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// Bars draws bars from zero to heights[i], centred on xs[i], each of the given
// width in the units of the x axis.
func Bars(p *plot.Plot, label string, style Style, xs, heights []float64, width float64) error {
	if _, err := completeRuns(p, label, xs, heights); err != nil {
		return err
	}
	if !(width > 0) || math.IsInf(width, 0) {
		return fmt.Errorf("%s: the width of bars must be a positive number, not %v", seriesName(label), width)
	}
	addBars(p, label, style, xs, heights, width, false)
	return nil
}

// The two types tell restOnZero which axis a bar stands on.
type (
	uprightBar struct{ *plotter.Polygon }
	acrossBar  struct{ *plotter.Polygon }
)

func addBars(p *plot.Plot, label string, style Style, places, lengths []float64, width float64, across bool) {
	for i, length := range lengths {
		from, to := places[i]-width/2, places[i]+width/2
		outline := plotter.XYs{{X: from}, {X: from, Y: length}, {X: to, Y: length}, {X: to}}
		bar := &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: style.Color}
		if length == 0 { // Or it would look like a missing value.
			bar.LineStyle = draw.LineStyle{Color: style.Color, Width: 2.5}
		}
		switch {
		case math.IsNaN(from + length):
		case across:
			for k, corner := range outline {
				outline[k] = plotter.XY{X: corner.Y, Y: corner.X}
			}
			p.Add(acrossBar{bar})
		default:
			p.Add(uprightBar{bar})
		}
	}
	addKey(p, label, &plotter.Polygon{Color: style.Color})
}

// restOnZero takes the padding from under bars that start at zero. gonum draws a
// histogram or a filled line from the foot of the axis, wherever that is. It keeps
// a plot's plotters private, so only reflection can tell that there is one.
func restOnZero(padded, original *plot.Plot) {
	plotters := reflect.ValueOf(original).Elem().FieldByName("plotters")
	for i := range plotters.Len() {
		var upright bool
		switch mark := plotters.Index(i).Elem(); mark.Type() {
		case reflect.TypeFor[*plotter.Histogram](), reflect.TypeFor[uprightBar]():
			upright = true
		case reflect.TypeFor[*plotter.Line]():
			upright = !mark.Elem().FieldByName("FillColor").IsNil()
		case reflect.TypeFor[acrossBar]():
			if original.X.Min == 0 {
				padded.X.Min = 0
			}
		}
		if upright && original.Y.Min == 0 {
			padded.Y.Min = 0
		}
	}
}
