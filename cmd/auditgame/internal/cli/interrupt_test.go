package cli

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/spf13/cobra"
)

func TestAnInterruptedCommandDoesNotWaitForItsWork(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	cmd := stoppable(&cobra.Command{RunE: func(*cobra.Command, []string) error {
		interrupt()
		<-t.Context().Done() // It would go on until the test is over.
		return nil
	}})
	cmd.SetContext(ctx)
	if err := cmd.RunE(cmd, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// stagingWatch looks into a folder whenever a command asks whether it is interrupted.
type stagingWatch struct {
	context.Context
	dir                 string
	awaited, notAwaited atomic.Int32
}

func (w *stagingWatch) Err() error {
	temporary, _ := filepath.Glob(filepath.Join(w.dir, ".*.tmp"))
	switch {
	case len(temporary) == 0:
	case writing.TryLock():
		writing.Unlock()
		w.notAwaited.Add(1)
	default:
		w.awaited.Add(1)
	}
	return w.Context.Err()
}

func TestAnInterruptionWaitsForEveryFileOfAnAudit(t *testing.T) {
	watch := &stagingWatch{Context: t.Context(), dir: t.TempDir()}
	args := []string{"audit", "../../../../notebooks/data/panel.csv", "--by", "firm", "--out", watch.dir}
	var log strings.Builder
	if code := Main(watch, args, io.Discard, &log); code != 0 || !strings.Contains(log.String(), "wrote campaign.yaml") {
		t.Fatalf("exit %d: %s", code, &log)
	}
	if watch.awaited.Load() == 0 || watch.notAwaited.Load() > 0 {
		t.Errorf("an interruption would leave temporary files at %d moments, and wait at %d",
			watch.notAwaited.Load(), watch.awaited.Load())
	}
}
