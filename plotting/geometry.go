package plotting

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// affine maps (x, y) to (a·x + c·y + e, b·x + d·y + f), as in PDF and SVG.
type affine struct{ a, b, c, d, e, f float64 }

func translation(by vg.Point) affine { return affine{a: 1, d: 1, e: by.X.Points(), f: by.Y.Points()} }
func scaling(x, y float64) affine    { return affine{a: x, d: y} }

func rotation(angle float64) affine {
	sin, cos := math.Sincos(angle)
	return affine{a: cos, b: sin, c: -sin, d: cos}
}

// after returns the map that applies n and then m.
func (m affine) after(n affine) affine {
	return affine{
		m.a*n.a + m.c*n.b, m.b*n.a + m.d*n.b,
		m.a*n.c + m.c*n.d, m.b*n.c + m.d*n.d,
		m.a*n.e + m.c*n.f + m.e, m.b*n.e + m.d*n.f + m.f,
	}
}

// zoom is the factor by which the map scales lengths, on average.
func (m affine) zoom() vg.Length { return vg.Length(math.Sqrt(math.Abs(m.a*m.d - m.b*m.c))) }

func (m affine) point(p vg.Point) vg.Point {
	x, y := p.X.Points(), p.Y.Points()
	return vg.Point{X: vg.Length(m.a*x + m.c*y + m.e), Y: vg.Length(m.b*x + m.d*y + m.f)}
}

// path maps a path that has no arcs.
func (m affine) path(path vg.Path) vg.Path {
	mapped := make(vg.Path, len(path))
	for i, c := range path {
		mapped[i] = vg.PathComp{Type: c.Type, Pos: m.point(c.Pos)}
		for _, control := range c.Control {
			mapped[i].Control = append(mapped[i].Control, m.point(control))
		}
	}
	return mapped
}

// String lists the six numbers, with the digits that font units need.
func (m affine) String() string {
	return strings.Join([]string{
		decimal(m.a, 6), decimal(m.b, 6), decimal(m.c, 6), decimal(m.d, 6), decimal(m.e, 2), decimal(m.f, 2),
	}, " ")
}

// decimal spells a number in few characters, to at most so many places.
func decimal[T ~float64](v T, places int) string {
	unit := math.Pow10(places)
	rounded := math.Round(float64(v)*unit) / unit
	if rounded == 0 {
		return "0"
	}
	text := strconv.FormatFloat(rounded, 'f', -1, 64)
	if math.Abs(rounded) < 1 {
		return strings.Replace(text, "0.", ".", 1)
	}
	return text
}

// withoutArcs replaces each arc with cubic curves of up to a quarter turn.
func withoutArcs(path vg.Path) (plain vg.Path) {
	for _, c := range path {
		if c.Type != vg.ArcComp {
			plain = append(plain, c)
			continue
		}
		// on returns the point at an angle, moved along the tangent.
		on := func(angle, tangent float64) vg.Point {
			sin, cos := math.Sincos(angle)
			return c.Pos.Add(vg.Point{X: vg.Length(cos - tangent*sin), Y: vg.Length(sin + tangent*cos)}.Scale(c.Radius))
		}
		if start := on(c.Start, 0); len(plain) == 0 {
			plain.Move(start)
		} else if gap := plain[len(plain)-1].Pos.Sub(start); gap.Dot(gap) > 1e-12 {
			plain.Line(start)
		}
		sweep := min(max(c.Angle, -2*math.Pi), 2*math.Pi)
		pieces := math.Ceil(math.Abs(sweep) / quarterTurn)
		step := sweep / pieces
		handle := 4.0 / 3 * math.Tan(step/4)
		for i := 0.0; i < pieces; i++ {
			from := c.Start + i*step
			plain.CubeTo(on(from, handle), on(from+step, -handle), on(from+step, 0))
		}
	}
	return plain
}
