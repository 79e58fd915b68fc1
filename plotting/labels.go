package plotting

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Labels writes texts[i] beside the point (xs[i], ys[i]). Each goes where it
// covers least of the other points and labels of the same call; one that has to
// move away gets a thin line back to its point. Give an empty text to each point
// that has no label, so that the labels keep clear of it.
func Labels(p *plot.Plot, xs, ys []float64, texts []string) error {
	runs, err := completeRuns(p, "labels", xs, ys)
	if err != nil {
		return err
	}
	if len(texts) != len(xs) {
		return fmt.Errorf("%d labels for %d points", len(texts), len(xs))
	}
	rows := slices.Concat(runs...)
	labels := pointLabels{points: pointsAt(rows, xs, ys)}
	for _, i := range rows {
		labels.texts = append(labels.texts, texts[i])
	}
	p.Add(labels)
	return nil
}

type pointLabels struct {
	points plotter.XYs
	texts  []string
}

// labelGap is the distance from a point to a label beside it.
const labelGap = 4.5

func (l pointLabels) DataRange() (xMin, xMax, yMin, yMax float64) { return plotter.XYRange(l.points) }

func (l pointLabels) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	anchors := make([]vg.Point, len(l.points))
	for i, point := range l.points {
		anchors[i] = vg.Point{X: x(point.X), Y: y(point.Y)}
	}
	style := textOf(p)
	var written []vg.Rectangle
	for i, at := range anchors {
		if !c.Contains(at) || l.texts[i] == "" {
			continue
		}
		label := wrap(style, l.texts[i], c.Size().X/2)
		box, near := clearestSpot(at, label.size(), c.Rectangle, slices.Concat(written, surroundings(anchors, at)))
		written = append(written, box)
		if offset := near.Sub(at); offset.Dot(offset) > 4*labelGap*labelGap {
			c.StrokeLines(draw.LineStyle{Color: guideGrey, Width: 0.4}, []vg.Point{at, near})
		}
		label.draw(c, vg.Point{X: box.Min.X, Y: box.Max.Y}, draw.XLeft)
	}
}

// surroundings returns, for each point but own, the square in which a label would seem to name it.
func surroundings(points []vg.Point, own vg.Point) (squares []vg.Rectangle) {
	const reach = 1.5 * labelGap
	for _, point := range points {
		if point != own {
			corner := vg.Point{X: reach, Y: reach}
			squares = append(squares, vg.Rectangle{Min: point.Sub(corner), Max: point.Add(corner)})
		}
	}
	return squares
}

// clearestSpot tries eight directions at growing distances. It returns the
// best box, and the point of its edge that faces at.
func clearestSpot(at, size vg.Point, area vg.Rectangle, taken []vg.Rectangle) (best vg.Rectangle, near vg.Point) {
	directions := []vg.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {X: 1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: 1},
		{X: -1, Y: -1}}
	least := vg.Length(math.Inf(1))
	for distance := vg.Length(labelGap); distance < 12*labelGap; distance += 2 * labelGap {
		for _, d := range directions {
			edge := at.Add(d.Scale(distance))
			box := vg.Rectangle{Max: size}.Add(edge).Add(vg.Point{X: (d.X - 1) * size.X / 2, Y: (d.Y - 1) * size.Y / 2})
			cost := 10 * (size.X*size.Y - overlap(box, area))
			for _, other := range taken {
				cost += overlap(box, other)
			}
			if cost < least-0.01 {
				least, best, near = cost, box, edge
			}
		}
	}
	return best, near
}

func overlap(a, b vg.Rectangle) vg.Length {
	return max(min(a.Max.X, b.Max.X)-max(a.Min.X, b.Min.X), 0) * max(min(a.Max.Y, b.Max.Y)-max(a.Min.Y, b.Min.Y), 0)
}
