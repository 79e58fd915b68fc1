package plotting

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/incell"
)

// largestSide is the most that a PDF page may measure.
const largestSide = 200 * vg.Inch

// Figure is a grid of plots whose data areas line up. Writing it changes
// neither it nor its panels, and returns an error where gonum would panic.
//
// Each legend goes under its panel; if the panels' legends are all the same,
// one goes under the figure. No reader needs the font: a PDF embeds the built-in
// one, and other text is drawn as outlines. A character that the font lacks is
// drawn as an empty box, with a warning on standard error; see Font.
//
// Long text wraps. Names on an axis that still collide are slanted, then shortened
// in the middle, and left out only where even one line has no room.
type Figure struct {
	// Panels are laid out row by row. Restyle them freely before writing.
	Panels []*plot.Plot
	// Title, if any, goes above all panels.
	Title string
	// Caption, if any, goes below all panels in small type.
	Caption string
	// Width is by default 5 inches for one column, and 7 for more.
	Width vg.Length
	// Height is by default what the panels, labels and legends need.
	Height vg.Length
	// Columns is by default 2 for two or four panels, and otherwise up to 3.
	Columns int
	// NoTags leaves out the (a), (b), … that mark several panels.
	NoTags bool
	// LegendsInside leaves each legend where its plot's Legend fields put it,
	// inside the data area.
	LegendsInside bool
	// Font is the path of a .ttf, .otf or .ttc file for the characters that the
	// built-in font lacks. By default it is the environment's AUDITGAME_FONT.
	Font string
}

// NewFigure returns a figure of the given panels, with the default layout.
func NewFigure(panels ...*plot.Plot) *Figure { return &Figure{Panels: slices.Clone(panels)} }

// ShareScales widens the axes of each panel to the ranges of all, so that the
// panels can be compared by eye.
func (f *Figure) ShareScales() {
	panels := slices.DeleteFunc(slices.Clone(f.Panels), func(p *plot.Plot) bool { return p == nil })
	for _, p := range panels {
		for _, other := range panels {
			p.X.Min, p.X.Max = min(p.X.Min, other.X.Min), max(p.X.Max, other.X.Max)
			p.Y.Min, p.Y.Max = min(p.Y.Min, other.Y.Min), max(p.Y.Max, other.Y.Max)
		}
	}
}

// WritePDF writes the figure as one page of vector graphics.
func (f *Figure) WritePDF(w io.Writer) error { return f.write(w, (*scene).writePDF) }

// WriteSVG writes the figure as an svg element, fit for a file of its own or
// for a page that holds several.
func (f *Figure) WriteSVG(w io.Writer) error { return f.write(w, (*scene).writeSVG) }

// WritePNG writes the figure at 300 dots per inch.
func (f *Figure) WritePNG(w io.Writer) error { return f.write(w, (*scene).writePNG) }

// Save writes the figure in the format that the path's extension names: .pdf,
// .svg or .png. It creates the folder if needed, and a failure leaves an earlier
// file whole.
func (f *Figure) Save(path string) (err error) {
	defer incell.ReportUnsaved(&err)
	write, ok := map[string]func(io.Writer) error{
		".pdf": f.WritePDF,
		".svg": f.WriteSVG,
		".png": f.WritePNG,
	}[strings.ToLower(filepath.Ext(path))]
	if !ok {
		return fmt.Errorf("cannot save a figure as %q: end the name in .pdf, .svg or .png", path)
	}
	return atomicfile.Write(path, write)
}

func (f *Figure) write(w io.Writer, encode func(*scene, io.Writer) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // gonum and its plotters report bad input so.
			err = fmt.Errorf("drawing the figure: %v", cause)
		}
	}()
	s, err := f.draw()
	if err != nil {
		return fmt.Errorf("drawing the figure: %w", err)
	}
	s.warnOfMissingCharacters()
	return encode(s, w)
}

func (f *Figure) draw() (*scene, error) {
	if f == nil || len(f.Panels) == 0 {
		return nil, errors.New("it has no panels")
	}
	if f.Columns < 0 {
		return nil, fmt.Errorf("it cannot have %d columns", f.Columns)
	}
	for _, side := range []vg.Length{f.Width, f.Height} {
		if !(side >= 0 && side <= largestSide) {
			return nil, fmt.Errorf("its width and height must be from 0 (automatic) to 200 inches, not %g",
				side/vg.Inch)
		}
	}
	l, err := f.layOut()
	if err != nil {
		return nil, err
	}
	s := l.draw()
	return s, s.err
}
