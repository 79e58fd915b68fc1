// Package workbench runs real Jupyter on the notebooks: it sets up a private,
// pinned environment and a kernel, then serves JupyterLab or exports pages.
package workbench

import (
	"context"
	"embed"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
)

//go:embed python/*.py python/export/*.py python/*.css python/labconfig
var scripts embed.FS

//go:embed python/requirements.txt
var requirements []byte

// Workbench is Jupyter with one kernel registered, apart from the user's own
// Jupyter settings.
type Workbench struct {
	python     string
	state      string   // Lasts from run to run: Lab's settings and the list of trusted notebooks.
	dir        string   // Of this run: the kernel's registration and our scripts.
	goSettings []string // What GoNB needs in its environment.
	log        io.Writer
}

// Open sets up whatever is missing, telling log about it. The caller must call Close.
func Open(ctx context.Context, kernel Kernel, log io.Writer) (*Workbench, error) {
	cache, err := shipped.CacheDir()
	if err != nil {
		return nil, err
	}
	session, err := cell.NewSession(".")
	if err != nil {
		return nil, err
	}
	defer session.Close()
	fmt.Fprintln(log, "Kernel:", kernel)

	w := &Workbench{state: filepath.Join(cache, "jupyter"), log: log}
	if kernel.isGoNB {
		if w.goSettings, err = cell.GoSettings(); err != nil {
			return nil, err
		}
		w.goSettings = append(w.goSettings, kernel.path())
	}
	steps, stepCtx := errgroup.WithContext(ctx)
	steps.Go(func() (err error) {
		w.python, err = pythonWith(stepCtx, requirements, log)
		return err
	})
	steps.Go(func() error { return warm(stepCtx, session, kernel, log) })
	if err := steps.Wait(); err != nil {
		return nil, err
	}

	if w.dir, err = os.MkdirTemp("", "auditgame-jupyter-"); err != nil {
		return nil, err
	}
	if err = os.CopyFS(w.dir, scripts); err == nil {
		err = kernel.register(ctx, w.dir)
	}
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

// Close removes the files of this run.
func (w *Workbench) Close() error { return os.RemoveAll(w.dir) }

// warm compiles the library, so that the first cell is as quick as the rest.
func warm(ctx context.Context, session *cell.Session, kernel Kernel, log io.Writer) error {
	notice := time.AfterFunc(2*time.Second, func() { fmt.Fprintln(log, "Compiling the library for the cells") })
	defer notice.Stop()
	if err := session.Warm(ctx, kernel.isGoNB); err != nil {
		return fmt.Errorf("compiling the library failed: %w%s", err, advise(err.Error(), goAdvice))
	}
	return nil
}

func (w *Workbench) script(name string) string { return filepath.Join(w.dir, "python", name) }

// jupyter prepares a Python command that sees only our Jupyter folders. When ctx
// ends it is asked to stop, so that it can end its kernels.
func (w *Workbench) jupyter(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, w.python, append([]string{"-I", "-X", "utf8"}, args...)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "JUPYTER") })
	cmd.Env = append(cmd.Env, "JUPYTER_PATH="+w.dir, "JUPYTER_CONFIG_PATH="+filepath.Join(w.dir, "python"),
		"JUPYTER_CONFIG_DIR="+filepath.Join(w.state, "config"), "JUPYTER_DATA_DIR="+filepath.Join(w.state, "data"),
		"IPYTHONDIR="+filepath.Join(w.state, "ipython"))
	cmd.Env = append(cmd.Env, w.goSettings...)
	if runtime.GOOS != "windows" {
		cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	}
	cmd.WaitDelay = 10 * time.Second
	return cmd
}
