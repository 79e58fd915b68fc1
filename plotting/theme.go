// Package plotting makes camera-ready figures with gonum/plot.
//
// A [Chart] draws the columns of a table in one call. For anything else,
// [New] returns an ordinary *plot.Plot in a colour-blind-safe theme. Helpers
// such as [Line] and [Band] add to it, and so can any gonum plotter. A [Figure]
// aligns such plots as panels, moves their legends clear of the data, and writes
// PDF, SVG or PNG, always with the same bytes for the same figure.
package plotting

import (
	"image/color"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Type sizes, in points on the printed page.
const (
	titleSize = 9.5
	labelSize = 9
	smallSize = 8
)

var (
	ink       = color.Gray{Y: 0x1a}
	guideGrey = color.Gray{Y: 0x70}
	gridGrey  = color.Gray{Y: 0xe8}
)

func themeText(size vg.Length) text.Style {
	return text.Style{
		Color:   ink,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
	}
}

func bold(style text.Style) text.Style {
	style.Font.Weight = xfont.WeightBold
	return style
}

// New returns an empty plot in the theme. Any of the texts may be empty.
func New(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Title.TextStyle.Font, p.Title.TextStyle.Color = themeText(titleSize).Font, ink
	p.Legend.TextStyle = themeText(smallSize)
	p.Legend.ThumbnailWidth = 22
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = themeText(labelSize).Font, ink
		axis.Tick.Label.Font, axis.Tick.Label.Color = themeText(smallSize).Font, ink
		axis.LineStyle = draw.LineStyle{Color: ink, Width: 0.6}
		axis.Tick.LineStyle = axis.LineStyle
		axis.Tick.Length = 3
		axis.Tick.Marker = roundTicks{}
		axis.Padding = 0
	}
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: gridGrey, Width: 0.5}})
	return p
}

// Style is the look of one series. Start from [Series] or [Guide], and change
// any field.
type Style struct {
	Color  color.Color
	Width  vg.Length   // Of lines.
	Dashes []vg.Length // Lengths on and off; none for a solid line.
	Glyph  draw.GlyphDrawer
	Radius vg.Length // Of glyphs.

	Markers bool // Whether Line marks each point with the glyph.
	Steps   bool // Whether Line holds each value until halfway to the next x.
}

// palette is Okabe and Ito's, with Tol's wine for their yellow, which is too
// pale for a line. Neighbours differ in lightness.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0x22, 0x22, 0x22, 0xff},
	{0xd5, 0x5e, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x88, 0x22, 0x55, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
}

// Series returns the theme's i-th style, counting from 0. Colour, dashes and
// glyph all change with i, so series stay distinct in grey. The eight colours
// repeat, each time with other dashes and glyphs.
func Series(i int) Style {
	dashes := [][]vg.Length{nil, {5, 2}, {1.3, 1.5}, {6, 1.5, 1.3, 1.5}, {2.8, 1.6}, {9, 2},
		{4, 1.3, 1.2, 1.3, 1.2, 1.3}}
	glyphs := []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, diamondGlyph{}, wedgeGlyph{},
		draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{},
	}
	n := uint(i)
	return Style{
		Color:  palette[n%uint(len(palette))],
		Width:  1.3,
		Dashes: dashes[n%uint(len(dashes))],
		Glyph:  glyphs[n%uint(len(glyphs))],
		Radius: 2.5,
	}
}

// Guide returns a thin grey style for reference lines and backgrounds.
func Guide() Style {
	return Style{Color: guideGrey, Width: 0.7, Dashes: []vg.Length{3, 2}, Glyph: draw.CircleGlyph{}, Radius: 1.8}
}

// WithMarkers returns the style with Markers set.
func (s Style) WithMarkers() Style {
	s.Markers = true
	return s
}

// WithSteps returns the style with Steps set.
func (s Style) WithSteps() Style {
	s.Steps = true
	return s
}

// WithOpacity returns the style with its colour's opacity scaled by a factor
// from 0 (invisible) to 1 (unchanged).
func (s Style) WithOpacity(factor float64) Style {
	c := straight(s.Color)
	c.A = uint8(float64(c.A)*min(max(factor, 0), 1) + 0.5)
	s.Color = c
	return s
}

func (s Style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.Color, Width: s.Width, Dashes: s.Dashes}
}

func (s Style) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.Color, Radius: s.Radius, Shape: s.Glyph}
}

// straight undoes alpha premultiplication; nil is black, as in gonum.
func straight(c color.Color) color.NRGBA {
	if c == nil {
		c = color.Black
	}
	return color.NRGBAModel.Convert(c).(color.NRGBA)
}

type diamondGlyph struct{}

func (diamondGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	x, y, r := at.X, at.Y, 1.25*style.Radius
	c.FillPolygon(style.Color, []vg.Point{{X: x - r, Y: y}, {X: x, Y: y + r}, {X: x + r, Y: y}, {X: x, Y: y - r}})
}

// wedgeGlyph is a filled triangle that points down.
type wedgeGlyph struct{}

func (wedgeGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	x, y, r := at.X, at.Y, 1.25*style.Radius
	c.FillPolygon(style.Color, []vg.Point{{X: x - 0.87*r, Y: y + r/2}, {X: x + 0.87*r, Y: y + r/2}, {X: x, Y: y - r}})
}
