package workbench

import (
	"bytes"
	"context"
	"debug/buildinfo"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
)

// The versions that work together, and with the Go of our go.mod.
const (
	goNB      = "github.com/janpfeifer/gonb@v0.11.4"
	goimports = "golang.org/x/tools/cmd/goimports@v0.53.0"
	gopls     = "golang.org/x/tools/gopls@v0.23.0"
	gota      = shipped.GotaPackage + "@v0.12.0"
)

var goNBPrograms = []string{goNB, goimports, gopls}

//go:embed gota.go.txt
var gotaSource []byte

// Outdated reports whether "gonb" or "gota" is installed, but not as this release would install it.
func Outdated(name string) bool {
	dir, installed := shipped.Extra(name)
	return installed && !isPinned(name, dir)
}

func isPinned(name, dir string) bool {
	if name == "gota" {
		source, _ := os.ReadFile(filepath.Join(dir, "gota.go")) // One that cannot be read differs.
		return bytes.Equal(source, gotaSource) && shipped.GotaPackage+"@"+shipped.GotaVersion(dir) == gota
	}
	for _, program := range goNBPrograms {
		importPath, version, _ := strings.Cut(program, "@")
		built, err := buildinfo.ReadFile(filepath.Join(dir, path.Base(importPath)))
		if err != nil || built.Main.Version != version {
			return false
		}
	}
	return true
}

// InstallGoNB puts GoNB and the tools that it needs in the cache.
func InstallGoNB(ctx context.Context, log io.Writer) error {
	if runtime.GOOS == "windows" {
		return errors.New("GoNB does not run on Windows itself; use WSL, or keep the built-in kernel")
	}
	return install("gonb", func(dir string) error {
		for _, program := range goNBPrograms {
			fmt.Fprintln(log, "Installing", program)
			if err := goCommand(ctx, dir, []string{"GOWORK=off", "GOBIN=" + dir}, "install", program); err != nil {
				return err
			}
		}
		return nil
	})
}

// InstallGota makes a small module that requires gota. Cells have it in their workspace.
func InstallGota(ctx context.Context, log io.Writer) error {
	library, err := shipped.Library()
	if err != nil {
		return err
	}
	return install("gota", func(dir string) error {
		fmt.Fprintln(log, "Installing", gota)
		if err := writeGotaModule(ctx, dir); err != nil {
			return err
		}
		return buildBeside(ctx, dir, library)
	})
}

func writeGotaModule(ctx context.Context, dir string) error {
	module := "module " + shipped.GotaModule + "\ngo 1.24\n"
	if err := os.WriteFile(filepath.Join(dir, "go.mod"), []byte(module), 0o666); err != nil {
		return err
	}
	if err := goCommand(ctx, dir, []string{"GOWORK=off"}, "get", gota); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "gota.go"), gotaSource, 0o666)
}

// buildBeside compiles a module as a cell would, which also fetches all that a cell will need.
func buildBeside(ctx context.Context, dir, library string) error {
	work := filepath.Join(dir, "go.work")
	defer os.Remove(work + ".sum")
	defer os.Remove(work)
	if err := goCommand(ctx, dir, []string{"GOWORK=" + work}, "work", "init", ".", library); err != nil {
		return err
	}
	return goCommand(ctx, dir, []string{"GOWORK=" + work}, "build", ".")
}

// install brings a folder of the cache to the pinned version. It fills another first, so that
// a failure changes nothing.
func install(name string, fill func(dir string) error) error {
	target, installed := shipped.Extra(name)
	if installed && isPinned(name, target) {
		return nil
	}
	cache, err := shipped.CacheDir()
	if err == nil {
		err = os.MkdirAll(cache, 0o777)
	}
	if err != nil {
		return err
	}
	staged, err := os.MkdirTemp(cache, name+"-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staged)
	if err := fill(staged); err != nil {
		return fmt.Errorf("installing %s failed, and nothing has changed: %w%s", name, err, advise(err.Error(), goAdvice))
	}
	return moveFiles(staged, target)
}

// moveFiles replaces the files of the same names, and leaves any others.
func moveFiles(from, to string) error {
	files, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(to, 0o777); err != nil {
		return err
	}
	for _, file := range files {
		if err := os.Rename(filepath.Join(from, file.Name()), filepath.Join(to, file.Name())); err != nil {
			return err
		}
	}
	return nil
}

func goCommand(ctx context.Context, dir string, env []string, args ...string) error {
	settings, err := cell.GoSettings()
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Env = dir, slices.Concat(os.Environ(), settings, env)
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("go %s: %w\n%s", args[0], err, bytes.TrimSpace(out))
	}
	return nil
}
