package frames_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/net/html"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

func cells(f *frames.Frame) string {
	lines := strings.Split(strings.TrimSpace(f.String()), "\n")[2:]
	for i, line := range lines {
		lines[i] = strings.TrimSpace(line)
	}
	return strings.Join(lines, "|")
}

func TestEstimatesRoundToTheirStandardError(t *testing.T) {
	for _, c := range []struct {
		mean, se float64
		want     string
	}{
		{0.27512, 0.0043, "0.275 ± 0.004"},
		{0.27512, 0.0143, "0.275 ± 0.014"},
		{1.23456, 0.09996, "1.23 ± 0.10"},
		{1234.5, 56, "1230 ± 60"},
		{-0.0001, 0.05, "0.00 ± 0.05"},
		{0.275, 0, "0.275 ± 0"},
		{0.30000000000000004, 1e-17, "0.3 ± 0"},
		{1.23456e-10, 4e-13, "1.235e-10 ± 4e-13"},
		{2.5, math.NaN(), "2.5"},
		{math.NaN(), 1, "–"},
		{math.Inf(1), 0.5, "Inf ± 0.5"},
	} {
		f := must(frames.New(frames.Floats("x", []float64{c.mean}), frames.Floats("x_se", []float64{c.se})))
		wantText(t, cells(f), c.want)
	}
}

func TestPlainFloatsShowNoNoise(t *testing.T) {
	for want, values := range map[string][]float64{
		"0.30|0.25":           {0.30000000000000004, 0.25},
		"1|20":                {1, 20},
		"0.3333|0.6667":       {1.0 / 3, 2.0 / 3},
		"0.0001235":           {0.000123456},
		"123457":              {123456.789},
		"0.5|1e-12|1e+30|0.0": {0.5, 1e-12, 1e30, 0},
	} {
		wantText(t, cells(must(frames.New(frames.Floats("x", values)))), want)
	}
}

func TestFixedDecimalsSurviveVerbs(t *testing.T) {
	f := must(fromCSV("r,c,x,x_se\na,b,0.12345,0.2\n").WithDecimals(3, "x"))
	wantText(t, cells(must(f.Pivot("r", "c", "x"))), `a   0.123 ± 0.200||x, by c: column "b".`)
	wantCSV(t, f, "r,c,x,x_se\na,b,0.12345,0.2\n")
}

func sample() *frames.Frame {
	return fromCSV("name,gap,gap_se\n東京,-0.512,0.04\nx_1,10,0.5\n,,\n").WithTitle("Gaps").WithNotes("1. Few seeds.")
}

func TestText(t *testing.T) {
	wantText(t, written(sample().WriteText), `Gaps

name           gap
----  ------------
東京  -0.51 ± 0.04
x_1    10.0 ± 0.5
–         –

1. Few seeds.
`)
	wantText(t, cells(fromCSV("a\n\"x\ny\x1b[2J\"\n")), "x y\ufffd[2J")
}

func TestMarkdown(t *testing.T) {
	wantText(t, written(sample().WriteMarkdown), `**Gaps**

| name |          gap |
| :--- | -----------: |
| 東京 | -0.51 ± 0.04 |
| x_1  |  10.0 ± 0.5  |
| –    |     –        |

1\. Few seeds.
`)
	f := new(frames.Frame).WithNotes("# a|b <i> *c* _d_ [e](f) `g` $h$ &lt; \\")
	wantText(t, written(f.WriteMarkdown),
		"\n\\# a\\|b &lt;i> \\*c\\* \\_d\\_ \\[e\\](f) \\`g\\` \\$h\\$ &amp;lt; \\\\\n")
}

func TestLaTeX(t *testing.T) {
	wantText(t, written(sample().WriteLaTeX), `\begin{table}[htbp]
\centering
\caption{Gaps}
\label{tab:gaps}
\smallskip
\begin{tabular}{lr}
\toprule
Name & Gap \\
\midrule
{[}U+6771{]}{[}U+4EAC{]} & $-$0.51 $\pm$ 0.04 \\
x\_1 & 10.0 $\pm$ 0.5\phantom{0} \\
\textendash{} & \textendash{}\phantom{0000000} \\
\bottomrule
\end{tabular}
\par\smallskip\parbox{\linewidth}{\footnotesize 1. Few seeds.}
\end{table}
`)
}

func TestAnyTextCompilesUnderPdflatex(t *testing.T) {
	texts := []string{"[1]", "* x", `\end{tabular} 50% & $x_1^2$ #{~}`}
	for _, block := range [][2]rune{{0, 0x400}, {0x1d50, 0x1d70}, {0x2000, 0x2300}, {0x2710, 0x2720}} {
		for start := block[0]; start < block[1]; start += 16 {
			var line []rune
			for r := range rune(16) {
				line = append(line, start+r)
			}
			texts = append(texts, string(line))
		}
	}
	f := must(frames.New(frames.Strings(texts[2], texts))).WithTitle(texts[2] + " δ ≥ ± <").WithNotes(texts[2])
	testkit.LaTeX(t, written(f.WriteLaTeX))
}

func TestUserTextStaysTextInHTML(t *testing.T) {
	const text = `</td><b class="x">R&amp;D</b>`
	f := must(frames.New(frames.Strings(text, []string{text}))).WithTitle(text).WithNotes(text)
	var holders []string
	for node := range must(html.Parse(strings.NewReader(written(f.WriteHTML)))).Descendants() {
		if node.Type == html.TextNode && node.Data == text {
			holders = append(holders, node.Parent.Data)
		}
	}
	if !slices.Equal(holders, []string{"caption", "th", "td", "p"}) {
		t.Errorf("the text is whole in %v", holders)
	}
}

func TestSave(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	for name, start := range map[string]string{
		"a.CSV": "name,gap,gap_se\n", "a.json": "[\n  {", "a.txt": "Gaps", "a.html": "<!DOCTYPE", "a.md": "**Gaps",
		"a.tex": `\begin`,
	} {
		path := filepath.Join(dir, name)
		if err := sample().Save(path); err != nil {
			t.Fatal(err)
		}
		if got := string(must(os.ReadFile(path))); !strings.HasPrefix(got, start) {
			t.Errorf("%s holds %q", name, got)
		}
	}
	wantError(t, sample().Save(filepath.Join(dir, "a.doc")), "end the name in .csv")
}

func TestSmallRatesKeepTheirDigits(t *testing.T) {
	for want, values := range map[string][]float64{
		"0.00020|0.00023":                {0.0002, 0.00023},
		"0.5000|0.00023|0.0002|0.000021": {0.5, 0.000234, 0.0002, 0.0000213},
		"1250.0000|0.00004":              {1250, 0.00004},
	} {
		wantText(t, cells(must(frames.New(frames.Floats("x", values)))), want)
	}
}

func TestNoControlCharacterReachesTheTerminal(t *testing.T) {
	const name = "a\x1b[2J\a\u009b\x9b\u202e\r"
	f := must(frames.New(frames.Strings(name, []string{name}))).WithTitle(name).WithNotes(name)
	for _, text := range []string{
		f.String(), written(f.WriteMarkdown), f.Chain().Select("b").String(),
		f.Chain().GroupBy().Summarise(frames.Mean(name)).String(),
	} {
		if strings.ContainsAny(text, "\x1b\a\u009b\u202e\r") || !utf8.ValidString(text) {
			t.Errorf("%q", text)
		}
	}
}
