package plotting

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	quarterTurn  = math.Pi / 2
	slant        = math.Pi / 4
	slantedWidth = 90
	tickLabelGap = 3
)

// tickLetterer sets tick labels line by line and a little lower than gonum,
// which crowds the lines and lets them touch the ticks.
type tickLetterer struct{ text.Handler }

func (t tickLetterer) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	lines := t.Lines(label)
	up := rotation(style.Rotation).point(vg.Point{Y: lineSpacing * style.Font.Size})
	at.Y -= style.Font.Size / 7
	at = at.Add(up.Scale(vg.Length(len(lines)-1) * vg.Length(1+style.YAlign)))
	for _, line := range lines {
		t.Handler.Draw(c, line, style, at)
		at = at.Sub(up)
	}
}

// visibleTicks returns the ticks that fall on the axis.
func visibleTicks(axis *plot.Axis) plot.ConstantTicks {
	return slices.DeleteFunc(slices.Clone(axis.Tick.Marker.Ticks(axis.Min, axis.Max)), func(t plot.Tick) bool {
		at := axis.Norm(t.Value)
		return !(at >= -1e-9 && at <= 1+1e-9)
	})
}

// named reports whether an axis shows names, which must all stay readable,
// rather than numbers, of which some can go.
func named(axis *plot.Axis) bool {
	switch axis.Tick.Marker.(type) {
	case categories, plot.ConstantTicks:
		return true
	}
	return false
}

// labelPitch is the least distance between labelled ticks on an axis of the
// given length.
func labelPitch(axis *plot.Axis, length vg.Length) vg.Length {
	var places []float64
	for _, t := range visibleTicks(axis) {
		if !t.IsMinor() {
			places = append(places, axis.Norm(t.Value))
		}
	}
	slices.Sort(places)
	least := 1.0
	for i := 1; i < len(places); i++ {
		least = min(least, places[i]-places[i-1])
	}
	return length * vg.Length(least)
}

// wrapTicks returns ticks whose labels are wrapped to a box, the size of the
// largest label, and whether a word had to be split or left out.
func wrapTicks(axis *plot.Axis, width, height vg.Length) (ticks plot.ConstantTicks, largest vg.Point, broken bool) {
	lines := int(min(max(height/(lineSpacing*axis.Tick.Label.Font.Size), 1), mostLines))
	ticks = visibleTicks(axis)
	for i, t := range ticks {
		label := wrapLines(axis.Tick.Label, t.Label, width, lines)
		ticks[i].Label = label.String()
		size := label.size()
		largest = vg.Point{X: max(largest.X, size.X), Y: max(largest.Y, size.Y)}
		broken = broken || label.broken
	}
	return ticks, largest, broken
}

// thin drops labels until those that are left are at least room apart.
func thin(axis *plot.Axis, ticks plot.ConstantTicks, length, room vg.Length) plot.ConstantTicks {
	previous := math.Inf(-1)
	for i, t := range ticks {
		if t.IsMinor() {
			continue
		}
		if at := axis.Norm(t.Value); vg.Length(math.Abs(at-previous))*length < room {
			ticks[i].Label = ""
		} else {
			previous = at
		}
	}
	return ticks
}

// fitXTicks wraps, slants or thins the labels of a horizontal axis so that they
// do not collide. It returns how far they reach left of the axis.
func fitXTicks(axis *plot.Axis, length vg.Length) (overhang vg.Length) {
	pitch := labelPitch(axis, length)
	width := vg.Length(slantedWidth)
	if named(axis) {
		width = pitch - tickLabelGap
	}
	ticks, largest, broken := wrapTicks(axis, width, slantedWidth)
	if label := &axis.Tick.Label; broken && named(axis) && label.Rotation == 0 {
		label.Rotation, label.XAlign, label.YAlign = slant, draw.XRight, draw.YTop
	}
	sine := vg.Length(math.Abs(math.Sin(axis.Tick.Label.Rotation)))
	if sine > 0 {
		ticks, largest, _ = wrapTicks(axis, slantedWidth, pitch*sine)
	}
	room := largest.X + tickLabelGap - 0.01
	if sine > 0 {
		room = min(room, largest.Y/lineSpacing/sine)
	}
	ticks = thin(axis, ticks, length, room)
	for _, t := range ticks {
		overhang = max(overhang, -axis.Tick.Label.Rectangle(t.Label).Min.X-length*vg.Length(axis.Norm(t.Value)))
	}
	axis.Tick.Marker = ticks
	return overhang
}

// fitYTicks wraps the labels of a vertical axis to width, and thins them if
// they would collide.
func fitYTicks(axis *plot.Axis, length, width vg.Length) {
	if !named(axis) {
		width = max(width, slantedWidth) // A number must not wrap.
	}
	ticks, largest, _ := wrapTicks(axis, width, labelPitch(axis, length))
	axis.Tick.Marker = thin(axis, ticks, length, largest.Y/lineSpacing)
}
