package plotting

import (
	"errors"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// scene is a vg.Canvas that records what is drawn, in page coordinates. Each
// format is written from it, so all three show the same picture and none meets
// the faults of gonum's own PDF and SVG canvases.
type scene struct {
	size  vg.Point
	marks []mark
	err   error

	pen   pen
	saved []pen
}

type pen struct {
	transform  affine
	color      color.NRGBA
	width      vg.Length
	dashes     []vg.Length
	dashOffset vg.Length
}

// mark is a filled or stroked path, a line of text or an image.
type mark struct {
	color color.NRGBA

	path       vg.Path   // Of moves, lines, curves and closes only.
	width      vg.Length // Zero for a fill.
	dashes     []vg.Length
	dashOffset vg.Length

	// place maps the font units of text, or the unit square of an image, to the page.
	place affine
	text  *textRun
	image image.Image
}

// outline returns the path of any mark but an image.
func (m mark) outline() vg.Path {
	if m.text == nil {
		return m.path
	}
	var path vg.Path
	for _, g := range m.text.glyphs {
		path = append(path, m.place.after(translation(vg.Point{X: g.x})).path(g.outline)...)
	}
	return path
}

func newScene() *scene {
	return &scene{pen: pen{transform: scaling(1, 1), color: straight(color.Black), width: 1}}
}

func (s *scene) SetLineWidth(width vg.Length) { s.pen.width = width }
func (s *scene) SetColor(c color.Color)       { s.pen.color = straight(c) }
func (s *scene) Rotate(angle float64)         { s.pen.transform = s.pen.transform.after(rotation(angle)) }
func (s *scene) Translate(by vg.Point)        { s.pen.transform = s.pen.transform.after(translation(by)) }
func (s *scene) Scale(x, y float64)           { s.pen.transform = s.pen.transform.after(scaling(x, y)) }
func (s *scene) Push()                        { s.saved = append(s.saved, s.pen) }
func (s *scene) Fill(path vg.Path)            { s.addPath(mark{}, path) }

func (s *scene) Pop() {
	last := len(s.saved) - 1
	s.pen, s.saved = s.saved[last], s.saved[:last]
}

func (s *scene) SetLineDash(dashes []vg.Length, offset vg.Length) {
	negative := slices.ContainsFunc(dashes, func(d vg.Length) bool { return !(d >= 0) })
	if negative || len(dashes) > 0 && total(dashes) < 0.1 {
		s.err = errors.New("a dash pattern needs lengths that are not negative and not all zero")
	}
	s.pen.dashes, s.pen.dashOffset = dashes, offset
}

func (s *scene) Stroke(path vg.Path) {
	if !(s.pen.width > 0) {
		return
	}
	zoom := s.pen.transform.zoom()
	m := mark{width: zoom * s.pen.width, dashOffset: zoom * s.pen.dashOffset}
	for _, d := range s.pen.dashes {
		m.dashes = append(m.dashes, zoom*d)
	}
	s.addPath(m, withGaps(path))
}

// withGaps lifts the pen at NaN, which a plotter.Function gives outside its domain.
func withGaps(path vg.Path) (drawn vg.Path) {
	lifted := false
	for _, c := range path {
		gap := math.IsNaN(float64(c.Pos.X + c.Pos.Y))
		if lifted && c.Type == vg.LineComp {
			c.Type = vg.MoveComp
		}
		if lifted = gap; !gap {
			drawn = append(drawn, c)
		}
	}
	return drawn
}

func (s *scene) addPath(m mark, path vg.Path) {
	m.color, m.path = s.pen.color, s.pen.transform.path(withoutArcs(path))
	if len(m.path) < 2 || m.color.A == 0 {
		return
	}
	for _, c := range m.path {
		if !(math.Abs(float64(c.Pos.X))+math.Abs(float64(c.Pos.Y)) < 1e7) {
			s.err = errors.New("a mark is at NaN, or far off the page")
		}
	}
	s.marks = append(s.marks, m)
}

func (s *scene) FillString(face font.Face, at vg.Point, content string) {
	run, err := shape(face, content)
	if err != nil {
		s.err = err
		return
	}
	if len(run.glyphs) > 0 {
		scale := face.Font.Size.Points() / float64(face.Face.UnitsPerEm())
		place := s.pen.transform.after(translation(at)).after(scaling(scale, scale))
		s.marks = append(s.marks, mark{color: s.pen.color, place: place, text: run})
	}
}

func (s *scene) DrawImage(r vg.Rectangle, img image.Image) {
	place := s.pen.transform.after(translation(r.Min)).after(scaling(r.Size().X.Points(), r.Size().Y.Points()))
	s.marks = append(s.marks, mark{place: place, image: img})
}

// paste adds the marks of another scene, moved by an offset.
func (s *scene) paste(marks []mark, offset vg.Point) {
	move := translation(offset)
	for _, m := range marks {
		m.path, m.place = move.path(m.path), move.after(m.place)
		s.marks = append(s.marks, m)
	}
}
