package plotting

import (
	"io"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/testkit"
)

// spy notes the data area that gonum gives a panel.
type spy struct{ area vg.Rectangle }

func (s *spy) Plot(c draw.Canvas, _ *plot.Plot) { s.area = c.Rectangle }

func watch(p *plot.Plot) *spy {
	s := new(spy)
	p.Add(s)
	return s
}

func TestPanelsLineUp(t *testing.T) {
	f := sampleFigure(t)
	wide := New(strings.Repeat("a long title ", 6), "", "")
	check(t, Points(wide, "", Series(0), []float64{0, 1e6}, []float64{-1e7, 1e7}))
	f.Panels = append(f.Panels, wide, plot.New())
	var spies []*spy
	for _, p := range f.Panels {
		spies = append(spies, watch(p))
	}
	s := drawn(t, f)
	a, b, c, d := spies[0].area, spies[1].area, spies[2].area, spies[3].area
	for i, off := range []vg.Length{
		a.Min.Y - b.Min.Y, a.Max.Y - b.Max.Y, c.Min.Y - d.Min.Y, c.Max.Y - d.Max.Y,
		a.Min.X - c.Min.X, a.Max.X - c.Max.X, b.Min.X - d.Min.X, b.Max.X - d.Max.X,
		a.Size().X - d.Size().X, a.Size().Y - d.Size().Y,
	} {
		if math.Abs(off.Points()) > 0.01 {
			t.Errorf("edge %d is off by %v", i, off)
		}
	}
	if len(s.texts("(d)")) != 1 {
		t.Error("the fourth panel has no tag")
	}
	f.NoTags = true
	if len(drawn(t, f).texts("(d)")) != 0 {
		t.Error("NoTags left a tag")
	}
}

func TestLegendPlacement(t *testing.T) {
	p := linePlot(t, "", "first", "second")
	data := watch(p)
	f := NewFigure(p)
	s := drawn(t, f)
	label, lines := bounds(s.texts("second")[0]), s.strokes(Series(1))
	if label.Max.Y > data.area.Min.Y {
		t.Errorf("the legend at %v is not under the data at %v", label, data.area)
	}
	if key := bounds(lines[len(lines)-1]); key.Min.Y < label.Min.Y || key.Max.Y > label.Max.Y ||
		key.Max.X > label.Min.X {
		t.Errorf("the key at %v is not left of its label at %v", key, label)
	}
	f.LegendsInside = true
	if label := bounds(drawn(t, f).texts("second")[0]); overlap(label, data.area) == 0 {
		t.Error("LegendsInside moved the legend out")
	}
}

func TestOnlyEqualLegendsAreShared(t *testing.T) {
	for want, second := range map[int][]string{1: {"a", "b"}, 2: {"b", "a"}} {
		s := drawn(t, NewFigure(linePlot(t, "", "a", "b"), linePlot(t, "", second...)))
		if got := len(s.texts("a")); got != want {
			t.Errorf("beside %v the label appears %d times, want %d", second, got, want)
		}
	}
}

// textsCollide compares in the frame of a, so that slanted labels are judged
// by their own boxes.
func textsCollide(a, b mark) bool {
	if angle := math.Atan2(a.place.b, a.place.a); math.Abs(angle-math.Atan2(b.place.b, b.place.a)) < 1e-9 {
		a.place, b.place = rotation(-angle).after(a.place), rotation(-angle).after(b.place)
	} else if math.Abs(a.place.a*a.place.b)+math.Abs(b.place.a*b.place.b) > 1e-12 {
		for _, c := range a.outline() {
			if r := bounds(b); math.Abs(b.place.a*b.place.b) < 1e-12 && (&draw.Canvas{Rectangle: r}).Contains(c.Pos) {
				return true
			}
		}
		return false
	}
	return overlap(bounds(a), bounds(b)) > 0
}

func TestTextNeverCollidesOrLeavesThePage(t *testing.T) {
	phrase := rapid.StringMatching(`[a-zW]{1,14}([ _][a-z]{1,9}){0,4}`)
	testkit.Property(t, func(t *rapid.T) {
		h := HeatMap{
			Title: phrase.Draw(t, "title"), XLabel: phrase.Draw(t, "x"), YLabel: phrase.Draw(t, "y"),
			BarLabel: phrase.Draw(t, "bar"),
			Rows:     rapid.SliceOfN(phrase, 1, 5).Draw(t, "rows"),
			Columns:  rapid.SliceOfN(phrase, 1, 6).Draw(t, "columns"),
		}
		for i := range h.Rows {
			h.Values = append(h.Values, make([]float64, len(h.Columns)))
			h.Values[i][0] = float64(i)
		}
		f := NewFigure(heatPlot(t, h))
		if rapid.Bool().Draw(t, "two") {
			f.Panels = append(f.Panels, linePlot(t, h.Title, h.Columns...))
		}
		s := drawn(t, f)
		texts, page := s.where(func(m mark) bool { return m.text != nil }),
			draw.Canvas{Rectangle: vg.Rectangle{Max: s.size}}
		boxes := make([]vg.Rectangle, len(texts))
		for i, m := range texts {
			if boxes[i] = bounds(m); !page.Contains(boxes[i].Min) || !page.Contains(boxes[i].Max) {
				t.Fatalf("%q at %v leaves the page", m.text.content, boxes[i])
			}
			for j, other := range texts[:i] {
				if overlap(boxes[i], boxes[j]) > 0 && (textsCollide(m, other) || textsCollide(other, m)) {
					t.Fatalf("%q collides with %q", m.text.content, other.text.content)
				}
			}
		}
	})
}

func TestWrap(t *testing.T) {
	style := themeText(10)
	for content, want := range map[string]string{
		"":                 "",
		"one\ntwo":         "one\ntwo",
		"scheduled_random": "scheduled_\nrandom",
		"a b c d e f g h":  "a b c d e f g\nh",
		"WWWWWWWWWW":       "WWWWW\nWWWWW",
	} {
		if got := wrap(style, content, 55).String(); got != want {
			t.Errorf("wrap(%q) = %q, want %q", content, got, want)
		}
	}
	if got := wrapLines(style, "a name that goes on, k=4", 55, 1).String(); style.Width(got) > 55 ||
		!strings.HasPrefix(got, "a n") || !strings.Contains(got, "…") || !strings.HasSuffix(got, "k=4") {
		t.Errorf("shortened to %q", got)
	}
}

func TestDrawingLeavesThePlotAlone(t *testing.T) {
	p := linePlot(t, "title", "label")
	drawn(t, NewFigure(p, p))
	if p.Title.Text != "title" || p.X.Min != 0 || p.X.Max != 11 || len(legendOf(p.Legend).entries) != 1 {
		t.Errorf("the plot changed: %q, %v to %v", p.Title.Text, p.X.Min, p.X.Max)
	}
}

func TestSize(t *testing.T) {
	f := small(linePlot(t, "", ""))
	if got := drawn(t, f).size; got != (vg.Point{X: 144, Y: 108}) {
		t.Errorf("size = %v", got)
	}
}

type panicking struct{}

func (panicking) Plot(draw.Canvas, *plot.Plot) { panic("bad plotter") }

func TestBadFiguresAreErrors(t *testing.T) {
	for want, spoil := range map[string]func(*Figure){
		"no panels":                func(f *Figure) { f.Panels = nil },
		"panel 1: the plot is nil": func(f *Figure) { f.Panels[0] = nil },
		"plotting.New":             func(f *Figure) { f.Panels[0] = &plot.Plot{} },
		"-1 columns":               func(f *Figure) { f.Columns = -1 },
		"200 inches":               func(f *Figure) { f.Width = vg.Length(math.NaN()) },
		"no room":                  func(f *Figure) { f.Height = 30 },
		"too large for PNG":        func(f *Figure) { f.Width, f.Height = largestSide, largestSide },
		"x axis: the range":        func(f *Figure) { f.Panels[0].X.Max = math.NaN() },
		"y axis: the range":        func(f *Figure) { f.Panels[0].Y.Min, f.Panels[0].Y.Max = -1e308, 1e308 },
		"dash pattern":             func(f *Figure) { f.Panels[0].X.Dashes = []vg.Length{0} },
		"bad plotter":              func(f *Figure) { f.Panels[0].Add(panicking{}) },
	} {
		f := NewFigure(linePlot(t, "", "a"))
		spoil(f)
		wantError(t, f.WritePNG(io.Discard), want)
	}
}
