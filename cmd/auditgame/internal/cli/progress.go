package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/auditgame/auditgame/internal/progress"
)

// newProgressBar draws a bar on a terminal, and a line now and then in a log.
func newProgressBar(w io.Writer) progress.Display {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return &terminalBar{w: w}
	}
	return &logLines{w: w}
}

type terminalBar struct {
	w   io.Writer
	bar *progressbar.ProgressBar
}

func (t *terminalBar) Update(label string, done, total int64) {
	if t.bar == nil {
		t.bar = progressbar.NewOptions64(total, progressbar.OptionSetWriter(t.w),
			progressbar.OptionSetDescription(label), progressbar.OptionClearOnFinish())
	}
	_ = t.bar.Set64(done) // A bar that cannot be drawn must not stop the work.
}

func (t *terminalBar) Clear() {
	_ = t.bar.Finish()
	t.bar = nil
}

// logLines writes a line at most every few seconds, and only when it has news.
type logLines struct {
	w        io.Writer
	lastLine string
	lastTime time.Time
}

func (l *logLines) Update(label string, done, total int64) {
	line := fmt.Sprintf("%s: %d%%\n", label, int(100*float64(done)/float64(max(total, 1))))
	if line == l.lastLine || time.Since(l.lastTime) < 5*time.Second {
		return
	}
	l.lastLine, l.lastTime = line, time.Now()
	fmt.Fprint(l.w, line)
}

func (*logLines) Clear() {}
