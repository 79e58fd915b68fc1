package plotting

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

var (
	red  = color.NRGBA{R: 0xff, A: 0xff}
	blue = color.NRGBA{B: 0xff, A: 0xff}
)

func TestBoldAndGreekTextIsTheSameInEachFormat(t *testing.T) {
	p := New("δ ≥ τ", "", "")
	p.Title.TextStyle = bold(p.Title.TextStyle)
	p.Title.TextStyle.Color, p.Title.TextStyle.Font.Size = red, 24
	f := small(p)
	s := drawn(t, f)
	want := bounds(s.texts("δ ≥ τ")[0])
	inEachFormat(t, f, func(t *testing.T, picture image.Image) { wantExtent(t, picture, red, want) })
}

func wantExtent(t *testing.T, picture image.Image, c color.NRGBA, want vg.Rectangle) {
	got, _ := extent(picture, c)
	height := picture.Bounds().Dy()
	for i, off := range []float64{
		float64(got.Min.X) - want.Min.X.Dots(pngDPI), float64(got.Max.X) - want.Max.X.Dots(pngDPI),
		float64(height-got.Min.Y) - want.Max.Y.Dots(pngDPI), float64(height-got.Max.Y) - want.Min.Y.Dots(pngDPI),
	} {
		if math.Abs(off) > 3 {
			t.Errorf("edge %d is %.1f pixels from where it was drawn", i, off)
		}
	}
}

func TestImagesAreUprightAndFillTheirBox(t *testing.T) {
	raster := image.NewNRGBA(image.Rect(0, 0, 1, 2))
	raster.Set(0, 0, red)
	raster.Set(0, 1, blue)
	p := New("", "", "")
	p.Add(plotter.NewImage(raster, 0, 0, 1, 1))
	inEachFormat(t, small(p), func(t *testing.T, picture image.Image) {
		top, _ := extent(picture, red)
		bottom, _ := extent(picture, blue)
		if top.Max.Y > bottom.Min.Y || min(top.Dx(), bottom.Dx()) < picture.Bounds().Dx()*2/3 {
			t.Errorf("the top pixel covers %v and the bottom one %v", top, bottom)
		}
	})
}

func TestGonumColorBarIsUprightAndWide(t *testing.T) {
	colors, err := moreland.NewLuminance([]color.Color{blue, red})
	check(t, err)
	colors.SetMax(1)
	first, err := colors.At(0)
	check(t, err)
	p := New("", "", "")
	p.Add(&plotter.ColorBar{ColorMap: colors, Vertical: true, Colors: 4})
	inEachFormat(t, small(p), func(t *testing.T, picture image.Image) {
		lowest, _ := extent(picture, straight(first))
		if size := picture.Bounds().Size(); lowest.Min.Y < size.Y/2 || lowest.Dx() < size.X*2/3 {
			t.Errorf("the lowest colour covers %v of %v", lowest, size)
		}
	})
}

func TestTranslucentColoursKeepTheirHue(t *testing.T) {
	p := New("", "", "")
	premultiplied := color.RGBA{R: 0x80, A: 0x80}
	p.Add(&plotter.Polygon{XYs: []plotter.XYs{{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}}, Color: premultiplied})
	inEachFormat(t, small(p), func(t *testing.T, picture image.Image) {
		size := picture.Bounds().Size()
		if _, n := extent(picture, color.NRGBA{0xff, 0x7f, 0x7f, 0xff}); n < size.X*size.Y/3 {
			t.Errorf("only %d pixels are half red on white", n)
		}
	})
}

func sampleFigure(t failer) *Figure {
	lines := linePlot(t, "Lines", "one", "two", "three")
	check(t, Band(lines, "band", Series(0), []float64{0, 11}, []float64{-1, 0}, []float64{0, 1}))
	heat := heatPlot(t, HeatMap{
		Title: "Heat", Rows: []string{"a", "b"}, Columns: []string{"x", "y", "z"},
		Values: [][]float64{{1, 2, 3}, {4, math.NaN(), 6}}, BarLabel: "rounds",
	})
	return NewFigure(lines, heat)
}

func TestSameFigureSameBytes(t *testing.T) {
	f := sampleFigure(t)
	for shade := range 4 { // fpdf keeps images in a map.
		raster := image.NewGray(image.Rect(0, 0, 1, 1))
		raster.Pix[0] = uint8(shade)
		f.Panels[0].Add(plotter.NewImage(raster, float64(shade), 0, float64(shade+1), 1))
	}
	for name, write := range map[string]func(io.Writer) error{"pdf": f.WritePDF, "svg": f.WriteSVG, "png": f.WritePNG} {
		first := written(t, write)
		for range 3 {
			if !bytes.Equal(first, written(t, write)) {
				t.Fatalf("%s differs between writes", name)
			}
		}
	}
	dates := regexp.MustCompile(`D:\d+`).FindAllString(string(written(t, f.WritePDF)), -1)
	if !slices.Equal(dates, []string{"D:20000101000000", "D:20000101000000"}) {
		t.Errorf("PDF dates = %v", dates)
	}
}

func TestUserTextStaysTextInSVG(t *testing.T) {
	const label = `<b>"R&D"</b> $x_1^2$`
	decoder := xml.NewDecoder(bytes.NewReader(written(t, NewFigure(linePlot(t, "bell\a \xff \uffff", label)).WriteSVG)))
	found := false
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		check(t, err)
		if e, ok := token.(xml.StartElement); ok {
			if !slices.Contains([]string{"svg", "defs", "rect", "g", "use", "path", "text"}, e.Name.Local) {
				t.Errorf("unexpected element %s", e.Name.Local)
			}
			found = found || slices.Contains(e.Attr, xml.Attr{Name: xml.Name{Local: "aria-label"}, Value: label})
		}
	}
	if !found {
		t.Error("the label is not in the SVG")
	}
}

func TestSVGsOnOnePageAgreeOnTheirIDs(t *testing.T) {
	page := slices.Concat(written(t, sampleFigure(t).WriteSVG),
		written(t, NewFigure(linePlot(t, "Other", "zebra")).WriteSVG))
	shapes, repeats := map[string]string{}, 0
	for _, match := range regexp.MustCompile(`id="(\w+)" d="([^"]+)"`).FindAllStringSubmatch(string(page), -1) {
		if shape, seen := shapes[match[1]]; seen {
			if repeats++; shape != match[2] {
				t.Errorf("id %s names two shapes", match[1])
			}
		}
		shapes[match[1]] = match[2]
	}
	if repeats == 0 {
		t.Error("the figures share no glyph, so nothing was compared")
	}
}

func TestGlyphs(t *testing.T) {
	face := plot.DefaultTextHandler.Cache().Lookup(themeText(10).Font, 10)
	for text, wantBox := range map[string]bool{"−–…±×≤≥δετσ²₀": false, "⁻ₜ∈中": true} {
		run, err := shape(face, text)
		check(t, err)
		if len(run.glyphs) != len([]rune(text)) {
			t.Fatalf("%q draws %d glyphs", text, len(run.glyphs))
		}
		for i, g := range run.glyphs {
			if (g.index == 0) != wantBox {
				t.Errorf("%c: glyph %d", []rune(text)[i], g.index)
			}
		}
	}
}

func TestSave(t *testing.T) {
	dir, f := t.TempDir(), small(linePlot(t, "", ""))
	for name, signature := range map[string]string{"a.pdf": "%PDF", "b.SVG": "<svg",
		"new/c.png": "pHYs\x00\x00\x2e\x23"} {
		path := filepath.Join(dir, name)
		check(t, f.Save(path))
		wantError(t, NewFigure().Save(path), "no panels")
		data, err := os.ReadFile(path)
		check(t, err)
		if !bytes.Contains(data[:50], []byte(signature)) {
			t.Errorf("%s starts %q", name, data[:50])
		}
	}
	wantError(t, f.Save(filepath.Join(dir, "a.gif")), ".pdf, .svg or .png")
}

func BenchmarkWrite(b *testing.B) {
	f := sampleFigure(b)
	for name, write := range map[string]func(io.Writer) error{"pdf": f.WritePDF, "svg": f.WriteSVG, "png": f.WritePNG} {
		b.Run(name, func(b *testing.B) {
			size := 0
			for b.Loop() {
				size = len(written(b, write))
			}
			b.ReportMetric(float64(size), "bytes")
		})
	}
}

func TestRoundMarkersAreInTheSamePlaceInEachFormat(t *testing.T) {
	p, style := New("", "", ""), Series(0)
	style.Color, style.Radius = red, 4
	check(t, Points(p, "", style, []float64{1}, []float64{1}))
	f := small(p)
	s := drawn(t, f)
	want := bounds(s.where(func(m mark) bool { return m.color == red })[0])
	inEachFormat(t, f, func(t *testing.T, picture image.Image) { wantExtent(t, picture, red, want) })
}
