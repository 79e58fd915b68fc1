//go:build unix

package workbench

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

const prose = `# Drift & *delay*
The band is $z\sqrt{p(1-p)/n}$. See [the next one](next.ipynb).
$$\begin{aligned} a &= \frac{1}{2} \\ b &< 1 \end{aligned}$$`

const saveCell = `%%
fmt.Println("<b>printed</b>")
notebooks.Show(must(bench.Run(ctx, bench.Default())).Heatmap().Save("results/map.pdf"))`

func TestExport(t *testing.T) {
	needJupyter(t)
	for kernel := range kernels(t) {
		t.Run(kernel, func(t *testing.T) {
			t.Parallel()
			dir := newFolder(t)
			out := filepath.Join(dir, "the pages")
			writeNotebook(t, filepath.Join(dir, "my probe.ipynb"), prose, firstCell, probeCell(0.08), progressCell, saveCell)
			writeNotebook(t, filepath.Join(dir, "broken.ipynb"), "# Broken", "var a = 1", "%%\nfmt.Println(missing)")
			before := read(t, dir, "my probe.ipynb")

			expect(t, command(t, dir, "export", "broken.ipynb", "my probe.ipynb", "--out", out, "--kernel", kernel), 1,
				"Kernel: ", "broken.ipynb: cell[2] (cell 3 from the top) failed", "undefined: missing")
			if _, err := os.Stat(filepath.Join(out, "broken.html")); err == nil {
				t.Error("a page was written for the broken notebook")
			}
			if read(t, dir, "my probe.ipynb") != before {
				t.Error("the notebook was changed")
			}
			page := read(t, out, "my probe.html")
			contains(t, page, ">240", "&lt;b&gt;printed", `href="next.html"`)
			for _, unwanted := range []string{"<script", "<progress", `<div class="output"></div>`, dir} {
				if strings.Contains(page, unwanted) {
					t.Errorf("the page has %s", unwanted)
				}
			}
			contains(t, read(t, out, "map.pdf"), "%PDF")
			contains(t, read(t, out, "index.html"), `<a href="my%20probe.html">Drift &amp; delay</a>`, `href="map.pdf"`)

			t.Run("offline", func(t *testing.T) {
				b := newBrowser(t)
				for _, name := range []string{"index.html", "my probe.html"} {
					address := (&url.URL{Scheme: "file", Path: filepath.Join(out, name)}).String()
					b.do(chromedp.Navigate(address))
					b.requestedOnly(address)
				}
				b.await(`document.querySelector("img").naturalWidth > 100`)
				b.await(`document.querySelector("msqrt").getBoundingClientRect().width > 20 && document.querySelector("mtable mfrac")`)
			})
		})
	}
}

func TestExportKeepsAnotherIndex(t *testing.T) {
	out := t.TempDir()
	index := filepath.Join(out, "index.html")
	var ours strings.Builder
	check(t, writeIndex(&ours, nil))
	for content, want := range map[string]string{ours.String(): "index.html", "<h1>The paper</h1>": "notebooks.html"} {
		check(t, os.WriteFile(index, []byte(content), 0o666))
		if got := filepath.Base(indexPath(out)); got != want {
			t.Errorf("the index goes to %s, want %s", got, want)
		}
	}
}

func TestBadUsage(t *testing.T) {
	t.Parallel()
	dir := newFolder(t)
	writeNotebook(t, filepath.Join(dir, "mine.ipynb"), "# Mine")
	check(t, os.WriteFile(filepath.Join(dir, "text.ipynb"), []byte("text"), 0o666))
	for args, message := range map[string]string{
		"export mnie.ipynb":                  `did you mean "mine.ipynb"`,
		"export text.ipynb":                  "text.ipynb is not a Jupyter notebook",
		"export mine.ipynb ./mine.ipynb":     "both be written to mine.html",
		"export mine.ipynb --out text.ipynb": "--out",
		"lab --kernel bultin":                `did you mean "builtin"`,
		"lab mine.ipynb":                     "cannot use mine.ipynb",
	} {
		expect(t, command(t, dir, strings.Fields(args)...), 2, message)
	}
}
