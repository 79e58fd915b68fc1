package workbench

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/internal/atomicfile"
)

// Furnish copies the files into dir unless it already has a notebook, and
// returns how many it copied. It never replaces a file.
func Furnish(ctx context.Context, dir string, files []shipped.File) (int, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return 0, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil || slices.ContainsFunc(entries, func(e os.DirEntry) bool { return shipped.IsNotebook(e.Name()) }) {
		return 0, err
	}
	var copies []atomicfile.File
	for _, f := range files {
		path := filepath.Join(dir, f.Name)
		if !exists(path) {
			copies = append(copies, atomicfile.Bytes(path, f.Data))
		}
	}
	return len(copies), atomicfile.WriteAll(ctx, copies...)
}

// LabOptions say what JupyterLab serves, and how.
type LabOptions struct {
	Dir     string
	Port    int            // The first to try.
	Browser bool           // Whether to open one.
	Trusted []shipped.File // Notebooks whose saved figures may be shown, while they are unedited.
}

// Lab serves JupyterLab on loopback until ctx ends or the user shuts it down. It
// prints the address, with its token, to stdout.
func (w *Workbench) Lab(ctx context.Context, options LabOptions, stdout io.Writer) error {
	dir, err := filepath.Abs(options.Dir)
	if err != nil {
		return err
	}
	args := []string{w.script("lab.py"), fmt.Sprint("--port=", options.Port)}
	if options.Browser {
		args = append(args, "--browser")
	}
	var unedited []string
	for _, f := range options.Trusted {
		path := filepath.Join(dir, f.Name)
		if data, err := os.ReadFile(path); err == nil && shipped.IsNotebook(path) && bytes.Equal(data, f.Data) {
			unedited = append(unedited, path)
		}
	}
	// Each folder has its own tabs. They take over once the user has saved the start notebook.
	tabs := filepath.Join(w.state, "tabs", fmt.Sprintf("%.8x", sha256.Sum256([]byte(dir))))
	start := filepath.Join(dir, shipped.StartNotebook)
	if slices.Contains(unedited, start) || exists(start) && !exists(tabs) {
		args = append(args, "--open="+shipped.StartNotebook)
	}
	if inClone(dir) {
		args = append(args, "--hide=*.go")
	}
	lab := w.jupyter(ctx, slices.Concat(args, []string{dir}, unedited)...)
	// In the environment, the token is hidden from other users' process lists.
	lab.Env = append(lab.Env, "JUPYTER_TOKEN="+strings.ToLower(rand.Text()))
	lab.Env = append(lab.Env, "JUPYTERLAB_WORKSPACES_DIR="+tabs)
	lab.Stdout, lab.Stderr = stdout, w.log
	if err := lab.Run(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("JupyterLab stopped: %w", err)
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// inClone reports whether the Go files in dir are the library's, and not the user's own.
func inClone(dir string) bool {
	module, _ := os.ReadFile(filepath.Join(dir, "..", "go.mod")) // Without one, it is no clone.
	return filepath.Base(dir) == "notebooks" && modfile.ModulePath(module) == shipped.Module
}
