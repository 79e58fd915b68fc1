package plotting

import (
	"image"
	"image/color"
	"math"
	"slices"
	"testing"
)

var (
	lightest = color.NRGBA{0xfd, 0xe7, 0x25, 0xff}
	darkest  = color.NRGBA{0x44, 0x01, 0x54, 0xff}
)

func column(values ...float64) HeatMap {
	h := HeatMap{Columns: []string{"c"}}
	for i, v := range values {
		h.Rows, h.Values = append(h.Rows, letters(i)), append(h.Values, []float64{v})
	}
	return h
}

func TestHeatMapAndItsBarAreUpright(t *testing.T) {
	inEachFormat(t, small(heatPlot(t, column(9, 1))), func(t *testing.T, picture image.Image) {
		// The first row and the top of the bar are both the highest value.
		dark, _ := extent(picture, darkest)
		light, _ := extent(picture, lightest)
		if dark.Empty() || light.Empty() || dark.Max.Y > light.Min.Y {
			t.Errorf("dark covers %v and light %v", dark, light)
		}
	})
}

func TestHeatMapCells(t *testing.T) {
	fixed, reversed, worded := column(-5, 50), column(1, 2), column(1, 2)
	fixed.Max, reversed.Reverse, worded.Text = 10, true, [][]string{{"yes"}, {"no"}}
	for name, c := range map[string]struct {
		heat HeatMap
		text string
		fill color.Color
	}{
		"constant":    {column(7.5, 7.5), "7.50", darkest},
		"all zero":    {column(0, 0), "0", lightest},
		"missing":     {column(math.NaN(), 1), "–", missingGrey},
		"all missing": {column(math.NaN()), "–", missingGrey},
		"fixed range": {fixed, "−5", lightest},
		"reversed":    {reversed, "1", darkest},
		"own text":    {worded, "yes", lightest},
	} {
		s := drawn(t, NewFigure(heatPlot(t, c.heat)))
		i := slices.IndexFunc(s.marks, func(m mark) bool { return m.text != nil && m.text.content == c.text })
		if i < 0 || s.marks[i-1].color != straight(c.fill) {
			t.Errorf("%s: no cell of colour %v reads %q", name, c.fill, c.text)
		}
	}
}

func TestCellTextMeetsWCAGContrast(t *testing.T) {
	// WCAG's well-known boundary: #767676 on white is 4.54 to 1.
	if ratio := 1.05 / (luminance(color.Gray{Y: 0x76}) + 0.05); math.Abs(ratio-4.54) > 0.005 {
		t.Fatalf("contrast of #767676 = %v", ratio)
	}
	previous := math.Inf(1)
	for v := range 51 {
		fill := colorBar{high: 50}.color(float64(v))
		a, b := luminance(fill)+0.05, luminance(readableOn(fill))+0.05
		if max(a/b, b/a) < 4.5 || a >= previous {
			t.Errorf("at %d: contrast %.2f, luminance %.3f after %.3f", v, max(a/b, b/a), a, previous)
		}
		previous = a
	}
}

func TestBadHeatMapsAreErrors(t *testing.T) {
	for want, spoil := range map[string]func(*HeatMap){
		"at least one name":      func(h *HeatMap) { *h = HeatMap{} },
		"1 rows of values for 2": func(h *HeatMap) { h.Values = h.Values[:1] },
		"row 1 has 0 texts":      func(h *HeatMap) { h.Text = [][]string{{""}, {}} },
		`row "b", column "c"`:    func(h *HeatMap) { h.Values[1][0] = math.Inf(1) },
		"Min below Max":          func(h *HeatMap) { h.Min = 3 },
	} {
		h := column(1, 2)
		spoil(&h)
		_, err := h.Plot()
		wantError(t, err, want)
	}
}
