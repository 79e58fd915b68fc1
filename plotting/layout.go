package plotting

import (
	"errors"
	"fmt"
	"slices"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	pageMargin = 4
	columnGap  = 14
	rowGap     = 12
	// smallestData is the least width and height of a usable data area.
	smallestData = 20

	// With no height given, a data area's follows from the width of its panel.
	defaultAspect       = 0.62
	shortestDefaultData = 105
	tallestDefaultData  = 165
)

var errTooSmall = errors.New("the labels and legends leave no room for the data; make the figure larger, " +
	"or use fewer columns. A size needs its unit, as in 3.3 * vg.Inch")

// layout is a grid of panels whose data areas all have one size and line up.
type layout struct {
	panels         []*panel
	title, caption paragraph
	shared         legendGrid
	data           vg.Point
	columns        []margins // Their left and right.
	rows           []margins // Their top and bottom.
	size           vg.Point
}

func (f *Figure) layOut() (*layout, error) {
	spare, err := f.spareFont()
	if err != nil {
		return nil, err
	}
	panels, err := f.panels(spare)
	if err != nil {
		return nil, err
	}
	columns, width := f.grid()
	inner := width - 2*pageMargin
	titleStyle := bold(themeText(titleSize + 1))
	titleStyle.Handler = withSpareFont(titleStyle.Handler, spare)
	captionStyle := themeText(smallSize)
	captionStyle.Handler = withSpareFont(captionStyle.Handler, spare)
	l := &layout{
		panels: panels, title: wrap(titleStyle, f.Title, inner), caption: wrap(captionStyle, f.Caption, inner),
		size: vg.Point{X: width},
	}
	if shared, ok := sharedLegend(panels); ok {
		l.shared = shared.fit(inner)
		for _, p := range panels {
			p.legend = legend{}
		}
	}
	cellWidth := (inner - columnGap*vg.Length(columns-1)) / vg.Length(columns)
	l.data = vg.Point{X: cellWidth, Y: min(max(defaultAspect*cellWidth, shortestDefaultData), tallestDefaultData)}
	for _, p := range panels {
		l.data.Y = max(l.data.Y, p.neededHeight(cellWidth))
	}
	// Wrapped text needs more margin, which shrinks the data area and may wrap
	// more text. The area only shrinks, by a point or more, so this ends.
	for pass := 0; ; pass++ {
		around := l.measure(columns, cellWidth)
		free := vg.Point{X: (width - around.X) / vg.Length(columns), Y: l.data.Y}
		if f.Height > 0 {
			free.Y = (f.Height - around.Y) / vg.Length(len(l.rows))
		}
		if !(free.X >= smallestData && free.Y >= smallestData) {
			return nil, errTooSmall
		}
		if pass > 0 && free.X >= l.data.X && free.Y >= l.data.Y {
			l.size.Y = max(f.Height, around.Y+l.data.Y*vg.Length(len(l.rows)))
			return l, nil
		}
		if pass > 0 {
			free = vg.Point{X: min(free.X, l.data.X), Y: min(free.Y, l.data.Y)}
		}
		l.data = vg.Point{X: vg.Length(int(free.X)), Y: vg.Length(int(free.Y))}
	}
}

// panels prepares a copy of each plot.
func (f *Figure) panels(spare *sfnt.Font) ([]*panel, error) {
	panels := make([]*panel, len(f.Panels))
	for i, p := range f.Panels {
		tag := ""
		if len(panels) > 1 && !f.NoTags {
			tag = "(" + letters(i) + ")"
		}
		var err error
		if panels[i], err = newPanel(p, tag, f.LegendsInside, spare); err != nil {
			return nil, fmt.Errorf("panel %d: %w", i+1, err)
		}
	}
	return panels, nil
}

// letters counts a, b, …, z, aa, ab, ….
func letters(i int) string {
	if i < 26 {
		return string(rune('a' + i))
	}
	return letters(i/26-1) + letters(i%26)
}

// grid fills in the default number of columns and width.
func (f *Figure) grid() (columns int, width vg.Length) {
	columns = f.Columns
	if columns == 0 {
		columns = 2
		if n := len(f.Panels); n == 3 || n > 4 {
			columns = 3
		}
	}
	columns = min(columns, len(f.Panels))
	switch {
	case f.Width > 0:
		return columns, f.Width
	case columns == 1:
		return columns, 5 * vg.Inch
	}
	return columns, 7 * vg.Inch
}

// measure fits every panel, and returns the room taken by all but the data.
func (l *layout) measure(columns int, cellWidth vg.Length) vg.Point {
	rows := ceilDiv(len(l.panels), columns)
	l.columns, l.rows = make([]margins, columns), make([]margins, rows)
	for i, p := range l.panels {
		row, column := i/columns, i%columns
		p.fit(l.data, cellWidth)
		l.columns[column], l.rows[row] = l.columns[column].cover(p.outer), l.rows[row].cover(p.outer)
	}
	for i, p := range l.panels {
		m := l.columns[i%columns]
		p.grid = p.legend.fit(m.left + l.data.X + m.right)
		l.rows[i/columns] = l.rows[i/columns].cover(margins{bottom: p.outer.bottom + p.grid.height()})
	}
	around := vg.Point{
		X: 2*pageMargin - columnGap,
		Y: 2*pageMargin - rowGap + l.title.heightWith(legendGap) + l.shared.height() + l.caption.heightWith(legendGap),
	}
	for _, m := range l.columns {
		around.X += m.left + m.right + columnGap
	}
	for _, m := range l.rows {
		around.Y += m.top + m.bottom + rowGap
	}
	return around
}

func (l *layout) draw() *scene {
	s := newScene()
	s.size = l.size
	y := l.size.Y - pageMargin
	l.title.draw(draw.Canvas{Canvas: s}, vg.Point{X: pageMargin, Y: y}, draw.XLeft)
	l.caption.draw(draw.Canvas{Canvas: s}, vg.Point{X: pageMargin, Y: pageMargin + l.caption.size().Y}, draw.XLeft)
	y -= l.title.heightWith(legendGap)
	for row, panels := range slices.Collect(slices.Chunk(l.panels, len(l.columns))) {
		x := vg.Length(pageMargin)
		room := l.rows[row]
		y -= room.top + l.data.Y
		for column, p := range panels {
			room.left, room.right = l.columns[column].left, l.columns[column].right
			p.draw(s, vg.Rectangle{Max: l.data}.Add(vg.Point{X: x + room.left, Y: y}), room)
			x += room.left + l.data.X + room.right + columnGap
		}
		y -= room.bottom + rowGap
	}
	l.shared.draw(s, vg.Point{X: (l.size.X - l.shared.width()) / 2, Y: y + rowGap})
	return s
}
