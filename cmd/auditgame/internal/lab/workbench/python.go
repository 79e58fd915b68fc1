package workbench

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"

	"github.com/gofrs/flock"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
)

// pythonWith returns the interpreter of a private environment with the given pinned
// requirements, making it on first use and reporting that on log. A set-up that
// did not finish is started afresh.
func pythonWith(ctx context.Context, requirements []byte, log io.Writer) (string, error) {
	cache, err := shipped.CacheDir()
	if err != nil {
		return "", err
	}
	env := environment(filepath.Join(cache, "python", fmt.Sprintf("%.8x", sha256.Sum256(requirements))))
	if env.works(ctx) {
		return env.python(), nil
	}
	base, err := findPython(ctx)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(filepath.Dir(string(env)), 0o777); err != nil {
		return "", fmt.Errorf("%w; set AUDITGAME_CACHE to a folder you can write to", err)
	}
	lock := flock.New(string(env) + ".lock")
	defer lock.Close()
	if free, _ := lock.TryLock(); !free {
		fmt.Fprintln(log, "Waiting for another auditgame to finish setting up Jupyter")
		if _, err := lock.TryLockContext(ctx, 200*time.Millisecond); err != nil {
			return "", err
		}
	}
	if env.works(ctx) {
		return env.python(), nil
	}
	return env.python(), env.create(ctx, base, requirements, log)
}

// environment is the folder of a Python virtual environment.
type environment string

func (e environment) path(name string) string { return filepath.Join(string(e), name) }

func (e environment) python() string {
	if runtime.GOOS == "windows" {
		return e.path(`Scripts\python.exe`)
	}
	return e.path("bin/python")
}

// works is false for an unfinished environment, and for one whose Python was
// since removed or replaced by another version.
func (e environment) works(ctx context.Context) bool {
	_, err := os.Stat(e.path("ready"))
	return err == nil && exec.CommandContext(ctx, e.python(), "-I", "-c", "import jupyter_core").Run() == nil
}

func (e environment) create(ctx context.Context, base string, requirements []byte, log io.Writer) error {
	fmt.Fprintf(log, "Setting up Jupyter in %s. This happens once and takes a minute or two.\n", e)
	if err := os.RemoveAll(string(e)); err != nil {
		return err
	}
	if out, err := exec.CommandContext(ctx, base, "-I", "-m", "venv", string(e)).CombinedOutput(); err != nil {
		return fmt.Errorf("%s could not make a virtual environment (on Debian or Ubuntu, install python3-venv): %w\n%s",
			base, err, bytes.TrimSpace(out))
	}
	if err := os.WriteFile(e.path("requirements.txt"), requirements, 0o666); err != nil {
		return err
	}
	pip := exec.CommandContext(ctx, e.python(), "-I", "-u", "-m", "pip", "install", "--no-deps", "--no-compile",
		"--no-input", "--disable-pip-version-check", "--progress-bar=off", "-r", e.path("requirements.txt"))
	output := &pipOutput{log: log}
	pip.Stdout, pip.Stderr = output, output
	if err := pip.Run(); err != nil {
		advice := advise(string(bytes.Join(output.others, []byte("\n"))), pipAdvice)
		return fmt.Errorf("installing Jupyter failed: %w\n%s%s", err, output.lastLines(), advice)
	}
	return os.WriteFile(e.path("ready"), nil, 0o666)
}

func findPython(ctx context.Context) (string, error) {
	names := []string{"python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11", "python3.10"}
	for _, name := range names {
		if exec.CommandContext(ctx, name, "-I", "-c", "import sys; sys.exit(sys.version_info < (3, 10))").Run() == nil {
			return name, nil
		}
	}
	return "", errors.New("notebooks need Python 3.10 or later on PATH; " +
		"install it from https://www.python.org/downloads/ and run the command again")
}

// pipOutput shows a line for each package, and keeps the rest for an error.
type pipOutput struct {
	log     io.Writer
	pending []byte
	others  [][]byte
}

func (p *pipOutput) Write(text []byte) (int, error) {
	p.pending = append(p.pending, text...)
	for {
		line, rest, whole := bytes.Cut(p.pending, []byte("\n"))
		if !whole {
			return len(text), nil
		}
		p.pending = rest
		switch words := bytes.Fields(line); {
		case bytes.HasPrefix(line, []byte("Collecting ")) && len(words) > 1:
			fmt.Fprintf(p.log, "  fetching %s\n", words[1])
		case bytes.HasPrefix(line, []byte("Installing collected")):
			fmt.Fprintln(p.log, "  installing")
		case !bytes.HasPrefix(line, []byte("Ignoring ")):
			p.others = append(p.others, line)
		}
	}
}

func (p *pipOutput) lastLines() []byte {
	return bytes.Join(p.others[max(0, len(p.others)-4):], []byte("\n"))
}
