package plotting

import (
	"reflect"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	keyHeight       = 7
	keyGap          = 4
	legendColumnGap = 12
	legendRowGap    = 2
	legendGap       = 6 // Above a legend.
)

// legend is a plot's legend, taken out so that it can be laid out in columns.
type legend struct {
	style    text.Style
	keyWidth vg.Length
	entries  []legendEntry
}

type legendEntry struct {
	label string
	key   []mark // Drawn in a box keyWidth by keyHeight at the origin.
}

// legendOf recovers the entries that plot.Legend keeps private, by having it
// draw each key at the origin and then hand the label to a legendReader.
func legendOf(source plot.Legend) legend {
	l := legend{style: source.TextStyle, keyWidth: source.ThumbnailWidth}
	keys := newScene()
	source.TextStyle = text.Style{Handler: legendReader{source.TextStyle.Handler, func(label string) {
		l.entries = append(l.entries, legendEntry{label, keys.marks})
		keys.marks = nil
	}}}
	source.Left, source.Top, source.XOffs, source.YOffs, source.Padding = true, false, 0, 0, -keyHeight
	source.Draw(draw.Canvas{Canvas: keys})
	return l
}

func (l legend) equal(other legend) bool { return reflect.DeepEqual(l.entries, other.entries) }

// legendGrid is a legend laid out in rows, to be read from left to right.
type legendGrid struct {
	legend
	labels          []paragraph
	widths, heights []vg.Length
}

// fit uses as few rows as width allows, and fills them evenly.
func (l legend) fit(width vg.Length) legendGrid {
	g := legendGrid{legend: l}
	sizes := make([]vg.Point, len(l.entries))
	for i, entry := range l.entries {
		g.labels = append(g.labels, wrap(l.style, entry.label, width-l.keyWidth-keyGap))
		sizes[i] = g.labels[i].size()
	}
	for rows := 1; rows <= len(sizes); rows++ {
		columns := ceilDiv(len(sizes), rows)
		g.widths, g.heights = make([]vg.Length, columns), make([]vg.Length, ceilDiv(len(sizes), columns))
		for i, size := range sizes {
			g.widths[i%columns] = max(g.widths[i%columns], l.keyWidth+keyGap+size.X+legendColumnGap)
			g.heights[i/columns] = max(g.heights[i/columns], max(size.Y, keyHeight)+legendRowGap)
		}
		if g.width() <= width {
			break
		}
	}
	return g
}

func (g legendGrid) width() vg.Length { return total(g.widths) - legendColumnGap }

// height includes the gap above, and is zero for an empty legend.
func (g legendGrid) height() vg.Length {
	if len(g.entries) == 0 {
		return 0
	}
	return legendGap + total(g.heights) - legendRowGap
}

func (g legendGrid) draw(s *scene, topLeft vg.Point) {
	for i, entry := range g.entries {
		row, column := i/len(g.widths), i%len(g.widths)
		at := topLeft.Add(vg.Point{X: total(g.widths[:column]), Y: -legendGap - total(g.heights[:row])})
		s.paste(entry.key, at.Add(vg.Point{Y: -(lineSpacing*g.style.Font.Size + keyHeight) / 2}))
		g.labels[i].draw(draw.Canvas{Canvas: s}, at.Add(vg.Point{X: g.keyWidth + keyGap}), draw.XLeft)
	}
}

// sharedLegend returns the legend of the panels that have one, if there are
// several and all are the same.
func sharedLegend(panels []*panel) (shared legend, ok bool) {
	keyed := slices.DeleteFunc(slices.Clone(panels), func(p *panel) bool { return len(p.legend.entries) == 0 })
	if len(keyed) < 2 || slices.ContainsFunc(keyed, func(p *panel) bool { return !p.legend.equal(keyed[0].legend) }) {
		return legend{}, false
	}
	return keyed[0].legend, true
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func total(lengths []vg.Length) (sum vg.Length) {
	for _, l := range lengths {
		sum += l
	}
	return sum
}

// legendReader is a text handler that reports text instead of drawing it, and
// gives every text the height of a key.
type legendReader struct {
	text.Handler
	read func(label string)
}

func (legendReader) Extents(font.Font) font.Extents { return font.Extents{} }

func (legendReader) Lines(string) []string { return []string{""} }

func (legendReader) Box(string, font.Font) (width, height, depth vg.Length) { return 0, keyHeight, 0 }

func (r legendReader) Draw(_ vg.Canvas, label string, _ text.Style, _ vg.Point) { r.read(label) }
