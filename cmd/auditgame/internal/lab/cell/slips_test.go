package cell_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

const aFrame = "var xs = []float64{1, 2}\nvar f, _ = frames.New(frames.Floats(\"a\", xs))"

// Each line of the file is a cell, with ¶ for its line breaks, and a piece of its hint.
func TestSlipsSayWhatToWrite(t *testing.T) {
	t.Parallel()
	slips, err := os.ReadFile("testdata/slips.txt")
	if err != nil {
		t.Fatal(err)
	}
	s, _ := newSession(t)
	play(t, s, defines("%noautoget\n"+aFrame))
	for line := range strings.Lines(string(slips)) {
		code, want, _ := strings.Cut(strings.TrimSpace(line), " → ")
		text, err := s.Text(t.Context(), strings.ReplaceAll(code, "¶", "\n"))
		got, _, _ := strings.Cut(fmt.Sprint(text, err), "\n  cell[") // Not the quoted line.
		if got == "<nil>" && want == "nothing" {
			continue
		}
		if want == "nothing" || !strings.Contains(got, want) {
			t.Errorf("%s\ngave %s\nwant %q", code, got, want)
		}
	}
}

func TestWhatTheHintsSuggestRuns(t *testing.T) {
	t.Parallel()
	s, _ := newSession(t)
	play(t, s, prints(aFrame+`
%%
chain := f.Chain().Filter(func(r frames.Row) bool { return !r.Missing("a") }).Sort("-a").Head(5)
_ = notebooks.Must(chain.GroupBy("a").Summarise(frames.Mean("a"), frames.Count()).Distinct("a").Frame())
_ = notebooks.Must(plotting.Chart{X: "a", Y: "a"}.Lines(f))
fmt.Print(stat.Mean(xs, nil), floats.Sum(notebooks.Must(f.Floats("a"))), stat.StdDev(xs, nil) > 0)`, "1.5 3 true"))
}

func TestASoundVariableIsNotBlamed(t *testing.T) {
	t.Parallel()
	s, _ := newSession(t)
	play(t, s, defines("var read = func() {\n\tnotebooks.Must(strconv.Atoi(\"x\"))\n}"))
	for _, code := range []string{"%%\nread()", "%%\ngo read()\ntime.Sleep(time.Minute)"} {
		if _, err := s.Text(t.Context(), code); err == nil || strings.Contains(err.Error(), "%rm") {
			t.Errorf("%s\ngave %v", code, err)
		}
	}
}
