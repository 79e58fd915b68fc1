package cell_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
)

const declared = `// firm reports a rate.
type firm struct {
	rate float64 // The true one.
	time.Month
}

// inflate adds a margin.
func (f *firm) inflate(by float64) firm { return *f }

// ourFirm is the one under study.
var ourFirm firm
%%
gone := 1
_ = gone`

func assisted(t testing.TB) *cell.Session {
	s, _ := newSession(t)
	for _, code := range []string{`import m "math"`, declared} {
		if _, err := s.Text(t.Context(), code); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

// In these tables ‸ is the cursor.
var completions = map[string]string{
	"%%\nbench.Defau‸":                          "Default",
	"%%\nbench.defau‸":                          "Default",
	"%%\nnoteb‸":                                "notebooks",
	"strings.ToUpp‸":                            "ToUpper ToUpperSpecial",
	"%%\nm.Sqrt2 + m.SqrtP‸":                    "SqrtPhi SqrtPi",
	"%%\nourFirm.‸":                             "Month String inflate rate",
	"%%\nourFirm.‸\nfmt.Println()":              "Month String inflate rate",
	"%%\nourFirm.inflate(1).r‸te":               "rate",
	"%%\nδx := 1\nδ‸":                           "δx",
	"%%\nourF‸":                                 "ourFirm",
	"%%\ngone‸":                                 "",
	"%%\nδelta := 1\nfmt.Println(\"é\", δ‸":     "δelta",
	"%%\nlate‸\nlater := 1":                     "",
	"var a = lat‸\nfunc later() {}":             "later",
	"%%\nfallthr‸":                              "fallthrough",
	"%%\nif ourFirm.ra‸":                        "rate",
	"%%\nswitch {\ncase ourFirm.ra‸":            "rate",
	"%%\nfor i := 0; i < ourFirm.ra‸":           "rate",
	"%%\nfor range len(ourFirm.Month.St‸":       "String",
	"%%\n) broken (\nx := 1 +* ourFirm.ra‸":     "rate",
	"%%\nprobe.Drift{Del‸":                      "Delta",
	"%%\n_ = firm{rate: 1, ‸}":                  "Month",
	"%%\n_ = []*firm{{Month: 1, r‸}}":           "rate",
	"%%\n_ = firm{rate: ourF‸}":                 "ourFirm",
	"%%\nfmt.Println(\"ourFirm.‸":               "",
	"%%\nfmt.Println(\"ourF‸\")":                "",
	"%%\n// ourF‸":                              "",
	"%env ourF‸":                                "",
	"%%\nunknown.‸":                             "",
	"import \"no/such\"\n%%\nourFirm.ra‸":       "rate",
	"type firm struct{ n int }\n%%\nourFirm.n‸": "n",

	"%%\nres := notebooks.Must(bench.Run(context.Background(), bench.Default()))\nnotebooks.Show(res.Heatm‸": "Heatmap",
	"var p = probe.Func(\"p\", func(r probe.Round) probe.Report {\n\treturn r.Hones‸":                        "Honest",
}

var descriptions = map[string][]string{
	"%%\nstrings.Rep‸eat":             {"func strings.Repeat(s string, count int) string", "count copies"},
	"%%\nstrings.Repeat(\"a\", ‸":     {"func strings.Repeat("},
	"%%\nstrings.Repeat(\"a\", 2‸)":   {"func strings.Repeat("},
	"%%\nnotebooks.Kept[int](‸)":      {"func notebooks.Kept[T any](name string) T", "last stored"},
	"%%\nnotebooks‸.Show()":           {"package notebooks", "Package notebooks is"},
	"%%\nourFirm.inflate‸":            {"inflate(by float64) firm\n\ninflate adds a margin."},
	"%%\nourFirm‸":                    {"var ourFirm firm\n\nourFirm is the one", ".rate float64\n      The true one."},
	"%%\n_ = firm{‸":                  {"type firm struct\n\nfirm reports a rate.", ".inflate(by float64) firm"},
	"%%\nbench.Default().WithSeeds(‸": {"WithSeeds(", "\n\nWithSeeds "},
	"%%\nprobe.Drift{Delta‸: 1}":      {"field Delta float64\n\nbias in"},
	"%%\nm.Pi‸":                       {"const math.Pi untyped float = 3.14159"},
}

func TestTabAndShiftTab(t *testing.T) {
	t.Parallel()
	s := assisted(t)
	for code, want := range completions {
		before, after, _ := strings.Cut(code, "‸")
		_, candidates := s.Complete(t.Context(), before, after)
		var names []string
		for _, c := range candidates {
			names = append(names, c.Name)
		}
		// The library may gain names that start alike.
		grew := len(names) > 1 && names[0] == want && strings.Contains(code, "bench.")
		if !slices.Equal(names, strings.Fields(want)) && !grew {
			t.Errorf("%s\ngave %q, want %q", code, names, want)
		}
	}
	for code, pieces := range descriptions {
		before, after, _ := strings.Cut(code, "‸")
		got := s.Describe(t.Context(), before, after)
		for _, piece := range pieces {
			if !strings.Contains(got, piece) {
				t.Errorf("%s\ngave %q, want %q in it", code, got, piece)
			}
		}
	}
	// Wherever the cursor is, and wherever typing has stopped, nothing may panic.
	for i := range declared {
		for _, after := range []string{declared[i:], ""} {
			s.Complete(t.Context(), declared[:i], after)
			s.Describe(t.Context(), declared[:i], after)
		}
	}
}

func BenchmarkTab(b *testing.B) {
	s := assisted(b)
	const before = "%%\nres := notebooks.Must(bench.Run(context.Background(), bench.Default()))\nnotebooks.Show(res."
	s.Complete(b.Context(), before, "")
	for b.Loop() {
		s.Complete(b.Context(), before, "")
	}
}
