package notebooks

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/cellpipe"
	"github.com/auditgame/auditgame/plotting"
)

// That the buttons work is tested in a browser, in package workbench.
func TestStepsAsText(t *testing.T) {
	tenth := 0.1
	got := writtenTo(t, &os.Stdout, func() {
		ShowSteps("delta", []float64{tenth, tenth + 0.2}, func(delta float64) any {
			return []any{delta > 0.2, nil, scatter(t, 3)}
		})
	})
	if want := "delta = 0.1\nfalse\n[figure: Gaps]\ndelta = 0.3\ntrue\n[figure: Gaps]\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestStepsShareTheRangesOfLikeAxes(t *testing.T) {
	short, long, other := scatter(t, 3), scatter(t, 9), scatter(t, 20)
	other.X.Label.Text, long.X.Min = "another quantity", -4
	steps := []step{{items: itemsOf(short)}, {items: itemsOf(long)}, {items: itemsOf(other)}}
	Must(renderSteps("n", steps))
	for i, want := range [][2]float64{{-4, 8}, {-4, 8}, {0, 19}} {
		for role, axis := range steps[i].axes() {
			got := [2]float64{axis.Min, axis.Max}
			if role.side == 0 && got != want {
				t.Errorf("the x axis of step %d spans %v, want %v", i, got, want)
			}
		}
	}
	if short.X.Max != 2 {
		t.Error("the user's plot was changed")
	}
}

func TestStepsEscapeTheirText(t *testing.T) {
	page := Must(renderSteps("<x>", []step{{"<x>", []any{"<x>"}}}))[htmlText].(string)
	if strings.Contains(page, "<x>") || !strings.Contains(page, "<pre>&lt;x&gt;</pre>") {
		t.Error(page)
	}
}

func TestAFailedStepIsNamed(t *testing.T) {
	_, err := renderSteps("n", []step{{"1", nil}, {"2", []any{errors.New("no such column")}}})
	wantError(t, err, "at 2: no such column")
	_, err = renderSteps("n", nil)
	wantError(t, err, "no values")
}

func TestStepsWithAndWithoutErrorsShareARange(t *testing.T) {
	var steps []step
	for _, rate := range []float64{0, 0.5} {
		table := Must(frames.New(frames.Strings("policy", []string{"a"}),
			frames.Floats("rate", []float64{0.1 + rate}), frames.Floats("rate_se", []float64{rate / 10})))
		steps = append(steps, step{items: itemsOf(Must(plotting.Chart{X: "policy", Y: "rate"}.Bars(table)))})
	}
	shareRanges(steps)
	if top := steps[0].items[0].(*plotting.Figure).Panels[0].Y.Max; top < 0.6 {
		t.Errorf("the first step's axis ends at %v, below the second's bar", top)
	}
}

func TestAStepShowsItsValueAsItWasThen(t *testing.T) {
	total := []int{0}
	got := writtenTo(t, &os.Stdout, func() {
		ShowSteps("n", []int{1, 2, 1}, func(n int) any {
			total[0] += n
			return total
		})
	})
	if want := "n = 1 (1)\n[1]\nn = 2\n[3]\nn = 1 (2)\n[4]\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAStepCanBeInPixels(t *testing.T) {
	got := asHTML(cellpipe.Bundle{plainText: "dots", pngImage: []byte("PNG")})
	if want := `<img alt="dots" src="data:image/png;base64,UE5H">`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
