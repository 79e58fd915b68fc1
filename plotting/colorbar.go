package plotting

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	barGap   = 6
	barWidth = 8
	barSteps = 48
	barTick  = 2.5
)

// viridis samples that colour map from its light end to its dark one. Its
// lightness falls steadily, so it reads in grey and with any colour vision.
var viridis = [][3]float64{
	{0xfd, 0xe7, 0x25}, {0xb5, 0xde, 0x2b}, {0x6e, 0xce, 0x58}, {0x35, 0xb7, 0x79}, {0x1f, 0x9e, 0x89},
	{0x26, 0x82, 0x8e}, {0x31, 0x68, 0x8e}, {0x3e, 0x49, 0x89}, {0x48, 0x28, 0x78}, {0x44, 0x01, 0x54},
}

// colorBar maps values to colours, and draws that map right of the data area.
type colorBar struct {
	low, high float64
	label     string
	reverse   bool
}

func (b colorBar) share(v float64) float64 { return (v - b.low) / (b.high - b.low) }

func (b colorBar) color(v float64) color.Color {
	share := min(max(b.share(v), 0), 1)
	if b.reverse {
		share = 1 - share
	}
	at := share * float64(len(viridis)-1)
	i := min(int(at), len(viridis)-2)
	mix := func(channel int) uint8 {
		from, to := viridis[i][channel], viridis[i+1][channel]
		return uint8(math.Round(from + (at-float64(i))*(to-from)))
	}
	return color.NRGBA{mix(0), mix(1), mix(2), 0xff}
}

// ticks also returns the width from the data area to the end of their labels.
func (b colorBar) ticks() (ticks []plot.Tick, width vg.Length) {
	ticks = slices.DeleteFunc(roundTicks{}.Ticks(b.low, b.high), func(t plot.Tick) bool {
		return b.share(t.Value) < -1e-9 || b.share(t.Value) > 1+1e-9
	})
	for _, t := range ticks {
		width = max(width, themeText(smallSize).Width(t.Label))
	}
	return ticks, barGap + barWidth + 2*barTick + width
}

// caption is wrapped before the bar's height is known, to the least that a
// figure gives it by default.
func (b colorBar) caption(p *plot.Plot) paragraph {
	return wrap(textOf(p), b.label, shortestDefaultData)
}

// GlyphBoxes reserves the room for the bar, and for tick labels at its ends.
func (b colorBar) GlyphBoxes(p *plot.Plot) []plot.GlyphBox {
	_, width := b.ticks()
	return []plot.GlyphBox{
		{X: 1, Y: 0.5, Rectangle: vg.Rectangle{Max: vg.Point{X: width + b.caption(p).heightWith(axisLabelGap)}}},
		{X: 1, Y: 1, Rectangle: vg.Rectangle{Max: vg.Point{Y: smallSize / 2}}},
	}
}

func (b colorBar) Plot(c draw.Canvas, p *plot.Plot) {
	left, right := c.Max.X+barGap, c.Max.X+barGap+barWidth
	for step := range barSteps {
		// Each step runs on under the next, so that no seam shows.
		bottom, top := c.Y(float64(step)/barSteps), c.Y(min(float64(step+2)/barSteps, 1))
		band := vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}
		fillRectangle(c, band, b.color(b.low+(b.high-b.low)*float64(step)/(barSteps-1)))
	}
	ticks, width := b.ticks()
	for _, t := range ticks {
		y := c.Y(b.share(t.Value))
		c.StrokeLine2(draw.LineStyle{Color: ink, Width: 0.5}, right, y, right+barTick, y)
		label := wrap(themeText(smallSize), t.Label, width)
		label.draw(c, vg.Point{X: right + 2*barTick, Y: y + label.size().Y/2}, draw.XLeft)
	}
	b.caption(p).drawUpright(c, vg.Point{X: c.Max.X + width + axisLabelGap, Y: c.Center().Y})
}
