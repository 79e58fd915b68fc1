package plotting

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/frames"
)

// Chart says which columns of a table go where in a figure. Its methods draw a
// frame, or a chain of verbs, in one call:
//
//	figure, err := plotting.Chart{X: "year", Y: "rain", Color: "town"}.Lines(table)
//
// A column with a standard error gets bands or error bars of ± 2 standard errors,
// cut at the column's bounds, and its axis says so. Rows with a missing X or Y are
// not drawn. The figure's Panels are gonum plots, to be restyled at will.
type Chart struct {
	// X and Y name the columns on the two axes.
	X, Y string
	// Color, if set, names the column whose values each get a colour and a legend
	// entry. In a heat map it names the numbers in the cells.
	Color string
	// Panels, if set, names the column whose values each get a panel. All panels
	// have the same scales.
	Panels string
	// Title, if set, goes above the figure.
	Title string
	// BinWidth is that of a histogram's bins. By default it suits the data.
	BinWidth float64
}

// More than these cannot be told apart, and mean that a measure was named by mistake.
const (
	mostColors = 40
	mostPanels = 60
)

// chartData is a chart with its columns looked up.
type chartData struct {
	Chart
	table                *frames.Frame
	x, y, colors, panels variable
}

// panelDrawer checks the data as a whole, and returns what draws some of its rows.
type panelDrawer func(*chartData) (func(rows []int) (*plot.Plot, error), error)

func (c Chart) draw(kind string, source frames.Source, prepare panelDrawer) (*Figure, error) {
	if source == nil {
		return nil, fmt.Errorf("%s: the frame is nil", kind)
	}
	table, err := source.Frame()
	if err != nil {
		return nil, err
	}
	figure, err := c.figure(table, prepare)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", kind, err)
	}
	return figure, nil
}

func (c Chart) figure(table *frames.Frame, prepare panelDrawer) (*Figure, error) {
	d, err := c.lookUp(table)
	if err != nil {
		return nil, err
	}
	drawPanel, err := prepare(d)
	if err != nil {
		return nil, err
	}
	figure := &Figure{Title: c.Title, NoTags: true}
	for level, rows := range d.panels.split(allRows(table.Len())) {
		panel, err := drawPanel(rows)
		if err != nil {
			return nil, err
		}
		panel.Title.Text = d.panels.caption(level)
		figure.Panels = append(figure.Panels, panel)
	}
	if c.Panels == "" { // The title stays with a lone panel that moves to another figure.
		figure.Panels[0].Title.Text, figure.Title, figure.NoTags = c.Title, "", false
	}
	figure.ShareScales()
	return figure, nil
}

func (c Chart) lookUp(table *frames.Frame) (*chartData, error) {
	d := &chartData{Chart: c, table: table}
	var errs [4]error
	d.x, errs[0] = newVariable(table, "X", c.X)
	d.y, errs[1] = newVariable(table, "Y", c.Y)
	d.colors, errs[2] = newVariable(table, "Color", c.Color)
	d.panels, errs[3] = newVariable(table, "Panels", c.Panels)
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	if table.Len() == 0 {
		return nil, errors.New("the table has no rows")
	}
	return d, d.panels.checkLevels(mostPanels)
}

func allRows(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// checkOneRowEach refuses rows that would be drawn as one mark, or joined by a line
// that means nothing. keys are the variables that place a mark.
func (d *chartData) checkOneRowEach(keys ...variable) error {
	seen := map[[3]int]int{}
	for row := range d.table.Len() {
		var place [3]int
		for k, key := range keys {
			place[k] = key.level[row]
		}
		if earlier, taken := seen[place]; taken && !slices.Contains(place[:], -1) {
			return d.clash(keys, earlier, row)
		}
		seen[place] = row
	}
	return nil
}

func (d *chartData) clash(keys []variable, a, b int) error {
	place := fmt.Sprintf("more than one row has %s %q", keys[0].column.Name(), keys[0].levels[keys[0].level[a]])
	differs := func(c frames.Column) bool {
		return c.Value(a) != c.Value(b) && c.Name() != d.X && c.Name() != d.Y
	}
	columns := d.table.Columns()
	i := slices.IndexFunc(columns, differs)
	if i < 0 {
		return fmt.Errorf("%s; summarise them first", place)
	}
	return fmt.Errorf("%s, and they differ in %q; name that as Color or Panels, keep one value of it "+
		"with Where, or summarise the rows", place, columns[i].Name())
}
