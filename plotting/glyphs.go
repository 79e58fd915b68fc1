package plotting

import (
	"errors"
	"fmt"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// textRun is a line of text as outlines, in font units with y upwards.
type textRun struct {
	content string
	glyphs  []placedGlyph
	missing []rune // The characters that the font lacks.

	font   *sfnt.Font
	pieces []textPiece // The content, cut wherever kerning moves it.
}

type textPiece struct {
	x       vg.Length
	content string
}

type glyphKey struct {
	font  *sfnt.Font
	index sfnt.GlyphIndex
}

type placedGlyph struct {
	glyphKey
	x       vg.Length
	outline vg.Path
}

// shape places glyphs with the advances and kerning by which gonum measures
// text. A character that the font lacks gets its glyph 0, an empty box.
func shape(face font.Face, content string) (*textRun, error) {
	var (
		buffer   sfnt.Buffer
		x        fixed.Int26_6
		previous sfnt.GlyphIndex
	)
	f, run := face.Face, &textRun{content: content, font: face.Face}
	em := fixed.Int26_6(f.UnitsPerEm())
	for i, r := range content {
		index, indexErr := f.GlyphIndex(&buffer, r)
		kern, err := f.Kern(&buffer, previous, index, em, xfont.HintingNone)
		if err != nil || i == 0 {
			kern = 0
		}
		x += kern
		if kern != 0 || i == 0 {
			run.pieces = append(run.pieces, textPiece{x: vg.Length(x)})
		}
		run.pieces[len(run.pieces)-1].content += string(r)
		advance, advanceErr := f.GlyphAdvance(&buffer, index, em, xfont.HintingNone)
		segments, loadErr := f.LoadGlyph(&buffer, index, em, nil)
		if err := errors.Join(indexErr, advanceErr, loadErr); err != nil {
			return nil, fmt.Errorf("font %s, character %q: %w", face.Name(), r, err)
		}
		if index == 0 {
			run.missing = append(run.missing, r)
		}
		if len(segments) > 0 {
			run.glyphs = append(run.glyphs, placedGlyph{glyphKey{f, index}, vg.Length(x), glyphOutline(segments)})
		}
		x, previous = x+advance, index
	}
	return run, nil
}

func glyphOutline(segments sfnt.Segments) vg.Path {
	path := make(vg.Path, 0, len(segments))
	for _, s := range segments {
		point := func(i int) vg.Point { return vg.Point{X: vg.Length(s.Args[i].X), Y: vg.Length(-s.Args[i].Y)} }
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(point(0))
		case sfnt.SegmentOpLineTo:
			path.Line(point(0))
		case sfnt.SegmentOpQuadTo:
			path.QuadTo(point(0), point(1))
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(point(0), point(1), point(2))
		}
	}
	return path
}
