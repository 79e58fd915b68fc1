package plotting

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/auditgame/auditgame/internal/testkit"
)

type failer interface {
	Helper()
	Fatal(args ...any)
}

func check(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("error = %v, want one containing %q", err, part)
	}
}

// linePlot has one marked line for each label.
func linePlot(t failer, title string, labels ...string) *plot.Plot {
	p := New(title, "round", "share, δ ≥ τ")
	for k, label := range labels {
		var xs, ys []float64
		for i := range 12 {
			xs, ys = append(xs, float64(i)), append(ys, math.Sin(float64(i)/4+float64(k)))
		}
		check(t, Line(p, label, Series(k).WithMarkers(), xs, ys))
	}
	return p
}

func heatPlot(t failer, h HeatMap) *plot.Plot {
	p, err := h.Plot()
	check(t, err)
	return p
}

func drawn(t failer, f *Figure) *scene {
	t.Helper()
	s, err := f.draw()
	check(t, err)
	return s
}

func written(t failer, write func(io.Writer) error) []byte {
	t.Helper()
	var out bytes.Buffer
	check(t, write(&out))
	return out.Bytes()
}

func bounds(m mark) vg.Rectangle {
	path := m.outline()
	r := vg.Rectangle{Min: path[0].Pos, Max: path[0].Pos}
	for _, c := range path {
		if c.Type != vg.CloseComp {
			r.Min = vg.Point{X: min(r.Min.X, c.Pos.X), Y: min(r.Min.Y, c.Pos.Y)}
			r.Max = vg.Point{X: max(r.Max.X, c.Pos.X), Y: max(r.Max.Y, c.Pos.Y)}
		}
	}
	return r
}

func (s *scene) where(keep func(mark) bool) []mark {
	return slices.DeleteFunc(slices.Clone(s.marks), func(m mark) bool { return !keep(m) })
}

func (s *scene) texts(content string) []mark {
	return s.where(func(m mark) bool { return m.text != nil && m.text.content == content })
}

func (s *scene) strokes(style Style) []mark {
	return s.where(func(m mark) bool { return m.width == style.Width && m.color == straight(style.Color) })
}

// inEachFormat hands visit the figure as pixels, as independent programs render
// its PDF and SVG.
func inEachFormat(t *testing.T, f *Figure, visit func(*testing.T, image.Image)) {
	for _, format := range []struct {
		name     string
		write    func(io.Writer) error
		renderer []string
	}{
		{"png", f.WritePNG, nil},
		{"pdf", f.WritePDF, []string{"pdftoppm", "-png", "-r", "300"}},
		{"svg", f.WriteSVG, []string{"rsvg-convert", "-d", "300", "-p", "300"}},
	} {
		t.Run(format.name, func(t *testing.T) {
			data := written(t, format.write)
			if format.renderer != nil {
				_, missing := exec.LookPath(format.renderer[0])
				testkit.Need(t, missing)
				var complaints bytes.Buffer
				render := exec.Command(format.renderer[0], format.renderer[1:]...)
				render.Stdin, render.Stderr = bytes.NewReader(data), &complaints
				var err error
				if data, err = render.Output(); err != nil || complaints.Len() > 0 {
					t.Fatalf("%v: %s", err, &complaints)
				}
			}
			picture, err := png.Decode(bytes.NewReader(data))
			check(t, err)
			visit(t, picture)
		})
	}
}

// extent returns the box around the pixels of about the given colour, and
// their number.
func extent(picture image.Image, want color.NRGBA) (box image.Rectangle, count int) {
	near := func(a, b uint8) bool { return max(a, b)-min(a, b) <= 3 }
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if c := straight(picture.At(x, y)); near(c.R, want.R) && near(c.G, want.G) && near(c.B, want.B) {
				box, count = box.Union(image.Rect(x, y, x+1, y+1)), count+1
			}
		}
	}
	return box, count
}

func small(p *plot.Plot) *Figure {
	return &Figure{Panels: []*plot.Plot{p}, Width: 2 * vg.Inch, Height: 1.5 * vg.Inch}
}
