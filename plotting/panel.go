package plotting

import (
	"errors"
	"fmt"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	titleGap     = 4
	axisLabelGap = 3
	// nameShare is the share of a panel's width that y tick labels may take.
	nameShare = 0.33
	// nameRowHeight is the least height given to each name on a y axis.
	nameRowHeight = 16
	// tallestForNames is the most that a data area grows to fit its names.
	tallestForNames = 20 * vg.Inch
)

// margins is the room around a data area.
type margins struct{ left, right, top, bottom vg.Length }

func (m margins) cover(other margins) margins {
	return margins{max(m.left, other.left), max(m.right, other.right), max(m.top, other.top),
		max(m.bottom, other.bottom)}
}

// panel is one plot being laid out. gonum draws its axes and data; the title,
// axis labels and legend are drawn here, where they can wrap and line up.
type panel struct {
	source plot.Plot // A copy, so that drawing never changes the caller's plot.
	tag    string
	legend legend

	// The rest is set during layout.
	bare                  plot.Plot
	title, xLabel, yLabel paragraph
	grid                  legendGrid
	axes                  margins // Taken by ticks and their labels.
	outer                 margins // Taken by everything but the legend.
}

func newPanel(p *plot.Plot, tag string, legendInside bool, spare *sfnt.Font) (*panel, error) {
	if p == nil {
		return nil, errNoPlot
	}
	if p.X.Scale == nil || p.Y.Scale == nil {
		return nil, errors.New("a plot must come from plotting.New or plot.New")
	}
	pn := &panel{source: *p, tag: tag}
	useSpareFont(&pn.source, spare)
	if err := settle(&pn.source.X); err != nil {
		return nil, fmt.Errorf("x axis: %w", err)
	}
	if err := settle(&pn.source.Y); err != nil {
		return nil, fmt.Errorf("y axis: %w", err)
	}
	restOnZero(&pn.source, p)
	if !legendInside {
		pn.legend, pn.source.Legend = legendOf(pn.source.Legend), plot.NewLegend()
	}
	return pn, nil
}

// neededHeight is the height of data area at which all names on the y axis fit.
func (p *panel) neededHeight(cellWidth vg.Length) vg.Length {
	if _, ok := p.source.Y.Tick.Marker.(categories); !ok {
		return 0
	}
	ticks, largest, _ := wrapTicks(&p.source.Y, nameShare*cellWidth, slantedWidth)
	return min(vg.Length(len(ticks))*max(nameRowHeight, largest.Y+3), tallestForNames)
}

// fit sets the text for a data area of the given size, and measures it.
func (p *panel) fit(data vg.Point, cellWidth vg.Length) {
	p.bare = p.source
	b := &p.bare
	p.title = wrap(b.Title.TextStyle, b.Title.Text, data.X+p.axes.right-p.tagWidth())
	p.xLabel = wrap(b.X.Label.TextStyle, b.X.Label.Text, data.X)
	p.yLabel = wrap(b.Y.Label.TextStyle, b.Y.Label.Text, data.Y)
	b.Title.Text, b.X.Label.Text, b.Y.Label.Text = "", "", ""
	b.X.Tick.Label.Handler = tickLetterer{b.X.Tick.Label.Handler}
	b.Y.Tick.Label.Handler = tickLetterer{b.Y.Tick.Label.Handler}
	overhang := fitXTicks(&b.X, data.X)
	fitYTicks(&b.Y, data.Y, nameShare*cellWidth)

	p.axes = p.measureAxes(data)
	p.outer = margins{
		left:   max(p.axes.left+p.yLabel.heightWith(axisLabelGap), overhang),
		right:  p.axes.right,
		top:    p.axes.top + max(p.title.heightWith(titleGap), p.tagText().heightWith(titleGap)),
		bottom: p.axes.bottom + p.xLabel.heightWith(axisLabelGap),
	}
}

// measureAxes finds the margins at which gonum gives the data area this size.
// They depend on the size a little, through marks that overhang the edges.
func (p *panel) measureAxes(data vg.Point) margins {
	m := margins{left: slantedWidth, bottom: slantedWidth}
	for range 4 {
		outer := grow(vg.Rectangle{Max: data}, m)
		inner := p.bare.DataCanvas(draw.Canvas{Rectangle: outer})
		m = margins{inner.Min.X - outer.Min.X, outer.Max.X - inner.Max.X, outer.Max.Y - inner.Max.Y,
			inner.Min.Y - outer.Min.Y}
	}
	return m
}

func grow(r vg.Rectangle, m margins) vg.Rectangle {
	return vg.Rectangle{Min: r.Min.Sub(vg.Point{X: m.left, Y: m.bottom}),
		Max: r.Max.Add(vg.Point{X: m.right, Y: m.top})}
}

func (p *panel) tagText() paragraph {
	return wrap(bold(p.source.Title.TextStyle), p.tag, slantedWidth)
}

func (p *panel) tagWidth() vg.Length {
	if p.tag == "" {
		return 0
	}
	return p.tagText().size().X + keyGap
}

// draw puts the data in the given area. room is the margin that the panel
// shares with its row and column.
func (p *panel) draw(s *scene, data vg.Rectangle, room margins) {
	c := draw.Canvas{Canvas: s, Rectangle: grow(data, p.axes)}
	p.bare.Draw(c)

	cell, centre := grow(data, room), data.Min.Add(data.Size().Scale(0.5))
	p.tagText().draw(c, vg.Point{X: data.Min.X, Y: cell.Max.Y}, draw.XLeft)
	p.title.draw(c, vg.Point{X: data.Min.X + p.tagWidth(), Y: cell.Max.Y}, draw.XLeft)
	p.xLabel.draw(c, vg.Point{X: centre.X, Y: c.Min.Y - axisLabelGap}, draw.XCenter)
	p.yLabel.drawUpright(c, vg.Point{X: c.Min.X - p.yLabel.heightWith(axisLabelGap), Y: centre.Y})
	left := max(min(centre.X-p.grid.width()/2, cell.Max.X-p.grid.width()), cell.Min.X)
	p.grid.draw(s, vg.Point{X: left, Y: data.Min.Y - p.outer.bottom})
}
