package plotting

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

// shares has a share from 0 to 1, with its standard error, by year, town and season.
func shares(t failer) *frames.Frame {
	f, err := frames.New(
		frames.Ints("year", []int{2022, 2020, 2021, 2020, 2021, 2020}),
		frames.Strings("town", []string{"Ayr", "Ayr", "Ayr", "Bath", "Bath", "Ayr"}),
		frames.Strings("season", []string{"wet", "wet", "wet", "wet", "wet", "dry"}),
		frames.Floats("share",
			[]float64{0.75, 0.25, 0.5, 0.5, 0.625, 0.375}).WithMeta(frames.Meta{Label: "Share", Max: 1}),
		frames.Floats("share_se", []float64{0.25, 0.0625, 0.0625, 0.0625, 0.0625, 0.0625}))
	check(t, err)
	return f
}

func charted(t failer, draw func(frames.Source) (*Figure, error), table frames.Source) *Figure {
	t.Helper()
	figure, err := draw(table)
	check(t, err)
	return figure
}

// inData draws a figure of one panel, and returns the corners of the marks that keep
// accepts, in the units of its axes.
func inData(t failer, figure *Figure, keep func(mark) bool) string {
	var origin, unit vg.Point
	var area vg.Rectangle
	figure.Panels[0].Add(plotterFunc(func(x, y func(float64) vg.Length, data vg.Rectangle) {
		origin, unit, area = vg.Point{X: x(0), Y: y(0)}, vg.Point{X: x(1) - x(0), Y: y(1) - y(0)}, data
	}))
	round := func(v vg.Length) float64 { return math.Round(float64(v)*1e4)/1e4 + 0 }
	var shapes []string
	for _, m := range drawn(t, figure).where(keep) {
		if bounds(m).Max.Y < area.Min.Y { // In the legend.
			continue
		}
		var corners []string
		for _, c := range m.path {
			corner := fmt.Sprint(round((c.Pos.X-origin.X)/unit.X), ",", round((c.Pos.Y-origin.Y)/unit.Y))
			if c.Type != vg.CloseComp && !slices.Contains(corners, corner) {
				corners = append(corners, corner)
			}
		}
		shapes = append(shapes, strings.Join(corners, " "))
	}
	return strings.ReplaceAll(strings.Join(shapes, "; "), "-0 ", "0 ")
}

type plotterFunc func(x, y func(float64) vg.Length, area vg.Rectangle)

func (f plotterFunc) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	f(x, y, c.Rectangle)
}

func filled(c color.Color) func(mark) bool {
	return func(m mark) bool { return m.width == 0 && m.text == nil && m.color == straight(c) }
}

func wantEqual(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestLinesRunInOrderInsideBandsCutAtTheBounds(t *testing.T) {
	figure := charted(t, Chart{X: "year", Y: "share", Color: "town"}.Lines, shares(t).Chain().Where("season", "wet"))
	line := func(m mark) bool { return m.width == Series(0).Width && m.color == straight(Series(0).Color) }
	wantEqual(t, inData(t, figure, line), "2020,0.25 2021,0.5 2022,0.75")
	wantEqual(t, inData(t, figure, filled(Series(0).WithOpacity(bandOpacity).Color)),
		"2020,0.125 2021,0.375 2022,0.25 2022,1 2021,0.625 2020,0.375")
	wantEqual(t, figure.Panels[0].Y.Label.Text, "Share (±\u00a02\u00a0s.e.)")
}

func TestSmallMultiplesShareScalesColoursAndOneLegend(t *testing.T) {
	figure := charted(t, Chart{X: "year", Y: "share", Color: "town", Panels: "season", Title: "All"}.Lines, shares(t))
	for i, title := range []string{"wet", "dry"} {
		p := figure.Panels[i]
		wantEqual(t, fmt.Sprintln(p.Title.Text, p.X.Min, p.X.Max, p.Y.Min, p.Y.Max), title+" 2020 2022 0.125 1\n")
	}
	if s := drawn(t, figure); len(s.texts("Bath")) != 1 || len(s.texts("All")) != 1 {
		t.Error("want one legend and one title")
	}
}

func TestBarsStartAtZeroAndDotsAtTheirValues(t *testing.T) {
	year := shares(t).Chain().Where("year", 2020)
	upright := charted(t, Chart{X: "town", Y: "share", Color: "season"}.Bars, year)
	wantEqual(t, inData(t, upright, filled(Series(1).WithOpacity(barOpacity).Color)), "0,0 0,0.375 0.4,0.375 0.4,0")
	across := charted(t, Chart{X: "share", Y: "town"}.Bars, year.Where("season", "wet").Head(1))
	wantEqual(t, inData(t, across, filled(Series(0).WithOpacity(barOpacity).Color)), "0,-0.4 0.25,-0.4 0.25,0.4 0,0.4")
	for _, draw := range []func(frames.Source) (*Figure, error){
		Chart{X: "share", Y: "town", Color: "season"}.Dots, Chart{X: "share", Y: "year"}.Scatter,
	} {
		x := charted(t, draw, year).Panels[0].X
		wantEqual(t, fmt.Sprint(x.Min, x.Max), "0.125 0.625")
	}
}

func TestABoundedColumnGetsItsWholeRangeAsTheColourScale(t *testing.T) {
	chart := Chart{X: "year", Y: "town", Color: "share", Panels: "season"}
	unbounded := shares(t).Chain().Derive("share", func(r frames.Row) any { return r.Float("share") })
	for source, bar := range map[frames.Source]colorBar{shares(t): {high: 1}, unbounded: {low: 0.25, high: 0.75}} {
		figure := charted(t, chart.HeatMap, source)
		figure.Panels = figure.Panels[1:] // Its one value, 0.375, is coloured on the scale of both.
		if cells := inData(t, figure, filled(bar.color(0.375))); !strings.HasPrefix(cells, "-0.49") {
			t.Errorf("no cell has the colour of 0.375 from %v to %v: %s", bar.low, bar.high, cells)
		}
	}
}

func TestHistogramCounts(t *testing.T) {
	for _, c := range []struct {
		values []float64
		width  float64
		want   string
	}{
		{[]float64{0.1, 0.3, 0.3, 0.39, math.NaN()}, 0.1, "0.1:1 0.2:0 0.3:3"},
		{[]float64{2, 2, 5}, 0, "1.5:2 2.5:0 3.5:0 4.5:1"},
		{[]float64{-0.5, -0.5}, 0, "-0.5:2"},
	} {
		bins, err := newBinning(c.values, c.width)
		check(t, err)
		var got []string
		for _, bin := range bins.count(c.values) {
			got = append(got, fmt.Sprintf("%.3g:%v", bin.Min, bin.Weight))
		}
		wantEqual(t, strings.Join(got, " "), c.want)
	}
	testkit.Property(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-1e12, 1e12), 1, 20).Draw(t, "values")
		bins, err := newBinning(values, 0)
		check(t, err)
		total := 0.0
		for _, bin := range bins.count(values) {
			total += bin.Weight
		}
		if int(total) != len(values) {
			t.Fatalf("%v of %d values are counted", total, len(values))
		}
	})
}

func TestAnyHistogramStartsAtZero(t *testing.T) {
	gonums, err := plotter.NewHist(plotter.Values{0, 1, 1, 2}, 2)
	check(t, err)
	p := New("", "", "")
	p.Add(gonums)
	wantEqual(t, inData(t, NewFigure(p), filled(gonums.FillColor)), "0,0 1,0 1,1 0,1; 1,0 2,0 2,3 1,3")

	ours := charted(t, Chart{X: "share", BinWidth: 0.5}.Histogram, shares(t))
	wantEqual(t, inData(t, ours, filled(Series(0).WithOpacity(binOpacity).Color)),
		"0,0 0.5,0 0.5,2 0,2; 0.5,0 1,0 1,4 0.5,4")
}

func TestAChartThatWouldMisleadIsAnError(t *testing.T) {
	all := shares(t).Chain()
	constant := func(v any) func(frames.Row) any { return func(frames.Row) any { return v } }
	asText := func(r frames.Row) any { return fmt.Sprint("wave ", r.Int("year")-2019) }
	for want, c := range map[string]struct {
		draw  func(frames.Source) (*Figure, error)
		table frames.Source
	}{
		`line chart: more than one row has year "2020", and they differ in "town"`: {Chart{X: "year",
			Y: "share"}.Lines, all},
		`differ in "season"`: {Chart{X: "year", Y: "town", Color: "share"}.HeatMap, all},
		"summarise them first": {Chart{X: "town", Y: "share"}.Bars,
			all.Select("town", "share").Drop("share_se")},
		`Y: unknown column "shrae"; did`: {Chart{X: "year", Y: "shrae"}.Dots, all},
		`X: column "town" holds string`:  {Chart{X: "town", Y: "share"}.Scatter, all},
		"Color must name a column":       {Chart{X: "year", Y: "town"}.HeatMap, all},
		"X must name a column":           {Chart{Y: "share"}.Lines, all},
		"takes no Y":                     {Chart{X: "year", Y: "share"}.Histogram, all},
		"raise BinWidth":                 {Chart{X: "year", BinWidth: 1e-9}.Histogram, all},
		"BinWidth must be":               {Chart{X: "year", BinWidth: -1}.Histogram, all},
		"has no rows":                    {Chart{X: "year"}.Histogram, all.Head(0)},
		"only missing values":            {Chart{X: "year"}.Histogram, all.Derive("year", constant(nil))},
		"infinite in row 0":              {Chart{X: "year"}.Histogram, all.Derive("year", constant(math.Inf(1)))},
		"standard error -1":              {Chart{X: "year", Y: "share"}.Scatter, all.Derive("share_se", constant(-1))},
		"step 1, Sort":                   {Chart{X: "year"}.Histogram, all.Sort("x")},
		"the frame is nil":               {Chart{X: "year"}.Histogram, nil},
		"different orders; Sort the table": {
			Chart{X: "year", Y: "share", Color: "town"}.Lines,
			all.Where("season", "wet").Sort("-town", "-share").Derive("year", asText),
		},
	} {
		_, err := c.draw(c.table)
		wantError(t, err, want)
	}
}

func TestAnyTableIsDrawnOrRefused(t *testing.T) {
	values := rapid.SampledFrom([]any{nil, 0, 1, 2.5, -1e9})
	testkit.Property(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOfN(values, 3, 3), 1, 3).Draw(t, "rows")
		table, err := frames.FromRows([]string{"a", "b", "b_se"}, rows)
		check(t, err)
		name := rapid.SampledFrom([]string{"a", "b", ""})
		c := Chart{X: "a", Y: name.Draw(t, "y"), Color: name.Draw(t, "color"), Panels: name.Draw(t, "panels")}
		kinds := []func(frames.Source) (*Figure, error){c.Lines, c.Dots, c.Bars, c.Scatter, c.Histogram, c.HeatMap}
		if figure, err := kinds[rapid.IntRange(0, 5).Draw(t, "kind")](table); err == nil {
			check(t, figure.WriteSVG(io.Discard))
		}
	})
}

func TestAMissingNameGetsNoPlaceOnAnAxis(t *testing.T) {
	rows := [][]any{{"Ayr", "wet", 1}, {nil, "wet", 9}, {"Bath", "dry", 2}, {"Bath", nil, 3}, {"Bath", nil, 4}}
	table, err := frames.FromRows([]string{"town", "season", "rain"}, rows)
	check(t, err)
	bars := charted(t, Chart{X: "town", Y: "rain"}.Bars, table.Chain().Head(3)).Panels[0]
	heat := charted(t, Chart{X: "town", Y: "season", Color: "rain"}.HeatMap, table).Panels[0]
	for _, axis := range []plot.Axis{bars.X, heat.X, heat.Y} {
		if ticks := axis.Tick.Marker.Ticks(axis.Min, axis.Max); len(ticks) != 2 {
			t.Errorf("the names are %v", ticks)
		}
	}
}

func TestGroupsThatWouldShareAFillAreAnError(t *testing.T) {
	table, err := frames.New(frames.Ints("firm", allRows(9)), frames.Ints("n", slices.Repeat([]int{1}, 9)))
	check(t, err)
	for _, draw := range []func(frames.Source) (*Figure, error){
		Chart{X: "n", Y: "n", Color: "firm"}.Bars, Chart{X: "n", Color: "firm"}.Histogram,
	} {
		charted(t, draw, table.Chain().Head(8))
		if _, err := draw(table); err == nil || !strings.Contains(err.Error(), "Panels") {
			t.Errorf("nine fills: %v", err)
		}
	}
	charted(t, Chart{X: "firm", Y: "n", Color: "firm"}.Bars, table)
}

func TestPeriodsRunInTimeWhereTheFirstGroupStartsLate(t *testing.T) {
	table, err := frames.FromRows([]string{"firm", "period", "rate"}, [][]any{
		{"late", "Mar 2019", 3}, {"late", "Apr 2019", 4}, {"early", "Feb 2019", 2}, {"early", "Mar 2019", 5}, {"early", "Dec 2018", 1},
	})
	check(t, err)
	axis := func(figure *Figure) string {
		var labels []string
		for _, tick := range figure.Panels[0].X.Tick.Marker.Ticks(0, 3) {
			labels = append(labels, tick.Label)
		}
		return strings.Join(labels, ", ")
	}
	const inTime = "Dec 2018, Feb 2019, Mar 2019, Apr 2019"
	chart := Chart{X: "period", Y: "rate", Color: "firm"}
	lines := charted(t, chart.Lines, table.Chain())
	wantEqual(t, axis(lines), inTime)
	early := func(m mark) bool { return m.width == Series(1).Width && m.color == straight(Series(1).Color) }
	wantEqual(t, inData(t, lines, early), "0,1 1,2 2,5")
	wantEqual(t, axis(charted(t, chart.Bars, table.Chain())), inTime)
	wantEqual(t, axis(charted(t, Chart{X: "period", Y: "firm", Color: "rate"}.HeatMap, table.Chain())), inTime)
	ranking := table.Chain().Where("firm", "early").Sort("-rate").Concat(table.Chain().Where("rate", 4))
	wantEqual(t, axis(charted(t, chart.Bars, ranking)), "Mar 2019, Feb 2019, Dec 2018, Apr 2019")
}
