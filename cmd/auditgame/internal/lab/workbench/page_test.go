//go:build unix

package workbench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/auditgame/auditgame/internal/testkit"
)

type notebookCell = map[string]any

func cellOf(kind, source string, tags ...string) notebookCell {
	cell := notebookCell{"cell_type": kind, "source": source, "metadata": notebookCell{"tags": append([]string{}, tags...)}}
	if kind == "code" {
		cell["execution_count"], cell["outputs"] = nil, []any{}
	}
	return cell
}

func writeCells(t *testing.T, path string, cells ...notebookCell) {
	data, err := json.Marshal(notebookCell{"cells": cells, "nbformat": 4, "nbformat_minor": 4, "metadata": notebookCell{}})
	check(t, err)
	check(t, os.WriteFile(path, data, 0o666))
}

func (b *browser) open(path string) {
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: path}).String()))
}

func TestAPageSaysWhatItsNotebookSays(t *testing.T) {
	needJupyter(t)
	t.Parallel()
	dir := newFolder(t)
	var picture bytes.Buffer
	check(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 7, 7))))
	check(t, os.WriteFile(filepath.Join(dir, "mon café.png"), picture.Bytes(), 0o666))
	pictures := cellOf("markdown", `![](mon%20café.png) ![](<mon café.png>) ![](mon café.png) <img src="mon café.png">
<img src="attachment:é 1.png"> ![](attachment:%C3%A9%201.png) ![](drawn.png)`)
	pictures["attachments"] = notebookCell{"é 1.png": notebookCell{"image/png": picture.Bytes()}}
	money := []string{
		"from $3 to $4", "$3-$4", "3 $ or 4 $", "US$ 3 or US$ 4", "owed ($M) and paid ($M)", "$.50 or $.75",
		"$10m, or US$ 3",
	}
	writeCells(t, filepath.Join(dir, "a.ipynb"),
		cellOf("markdown", `# Risk $\alpha < 1$`+"\n"+`$\text{if a <b then}$ after the formula`),
		cellOf("markdown", strings.Join(money, "\n\n")),
		cellOf("markdown", "It costs $5, and $x$, $3y$ and $ z $ are formulas."),
		cellOf("markdown", "| size $|x|$ | cost |\n|--|--|\n| $3 | $4 |"),
		cellOf("raw", "<script>alert(1)</script> a <b raw"),
		cellOf("markdown", "<textarea>left open"),
		pictures,
		cellOf("code", "!cp mon*.png drawn.png; echo hidden cell", "remove-cell"),
		cellOf("code", "!echo shown' 'output", "remove-input"),
		cellOf("code", "!echo hidden' 'output", "remove-output"),
		cellOf("markdown", "hidden text ![](absent.png)", "remove-cell"))
	expect(t, command(t, dir, "export", "a.ipynb", "--kernel", "builtin"), 0)

	b := newBrowser(t)
	b.open(filepath.Join(dir, "results", "a.html"))
	b.await(`document.querySelector("h1 math").getBoundingClientRect().width > 20 && document.title == "Risk α<1"`)
	b.await(`[...document.images].filter(i => i.naturalWidth == 7).length == 7`)
	b.await(`document.querySelectorAll("math").length == 6 && document.scripts.length == 0`)
	b.await(`document.querySelector("th math").textContent == "|x|" && document.querySelectorAll("td").length == 2`)
	text := strings.ReplaceAll(b.evaluate("document.body.innerText"), "\u00a0", " ")
	contains(t, text, money...)
	contains(t, text, "if a <b then", "after the formula", "It costs $5, and", "<script>alert(1)</script> a <b raw",
		"shown output", "echo hidden' 'output", "Made with auditgame ")
	for _, removed := range []string{"hidden cell", "echo shown", "hidden output", "hidden text"} {
		if strings.Contains(text, removed) {
			t.Errorf("the page shows %q", removed)
		}
	}
}

func TestExportNamesTheRealFault(t *testing.T) {
	needJupyter(t)
	t.Parallel()
	dir := newFolder(t)
	writeCells(t, filepath.Join(dir, "a.ipynb"), cellOf("code", "!touch ran"), cellOf("markdown", "![](no%20such.png)"))
	writeCells(t, filepath.Join(dir, "b.ipynb"),
		cellOf("code", "var a = expected", "raises-exception"), cellOf("code", "var b = unforeseen"))
	expect(t, command(t, dir, "export", "a.ipynb", "b.ipynb", "--kernel", "builtin"), 1,
		`a.ipynb: cell 2 from the top shows the picture "no such.png"`, "undefined: unforeseen")
	if _, err := os.Stat(filepath.Join(dir, "ran")); err == nil {
		t.Error("a cell ran although a picture was missing")
	}
}

const wideTablesCell = `%%
cfg := bench.Default()
res, _ := bench.Run(context.Background(), cfg)
all := res.Summary(bench.GamingGap, bench.TimeToDetection, bench.TimeToDetectionBonferroni, bench.DetectionRate,
	bench.DetectionRateBonferroni, bench.CoveredExposure, bench.ExcludedExposure, bench.Audits, bench.Flags,
	bench.FlagsBonferroni, bench.Overstatement, bench.Shrinkage)
notebooks.Show(res, all)`

const overflowing = `String([...document.querySelectorAll("table")].filter(t =>
	t.getBoundingClientRect().right > document.querySelector("main").getBoundingClientRect().right + 1).length)`

func TestTablesFitTheScreenAndA4(t *testing.T) {
	needJupyter(t)
	t.Parallel()
	dir := newFolder(t)
	var header, rule, row string
	for i := range 20 {
		header, rule, row = header+fmt.Sprint("|heading", i), rule+"|-", row+fmt.Sprintf("|%d.123456", 100+i)
	}
	writeCells(t, filepath.Join(dir, "a.ipynb"),
		cellOf("markdown", header+"|\n"+rule+"|\n"+row+"|\n"), cellOf("code", wideTablesCell))
	expect(t, command(t, dir, "export", "a.ipynb", "--no-code", "--kernel", "builtin"), 0)

	b := newBrowser(t)
	b.open(filepath.Join(dir, "results", "a.html"))
	for _, width := range []int64{1280, 800} {
		b.do(chromedp.EmulateViewport(width, 880))
		if count := b.evaluate(overflowing); count != "0" {
			t.Errorf("%s tables are cut off in a window of %d pixels", count, width)
		}
	}
	cells := b.evaluate(`[...document.querySelectorAll("td")].map(c => c.textContent).join(" ")`)
	printed := b.printedText(filepath.Join(dir, "a.pdf"))
	if strings.Contains(printed, "bench.Run") || !strings.Contains(cells, "119.123456") {
		t.Fatalf("want tables and no code, got:\n%s", printed)
	}
	onPaper := map[string]int{}
	// pdftotext drops the spaces between words of one character, as in "4 ± 0".
	for _, word := range strings.Fields(strings.ReplaceAll(printed, "±", " ")) {
		onPaper[word]++
	}
	for _, word := range strings.Fields(cells) {
		if onPaper[word]--; onPaper[word] == -1 && strings.ContainsAny(word, "0123456789") {
			t.Errorf("%s is cut off on paper", word)
		}
	}
}

// printedText prints the tab to an A4 PDF, and reads that back.
func (b *browser) printedText(path string) string {
	_, err := exec.LookPath("pdftotext")
	testkit.Need(b.t, err)
	printed, err := chromedp.Run(b.ctx, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)))
	check(b.t, err)
	check(b.t, os.WriteFile(path, printed, 0o666))
	text, err := exec.Command("pdftotext", "-layout", path, "-").Output()
	check(b.t, err)
	return string(text)
}
