package plotting

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/goregular"
)

// lacked is a character that the Go font has and the built-in one does not.
const lacked = "⁻"

func TestMissingCharactersGetAWarningAndASecondFont(t *testing.T) {
	var said strings.Builder
	warnings = &said
	warned.Clear()
	t.Cleanup(func() { warnings = os.Stderr })
	t.Setenv(fontVariable, "")

	heat := heatPlot(t, HeatMap{
		Title: lacked, XLabel: lacked, YLabel: lacked, BarLabel: lacked, Rows: []string{lacked},
		Columns: []string{lacked},
		Values:  [][]float64{{1}}, Text: [][]string{{lacked}},
	})
	lines := linePlot(t, "", "x"+lacked+"y")
	check(t, Labels(lines, []float64{1}, []float64{0}, []string{lacked}))
	figure := NewFigure(heat, lines)
	figure.Title = lacked
	check(t, figure.WriteSVG(io.Discard))
	check(t, figure.WritePDF(io.Discard))
	if text := said.String(); strings.Count(text, "warning") != 1 || !strings.Contains(text, `"`+lacked+`"`) {
		t.Errorf("want one warning that names the character, got %q", text)
	}

	path := filepath.Join(t.TempDir(), "go.ttf")
	check(t, os.WriteFile(path, goregular.TTF, 0o600))
	t.Setenv(fontVariable, path)
	s := drawn(t, figure)
	boxes := s.where(func(m mark) bool { return m.text != nil && len(m.text.missing) > 0 })
	if len(boxes) > 0 || len(s.texts(lacked)) != 10 {
		t.Errorf("%d texts lack a character, and %d of 10 have it", len(boxes), len(s.texts(lacked)))
	}
	if bounds(s.texts("y")[0]).Min.X < bounds(s.texts("x")[0]).Max.X+1 {
		t.Error("the character takes no room")
	}

	figure.Font = "fonts_test.go"
	wantError(t, figure.WriteSVG(io.Discard), "is not a .ttf")
	figure.Font = "absent.ttf"
	wantError(t, figure.WriteSVG(io.Discard), "reading its font")
}
