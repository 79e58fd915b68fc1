package plotting

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// HeatMap describes a grid of coloured, annotated cells with a colour bar.
// Colours run from light for low values to dark for high ones.
type HeatMap struct {
	Title, XLabel, YLabel string
	// Rows run from top to bottom, and Columns from left to right.
	Rows, Columns []string
	// Values[i][j] belongs to Rows[i] and Columns[j]. NaN is a missing cell.
	Values [][]float64
	// Text, if not nil, has the shape of Values and replaces the numbers written
	// in the cells. Text that cannot fit its cell legibly is left out.
	Text [][]string
	// Min and Max fix the range of the colours; a value beyond it takes the
	// colour of that end. If both are zero, the range is that of the values.
	Min, Max float64
	// BarLabel is written beside the colour bar.
	BarLabel string
	// Reverse makes low values dark.
	Reverse bool
}

// Plot returns the heat map as a plot, to be one panel of a [Figure].
func (h HeatMap) Plot() (*plot.Plot, error) {
	if err := h.check(); err != nil {
		return nil, fmt.Errorf("heat map: %w", err)
	}
	p := New(h.Title, h.XLabel, h.YLabel)
	if err := errors.Join(CategoryX(p, h.Columns...), CategoryY(p, h.Rows...)); err != nil {
		return nil, fmt.Errorf("heat map: %w", err)
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Color, axis.Tick.Color, axis.Tick.Length = color.Transparent, color.Transparent, 1.5
	}
	values := slices.Concat(h.Values...)
	low, high := valueRange(values)
	cells := heatCells{columns: len(h.Columns), values: values, texts: slices.Concat(h.Text...)}
	if h.Text == nil {
		cells.texts = cellTexts(values, max(math.Abs(low), math.Abs(high)))
	}
	if h.Min != 0 || h.Max != 0 {
		low, high = h.Min, h.Max
	}
	cells.bar = colorBar{low: low, high: high, label: h.BarLabel, reverse: h.Reverse}
	p.Add(cells, cells.bar)
	return p, nil
}

func (h HeatMap) check() error {
	if err := checkShape("values", h.Values, len(h.Rows), len(h.Columns)); err != nil {
		return err
	}
	if h.Text != nil {
		if err := checkShape("texts", h.Text, len(h.Rows), len(h.Columns)); err != nil {
			return err
		}
	}
	for i, row := range h.Values {
		if j := slices.IndexFunc(row, func(v float64) bool { return math.IsInf(v, 0) }); j >= 0 {
			return fmt.Errorf("row %q, column %q is infinite; use NaN for a missing cell", h.Rows[i], h.Columns[j])
		}
	}
	if span := h.Max - h.Min; (h.Min != 0 || h.Max != 0) && (!(span > 0) || math.IsInf(span, 0)) {
		return fmt.Errorf("the range needs a finite Min below Max, not %v and %v", h.Min, h.Max)
	}
	return nil
}

func checkShape[T any](what string, grid [][]T, rows, columns int) error {
	if len(grid) != rows {
		return fmt.Errorf("%d rows of %s for %d row names", len(grid), what, rows)
	}
	for i, row := range grid {
		if len(row) != columns {
			return fmt.Errorf("row %d has %d %s for %d column names", i, len(row), what, columns)
		}
	}
	return nil
}

// valueRange is never empty: constant data is shown on a range from zero.
func valueRange(values []float64) (low, high float64) {
	present := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(present) > 0 {
		low, high = slices.Min(present), slices.Max(present)
	}
	if constant(low, high) {
		low, high = min(low, 0), max(high, 0)
	}
	if constant(low, high) {
		return 0, 1
	}
	return low, high
}

// cellTexts gives the largest value three digits and the others as many
// decimals, or none if all are whole.
func cellTexts(values []float64, largest float64) []string {
	decimals := 0
	if slices.ContainsFunc(values, func(v float64) bool { return math.Abs(v-math.Round(v)) > 0 }) {
		decimals = max(2-int(math.Floor(math.Log10(largest))), 0)
	}
	texts := make([]string, len(values))
	for i, v := range values {
		switch unit := math.Pow10(-decimals); {
		case math.IsNaN(v):
			texts[i] = "–"
		case decimals > 6 || largest >= 1e9:
			texts[i] = trueMinus(strconv.FormatFloat(v, 'g', 3, 64))
		case math.Abs(v) < unit/2: // No sign on a zero.
			texts[i] = strconv.FormatFloat(0, 'f', decimals, 64)
		default:
			texts[i] = trueMinus(strconv.FormatFloat(v, 'f', decimals, 64))
		}
	}
	return texts
}

// heatCells draws cells as polygons, which stay sharp at any zoom.
type heatCells struct {
	columns int
	values  []float64
	texts   []string
	bar     colorBar
}

const smallestCellText = 5

var missingGrey = color.Gray{Y: 0xe0}

func (h heatCells) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	size := vg.Point{X: x(1) - x(0), Y: y(0) - y(1)}
	style := textOf(p)
	for _, content := range h.texts {
		if content != "" {
			style.Font.Size *= min(1, (size.X-3)/style.Width(content), (size.Y-1)/style.Height(content))
			style.Font.Size = max(style.Font.Size, 1)
		}
	}
	fillRectangle(c, c.Rectangle, color.White) // Hides the grid lines.
	gap := min(0.4, min(size.X, size.Y)/40)
	for i, v := range h.values {
		centre := vg.Point{X: x(float64(i % h.columns)), Y: y(float64(i / h.columns))}
		fill := color.Color(missingGrey)
		if !math.IsNaN(v) {
			fill = h.bar.color(v)
		}
		half := size.Scale(0.5).Sub(vg.Point{X: gap, Y: gap})
		fillRectangle(c, vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}, fill)
		if style.Font.Size >= smallestCellText {
			style.Color = readableOn(fill)
			label := wrap(style, h.texts[i], size.X)
			label.draw(c, centre.Add(vg.Point{Y: label.size().Y / 2}), draw.XCenter)
		}
	}
}

func fillRectangle(c draw.Canvas, r vg.Rectangle, fill color.Color) {
	c.SetColor(fill)
	c.Fill(r.Path())
}

// readableOn returns black or white, whichever contrasts more by WCAG 2. The
// better of the two always exceeds its ratio of 4.5.
func readableOn(background color.Color) color.Color {
	if l := luminance(background) + 0.05; l/0.05 < 1.05/l {
		return color.White
	}
	return color.Black
}

func luminance(c color.Color) float64 {
	linear := func(channel uint8) float64 {
		v := float64(channel) / 0xff
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	rgb := straight(c)
	return 0.2126*linear(rgb.R) + 0.7152*linear(rgb.G) + 0.0722*linear(rgb.B)
}
