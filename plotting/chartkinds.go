package plotting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/auditgame/auditgame/frames"
)

const (
	// mostMarkers is the most points of a line at which markers stay apart.
	mostMarkers = 15
	// barOpacity lets an error bar show on the darkest colour.
	barOpacity = 0.7
	// binOpacity lets one histogram show through another.
	binOpacity = 0.45
)

// Lines draws Y against X, with a line for each Color and a band for the standard
// error of Y. X holds numbers, periods such as "2024-03", or names in the order of the
// table. Two rows of one line at the same X are an error, and a missing Y leaves a gap.
func (c Chart) Lines(table frames.Source) (*Figure, error) {
	return c.draw("line chart", table, func(d *chartData) (func([]int) (*plot.Plot, error), error) {
		xErr := d.x.checkUsed()
		if d.x.numbers != nil {
			xErr = d.x.checkNumbers()
		}
		if err := cmp.Or(xErr, d.y.checkNumbers(), d.colors.checkLevels(mostColors)); err != nil {
			return nil, err
		}
		inTime := d.x.putInTime()
		panel := func(rows []int) (*plot.Plot, error) {
			if inTime {
				slices.SortFunc(rows, func(a, b int) int { return d.x.level[a] - d.x.level[b] })
			}
			return d.linePanel(rows)
		}
		return panel, d.checkOneRowEach(d.x, d.colors, d.panels)
	})
}

func (d *chartData) linePanel(rows []int) (*plot.Plot, error) {
	p := New("", d.x.label(), d.y.labelWithErrors())
	groups := d.colors.split(slices.DeleteFunc(rows, d.x.missing))
	xs := make([][]float64, len(groups))
	var errs []error
	for level, group := range groups {
		if d.x.numbers != nil {
			slices.SortFunc(group, func(a, b int) int { return cmp.Compare(d.x.numbers[a], d.x.numbers[b]) })
			xs[level] = d.x.at(group)
		} else if xs[level] = d.x.places(group, 0); !slices.IsSorted(xs[level]) {
			return nil, fmt.Errorf("the lines have the values of %q in different orders; Sort the table by it", d.X)
		}
		lows, highs := d.y.intervals(group)
		errs = append(errs, Band(p, "", Series(level), xs[level], lows, highs))
	}
	for level, group := range groups { // After the bands, so that none covers a line.
		style := Series(level)
		style.Markers = len(d.x.levels) <= mostMarkers
		errs = append(errs, Line(p, d.colors.caption(level), style, xs[level], d.y.at(group)))
	}
	if d.x.numbers == nil {
		errs = append(errs, CategoryX(p, d.x.levels...))
	}
	d.y.spreadIfConstant(&p.Y)
	return p, errors.Join(errs...)
}

// Scatter draws a point for each row at the numbers X and Y, with error bars for
// either that has a standard error.
func (c Chart) Scatter(table frames.Source) (*Figure, error) {
	return c.draw("scatter plot", table, func(d *chartData) (func([]int) (*plot.Plot, error), error) {
		return d.scatterPanel, cmp.Or(d.x.checkNumbers(), d.y.checkNumbers(), d.colors.checkLevels(mostColors))
	})
}

func (d *chartData) scatterPanel(rows []int) (*plot.Plot, error) {
	p := New("", d.x.labelWithErrors(), d.y.labelWithErrors())
	var errs []error
	for level, group := range d.colors.split(rows) {
		style, xs, ys := Series(level), d.x.at(group), d.y.at(group)
		errs = append(errs,
			d.x.addErrorBars(p, style, group, ys, true),
			d.y.addErrorBars(p, style, group, xs, false),
			Points(p, d.colors.caption(level), style, xs, ys))
	}
	d.x.spreadIfConstant(&p.X)
	d.y.spreadIfConstant(&p.Y)
	return p, errors.Join(errs...)
}

// addErrorBars draws the errors of some rows, each at its place on the other axis.
func (v variable) addErrorBars(p *plot.Plot, style Style, rows []int, places []float64, across bool) error {
	lows, highs := v.intervals(rows)
	middles, reaches := make([]float64, len(rows)), make([]float64, len(rows))
	for i := range rows {
		middles[i], reaches[i] = (lows[i]+highs[i])/2, (highs[i]-lows[i])/2
		if reaches[i] == 0 {
			reaches[i] = math.NaN()
		}
	}
	if across {
		return XErrorBars(p, style, middles, places, reaches)
	}
	return YErrorBars(p, style, places, middles, reaches)
}

// Dots draws a dot with an error bar for each name, and side by side for each
// Color. The names go down the side if Y holds text, and otherwise along X.
func (c Chart) Dots(table frames.Source) (*Figure, error) {
	return c.draw("dot chart", table, categoryPanels(false))
}

// Bars is like [Chart.Dots], with bars that start at zero.
func (c Chart) Bars(table frames.Source) (*Figure, error) {
	return c.draw("bar chart", table, categoryPanels(true))
}

// categoryChart has names on one axis and amounts on the other.
type categoryChart struct {
	names, amounts, colors variable
	bars, across           bool
}

func categoryPanels(bars bool) panelDrawer {
	return func(d *chartData) (func([]int) (*plot.Plot, error), error) {
		c := categoryChart{names: d.x, amounts: d.y, colors: d.colors, bars: bars}
		if d.y.used && d.y.numbers == nil && d.x.numbers != nil {
			c.names, c.amounts, c.across = d.y, d.x, true
		}
		if err := cmp.Or(c.names.checkUsed(), c.amounts.checkNumbers(), d.colors.checkLevels(mostColors)); err != nil {
			return nil, err
		}
		var fillErr error
		if bars && c.sideBySide() {
			fillErr = d.colors.checkFills()
		}
		return c.panel, cmp.Or(fillErr, d.checkOneRowEach(c.names, d.colors, d.panels))
	}
}

// sideBySide reports whether colours stand beside each other, or only repeat the names.
func (c categoryChart) sideBySide() bool {
	return c.colors.column.Name() != c.names.column.Name() && !slices.Equal(c.colors.level, c.names.level)
}

func (c categoryChart) panel(rows []int) (*plot.Plot, error) {
	p := New("", "", "")
	nameAxis, amountAxis, setNames := &p.X, &p.Y, CategoryX
	if c.across {
		nameAxis, amountAxis, setNames = &p.Y, &p.X, CategoryY
	}
	amountAxis.Label.Text = c.amounts.labelWithErrors()
	if c.names.column.Kind() != frames.String { // Names explain themselves; numbers do not.
		nameAxis.Label.Text = c.names.label()
	}
	slots := 1
	if c.sideBySide() {
		slots = len(c.colors.levels)
	}
	width := 0.8 / float64(slots)
	errs := []error{setNames(p, c.names.levels...)}
	for level, group := range c.colors.split(slices.DeleteFunc(rows, c.names.missing)) {
		offset := width * (float64(level%slots) - float64(slots-1)/2)
		errs = append(errs, c.addSeries(p, level, group, c.names.places(group, offset), width))
	}
	c.amounts.spreadIfConstant(amountAxis)
	return p, errors.Join(errs...)
}

func (c categoryChart) addSeries(p *plot.Plot, level int, rows []int, places []float64, width float64) error {
	style, label, amounts := Series(level), c.colors.caption(level), c.amounts.at(rows)
	if c.bars {
		addBars(p, label, style.WithOpacity(barOpacity), places, amounts, width, c.across)
		return c.amounts.addErrorBars(p, Style{Color: ink}, rows, places, c.across)
	}
	xs, ys := places, amounts
	if c.across {
		xs, ys = amounts, places
	}
	return errors.Join(c.amounts.addErrorBars(p, style, rows, places, c.across), Points(p, label, style, xs, ys))
}

// HeatMap draws a cell for each X and Y, coloured by the number Color. The colours
// span the bounds of that column, if it has any, and otherwise its values.
func (c Chart) HeatMap(table frames.Source) (*Figure, error) {
	return c.draw("heat map", table, func(d *chartData) (func([]int) (*plot.Plot, error), error) {
		const mostCellsAcross = 1000
		err := cmp.Or(d.x.checkUsed(), d.y.checkUsed(), d.colors.checkNumbers(),
			d.x.checkLevels(mostCellsAcross), d.y.checkLevels(mostCellsAcross))
		if err != nil {
			return nil, err
		}
		const mostCells = 250_000
		if cells := len(d.x.levels) * len(d.y.levels) * max(len(d.panels.levels), 1); cells > mostCells {
			return nil, fmt.Errorf("it would have %d cells, which is over the limit of %d; summarise first", cells,
				mostCells)
		}
		return d.heatPanel, d.checkOneRowEach(d.x, d.y, d.panels)
	})
}

func (d *chartData) heatPanel(rows []int) (*plot.Plot, error) {
	h := HeatMap{Rows: d.y.levels, Columns: d.x.levels, BarLabel: d.colors.label()}
	if d.x.column.Kind() != frames.String {
		h.XLabel = d.x.label()
	}
	if d.y.column.Kind() != frames.String {
		h.YLabel = d.y.label()
	}
	h.Min, h.Max = d.colors.scale()
	for range h.Rows {
		h.Values = append(h.Values, slices.Repeat([]float64{math.NaN()}, len(h.Columns)))
	}
	for _, row := range slices.DeleteFunc(slices.DeleteFunc(rows, d.x.missing), d.y.missing) {
		h.Values[d.y.level[row]][d.x.level[row]] = d.colors.numbers[row]
	}
	return h.Plot()
}

// Histogram counts the rows by the number X; it takes no Y. A bin holds the values
// from its left edge up to, but not at, its right one. Colours overlap.
func (c Chart) Histogram(table frames.Source) (*Figure, error) {
	return c.draw("histogram", table, func(d *chartData) (func([]int) (*plot.Plot, error), error) {
		if d.y.used {
			return nil, errors.New("it counts rows, so it takes no Y; for counts that you have, use Bars")
		}
		if err := cmp.Or(d.x.checkNumbers(), d.colors.checkFills()); err != nil {
			return nil, err
		}
		bins, err := newBinning(d.x.numbers, d.BinWidth)
		return func(rows []int) (*plot.Plot, error) { return d.histogramPanel(rows, bins), nil }, err
	})
}

func (d *chartData) histogramPanel(rows []int, bins binning) *plot.Plot {
	p := New("", d.x.label(), "Count")
	for level, group := range d.colors.split(rows) {
		style := Series(level)
		counts := slices.DeleteFunc(bins.count(d.x.at(group)), func(b plotter.HistogramBin) bool {
			return b.Weight == 0
		})
		bars := &plotter.Histogram{Bins: counts, Width: bins.width, LineStyle: whisker(style)}
		bars.FillColor = style.WithOpacity(binOpacity).Color
		p.Add(bars)
		addKey(p, d.colors.caption(level), bars)
	}
	return p
}
