//go:build unix

package workbench

import (
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/results"
	"github.com/auditgame/auditgame/internal/atomicfile"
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
			contains(t, page, ">240", "&lt;b&gt;printed", "See the next one.")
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
	out := results.Folder{Dir: t.TempDir(), Log: io.Discard}
	for _, name := range []string{"index.html", "a.html", "b & c.html"} {
		check(t, os.WriteFile(filepath.Join(out.Dir, name), []byte("<h1>Mine</h1>"), 0o666))
	}
	for _, name := range []string{"b & c.html", "a.html", "b & c.html"} {
		path, err := addToIndex(t.Context(), out, page{name: name, title: "<" + name})
		if check(t, err); filepath.Base(path) != "notebooks.html" || read(t, out.Dir, "index.html") != "<h1>Mine</h1>" {
			t.Errorf("the index went to %s", path)
		}
	}
	if pages := readIndex(out.Dir); len(pages) != 2 || pages[0].title != "<b & c.html" || pages[1].name != "a.html" {
		t.Errorf("the index has %+v", pages)
	}
}

// The notebooks' results folder is the export's own here, as it is by default.
func TestExportedNotebooksKeepTheirOwnFiles(t *testing.T) {
	needJupyter(t)
	t.Parallel()
	dir := newFolder(t)
	out := filepath.Join(dir, "results")
	for _, firm := range []string{"a", "b"} {
		save := fmt.Sprintf("!mkdir -p results; echo %[1]s > results/table.csv; echo saved > results/%[1]s.html", firm)
		writeNotebook(t, filepath.Join(dir, firm+".ipynb"), "# Firm "+firm+"\n[data](results/table.csv)", save)
	}
	expect(t, command(t, dir, "export", "a.ipynb", "--kernel", "builtin"), 0)
	expect(t, command(t, dir, "export", "b.ipynb", "a.ipynb", "--kernel", "builtin"), 0, "b.files/table.csv")

	for name, want := range map[string]string{"table.csv": "a\n", "b.files/table.csv": "b\n", "a.files/a.html": "saved\n"} {
		if got := read(t, out, name); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
	contains(t, read(t, out, "a.html"), "Firm a", `href="table.csv"`)
	contains(t, read(t, out, "b.html"), "Firm b", `href="b.files/table.csv"`)
	contains(t, read(t, out, "index.html"), `href="a.html"`, `href="b.html"`, `href="b.files/b.html"`)
	if _, err := os.Stat(filepath.Join(out, "kept-1")); err == nil {
		t.Error("a file of the export's own was taken for the user's")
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

func TestAUsersFileThatACellSavesOverIsKept(t *testing.T) {
	out := results.Folder{Dir: t.TempDir(), Log: io.Discard}
	path := filepath.Join(out.Dir, "table.csv")
	check(t, os.WriteFile(path, []byte("mine"), 0o666))
	check(t, os.Chtimes(path, time.Time{}, time.Unix(1, 0)))
	watch, err := watchSaves(out.Dir, out, names{})
	check(t, err)
	check(t, os.WriteFile(path, []byte("the cell's"), 0o666))
	saved, err := watch.collect()
	check(t, err)
	files := []atomicfile.File{atomicfile.Bytes(path, saved[0].data)}
	check(t, out.Write(t.Context(), results.Set{Owner: "notebook", Files: files}))
	contains(t, read(t, out.Dir, "kept-1/table.csv"), "mine")
	contains(t, read(t, out.Dir, "table.csv"), "the cell's")
}

func TestAPageHasNoDeadOrActiveLink(t *testing.T) {
	t.Parallel()
	needJupyter(t)
	dir := newFolder(t)
	writeNotebook(t, filepath.Join(dir, "02-headline.ipynb"),
		"# Hers\n[next](03-full-grids.ipynb) [data](data/panel.csv) [web](https://example.org) [self](02-headline.ipynb) <a href=' JavaScript:alert(1)'>x</a>")
	expect(t, command(t, dir, "export", "02-headline", "--kernel", "builtin"), 0, "plain text: 03-full-grids.html, data/panel.csv")
	page := read(t, dir, "results", "02-headline.html")
	contains(t, page, "Hers", `href="https://example.org"`, `href="02-headline.html"`)
	if strings.Contains(page, "alert") || strings.Contains(page, "panel.csv") {
		t.Error(page)
	}
}
