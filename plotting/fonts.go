package plotting

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// fontVariable names the font of figures that set none.
const fontVariable = "AUDITGAME_FONT"

var (
	warnings io.Writer = os.Stderr
	// warned holds the warnings given, so that a figure saved in two formats warns once.
	warned sync.Map
)

// warnOfMissingCharacters reports those that are drawn as empty boxes.
func (s *scene) warnOfMissingCharacters() {
	var missing []rune
	for _, m := range s.marks {
		if m.text != nil {
			missing = append(missing, m.text.missing...)
		}
	}
	slices.Sort(missing)
	characters := string(slices.Compact(missing))
	if _, repeated := warned.LoadOrStore(characters, true); repeated || characters == "" {
		return
	}
	fmt.Fprintf(warnings, "warning: the figure shows %.40q as empty boxes, because its font lacks them. Set the "+
		"figure's Font, or the environment variable %s, to a .ttf, .otf or .ttc file that has them.\n",
		characters, fontVariable)
}

// spareFont reads the figure's second font, and returns nil if it has none.
func (f *Figure) spareFont() (*sfnt.Font, error) {
	path := cmp.Or(f.Font, os.Getenv(fontVariable))
	if path == "" {
		return nil, nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading its font: %w", err)
	}
	fonts, err := sfnt.ParseCollection(data)
	if err != nil {
		return nil, fmt.Errorf("%q is not a .ttf, .otf or .ttc font: %w", path, err)
	}
	return fonts.Font(0)
}

// useSpareFont lets the texts of a plot, which must be a copy, fall back on spare.
func useSpareFont(p *plot.Plot, spare *sfnt.Font) {
	for _, handler := range []*text.Handler{
		&p.TextHandler, &p.Title.TextStyle.Handler, &p.Legend.TextStyle.Handler,
		&p.X.Label.TextStyle.Handler, &p.X.Tick.Label.Handler, &p.Y.Label.TextStyle.Handler, &p.Y.Tick.Label.Handler,
	} {
		*handler = withSpareFont(*handler, spare)
	}
}

func withSpareFont(handler text.Handler, spare *sfnt.Font) text.Handler {
	if plain, ok := handler.(text.Plain); ok && spare != nil {
		return twoFonts{plain, spare}
	}
	return handler
}

// textOf is the theme's small text for marks that are drawn on p.
func textOf(p *plot.Plot) text.Style {
	style := themeText(smallSize)
	if handler, ok := p.TextHandler.(twoFonts); ok {
		style.Handler = handler
	}
	return style
}

// twoFonts sets each character that the usual font lacks in a spare one.
type twoFonts struct {
	text.Plain
	spare *sfnt.Font
}

type fontRun struct {
	face    font.Face
	content string
}

func (h twoFonts) runs(usual font.Face, line string) (runs []fontRun, width vg.Length) {
	for _, r := range line {
		face := usual
		if index, _ := usual.Face.GlyphIndex(nil, r); index == 0 {
			face.Face = h.spare
		}
		if len(runs) == 0 || runs[len(runs)-1].face != face {
			runs = append(runs, fontRun{face: face})
		}
		runs[len(runs)-1].content += string(r)
	}
	for _, run := range runs {
		width += run.face.Width(run.content)
	}
	return runs, width
}

func (h twoFonts) Box(line string, f font.Font) (width, height, depth vg.Length) {
	_, height, depth = h.Plain.Box(line, f)
	_, width = h.runs(h.Fonts.Lookup(f, f.Size), line)
	return width, height, depth
}

func (h twoFonts) Draw(c vg.Canvas, content string, style text.Style, at vg.Point) {
	canvas := twoFontCanvas{c, h, vg.Length(style.XAlign)}
	style.XAlign = text.XLeft // Plain would align by the width in one font.
	h.Plain.Draw(canvas, content, style, at)
}

type twoFontCanvas struct {
	vg.Canvas
	fonts twoFonts
	align vg.Length
}

func (c twoFontCanvas) FillString(face font.Face, at vg.Point, line string) {
	runs, width := c.fonts.runs(face, line)
	at.X += c.align * width
	for _, run := range runs {
		c.Canvas.FillString(run.face, at, run.content)
		at.X += run.face.Width(run.content)
	}
}
