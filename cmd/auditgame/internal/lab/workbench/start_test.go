//go:build unix

package workbench

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
)

const lastCell = `[...document.querySelectorAll(".jp-CodeCell")].at(-1)`

// TestANewUsersFirstMinutes starts the lab in an empty folder.
func TestANewUsersFirstMinutes(t *testing.T) {
	t.Parallel()
	for kernel := range kernels(t) {
		t.Run(kernel, func(t *testing.T) {
			b, dir := newBrowser(t), newFolder(t)
			address := startLab(t, dir, kernel)
			start := read(t, dir, shipped.StartNotebook)
			b.openNotebook(address.String())
			b.await(`document.querySelector(".jp-MarkdownCell h1").innerText.startsWith("Start here")`)

			b.chooseFromMenu("Edit", "editmenu:clear-all")
			b.await(`!document.querySelector(".ag-steps")`)
			b.chooseFromMenu("Run", "runmenu:run-all")
			b.await(`document.querySelector(".ag-steps")`)
			b.await(`document.querySelector("table.frame")?.textContent.includes("periodic")`) // From a kept result.
			b.checkStepper(0, "start = 5", "start = 7", "start = 9")
			b.checkShortcutsOnAStep()

			b.checkFailures()
			b.checkAssistance(kernel)
			if kernel == "builtin" {
				b.checkOwnNames()
			}
			b.checkKeeping()

			// JupyterLab does not trust the saved outputs of a notebook from elsewhere.
			foreign := strings.Replace(start, "Start here", "From a colleague", 1)
			check(t, os.WriteFile(filepath.Join(dir, "foreign.ipynb"), []byte(foreign), 0o666))
			b.chooseFromMenu("File", "docmanager:save")
			b.await(`!document.querySelector(".lm-TabBar-tab.jp-mod-dirty")`)
			// A late change would have the browser ask whether to leave, and wait for ever.
			b.await(`addEventListener("beforeunload", event => event.stopImmediatePropagation(), true) || true`)
			b.openNotebook(strings.Replace(address.String(), shipped.StartNotebook, "foreign.ipynb", 1))
			b.checkSanitisedStepper()
		})
	}
}

// awaitOutput waits until the last cell's output has each piece, and returns it.
func (b *browser) awaitOutput(pieces ...string) string {
	b.t.Helper()
	const output = lastCell + `.querySelector(".jp-OutputArea").textContent`
	for _, piece := range pieces {
		b.await(fmt.Sprintf("%s.includes(%q)", output, piece))
	}
	b.await(`!` + lastCell + `.querySelector(".jp-InputPrompt").textContent.includes("*")`)
	return b.evaluate(output)
}

func (b *browser) checkFailures() {
	b.t.Helper()
	b.rewriteCell(`%%
table := notebooks.Must(frames.New())
table.Save("table.xyz")
notebooks.Must(table.Chain().Sort("gap").Frame())`)
	output := b.awaitOutput(`not saved: cannot save a table as "table.xyz"`, `unknown column "gap"`)
	namesLine := strings.Contains(output, "]:4 | notebooks.Must(") || strings.Contains(output, "] Line 4 ]]")
	if !namesLine || strings.Contains(output, "goroutine") {
		b.t.Errorf("want line 4, and no trace:\n%s", output)
	}
}

func (b *browser) checkAssistance(kernel string) {
	b.t.Helper()
	b.typeInCell("%%\nbench.Default().With")
	b.do(chromedp.KeyEvent(kb.Tab))
	const offered = `document.querySelector(".jp-Completer-item[data-value=WithSeeds]")?.checkVisibility()`
	// GoNB has nothing to offer until gopls has loaded the library.
	for try := 0; kernel == "gonb" && try < 8 && b.poll(offered, 15*time.Second) == ""; try++ {
		b.do(chromedp.KeyEvent(kb.Tab))
	}
	b.await(offered)
	b.do(chromedp.KeyEvent(kb.Escape))

	b.typeInCell("%%\nnotebooks.Keep")
	b.do(chromedp.KeyEvent(kb.Tab, chromedp.KeyModifiers(chromedp.ModifierShift)))
	b.await(`document.querySelector(".jp-Tooltip")?.textContent.match(/Keep\[T any\]\(name string.*stores a value/s)`)
	b.do(chromedp.KeyEvent(kb.Escape))
}

// checkOwnNames is for the built-in kernel, which has the hint.
func (b *browser) checkOwnNames() {
	b.t.Helper()
	b.typeInCell("%%\nlateDr")
	b.do(chromedp.KeyEvent(kb.Tab))
	b.await(lastCell + `.querySelector(".cm-content").textContent.endsWith("lateDrift") ||
		document.querySelector(".jp-Completer-item[data-value=lateDrift]")`)
	b.do(chromedp.KeyEvent(kb.Escape))

	b.rewriteCell("%%\nnotebooks.Show(result)")
	b.awaitOutput("undefined: result", "result was declared below %% at cell[", "notebooks.Keep(")
}

func (b *browser) checkKeeping() {
	b.t.Helper()
	const fetch = "%%\nnotebooks.Show(notebooks.Kept[*bench.Result](\"result\").Probes())"
	b.rewriteCell(`%%
result := notebooks.Must(bench.Run(context.Background(), bench.Default().WithProbes(lateDrift(2))))
notebooks.Show("replaced", notebooks.Save("result.json", notebooks.Keep("result", result)))`)
	b.awaitOutput("replaced")
	b.rewriteCell(fetch)
	b.awaitOutput("[late drift]")

	b.chooseFromMenu("Kernel", "kernelmenu:restart-and-clear")
	b.do(chromedp.Click(chromedp.CSS(".jp-Dialog .jp-mod-accept")))
	b.await(`!` + lastCell + `.querySelector(".jp-OutputArea").textContent`)
	b.rewriteCell("%noautoget\n" + fetch)
	b.awaitOutput(`nothing is kept as "result"`)
	b.rewriteCell("%%\nnotebooks.Show(notebooks.Must(notebooks.Open[*bench.Result](\"result.json\")).Probes())")
	b.awaitOutput("[late drift]")
}

// checkShortcutsOnAStep saves and runs while a step's button has the focus.
func (b *browser) checkShortcutsOnAStep() {
	const dirty = `document.querySelector(".lm-TabBar-tab.jp-mod-dirty")`
	const prompt = `document.querySelector(".ag-steps")?.closest(".jp-Cell").querySelector(".jp-InputPrompt").textContent`
	b.await(dirty + ` && document.activeElement.name == "step"`)
	b.do(chromedp.KeyEvent("s", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	b.await("!" + dirty)
	before := b.await(prompt)
	b.do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(chromedp.ModifierShift)))
	b.await(fmt.Sprintf(`/\d/.test(%s) && %[1]s != %q`, prompt, strings.Trim(before, `"`)))
}

// shownSteps is the captions of the visible steps of a page's nth stepper.
func shownSteps(n int) string {
	return fmt.Sprintf(`[...document.querySelectorAll(".ag-steps")[%d].querySelectorAll(".ag-slides > div")]
		.filter(step => step.querySelector("img").checkVisibility({visibilityProperty: true}))
		.filter(step => step.querySelector("img").naturalWidth > 100)
		.map(step => step.firstChild.textContent).join()`, n)
}

// checkStepper goes among the first three steps, by mouse and by keys.
func (b *browser) checkStepper(n int, captions ...string) {
	b.t.Helper()
	shows := func(step int) { b.await(fmt.Sprintf("%s == %q", shownSteps(n), captions[step])) }
	b.await(fmt.Sprintf(`document.querySelectorAll(".ag-steps")[%d].scrollIntoView({block: "center"}) || true`, n))
	shows(0)
	b.do(chromedp.Click(fmt.Sprintf(`(//form[@class="ag-steps"])[%d]//label[2]`, n+1)))
	shows(1)
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	shows(2)
	b.do(chromedp.KeyEvent(kb.ArrowLeft))
	shows(1)
}

// checkSanitisedStepper expects all five steps, in a strip that scrolls.
func (b *browser) checkSanitisedStepper() {
	b.t.Helper()
	b.await(`(() => {
		` + lastCell + `?.scrollIntoView()
		const form = document.querySelector(".jp-OutputArea form")
		if (!form || form.querySelector("style") || form.querySelector("label").checkVisibility()) return false
		const figures = [...form.querySelectorAll("img")].filter(i => i.checkVisibility() && i.width > 300)
		const strip = form.lastElementChild
		strip.scrollLeft = 200
		return figures.length == 5 && strip.scrollLeft == 200 && form.innerText.includes("start = 11")
	})()`)
}

func TestSteppersInAnExportedPage(t *testing.T) {
	needJupyter(t)
	t.Parallel()
	b, dir := newBrowser(t), newFolder(t)
	writeNotebook(t, filepath.Join(dir, "steps.ipynb"), `%%
for range 2 {
	notebooks.ShowSteps("n", []int{1, 2, 3}, func(int) any { return plot.New() })
}`)
	expect(t, command(t, dir, "export", "steps.ipynb", "--kernel", "builtin"), 0)
	b.open(filepath.Join(dir, "results", "steps.html"))
	b.checkStepper(0, "n = 1", "n = 2", "n = 3")
	b.await(shownSteps(1) + ` == "n = 1"`) // The second has not moved.

	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	check(t, err)
	b.await(`document.querySelector(".ag-steps").innerText.trim() == "n = 2"`)
}
