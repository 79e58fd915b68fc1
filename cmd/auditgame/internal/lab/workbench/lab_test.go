//go:build unix

package workbench

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
)

var screenshot = flag.String("screenshot", "", "PNG file for a picture of the lab under the built-in kernel")

// startLab returns the address that lab prints. At the end of the test, Ctrl-C
// must stop it and leave no temporary file of ours.
func startLab(t *testing.T, dir, kernel string) *url.URL {
	needJupyter(t)
	temporary := t.TempDir()
	lab := command(t, dir, "lab", "--no-browser", "--port=0", "--kernel", kernel)
	lab.Env = append(os.Environ(), "TMPDIR="+temporary, "XDG_DATA_HOME="+temporary)
	lab.Cancel = func() error { return lab.Process.Signal(os.Interrupt) }
	var log strings.Builder
	lab.Stderr = &log
	stdout, err := lab.StdoutPipe()
	check(t, err)
	check(t, lab.Start())
	t.Cleanup(func() {
		_ = lab.Wait() // It reports the cancellation.
		left, _ := filepath.Glob(filepath.Join(temporary, "auditgame*"))
		if t.Failed() || lab.ProcessState.ExitCode() != 0 || left != nil {
			t.Errorf("lab: %v, leaving %v\n%s", lab.ProcessState, left, &log)
		}
	})
	line, err := bufio.NewReader(stdout).ReadString('\n')
	check(t, err)
	address, err := url.Parse(strings.TrimSpace(strings.TrimPrefix(line, "JupyterLab is at")))
	check(t, err)
	return address
}

func (b *browser) chooseFromMenu(menu, commandID string) {
	b.t.Helper()
	b.do(chromedp.Click(fmt.Sprintf(`//div[@class="lm-MenuBar-itemLabel"][text()=%q]`, menu)),
		chromedp.Click(chromedp.CSS(fmt.Sprintf(`.lm-Menu [data-command=%q]`, commandID))))
}

// typeInCell replaces the text of the last code cell.
func (b *browser) typeInCell(code string) {
	b.t.Helper()
	b.do(chromedp.Click(`(//div[contains(@class,"jp-CodeCell")]//div[contains(@class,"cm-content")])[last()]`))
	b.await(`document.activeElement.matches(".cm-content")`)
	b.await(`getSelection().selectAllChildren(document.activeElement) || true`)
	_, err := chromedp.Call(b.ctx, input.InsertText, input.InsertTextParams{Text: code})
	check(b.t, err)
}

// rewriteCell replaces the text of the last code cell, and runs it.
func (b *browser) rewriteCell(code string) {
	b.t.Helper()
	b.typeInCell(code)
	b.chooseFromMenu("Run", "notebook:run-cell")
}

// openNotebook goes to the address of a notebook, and waits for its kernel.
func (b *browser) openNotebook(address string) {
	b.t.Helper()
	b.do(chromedp.Navigate(address + "&reset"))
	b.await(`document.querySelector(".jp-Toolbar-kernelName")?.innerText.startsWith("Go")`)
	b.await(`!document.querySelector("#jupyterlab-splash")`)
	b.do(chromedp.Click(chromedp.CSS(".jp-MarkdownCell :is(h1, h2)"))) // The status bar follows the focus.
	// GoNB reports no status until it has run a cell.
	b.await(`document.body.innerText.match(/\| Idle|\(gonb\) \| Unknown/)`)
}

func TestLabInABrowser(t *testing.T) {
	t.Parallel()
	for kernel := range kernels(t) {
		t.Run(kernel, func(t *testing.T) {
			const (
				table  = `document.querySelector("table.frame tbody")?.innerText`
				figure = `[...document.querySelectorAll(".jp-OutputArea img")].find(i => i.naturalWidth > 100)?.src`
			)
			b, dir := newBrowser(t), newFolder(t)
			path := filepath.Join(dir, "my-probe.ipynb")
			writeNotebook(t, path, "%noautoget", "## Does anyone notice a firm that drifts late?", probeCell(0.02))
			address := startLab(t, dir, kernel)
			origin := "http://" + address.Host
			b.openNotebook(origin + "/lab/tree/my-probe.ipynb?" + address.RawQuery)

			// A one-shot audit misses all three shifted rounds: 3 x shift x 1000 users.
			b.chooseFromMenu("Run", "runmenu:run-all")
			b.await(table + `?.match(/\b60\b/)`)
			first := b.await(figure)
			b.rewriteCell(probeCell(0.08))
			b.await(table + `?.match(/\b240\b/)`)
			if b.await(figure) == first {
				t.Error("the figure did not change")
			}
			if *screenshot != "" && kernel == "builtin" {
				b.saveScreenshot(*screenshot)
			}

			b.await(`new MutationObserver(() => window.sawBar ||= !!document.querySelector(".jp-OutputArea progress"))
				.observe(document.body, {childList: true, subtree: true}) || true`)
			b.rewriteCell(progressCell)
			b.await(`window.sawBar`)
			b.await(`[...document.querySelectorAll(".jp-RenderedText")].at(-1)?.innerText == "finished" && !document.querySelector(".jp-OutputArea progress")`)
			b.chooseFromMenu("File", "docmanager:save")
			for !strings.Contains(read(t, path), `"text/plain"`) && b.ctx.Err() == nil {
				time.Sleep(50 * time.Millisecond)
			}
			if saved := read(t, path); strings.Count(saved, "display_data") != 1 {
				t.Errorf("want one saved output, and no progress bar:\n%s", saved)
			}
			b.requestedOnly(origin)

			response, err := http.Get(origin + "/api/contents")
			check(t, err)
			response.Body.Close()
			if address.Hostname() != "127.0.0.1" || response.StatusCode != http.StatusForbidden {
				t.Errorf("%s without the token: %s", origin, response.Status)
			}
		})
	}
}

// ask calls the lab's REST interface.
func ask(t *testing.T, lab *url.URL, method, path, body string) string {
	address := "http://" + lab.Host + path + "?" + lab.RawQuery
	request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	check(t, err)
	response, err := http.DefaultClient.Do(request)
	check(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	check(t, err)
	return string(answer)
}

func TestEachFolderShowsItsOwnFilesAndTabs(t *testing.T) {
	const tabs = "/lab/api/workspaces/default"
	clone := startLab(t, "../../../../..", "builtin")
	files := ask(t, clone, "GET", "/api/contents", "")
	if !strings.Contains(files, shipped.StartNotebook) || strings.Contains(files, `.go"`) {
		t.Errorf("want notebooks and no Go files in a clone: %s", files)
	}
	ask(t, clone, "PUT", tabs, `{"data": {"notebook:last.ipynb": {}}, "metadata": {"id": "default"}}`)
	contains(t, ask(t, clone, "GET", tabs, ""), "last.ipynb")

	dir := newFolder(t)
	writeNotebook(t, filepath.Join(dir, shipped.StartNotebook), "# Edited elsewhere")
	check(t, os.WriteFile(filepath.Join(dir, "mine.go"), nil, 0o666))
	other := startLab(t, dir, "builtin")
	contains(t, other.Path, shipped.StartNotebook)
	contains(t, ask(t, other, "GET", "/api/contents", ""), "mine.go")
	if strings.Contains(ask(t, other, "GET", tabs, ""), "last.ipynb") {
		t.Error("a new folder has the tabs of the last")
	}
}

func (b *browser) saveScreenshot(path string) {
	b.await(`document.querySelector(".jp-MarkdownCell").scrollIntoView() || true`)
	b.do(chromedp.Sleep(time.Second))
	picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	check(b.t, err)
	check(b.t, os.WriteFile(path, picture, 0o666))
}

func TestFurnishNeverReplacesAFile(t *testing.T) {
	dir := newFolder(t)
	files := []shipped.File{{Name: "01.ipynb", Data: []byte("ours")}, {Name: "data/a.csv", Data: []byte("ours")}}
	furnish := func(want int) {
		t.Helper()
		if copied, err := Furnish(t.Context(), dir, files); copied != want || err != nil {
			t.Fatalf("copied %d, %v; want %d", copied, err, want)
		}
	}
	furnish(2)
	for _, f := range files {
		check(t, os.WriteFile(filepath.Join(dir, f.Name), []byte("edited"), 0o666))
	}
	furnish(0)
	contains(t, read(t, dir, "01.ipynb"), "edited")
	check(t, os.Remove(filepath.Join(dir, "01.ipynb")))
	furnish(1)
	contains(t, read(t, dir, "data/a.csv"), "edited")
}
