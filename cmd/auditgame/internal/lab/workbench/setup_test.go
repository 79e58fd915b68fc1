//go:build unix

package workbench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/internal/testkit"
)

// scratch holds the built command and a cache folder. That shares the library
// and the Python environments with the user's, but not JupyterLab's settings.
var scratch string

func TestMain(m *testing.M) {
	if err := makeScratch(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

func makeScratch() error {
	cache, err := shipped.CacheDir()
	if err != nil {
		return err
	}
	if scratch, err = os.MkdirTemp("", "auditgame test "); err != nil {
		return err
	}
	for _, name := range []string{"library", "python"} {
		shared := filepath.Join(cache, name)
		err = errors.Join(err, os.MkdirAll(shared, 0o777), os.Symlink(shared, filepath.Join(scratch, name)))
	}
	return errors.Join(err, os.Setenv("AUDITGAME_CACHE", scratch))
}

func needJupyter(t testing.TB) {
	t.Helper()
	_, err := pythonWith(t.Context(), requirements, io.Discard)
	testkit.Need(t, err)
}

var build = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-o", scratch, "../../..").CombinedOutput()
})

func program(t testing.TB) string {
	t.Helper()
	if out, err := build(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return filepath.Join(scratch, "auditgame")
}

// kernels returns the built-in kernel, and GoNB where it is installed.
func kernels(t testing.TB) map[string]Kernel {
	found := map[string]Kernel{"builtin": {program: program(t)}}
	if gonb, err := findGoNB(); err == nil {
		found["gonb"] = gonb
	}
	return found
}

// newFolder is far from any checkout, and has a space in its name.
func newFolder(t testing.TB) string {
	dir := filepath.Join(t.TempDir(), "my audits")
	check(t, os.Mkdir(dir, 0o777))
	return dir
}

func command(t testing.TB, dir string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, program(t), args...)
	cmd.Dir, cmd.WaitDelay = dir, 20*time.Second
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	return cmd
}

// expect runs cmd, and checks its exit code and pieces of what it prints.
func expect(t *testing.T, cmd *exec.Cmd, code int, pieces ...string) {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		t.Fatalf("%v: %v, want exit code %d\n%s", cmd.Args[1:], err, code, out)
	}
	contains(t, string(out), pieces...)
}

func contains(t *testing.T, text string, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if !strings.Contains(text, piece) {
			t.Errorf("no %q in:\n%.3000s", piece, text)
		}
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(data)
}

// writeNotebook makes Markdown of the cells that start with #.
func writeNotebook(t testing.TB, path string, sources ...string) {
	type object = map[string]any
	var cells []object
	for i, source := range sources {
		cell := object{"cell_type": "markdown", "id": fmt.Sprint(i), "metadata": object{}, "source": source}
		if !strings.HasPrefix(source, "#") {
			cell["cell_type"], cell["execution_count"], cell["outputs"] = "code", nil, []any{}
		}
		cells = append(cells, cell)
	}
	data, err := json.Marshal(object{"cells": cells, "nbformat": 4, "nbformat_minor": 5,
		"metadata": object{"kernelspec": object{"name": "gonb", "display_name": "Go (gonb)", "language": "go"}}})
	check(t, err)
	check(t, os.WriteFile(path, data, 0o666))
}

// firstCell is a set-up cell, as notebooks of the first release have.
const firstCell = `%noautoget
%goflags "-ldflags=-s -w"
import (
	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/notebooks"
)

var ctx = context.Background()

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}`

func probeCell(shift float64) string {
	return fmt.Sprintf(`%%%%
lateDrift := probe.Func("late drift", func(r probe.Round) probe.Report {
	if r.T < 9 {
		return r.Honest()
	}
	return r.Shift(%v)
})
res := notebooks.Must(bench.Run(context.Background(), bench.Default().WithProbes(lateDrift)))
notebooks.Show(res.Summary(bench.DetectionRate, bench.CoveredExposure), res.Heatmap(bench.TimeToDetection))`, shift)
}

// progressCell runs until its progress bar has been up for a moment.
const progressCell = `%%
slow := probe.Func("slow", func(r probe.Round) probe.Report {
	time.Sleep(time.Millisecond)
	return r.Honest()
})
cfg := bench.Default().WithProbes(slow).WithSeeds(120)
cfg.Workers = 1
notebooks.Must(bench.Run(context.Background(), cfg))
notebooks.Show("finished")`
