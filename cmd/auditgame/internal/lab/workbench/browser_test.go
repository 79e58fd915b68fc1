//go:build unix

package workbench

import (
	"context"
	"errors"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/auditgame/auditgame/internal/testkit"
)

// browser is a tab of headless Chromium.
type browser struct {
	t   *testing.T
	ctx context.Context

	mu        sync.Mutex
	requested []string
}

func findChromium() (string, error) {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("this test needs chromium on PATH")
}

func newBrowser(t *testing.T) *browser {
	path, err := findChromium()
	testkit.Need(t, err)
	ctx, cancel := context.WithTimeout(context.Background(), 8*time.Minute)
	t.Cleanup(cancel)
	// Chromium's sandbox cannot start as root, which CI containers are.
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox)...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	b := &browser{t: t, ctx: ctx}
	check(t, chromedp.Listen(ctx, func(event any) {
		if sent, ok := event.(*network.EventRequestWillBeSent); ok {
			b.mu.Lock()
			defer b.mu.Unlock()
			b.requested = append(b.requested, sent.Request.URL)
		}
	}))
	b.do(chromedp.EmulateViewport(1280, 880))
	return b
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	check(b.t, chromedp.Do(b.ctx, steps...))
}

// await returns the value of a JavaScript expression once it is truthy.
func (b *browser) await(expression string) string {
	b.t.Helper()
	value := b.poll(expression, 90*time.Second)
	if value == "" {
		b.t.Fatalf("still waiting for %s on this page:\n%s", expression, b.evaluate("document.body.innerText"))
	}
	return value
}

// poll is like await, but returns "" when its patience ends.
func (b *browser) poll(expression string, patience time.Duration) string {
	b.t.Helper()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if value := b.evaluate("String((" + expression + ") || '')"); value != "" {
			return value
		}
	}
	return ""
}

func (b *browser) evaluate(expression string) string {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](expression))
	check(b.t, err)
	return value
}

// requestedOnly checks that the tab has asked for nothing outside origin.
func (b *browser) requestedOnly(origin string) {
	b.t.Helper()
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.requested) == 0 {
		b.t.Error("no request was seen, not even for the page")
	}
	for _, url := range b.requested {
		if !strings.HasPrefix(url, origin) && !strings.HasPrefix(url, "data:") && !strings.HasPrefix(url, "blob:") {
			b.t.Errorf("the page asked for %s", url)
		}
	}
	b.requested = nil
}
