package plotting

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/testkit"
)

func TestNaNLeavesAGap(t *testing.T) {
	p, nan := New("", "", ""), math.NaN()
	check(t, Line(p, "", Series(0), []float64{0, 1, 2, 3, 4, 5, 6}, []float64{1, 2, nan, 1, 2, nan, 1}))
	s := drawn(t, NewFigure(p))
	dots := s.where(func(m mark) bool { return m.width == 0 && m.color == straight(Series(0).Color) })
	if lines := s.strokes(Series(0)); len(lines) != 2 || len(dots) != 1 {
		t.Errorf("%d lines and %d lone points, want 2 and 1", len(lines), len(dots))
	}
}

func TestFunctionMayBeUndefinedInThePadding(t *testing.T) {
	p, root := New("", "", ""), plotter.NewFunction(math.Sqrt)
	root.LineStyle = Series(0).line()
	p.Add(root)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, 0, 1
	if len(drawn(t, NewFigure(p)).strokes(Series(0))) == 0 {
		t.Error("the function is not drawn")
	}
}

func TestHelpersSetTheRange(t *testing.T) {
	xs, ys, s := []float64{1, 2}, []float64{3, 4}, Series(0)
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		add  func(*plot.Plot) error
		want [4]float64
	}{
		"points": {func(p *plot.Plot) error { return Points(p, "a", s, xs, ys) }, [4]float64{1, 2, 3, 4}},
		"steps":  {func(p *plot.Plot) error { return Line(p, "a", s.WithSteps(), xs, ys) }, [4]float64{1, 2, 3, 4}},
		"band":   {func(p *plot.Plot) error { return Band(p, "a", s, xs, xs, ys) }, [4]float64{1, 2, 1, 4}},
		"interval": {func(p *plot.Plot) error { return Band(p, "a", s, xs[:1], xs[:1], ys[:1]) },
			[4]float64{1, 1, 1, 3}},
		"bars":     {func(p *plot.Plot) error { return Bars(p, "a", s, xs, ys, 1) }, [4]float64{0.5, 2.5, 0, 4}},
		"x errors": {func(p *plot.Plot) error { return XErrorBars(p, s, xs, ys, xs) }, [4]float64{0, 4, 3, 4}},
		"y errors": {func(p *plot.Plot) error { return YErrorBars(p, s, xs, ys, xs) }, [4]float64{1, 2, 2, 6}},
		"h line":   {func(p *plot.Plot) error { return HLine(p, "a", s, 7) }, [4]float64{inf, -inf, 7, 7}},
		"v line":   {func(p *plot.Plot) error { return VLine(p, "a", s, 7) }, [4]float64{7, 7, inf, -inf}},
	} {
		p := New("", "", "")
		check(t, c.add(p))
		if got := [4]float64{p.X.Min, p.X.Max, p.Y.Min, p.Y.Max}; got != c.want {
			t.Errorf("%s: range %v, want %v", name, got, c.want)
		}
		if len(drawn(t, NewFigure(p)).where(func(m mark) bool { return m.color.B == straight(s.Color).B })) == 0 {
			t.Errorf("%s draws nothing", name)
		}
		wantError(t, c.add(nil), "nil")
	}
}

func TestBadSeriesAreErrors(t *testing.T) {
	p, s, two := New("", "", ""), Series(0), []float64{1, 2}
	wantError(t, Line(p, "a", s, two, two[:1]), `series "a": 2 x values, but 1`)
	wantError(t, Points(p, "", s, two, []float64{1, math.Inf(1)}), "value 1 is infinite")
	wantError(t, YErrorBars(p, s, two, two, []float64{1, -1}), "negative")
	wantError(t, Bars(p, "", s, two, two, 0), "width")
	wantError(t, Labels(p, two, two, nil), "0 labels for 2 points")
	wantError(t, CategoryX(p), "at least one")
}

func TestLabelsOfOnePointDoNotOverlap(t *testing.T) {
	p, names := New("", "", ""), []string{"first", "second", "third", "fourth", "fifth"}
	check(t, Labels(p, make([]float64, 5), make([]float64, 5), names))
	s := drawn(t, NewFigure(p))
	for i, name := range names {
		for _, other := range names[:i] {
			if textsCollide(s.texts(name)[0], s.texts(other)[0]) {
				t.Errorf("%s covers %s", name, other)
			}
		}
	}
}

func TestLogAxis(t *testing.T) {
	zero := linePlot(t, "", "")
	wantError(t, LogX(zero), "cannot show 0")
	zero.X.Scale = plot.LogScale{}
	wantError(t, NewFigure(zero).WriteSVG(io.Discard), "x axis: a log axis cannot show 0")

	flat := New("", "", "")
	check(t, LogY(flat))
	drawn(t, NewFigure(flat))
	check(t, Line(flat, "", Series(0), []float64{0, 1}, []float64{0.5, 0.5}))
	if len(drawn(t, NewFigure(flat)).strokes(Series(0))) != 1 {
		t.Error("constant data is not drawn")
	}
	check(t, Line(flat, "", Series(1), []float64{0, 1}, []float64{0, 1}))
	wantError(t, NewFigure(flat).WriteSVG(io.Discard), "y axis: a log axis")
	flat.Y.Min = 0.1
	if len(drawn(t, NewFigure(flat)).strokes(Series(1))) != 1 {
		t.Error("with Min set, the line to zero is not clipped")
	}
}

func TestTickLabels(t *testing.T) {
	for _, c := range []struct {
		ticker    plot.Ticker
		low, high float64
		want      string
	}{
		{roundTicks{}, -0.21, 0.4, "−0.2 −0.1 0 0.1 0.2 0.3 0.4"},
		{roundTicks{}, 2018, 2022, "2018 2019 2020 2021 2022"},
		{roundTicks{}, -2e5, 2e5, "−200,000 −100,000 0 100,000 200,000"},
		{roundTicks{}, 0, 2e-6, "0 5e−7 1.0e−6 1.5e−6 2.0e−6"},
		{logTicks{}, 0.001, 10, "0.001 0.01 0.1 1 10"},
		{logTicks{}, 100, 2000, "100 200 500 1000 2000"},
	} {
		var labels []string
		for _, tick := range c.ticker.Ticks(c.low, c.high) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(strings.Fields(strings.Join(labels, " ")), " "); got != c.want {
			t.Errorf("%v to %v: %s, want %s", c.low, c.high, got, c.want)
		}
	}
}

func TestAnyFiniteDataIsDrawnInside(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		ys := rapid.SliceOfN(rapid.Float64Range(-1e100, 1e100), 1, 4).Draw(t, "ys")
		p := New("", "", "")
		check(t, Points(p, "", Series(0), ys, ys))
		data := watch(p)
		dots := drawn(t, NewFigure(p)).where(func(m mark) bool { return m.color == straight(Series(0).Color) })
		if len(dots) != len(ys) {
			t.Fatalf("%d of %d points are drawn", len(dots), len(ys))
		}
		for _, dot := range dots {
			if box := bounds(dot); overlap(box, data.area) < 0.999*overlap(box, box) {
				t.Fatalf("a point at %v crosses the edge of %v", box, data.area)
			}
		}
	})
}

func TestSeriesDifferWithoutColour(t *testing.T) {
	for i := range 40 {
		for j := range i {
			if a, b := Series(i), Series(j); slices.Equal(a.Dashes, b.Dashes) && (a.Glyph == b.Glyph || i < 7) {
				t.Errorf("series %d and %d look alike in grey", i, j)
			}
		}
	}
	if Series(-1).Radius <= 0 {
		t.Error("a negative index has no style")
	}
}

func TestWholeRangesGetWholeTicks(t *testing.T) {
	p := New("", "", "")
	check(t, Line(p, "", Series(0), []float64{2020, 2022}, []float64{0, 1}))
	if s := drawn(t, NewFigure(p)); len(s.texts("2021")) != 1 || len(s.texts("2020.5")) != 0 ||
		len(s.texts("0.4")) != 1 {
		t.Error("want whole years across, and fractions from 0 to 1 upwards")
	}
}

func TestALabelKeepsClearOfOtherPoints(t *testing.T) {
	// The third point is just right of the second, where its label would go first.
	xs, ys := []float64{0, 0.5, 0.53, 1}, []float64{0, 0.5, 0.5, 1}
	left := func(texts ...string) vg.Length {
		p := New("", "", "")
		check(t, Labels(p, xs, ys, texts))
		return bounds(drawn(t, NewFigure(p)).texts("named")[0]).Min.X
	}
	second, third := left("", "named", "", ""), left("", "", "named", "")
	if third-second < 30 {
		t.Errorf("the labels start at %v and %v, and so not on opposite sides of the pair", second, third)
	}
}
